"""The final outline: ends on vertices, no tiny edges, and an order that ignores the file's."""

import math

import numpy as np
import shapely
from shapely import LineString, Polygon

from footbridge.arrays import Floats
from footbridge.errors import InputError
from footbridge.plans.context import PlanContext, counted
from footbridge.plans.geometry.boundary import SAME, Boundary, Stretch
from footbridge.plans.geometry.simplification import simplified

MAX_STRAY = 0.04  # m; under half of the narrowest gap that is left, so that none closes

type Ends = tuple[LineString, ...]


def tidied(
    boundaries: list[Boundary],
    ends: list[list[Stretch]],
    cell: float,
    context: PlanContext,
) -> tuple[Polygon, tuple[Ends, ...]]:
    """The outline, and each end's openings, with no edge far below `cell` (m) if avoidable."""
    anchor = np.mean([run.middle for run in ends[0]], axis=0)
    stray = min(cell / 6, MAX_STRAY)
    # Straightening one face of a very thin wall may take it through the other.
    for allowed in (stray, stray / 4, stray / 20, 0):
        rings, lines = [], dict[Stretch, LineString]()
        for boundary in boundaries:
            runs = [run for end in ends for run in end if run.boundary is boundary]
            points, own = _ring(boundary, runs, cell, allowed, anchor)
            rings.append(points)
            lines |= own
        holes = sorted(rings[1:], key=lambda ring: round(math.dist(ring[0], anchor), 5))
        if (outline := Polygon(rings[0], holes)).is_valid:
            break
    else:
        raise InputError(
            f"the outline is too tangled ({shapely.is_valid_reason(outline)}). Redraw it."
        )
    before = [np.diff(boundary.along) for boundary in boundaries]
    after = [np.hypot(*(ring - np.roll(ring, 1, axis=0)).T) for ring in rings]
    tiny = [sum(int((edges < stray).sum()) for edges in stage) for stage in (before, after)]
    moved = outline.symmetric_difference(
        Polygon(boundaries[0].points, [r.points for r in boundaries[1:]])
    ).area
    if tiny[0] > tiny[1] and moved > 1e-6:
        context.note(
            f"Removed {counted(tiny[0] - tiny[1], 'tiny edge')}; no wall moved by more than "
            f"{1000 * allowed:.0f} mm."
        )
    return outline, tuple(tuple(lines[run] for run in end) for end in ends)


def _ring(
    boundary: Boundary, ends: list[Stretch], cell: float, stray: float, anchor: Floats
) -> tuple[Floats, dict[Stretch, LineString]]:
    """The vertices to keep, from the one nearest to `anchor`, and each end's share of them."""
    if not ends and stray and (circle := _circle(boundary, cell, anchor)) is not None:
        return circle, {}
    places = boundary.along[:-1]
    tips = np.mod([place for run in ends for place in (run.start, run.end)], boundary.length)

    def apart(tip: float) -> Floats:
        return np.abs((places - tip + boundary.length / 2) % boundary.length - boundary.length / 2)

    for tip in tips:
        if apart(tip).min() > SAME:
            places = np.sort(np.r_[places, tip])
    pinned = [int(apart(tip).argmin()) for tip in tips]
    points = boundary.at(places)
    kept = simplified(points, cell / 2, stray, pinned=pinned, anchor=anchor)
    points, stops = points[kept], np.searchsorted(kept, pinned).reshape(-1, 2)
    lines = {
        run: LineString(np.roll(points, -first, axis=0)[: (last - first) % len(points) + 1])
        for run, (first, last) in zip(ends, stops, strict=True)
    }
    start = stops[0, 0] if ends else np.hypot(*(points - anchor).T).round(5).argmin()
    return np.roll(points, -start, axis=0), lines


def _circle(boundary: Boundary, cell: float, anchor: Floats) -> Floats | None:
    """A round mast as a regular polygon of the same area that points at the entrance."""
    points = boundary.points[:-1]
    centre = points.mean(axis=0)
    radii = np.hypot(*(points - centre).T)
    radius, chord = radii.mean(), np.diff(boundary.along).max()
    if len(points) < 16 or np.ptp(radii) > 1e-3 * radius or chord**2 > 8 * radius * 0.005:
        return None
    sides = int(np.clip(round(2 * math.pi * radius / (0.7 * cell), 3), 6, len(points)))
    sides = max(sides, math.ceil(math.pi * math.sqrt(radius / (2 * MAX_STRAY))))
    turn = 2 * math.pi / sides
    angles = math.atan2(*(anchor - centre)[::-1]) - turn * np.arange(sides)
    return (
        centre + radius * math.sqrt(turn / math.sin(turn)) * np.c_[np.cos(angles), np.sin(angles)]
    )
