"""A field on the deck, as a map.

For a result: `draw_field(axes, result.deck, result.field("mean_density"))`, on axes that are
`map_height(result.deck)` high.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.colors import Colormap, Normalize
from matplotlib.image import AxesImage

from footbridge.arrays import Floats
from footbridge.report.pictures import style
from footbridge.report.pictures.map_marks import draw_end_names, draw_zones, zone_key
from footbridge.report.pictures.view import View, legible_view
from footbridge.results.stored_deck import StoredDeck

MARGIN = 0.012  # round the deck, as a share of the map's longer side
NAMED_MARGIN = 0.035  # with room for the names of ends
TALLEST = 4.2  # inches


def map_height(deck: StoredDeck, width: float = style.WIDTH - 0.9) -> float:
    """The inches of height that a map needs when it is `width` inches wide."""
    size = legible_view(deck).size
    length, height = size + 2 * _margin(deck) * size.max()
    return float(min(width * height / length, TALLEST))


def draw_field(
    axes: Axes,
    deck: StoredDeck,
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
        np.fmax.reduce(shown[view.layers]),
        cmap=colours,
        norm=norm or Normalize(0, top or style.round_up(float(np.nanmax(shown)))),
        extent=view.extent,
        origin="lower",
        interpolation="nearest",
        interpolation_stage="data",
    )
    draw_outline(axes, deck, view)
    return image


def draw_outline(axes: Axes, deck: StoredDeck, view: View) -> None:
    """The deck's edges, dashed where it is open, and its entrance regions, on axes with units."""
    for ring in deck.gathering:
        corners = view.project(ring)
        axes.fill(
            *corners.T,
            facecolor=style.PALE,
            fill=not view.storeys,
            edgecolor=style.RULE,
            linewidth=0.6,
        )
        if view.size[0] < 200 * np.ptp(corners, axis=0).min():
            _draw_way_in(axes, deck, view, ring)
    draw_paths(axes, view, deck.outline, color=style.INK, linewidth=0.7)
    ends = (*deck.entrances, *deck.exits)
    draw_paths(axes, view, ends, color="white", linewidth=1.1, linestyle=(0, (2, 2)))
    left, right, bottom, top = view.extent
    margin = _margin(deck) * float(view.size.max())
    axes.set_xlim(left - margin, right + margin)
    axes.set_ylim(bottom - margin / view.stretch, top + margin / view.stretch)
    axes.set_aspect(view.stretch)
    axes.set_xlabel("; ".join(filter(None, (view.labels[0], view.note, zone_key(deck)))))
    axes.set_ylabel(view.labels[1])
    axes.grid(False)
    draw_zones(axes, deck, view)
    draw_end_names(axes, deck, view)
    if max(map(abs, view.extent)) > 1e4:
        axes.locator_params(nbins=5)


def draw_paths(axes: Axes, view: View, paths: Iterable[Floats], **look: Any) -> None:
    """Polylines in the plan's metres, as one line with gaps."""
    pieces = [piece for path in paths for piece in (view.project(path), [[np.nan, np.nan]])]
    if pieces:
        axes.plot(*np.vstack(pieces).T, **look)


def draw_gauges(axes: Axes, deck: StoredDeck, view: View) -> None:
    """The counting lines and areas, tagged L1, L2, … and A1, A2, … in the scenario's order."""
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    closed = [np.vstack([ring, ring[:1]]) for ring in deck.areas.values()]
    for letter, dashes, paths in (("L", "-", deck.lines.values()), ("A", "--", closed)):
        # In short pieces, since a view may bend a straight line.
        lines = map(shapely.LineString, paths)
        points = [np.array(line.segmentize(line.length / 96 or 1).coords) for line in lines]
        draw_paths(axes, view, points, color="white", linewidth=2.6)
        draw_paths(axes, view, points, color=style.INK, linewidth=1.1, linestyle=dashes)
        for number, path in enumerate(map(view.project, points), 1):
            if (path.max(0) < [left, bottom]).any() or (path.min(0) > [right, top]).any():
                continue
            # At an edge, where the tag hides little: a line's top, an area's bottom.
            path = path.clip([left, bottom], [right, top])
            height = path[:, 1] * (1 if letter == "L" else -1)
            edge = path[height >= height.max() - 1e-3 * np.ptp(height)]
            x, y = (edge.min(axis=0) + edge.max(axis=0)) / 2
            box = {"boxstyle": "round,pad=0.2", "fc": "white", "ec": style.INK, "lw": 0.5}
            axes.text(
                x,
                y,
                f"{letter}{number}",
                size=7.5,
                ha="center",
                va="center",
                bbox=box,
                in_layout=False,
            )


def _margin(deck: StoredDeck) -> float:
    return NAMED_MARGIN if deck.ends else MARGIN


def _draw_way_in(axes: Axes, deck: StoredDeck, view: View, ring: Floats) -> None:
    """An arrow in an entrance region, towards the end that it adjoins."""
    middle = ring[:-1].mean(axis=0)
    gates = np.array([path[[0, -1]].mean(axis=0) for path in (*deck.entrances, *deck.exits)])
    reach = gates[np.linalg.norm(gates - middle, axis=1).argmin()] - middle
    tail, head = view.project(middle + 0.7 * np.array([-reach, reach]))
    look = {"arrowstyle": "-|>", "color": style.MUTED, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", head, tail, arrowprops=look)
