"""The density frames as small images with one palette, to be laid into a map that is drawn once."""

from dataclasses import replace

import numpy as np
from PIL import Image

from footbridge.arrays import Floats
from footbridge.assessment.figures import Assessment
from footbridge.report.charts.canvas import Box, shaded
from footbridge.report.charts.chart import WIDTH
from footbridge.report.charts.colours import DENSITY
from footbridge.report.charts.layout import Layout
from footbridge.report.pictures import maps
from footbridge.report.pictures.view import legible_view

RAMP = replace(DENSITY, levels=96)  # fewer shades make smaller files


class FrameImages:
    """`backdrop` has an empty map for the total and for each direction.

    `boxes` has the place in it of each prefix's image, in shares of its width and height.
    """

    def __init__(self, assessment: Assessment):
        deck, titles = assessment.deck, maps.direction_titles(assessment)
        view, blank = legible_view(deck), np.zeros(len(assessment.patches.area))
        chart = maps.density_maps(assessment, [(title, blank) for title in titles.values()])
        for panel in chart.panels[:-1]:
            del panel.marks[0]
        maps.add_marks(chart.panels[0], assessment)
        self.backdrop = Layout(chart)
        self.boxes: dict[str, Box] = {}
        for prefix, frame in zip(titles, self.backdrop.frames, strict=False):
            corners = frame.on_page(view.extent[:2], view.extent[2:])
            (left, bottom), (right, top) = corners / [WIDTH, self.backdrop.height]
            self.boxes[prefix] = (left, top, right - left, bottom - top)
        self._top = maps.density_scale(assessment).high
        patch = np.append(np.where(deck.on_deck, assessment.patches.of_cell, -1), -1)
        self._patch = patch[view.layers[:, ::-1]]
        self._off_deck = (self._patch < 0).all(axis=0)
        self.pixels = self._off_deck.size  # of one image

    def image(self, density: Floats) -> Image.Image:
        """One frame, from the density of each patch."""
        levels = np.rint(np.clip(density / self._top, 0, 1) * (RAMP.levels - 1))
        shown = np.append(levels, 0).astype(np.uint8).take(self._patch).max(axis=0)
        shown[self._off_deck] = RAMP.levels
        return shaded(shown, RAMP)
