"""Finds the stretch of the outline that a line, a point or an area marks."""

import math

import numpy as np
import shapely
from shapely import LineString, Point, Polygon

from footbridge.arrays import Floats
from footbridge.plans.dead_ends import dead_ends
from footbridge.plans.linework import merged
from footbridge.plans.rims import SAME, Rim, Run

TO_CORNER = 0.1  # m; a tip this near to a corner is meant to be on it
REACH = (1.0, 5.0)  # m that a mark may lie from the outline: half its width, within these


def snapped(mark: shapely.Geometry, rims: list[Rim]) -> tuple[Run, float]:
    """The run that `mark` stands for, and how far off the mark was drawn, m."""
    if isinstance(mark, Polygon):
        return _at_area(mark, rims)
    if isinstance(mark, Point):
        rim = min(rims, key=lambda rim: rim.line.distance(mark))
        return _side(rim, mark), rim.line.distance(mark)
    return _along(mark, rims)


def reach(run: Run) -> float:
    """How far off the mark of this run may be, m."""
    return float(np.clip(0.55 * run.chord, *REACH))


def _along(mark: LineString, rims: list[Rim]) -> tuple[Run, float]:
    points = shapely.get_coordinates(shapely.remove_repeated_points(mark))
    tips = shapely.points(points[[0, -1]])
    # An obstacle that happens to stand near the mark does not take it from the outer rim.
    rim = min(rims, key=lambda r: r.line.distance(tips).sum() + 0.1 * (r is not rims[0]))
    if rim is not rims[0] and rim.line.distance(tips).max() > TO_CORNER:
        rim = rims[0]
    first, last = (_to_corner(rim, rim.locate(point), mark.length) for point in points[[0, -1]])
    runs = [
        _trimmed(Run.between(rim, first, last), points),
        _trimmed(Run.between(rim, last, first), points[::-1]),
    ]
    spots = [rim.at(np.linspace(run.start, run.end, 41)) for run in runs]
    offs = [float(mark.distance(shapely.points(spot)).max()) for spot in spots]
    return runs[int(np.argmin(offs))], min(offs)


def _to_corner(rim: Rim, place: float, size: float) -> float:
    corners = rim.corners
    apart = np.abs((corners - place + rim.length / 2) % rim.length - rim.length / 2)
    near = len(corners) and apart.min() <= min(TO_CORNER, 0.1 * size) + SAME
    return float(corners[apart.argmin()]) if near else place


def _trimmed(run: Run, mark: Floats) -> Run:
    """Without the bits of side wall that a mark drawn a little inside the deck picks up."""
    stops = [run.start, *run.within(run.rim.corners), run.end]

    def across(places: list[float], heading: Floats) -> bool:
        step = np.diff(run.rim.at(places), axis=0)[0]
        return bool(abs(step @ heading) < 0.4 * np.hypot(*step) * np.hypot(*heading))

    if len(stops) > 2 and across(stops[:2], mark[1] - mark[0]):
        del stops[0]
    if len(stops) > 2 and across(stops[-2:], mark[-1] - mark[-2]):
        del stops[-1]
    return Run(run.rim, stops[0] % run.rim.length, stops[-1] - stops[0])


def _side(rim: Rim, point: Point) -> Run:
    """The side nearest to a point; at a corner, the shorter one."""
    corners = rim.corners
    sides = [Run.between(rim, a, b) for a, b in zip(corners, np.roll(corners, -1), strict=True)]
    sides = [*(side for side in sides if side.length), *dead_ends(rim)] or [Run(rim, 0, 0)]
    return min(sides, key=lambda side: (round(side.line.distance(point), 3), side.length))


def _at_area(area: Polygon, rims: list[Rim]) -> tuple[Run, float]:
    """The dead end that an area fills, or else the stretch of wall that it touches or faces."""
    rim, corners = rims[0], shapely.get_coordinates(area.convex_hull)
    area, centre = area.convex_hull, shapely.get_coordinates(area.centroid)[0]
    filling = []
    for cap in dead_ends(rim):
        tips = rim.at([cap.start, cap.end])
        shadow = ((corners - tips[0]) @ (tips[1] - tips[0]) / cap.chord**2).clip(0, 1)
        if np.ptp(shadow) > 0.55 and cap.line.distance(area) <= reach(cap):
            filling.append(cap)
    if filling:
        cap = min(filling, key=lambda cap: math.dist(cap.middle, centre))
        return cap, cap.line.distance(area)
    if touched := merged(rim.line & area.buffer(1e-3, join_style="mitre")):
        longest = max(touched, key=lambda line: line.length)
        if not longest.is_closed:
            return _along(longest, [rim])
    box = shapely.get_coordinates(shapely.oriented_envelope(area))
    edges = [LineString(box[i : i + 2]) for i in range(len(box) - 1)] or [area]
    facing = min(edges, key=lambda edge: rim.line.distance(shapely.points(edge.coords)).max())
    return _along(facing, [rim]) if facing.length else snapped(Point(centre), rims)
