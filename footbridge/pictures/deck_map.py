"""A field on the deck, as a map.

figure = new_figure(map_height(result.deck) + 0.8)
image = draw_field(figure.subplots(), result.deck, result.field("density"), top=2)
figure.colorbar(image, label=DENSITY_LABEL)
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap, Normalize
from matplotlib.image import AxesImage

from footbridge.arrays import Floats
from footbridge.pictures import style
from footbridge.pictures.view import View, legible_view
from footbridge.results.deck_plan import DeckPlan

MARGIN = 0.012  # round the deck, as a share of the map's longer side
TALLEST = 4.2  # inches


def map_height(deck: DeckPlan, width: float = style.WIDTH - 0.9) -> float:
    """The inches of height that a map needs when it is `width` inches wide."""
    size = legible_view(deck).size
    length, height = size + 2 * MARGIN * size.max()
    return float(min(width * height / length, TALLEST))


def draw_field(
    axes: Axes,
    deck: DeckPlan,
    values: Floats,
    *,
    top: float | None = None,
    colours: Colormap = style.DENSITY,
    norm: Normalize | None = None,
) -> AxesImage:
    """Colour the deck by one value for each cell, from 0 to `top`. Returns the image."""
    view = legible_view(deck)
    shown = np.append(np.where(deck.on_deck, values, np.nan), np.nan).astype(np.float32)
    image = axes.imshow(
        shown[view.pixels],
        cmap=colours,
        norm=norm or Normalize(0, top or style.round_up(np.nanmax(shown))),
        extent=view.extent,
        origin="lower",
        interpolation="nearest",
        interpolation_stage="data",
    )
    draw_outline(axes, deck, view)
    return image


def draw_outline(axes: Axes, deck: DeckPlan, view: View) -> None:
    """The deck's edges and its entrance regions, on axes with units."""
    for ring in deck.gathering:
        corners = view.project(ring)
        axes.fill(*corners.T, facecolor=style.PALE, edgecolor=style.RULE, linewidth=0.6)
        if view.size[0] < 200 * np.ptp(corners, axis=0).min():
            _draw_way_in(axes, deck, view, ring)
    draw_paths(axes, view, deck.outline, color=style.INK, linewidth=0.7)
    left, right, bottom, top = view.extent
    margin = MARGIN * view.size.max()
    axes.set_xlim(left - margin, right + margin)
    axes.set_ylim(bottom - margin / view.stretch, top + margin / view.stretch)
    axes.set_aspect(view.stretch)
    axes.set_xlabel("; ".join(filter(None, (view.labels[0], view.note))))
    axes.set_ylabel(view.labels[1])
    axes.grid(False)
    if max(map(abs, view.extent)) > 1e4:
        axes.locator_params(nbins=5)


def draw_paths(axes: Axes, view: View, paths: Iterable[Floats], **look: Any) -> None:
    """Polylines in the plan's metres, as one line with gaps."""
    pieces = [piece for path in paths for piece in (view.project(path), [[np.nan, np.nan]])]
    if pieces:
        axes.plot(*np.vstack(pieces).T, **look)


def draw_gauges(axes: Axes, deck: DeckPlan, view: View) -> None:
    """The counting lines and areas, tagged L1, L2, … and A1, A2, … in the scenario's order."""
    left, right, bottom, top = view.extent
    closed = [np.vstack([ring, ring[:1]]) for ring in deck.areas.values()]
    for letter, dashes, paths in (("L", "-", deck.lines.values()), ("A", "--", closed)):
        draw_paths(axes, view, paths, color="white", linewidth=2.6)
        draw_paths(axes, view, paths, color=style.INK, linewidth=1.1, linestyle=dashes)
        for number, path in enumerate(paths, 1):
            points = view.project(path).clip([left, bottom], [right, top])
            # At an edge, where the tag hides little: a line's top end, an area's lowest side.
            places = points if letter == "L" else (points[1:] + points[:-1]) / 2
            place = places[(places[:, 1] * (1 if letter == "L" else -1)).argmax()]
            box = {"boxstyle": "round,pad=0.2", "fc": "white", "ec": style.INK, "lw": 0.5}
            axes.text(*place, f"{letter}{number}", size=7.5, ha="center", va="center", bbox=box)


def _draw_way_in(axes: Axes, deck: DeckPlan, view: View, ring: Floats) -> None:
    """An arrow in an entrance region, towards the end that it adjoins."""
    middle = ring[:-1].mean(axis=0)
    gates = np.array([path[[0, -1]].mean(axis=0) for path in (*deck.entrances, *deck.exits)])
    reach = gates[np.linalg.norm(gates - middle, axis=1).argmin()] - middle
    tail, head = view.project(middle + 0.7 * np.array([-reach, reach]))
    look = {"arrowstyle": "-|>", "color": style.MUTED, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", head, tail, arrowprops=look)
