"""The deck as a panel of a chart: its edges, its ends and zones, and a field on it."""

from collections.abc import Iterable

import numpy as np
import shapely

from footbridge.arrays import Floats
from footbridge.report.charts.chart import Axis, Panel
from footbridge.report.charts.colours import INK, MUTED, PALE, RULE, WHITE
from footbridge.report.charts.marks import DASHED, SOLID, Area, Arrow, Line, Mark, Note
from footbridge.report.pictures.map_marks import end_names, zone_key, zone_marks
from footbridge.report.pictures.view import View, legible_view
from footbridge.results.stored_deck import StoredDeck

MARGIN = 0.012  # round the deck, as a share of the map's longer side
NAMED_MARGIN = 0.035  # with room for the names of ends
TALLEST = 302.0  # points
SQUAT = 2.0  # a map that is less than this much longer than high is drawn smaller


def margin_of(deck: StoredDeck) -> float:
    """As a share of the map's longer side."""
    length, height = legible_view(deck).size
    return NAMED_MARGIN * (1 if length > SQUAT * height else 2.2) if deck.ends else MARGIN


def field_pixels(deck: StoredDeck, values: Floats) -> Floats:
    """One value for each cell as an image of the legible view's extent, with NaN off the deck."""
    shown = np.append(np.where(deck.on_deck, values, np.nan), np.nan).astype(np.float32)
    return np.fmax.reduce(shown.take(legible_view(deck).layers))


def outline_panel(deck: StoredDeck, view: View) -> Panel:
    """The deck's edges, dashed where it is open, and its entrance regions, on axes with units."""
    marks: list[Mark] = []
    for ring in deck.gathering:
        x, y = view.project(np.vstack([ring, ring[:1]])).T
        marks += [Area(x, y, PALE)] * (not view.storeys) + [Line(x, y, RULE, width=0.6)]
        if view.size[0] < 200 * min(np.ptp(x), np.ptp(y)):
            marks.append(_way_in(deck, view, ring))
    marks.append(Line(*joined(view, deck.outline), INK, width=0.7))
    ends = joined(view, (*deck.entrances, *deck.exits))
    marks.append(Line(*ends, WHITE, width=1.1, dashes=(2, 2)))
    marks += [*zone_marks(deck, view), *end_names(deck, view)]
    left, right, bottom, top = view.extent
    margin = margin_of(deck) * float(view.size.max())
    most = 5 if max(map(abs, view.extent)) > 1e4 else 9
    label = "; ".join(filter(None, (view.labels[0], view.note, zone_key(deck))))
    along = Axis(left - margin, right + margin, label, most=most)
    up = Axis(
        bottom - margin / view.stretch, top + margin / view.stretch, view.labels[1], most=most
    )
    return Panel(along, up, marks, height=TALLEST, aspect=view.stretch, grid=False)


def joined(view: View, paths: Iterable[Floats]) -> tuple[Floats, Floats]:
    """The x and y in a view of polylines in the plan's metres, as one line with gaps."""
    gap = np.full((1, 2), np.nan)
    points = np.vstack([gap, *(piece for path in paths for piece in (view.project(path), gap))])
    return points[:, 0], points[:, 1]


def gauge_marks(deck: StoredDeck, view: View, low: Floats, high: Floats) -> list[Mark]:
    """The counting lines and areas, tagged L1, L2, … and A1, A2, … in the scenario's order.

    `low` and `high` are the corners of the map.
    """
    closed = [np.vstack([ring, ring[:1]]) for ring in deck.areas.values()]
    marks: list[Mark] = []
    tags: list[Mark] = []
    for letter, dashes, paths in (("L", SOLID, deck.lines.values()), ("A", DASHED, closed)):
        # In short pieces, since a view may bend a straight line.
        lines = map(shapely.LineString, paths)
        points = [np.array(line.segmentize(line.length / 96 or 1).coords) for line in lines]
        if points:
            x, y = joined(view, points)
            marks += [Line(x, y, WHITE, width=2.6), Line(x, y, INK, width=1.1, dashes=dashes)]
        for number, path in enumerate(map(view.project, points), 1):
            if (path.max(0) < low).any() or (path.min(0) > high).any():
                continue
            # At an edge, where the tag hides little: a line's top, an area's bottom.
            path = path.clip(low, high)
            height = path[:, 1] * (1 if letter == "L" else -1)
            edge = path[height >= height.max() - 1e-3 * np.ptp(height)]
            place = (edge.min(axis=0) + edge.max(axis=0)) / 2
            tags.append(Note(f"{letter}{number}", tuple(place), edge=INK))
    return marks + tags


def _way_in(deck: StoredDeck, view: View, ring: Floats) -> Arrow:
    """An arrow in an entrance region, towards the end that it adjoins."""
    middle = ring[:-1].mean(axis=0)
    gates = np.array([path[[0, -1]].mean(axis=0) for path in (*deck.entrances, *deck.exits)])
    reach = gates[np.linalg.norm(gates - middle, axis=1).argmin()] - middle
    tail, head = view.project(middle + 0.7 * np.array([-reach, reach]))
    return Arrow(tuple(tail), tuple(head), MUTED)
