"""What `footbridge check` draws on a deck: cells, arrows, and names that stay apart."""

from itertools import product
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from footbridge.arrays import Flags, Floats, Ints
from footbridge.report.pictures import style
from footbridge.report.pictures.view import View
from footbridge.results.stored_deck import StoredDeck

ZONE_COLOURS = {"stair": "#f2c14e", "ramp": "#8fd3bc", "standing": "#dfa8c8"}
TYPE_SIZE = 8  # points


def fill_cells(axes: Axes, view: View, cells: Ints | Flags, colour: str) -> None:
    """Paint these cells."""
    corners: Any = view.points[view.cells[cells]]
    axes.add_collection(PolyCollection(corners, fc=colour, lw=0, antialiased=False), autolim=False)


def draw_arrows(
    axes: Axes, deck: StoredDeck, view: View, cells: Ints, direction: Floats, spacing: float
) -> None:
    """One arrow in each square of `spacing` inches that has any of the cells, however few.

    `direction` is given for those cells. The axes must have their final size.
    """
    if not len(cells):
        return
    places = view.project(deck.centre[cells])
    page = axes.transData.transform(places) / axes.figure.dpi
    squares = np.floor((page - page.min(axis=0)) / spacing).astype(int)
    square = np.unique(squares[:, 0] * 100_000 + squares[:, 1], return_inverse=True)[1]
    count = np.bincount(square)
    middles = np.column_stack([np.bincount(square, axis) / count for axis in page.T])
    order = np.lexsort((np.hypot(*(page - middles[square]).T), square))
    chosen: list[int] = []
    # The fullest squares come first, so that the arrows keep to the middle of a narrow way.
    for cell in order[np.cumsum(count) - count][np.argsort(-count, kind="stable")]:
        if (np.hypot(*(page[chosen] - page[cell]).T) > 0.7 * spacing).all():
            chosen.append(cell)
    onward = view.project(deck.centre[cells[chosen]] + 0.01 * direction[chosen])
    ahead = axes.transData.transform(onward) / axes.figure.dpi - page[chosen]
    ahead *= 0.65 * spacing / np.maximum(np.linalg.norm(ahead, axis=1, keepdims=True), 1e-12)
    size: dict[str, Any] = {"units": "inches", "width": 0.011, "scale_units": "inches", "scale": 1}
    axes.quiver(*places[chosen].T, *ahead.T, pivot="middle", color=style.INK, headwidth=4, **size)


def draw_names(axes: Axes, view: View, names: list[tuple[str, Floats, str]]) -> None:
    """Each (text, place in metres, colour) that is in sight, beside the deck if there is room.

    The axes must have their final size.
    """
    per_point = axes.figure.dpi / 72
    frame = shapely.box(*np.divide(axes.bbox.extents, per_point))
    some = view.points[:: max(len(view.points) // 5000, 1)]
    ground = shapely.STRtree(shapely.points(axes.transData.transform(some) / per_point))
    taken: list[shapely.Geometry] = []
    for text, place, colour in names:
        spot = view.project(place[None])[0]
        here = axes.transData.transform(spot) / per_point
        if not frame.dwithin(shapely.Point(here), 1):
            continue
        half = np.array([0.31 * len(text) + 0.4, 0.85]) * TYPE_SIZE
        options = []
        for gap, angle in product((7, 18, 32, 50, 75), np.arange(12) * np.pi / 6):
            towards = np.array([np.cos(angle), np.sin(angle)])
            offset = towards * (gap + 1 / np.abs(towards / half).max())
            box = shapely.box(*(here + offset - half), *(here + offset + half))
            both = box | shapely.LineString([here, here + offset])
            cost = 300 * shapely.intersects(taken, both).sum() + 200 * (not frame.covers(box))
            options.append((cost + 90 * bool(len(ground.query(box))) + gap, offset, both))
        _, offset, both = min(options, key=lambda option: option[0])
        taken.append(both)
        axes.annotate(
            text,
            spot,
            offset,
            textcoords="offset points",
            size=TYPE_SIZE,
            color=colour,
            ha="center",
            va="center",
            bbox={"boxstyle": "round,pad=0.2", "fc": "white", "ec": colour, "lw": 0.5},
            arrowprops={"arrowstyle": "-", "color": colour, "lw": 0.6, "shrinkA": 0, "shrinkB": 0},
            annotation_clip=False,
            in_layout=False,
        )
