"""How much room people have along a deck's walls, and beside its obstacles."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from footbridge.arrays import Floats, Ints

FARTHEST = 6.0  # m: a way that is wider counts as this wide
SPACING = 0.5  # m between the places that are measured
CORNER_REACH = 1.5  # m of wall to either side, over which a rounded corner's turn is added up
FAN = np.radians(15.0)  # between the directions in which a corner looks across the way
# A wall faces itself across a bay or a slot. That is no way through, unless the wall runs on
# between the two places for this many m, and this many times the gap.
BAY, BAY_WIDTHS = 10.0, 8.0


class Clearances(NamedTuple):
    """Places on walls and obstacles."""

    place: Floats
    width: Floats  # of the way there, m
    turn: Floats  # by which the wall juts into the way there, rad


def split_rim(
    outline: shapely.Polygon, openings: Sequence[shapely.LineString]
) -> tuple[list[Floats], list[shapely.Polygon]]:
    """The walls from opening to opening, with the deck on their left; and the obstacles."""
    walls, obstacles, ends = [], [], shapely.MultiLineString(openings)
    for ring in (outline.exterior, *outline.interiors):
        corners = np.array(ring.coords)
        is_open = shapely.dwithin(ends, shapely.points((corners[1:] + corners[:-1]) / 2), 1e-3)
        if not is_open.any():
            if ring.equals(outline.exterior):
                walls.append(corners)
            else:
                obstacles.append(shapely.Polygon(corners))
            continue
        order = np.roll(np.arange(len(is_open)), -int(is_open.argmax()))
        for first, last in pairwise([*np.flatnonzero(is_open[order]), len(order)]):
            if len(edges := order[first + 1 : last]):
                walls.append(corners[[*edges, edges[-1] + 1]])
    return walls, obstacles


def along_walls(walls: Sequence[Floats]) -> Clearances:
    """The distance to the wall opposite. Obstacles in between do not count."""
    rays = [_rays(wall) for wall in walls]
    start, direction, station, turn = (np.concatenate(part) for part in zip(*rays, strict=True))
    wall_of = np.repeat(np.arange(len(walls)), [len(ray[0]) for ray in rays])
    corners = [wall @ [1, 1j] for wall in walls]
    first, edge = (
        np.concatenate([c[:-1] for c in corners]),
        np.concatenate([*map(np.diff, corners)]),
    )
    edge_wall = np.repeat(np.arange(len(walls)), [len(c) - 1 for c in corners])
    edge_station = np.concatenate([_stations(c)[:-1] for c in corners])

    ray, hit = shapely.STRtree(_lines(first, edge)).query(_lines(start, FARTHEST * direction))
    facing, offset = _cross(direction[ray], edge[hit]), first[hit] - start[ray]
    facing[facing < 1e-9] = np.nan  # an edge is met from the deck's side only
    distance, share = _cross(offset, edge[hit]) / facing, _cross(offset, direction[ray]) / facing
    apart = np.abs(edge_station[hit] + share * np.abs(edge[hit]) - station[ray])
    bay = (wall_of[ray] == edge_wall[hit]) & (apart < BAY + BAY_WIDTHS * distance)
    met = (distance > 1e-3) & (share >= -1e-9) & (share <= 1 + 1e-9)
    width, nearest = np.full((2, len(start)), FARTHEST)
    np.minimum.at(width, ray[met & ~bay], distance[met & ~bay])
    np.minimum.at(nearest, ray[met], distance[met])
    return Clearances(
        np.c_[start.real, start.imag], np.where(nearest < width, FARTHEST, width), turn
    )


def beside_obstacles(walls: Sequence[Floats], obstacles: Sequence[shapely.Polygon]) -> Floats:
    """By obstacle, the widest gap in the tightest row of obstacles through it from wall to wall.

    A lamp post beside a parapet leaves the way as wide as it was. A row of bollards does not.
    """
    if not obstacles:
        return np.zeros(0)
    shapes, tree = np.array(obstacles), shapely.STRtree(obstacles)
    # By obstacle and wall: the least that the widest gap between the two can be.
    gaps = np.full((len(shapes), len(walls) + 2), FARTHEST)
    for column, wall in zip(gaps.T, map(shapely.LineString, walls), strict=False):
        near = tree.query(wall, "dwithin", FARTHEST)
        column[near] = shapely.distance(shapes[near], wall)
    one, other = tree.query(shapes, "dwithin", FARTHEST)
    between, before = shapely.distance(shapes[one], shapes[other])[:, None], np.zeros_like(gaps)
    while (gaps != before).any():
        before = gaps.copy()
        np.minimum.at(gaps, one, np.maximum(before[other], between))
    return np.sort(gaps, axis=1)[:, 1]


def _rays(wall: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Starts and directions into the deck, as complex numbers; their stations, and the turn."""
    corners = wall @ [1, 1j]
    along, stations = np.diff(corners), _stations(corners)
    inwards, turns = 1j * along / np.abs(along), -np.angle(along[1:] / along[:-1])
    count = int(np.ceil(stations[-1] / SPACING - 1e-6))
    station = (np.arange(count) + 0.5) * stations[-1] / count
    direction = inwards[np.searchsorted(stations, station + 1e-6) - 1]
    fanned: Ints = np.ceil(turns.clip(0) / FAN - 1e-6).astype(int)
    corner = np.repeat(np.arange(len(turns)), fanned)
    rank = np.arange(len(corner)) - (np.cumsum(fanned) - fanned)[corner] + 0.5
    station = np.r_[station, stations[corner + 1]]
    direction = np.r_[
        direction, inwards[corner] * np.exp(-1j * rank * (turns / fanned.clip(1))[corner])
    ]
    jutted = np.r_[0, np.cumsum(turns.clip(0))]
    before, after = (
        jutted[np.searchsorted(stations[1:-1], station + side * CORNER_REACH + 1e-6)]
        for side in (-1, 1)
    )
    return np.interp(station, stations, corners), direction, station, after - before


def _stations(corners: Floats) -> Floats:
    return np.r_[0, np.cumsum(np.abs(np.diff(corners)))]


def _lines(start: Floats, along: Floats) -> Floats:
    ends = np.stack([start, start + along], axis=1)
    return shapely.linestrings(np.stack([ends.real, ends.imag], axis=2))


def _cross(one: Floats, other: Floats) -> Floats:
    return (one.conj() * other).imag
