"""Finds the stretch of the outline that a line, a point or an area marks."""

import math

import numpy as np
import shapely
from shapely import LineString, Point, Polygon

from footbridge.arrays import Floats
from footbridge.plans.ends.dead_ends import dead_ends
from footbridge.plans.geometry.boundary import SAME, Boundary, Stretch
from footbridge.plans.geometry.linework import merged

TO_CORNER = 0.1  # m; a tip this near to a corner is meant to be on it
REACH = (1.0, 5.0)  # m that a mark may lie from the outline: half its width, within these


def snapped(mark: shapely.Geometry, boundaries: list[Boundary]) -> tuple[Stretch, float]:
    """The run that `mark` stands for, and how far off the mark was drawn, m."""
    if isinstance(mark, Polygon):
        return _at_area(mark, boundaries)
    if isinstance(mark, Point):
        boundary = min(boundaries, key=lambda boundary: boundary.line.distance(mark))
        return _side(boundary, mark), boundary.line.distance(mark)
    return _along(mark, boundaries)


def reach(run: Stretch) -> float:
    """How far off the mark of this run may be, m."""
    return float(np.clip(0.55 * run.chord, *REACH))


def _along(mark: LineString, boundaries: list[Boundary]) -> tuple[Stretch, float]:
    points = shapely.get_coordinates(shapely.remove_repeated_points(mark))
    tips = shapely.points(points[[0, -1]])
    # An obstacle that happens to stand near the mark does not take it from the outer boundary.
    boundary = min(
        boundaries, key=lambda r: r.line.distance(tips).sum() + 0.1 * (r is not boundaries[0])
    )
    if boundary is not boundaries[0] and boundary.line.distance(tips).max() > TO_CORNER:
        boundary = boundaries[0]
    first, last = (
        _to_corner(boundary, boundary.locate(point), mark.length) for point in points[[0, -1]]
    )
    runs = [
        _trimmed(Stretch.between(boundary, first, last), points),
        _trimmed(Stretch.between(boundary, last, first), points[::-1]),
    ]
    spots = [boundary.at(np.linspace(run.start, run.end, 41)) for run in runs]
    offs = [float(mark.distance(shapely.points(spot)).max()) for spot in spots]
    return runs[int(np.argmin(offs))], min(offs)


def _to_corner(boundary: Boundary, place: float, size: float) -> float:
    corners = boundary.corners
    apart = np.abs((corners - place + boundary.length / 2) % boundary.length - boundary.length / 2)
    near = len(corners) and apart.min() <= min(TO_CORNER, 0.1 * size) + SAME
    return float(corners[apart.argmin()]) if near else place


def _trimmed(run: Stretch, mark: Floats) -> Stretch:
    """Without the bits of side wall that a mark drawn a little inside the deck picks up."""
    stops = [run.start, *run.within(run.boundary.corners), run.end]

    def across(places: list[float], heading: Floats) -> bool:
        step = np.diff(run.boundary.at(places), axis=0)[0]
        return bool(abs(step @ heading) < 0.4 * np.hypot(*step) * np.hypot(*heading))

    if len(stops) > 2 and across(stops[:2], mark[1] - mark[0]):
        del stops[0]
    if len(stops) > 2 and across(stops[-2:], mark[-1] - mark[-2]):
        del stops[-1]
    return Stretch(run.boundary, stops[0] % run.boundary.length, stops[-1] - stops[0])


def _side(boundary: Boundary, point: Point) -> Stretch:
    """The side nearest to a point; at a corner, the shorter one."""
    corners = boundary.corners
    sides = [
        Stretch.between(boundary, a, b) for a, b in zip(corners, np.roll(corners, -1), strict=True)
    ]
    sides = [*(side for side in sides if side.length), *dead_ends(boundary)] or [
        Stretch(boundary, 0, 0)
    ]
    return min(sides, key=lambda side: (round(side.line.distance(point), 3), side.length))


def _at_area(area: Polygon, boundaries: list[Boundary]) -> tuple[Stretch, float]:
    """The dead end that an area fills, or else the stretch of wall that it touches or faces."""
    boundary, corners = boundaries[0], shapely.get_coordinates(area.convex_hull)
    area, centre = area.convex_hull, shapely.get_coordinates(area.centroid)[0]
    filling = []
    for cap in dead_ends(boundary):
        tips = boundary.at([cap.start, cap.end])
        shadow = ((corners - tips[0]) @ (tips[1] - tips[0]) / cap.chord**2).clip(0, 1)
        if np.ptp(shadow) > 0.55 and cap.line.distance(area) <= reach(cap):
            filling.append(cap)
    if filling:
        cap = min(filling, key=lambda cap: math.dist(cap.middle, centre))
        return cap, cap.line.distance(area)
    if touched := merged(boundary.line & area.buffer(1e-3, join_style="mitre")):
        longest = max(touched, key=lambda line: line.length)
        if not longest.is_closed:
            return _along(longest, [boundary])
    box = shapely.get_coordinates(shapely.oriented_envelope(area))
    edges = [LineString(box[i : i + 2]) for i in range(len(box) - 1)] or [area]
    facing = min(edges, key=lambda edge: boundary.line.distance(shapely.points(edge.coords)).max())
    return _along(facing, [boundary]) if facing.length else snapped(Point(centre), boundaries)
