"""Moves the walls of one boundary, and leaves the faces that hold its ends where they are."""

import math

import numpy as np
import shapely
from shapely import LineString, Point, Polygon
from shapely.ops import substring

from footbridge.arrays import Floats
from footbridge.plans.context import pieces
from footbridge.plans.geometry.boundary import SAME, Boundary, Stretch

ON = 0.045  # m; tidying moves a wall by less
STRAIGHT = math.cos(math.radians(10))
FAR = 1e4  # m


def end_faces(boundary: Boundary, ends: list[LineString], area: Polygon) -> list[Stretch]:
    """The sides that close the deck, in order. A side wall with a door in it is none."""
    faces: dict[int, tuple[Stretch, float]] = {}
    for end in ends:
        tips = shapely.get_coordinates(end)[[0, -1]]
        if shapely.distance(boundary.line, shapely.points(tips)).max() > ON:
            continue
        run = Stretch.between(boundary, *map(boundary.locate, tips))
        before, after = _straight_on(boundary, run.start, -1), _straight_on(boundary, run.end, 1)
        face = Stretch.between(boundary, run.start - before, run.end + after)
        same = (key for key, (other, _) in faces.items() if face.shared(other) > SAME)
        key = next(same, len(faces))
        first, opened = faces.get(key, (face, 0.0))
        faces[key] = _joined(first, face), opened + run.length
    closing = [f for f, opened in faces.values() if f.length < max(2 * opened, _depth(f, area))]
    apart: list[Stretch] = []
    for face in closing:  # faces that meet at a corner have no wall between them
        for other in [other for other in apart if face.shared(other) > -SAME]:
            apart.remove(other)
            face = _joined(face, other)
        apart.append(face)
    return sorted(apart, key=lambda face: face.start)


def walls_between(boundary: Boundary, faces: list[Stretch]) -> list[LineString]:
    """The wall that follows each face; without faces, the whole boundary."""
    pairs = zip(faces, faces[1:] + faces[:1], strict=True)
    return [Stretch.between(boundary, a.end, b.start).line for a, b in pairs] or [boundary.line]


def moved_ring(
    boundary: Boundary, faces: list[Stretch], half: float
) -> tuple[Polygon, list[tuple[Floats, Floats]]]:
    """The boundary with its walls `half` m further out, and each face's tips before and after.

    The polygon is empty or invalid if the walls run into each other.
    """
    if not faces:
        ring = Polygon(boundary.points)
        grown = ring.buffer(half if ring.exterior.is_ccw else -half, join_style="mitre")
        return grown if isinstance(grown, Polygon) else Polygon(), []
    lines, walls = [face.line for face in faces], []
    for index, wall in enumerate(walls_between(boundary, faces)):
        curve = shapely.line_merge(wall.offset_curve(-half, join_style="mitre"), directed=True)
        if curve.is_empty or not isinstance(curve, LineString):
            return Polygon(), []
        start = _tip(curve, lines[index].reverse(), half)
        end = _tip(curve.reverse(), lines[(index + 1) % len(lines)], half)
        walls.append(_between(curve, start, end))
    points: list[Floats] = []
    tips: list[tuple[Floats, Floats]] = []
    for index, line in enumerate(lines):
        face = _between(line, walls[index - 1][-1], walls[index][0])
        points += [face[1:-1], walls[index]]
        tips += zip(shapely.get_coordinates(line)[[0, -1]], face[[0, -1]], strict=True)
    moved = Polygon(np.vstack(points))
    return moved if moved.exterior.is_ccw == shapely.is_ccw(boundary.line) else Polygon(), tips


def outward(walls: shapely.Geometry, points: Floats) -> Floats:
    """The unit normal, away from the deck, of the wall nearest to each point."""
    lines = [shapely.get_coordinates(line) for line in pieces(walls, 1)]
    edges = np.concatenate([np.stack([line[:-1], line[1:]], axis=1) for line in lines])
    edges = edges[np.hypot(*(edges[:, 1] - edges[:, 0]).T) > SAME]
    _, nearest = shapely.STRtree(shapely.linestrings(edges)).query_nearest(
        shapely.points(points), all_matches=False
    )
    steps = edges[nearest, 1] - edges[nearest, 0]
    return np.c_[steps[:, 1], -steps[:, 0]] / np.hypot(*steps.T)[:, None]


def _joined(a: Stretch, b: Stretch) -> Stretch:
    a, b = (a, b) if (b.start - a.start + SAME) % a.boundary.length <= a.length + ON else (b, a)
    reach = (b.start - a.start + SAME) % a.boundary.length - SAME + b.length
    return Stretch(a.boundary, a.start, max(a.length, reach))


def _straight_on(boundary: Boundary, place: float, way: int) -> float:
    """How far the boundary runs straight on from a place, forwards (1) or backwards (-1)."""
    here, behind = boundary.at([place, place - way * ON])
    heading, reach = _unit(here - behind), 0.0
    for offset in np.sort((way * (boundary.along[:-1] - place)) % boundary.length):
        if offset - reach > SAME:
            a, b = boundary.at([place + way * reach, place + way * offset])
            if _unit(b - a) @ heading < STRAIGHT:
                break
            reach = float(offset)
    return reach


def _depth(face: Stretch, area: Polygon) -> float:
    """How far the deck reaches behind the middle of a face, m."""
    x, y = _unit(np.subtract(*face.boundary.at([face.end, face.start])))
    ray = LineString([face.middle, face.middle + FAR * np.array([-y, x])])
    inside = pieces(ray & Polygon(area.exterior), 1)
    return max((part.length for part in inside if part.dwithin(Point(face.middle), ON)), default=0)


def _tip(curve: LineString, face: LineString, half: float) -> Floats:
    """Where the start of a moved wall meets the line of the face that starts beside it."""
    wall, edge = shapely.get_coordinates(curve), shapely.get_coordinates(face)
    reach, away = 6 * abs(half), _unit(edge[0] - edge[1])
    longer = LineString([wall[0] + reach * _unit(wall[0] - wall[1]), *wall])
    line = LineString([edge[0], edge[0] + math.copysign(reach, half) * away])
    met = shapely.get_coordinates(longer & line)
    return met[np.hypot(*(met - edge[0]).T).argmin()] if len(met) else edge[0] + half * away


def _between(line: LineString, start: Floats, end: Floats) -> Floats:
    """The line, lengthened or shortened to run between two points."""
    part = substring(line, *(line.project(Point(tip)) for tip in (start, end)))
    return np.vstack([start, shapely.get_coordinates(part)[1:-1], end])


def _unit(step: Floats) -> Floats:
    return step / max(math.hypot(*step), 1e-300)
