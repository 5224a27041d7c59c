"""The ground on either side of one line of stations, each an (x, y, width) in metres."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import shapely
from shapely import LineString, Polygon

from footbridge.arrays import Floats
from footbridge.decks.deck import Spiral
from footbridge.decks.zones import Zone
from footbridge.errors import InputError
from footbridge.plans.context import PlanContext, pieces
from footbridge.plans.geometry.boundary import turns
from footbridge.plans.geometry.repair import RAILING
from footbridge.plans.geometry.simplification import simplified

ZIGZAG = 0.05  # rad; close turns to and fro of more than this are scatter
MITRE = 2.0  # half-widths; a corner that would reach further is cut off
SPECK = 0.01  # m; a shorter line has no direction to speak of


@dataclass(frozen=True)
class Ground:
    """A deck drawn as lines. A single line also gives the ends and the length."""

    area: shapely.Geometry
    ends: tuple[LineString, LineString] | None = None
    length: float | None = None
    offered: Mapping[str, LineString] = field(default_factory=dict)  # ends that the plan names
    zones: tuple[Zone, ...] = ()  # those that the plan shows
    spiral: Spiral | None = None


def smoothed(stations: Floats, context: PlanContext) -> Floats:
    """Fewer stations: scatter in close points would swing the ends and fray the edges."""
    stations = stations[np.r_[True, np.diff(stations, axis=0).any(axis=1)]]
    width = float(stations[:, 2].min())
    fine = stations[simplified(stations, short=width / 8, stray=context.sagitta, closed=False)]
    path = fine[np.r_[True, np.diff(fine[:, :2], axis=0).any(axis=1)], :2]
    bends = turns(path)
    close = np.hypot(*np.diff(path[1:-1], axis=0).T) < width / 4
    if (close & (bends[1:] * bends[:-1] < -(ZIGZAG**2))).sum() < 3:
        return fine
    context.note(f"The centreline zigzags, and was smoothed by up to {width / 20:.2g} m.")
    return stations[simplified(stations, short=width / 2, stray=width / 20, closed=False)]


def widened(stations: Floats, context: PlanContext) -> Ground:
    """The ground within half a width of the line, with mitred corners and square ends."""
    stations = smoothed(stations, context)
    points, half = stations[:, :2], stations[:, 2] / 2
    length = LineString(points).length
    if length < SPECK:
        raise InputError(
            f"the centreline at {context.place(points[0])} is only {length:.2g} m long. Check the "
            "drawing's scale and layers.",
            "deck.units",
        )
    half = half - _overlap(points, half, context)
    steps = np.diff(points, axis=0)
    moving = np.flatnonzero(steps.any(axis=1))  # a width may change at a point given twice
    # A turn at such a point is made at the narrower width.
    narrowing = ~steps.any(axis=1) & (np.diff(half) < 0)
    nearest = np.searchsorted(moving, range(len(steps))) - narrowing
    steps = steps[moving[nearest.clip(0, len(moving) - 1)]]
    normals = np.c_[-steps[:, 1], steps[:, 0]] / np.hypot(*steps.T)[:, None]
    before, after = np.r_[normals[:1], normals], np.r_[normals, normals[-1:]]
    bend = np.maximum(1 + (before * after).sum(axis=1), 1e-9)
    mitre = (before + after) / bend[:, None] * half[:, None]
    left, right = points + mitre, points - mitre
    area = Polygon(np.r_[right, left[::-1]])
    forward = [(np.diff(side, axis=0) * steps).sum(axis=1) >= 0 for side in (left, right)]
    sharp = 2 / bend > MITRE**2
    if sharp.any() or not np.all(forward) or not area.is_valid:
        mitre[sharp] = 0
        sides = [
            points + way * normal * half[:, None] for normal in (before, after) for way in (1, -1)
        ]
        outer = np.sign(before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0])[:, None]
        spans = np.stack([sides[2][:-1], sides[3][:-1], sides[0][1:], sides[1][1:]], axis=1)
        corners = np.stack([*sides, points - outer * mitre], axis=1)[1:-1]
        hulls = [shapely.convex_hull(shapely.multipoints(p)) for p in (spans, corners) if len(p)]
        area = shapely.union_all(pieces(list(np.concatenate(hulls)), 2), grid_size=1e-6)
        area = shapely.set_precision(area, 0)
    ends = LineString([right[0], left[0]]), LineString([right[-1], left[-1]])
    return Ground(area, ends, length)


def _overlap(points: Floats, half: Floats, context: PlanContext) -> float:
    """How much to trim from each side so that lanes which touch keep a parapet between them."""
    along = np.r_[0, np.cumsum(np.hypot(*np.diff(points, axis=0).T))]
    at = np.linspace(0, along[-1], int(min(along[-1] / half.min() * 4, 20_000)) + 2)
    x, y, reach = (np.interp(at, along, values) for values in (*points.T, half))
    spots, links = (
        shapely.points(x, y),
        shapely.linestrings(np.c_[x[:-1], y[:-1], x[1:], y[1:]].reshape(-1, 2, 2)),
    )
    a, b = shapely.STRtree(links).query(spots, "dwithin", 2 * reach.max() + RAILING)
    far = np.abs(at[a] - at[b]) > 4 * (reach[a] + reach[b])
    a, b = a[far], b[far]
    depth = reach[a] + reach[b] - shapely.distance(spots[a], links[b])
    if not len(depth) or depth.max() < -1e-3:
        return 0.0
    where = context.place([x[a[depth.argmax()]], y[a[depth.argmax()]]])
    if depth.max() > RAILING:
        raise InputError(
            f"the deck runs over itself near {where}, so people would cut across. Give a smaller "
            "width, or move the lanes apart; a spiral needs its heights."
        )
    trim = (depth.max() + RAILING) / 2
    context.note(f"Lanes touch near {where}. The deck is {2 * trim:.2g} m narrower, for a parapet.")
    return float(trim)
