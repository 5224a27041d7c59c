"""The density frames as small images with one palette, to be laid into a map that is drawn once."""

import numpy as np
from matplotlib.axes import Axes
from PIL import Image

from footbridge.arrays import Floats
from footbridge.assessment.figures import Assessment
from footbridge.report.pictures import maps, style
from footbridge.report.pictures.view import legible_view

LEVELS = 96
CLEAR = LEVELS  # the palette's entry for pixels off the deck

type Box = tuple[float, float, float, float]  # left, top, width, height, as shares of the figure


class FrameImages:
    """`figure` has an empty, see-through map for the total and for each direction."""

    def __init__(self, assessment: Assessment):
        deck, titles = assessment.deck, maps.direction_titles(assessment)
        blank = np.zeros(len(assessment.patches.area))
        self.figure, panels = maps.density_maps(assessment, [(t, blank) for t in titles.values()])
        self.panels: dict[str, Axes] = dict(zip(titles, panels, strict=True))
        self._view, self._top = legible_view(deck), maps.density_scale(assessment).vmax or 1.0
        for axes in panels:
            axes.images[0].set_visible(False)
            axes.patch.set_visible(False)
        self.figure.patch.set_visible(False)
        with style.house_style():
            maps.draw_marks(panels[0], assessment)
        patch = np.append(np.where(deck.on_deck, assessment.patches.of_cell, -1), -1)
        self._patch = patch[self._view.layers[:, ::-1]]
        self.palette = style.DENSITY(np.linspace(0, 1, LEVELS), bytes=True)[:, :3]

    def backdrop(self, kind: str, dpi: float = style.DPI) -> tuple[bytes, dict[str, Box]]:
        """The figure as a file, and the place in it of each prefix's image."""
        content = style.encoded(self.figure, kind, dpi)
        left, right, bottom, top = self._view.extent
        boxes = {}
        for prefix, axes in self.panels.items():
            to_figure = axes.transData + self.figure.transFigure.inverted()
            (x0, y0), (x1, y1) = to_figure.transform([(left, bottom), (right, top)])
            boxes[prefix] = (x0, 1 - y1, x1 - x0, y1 - y0)
        return content, boxes

    def image(self, density: Floats) -> Image.Image:
        """One frame, from the density of each patch."""
        levels = np.rint(np.clip(density / self._top, 0, 1) * (LEVELS - 1))
        shown = np.append(levels, -1).astype(np.int8).take(self._patch).max(axis=0)
        image = Image.fromarray(np.where(shown < 0, CLEAR, shown).astype(np.uint8))
        image.putpalette(self.palette.tobytes() + b"\xff\xff\xff")
        return image
