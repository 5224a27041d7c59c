"""The size of cell that each part of a deck needs under the measured speed laws.

Those laws even a crowd out, so a plain stretch needs few cells. docs/performance.md gives the
error against fine meshes.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from footbridge.arrays import Floats
from footbridge.meshing.clearances import (
    FARTHEST,
    SPACING,
    along_walls,
    beside_obstacles,
    split_rim,
)

CELLS_ACROSS = 6  # any way or opening
LARGEST = FARTHEST / CELLS_ACROSS  # m
AT_CORNERS = 0.5  # m, the most where people turn round something, and at the edge of a zone
CORNER = np.radians(40.0)
# What a full way passes is decided within so many m of its corners, which get the finest cells.
FULL_REACH = 1.5
BEND, AT_FULL_BENDS = np.radians(10.0), 0.35  # a gentler turn of a full way's wall, and its size
POST = 1.0  # m: an obstacle that is shorter than this has no corners to speak of
ZONE_CELLS = 4  # across a zone
GROWTH = 0.25  # of the size, per m from where it is needed
TILE = 8.0  # m: sizes are looked up among the needs near a tile this wide


class Filling(NamedTuple):
    """The ways that the crowd may fill."""

    width: float  # m, of the widest
    size: float  # m, of the cells at their corners


@dataclass(frozen=True)
class Grading:
    """Each need is a `size` within `reach` of a `place`. At x the cells then have the size

    scale · min(1 m, least over the needs of [size + 0.25 · max(|x − place| − reach, 0)]).
    """

    place: Floats  # as complex numbers
    size: Floats  # m
    reach: Floats  # m
    scale: float = 1.0

    @classmethod
    def of(
        cls,
        outline: shapely.Polygon,
        openings: Sequence[shapely.LineString],
        zones: Sequence[shapely.Geometry | None],
        least: float,
        filling: Filling,
    ) -> "Grading":
        """No size is below `least`, m. The `outline` runs anticlockwise."""
        walls, obstacles = split_rim(outline, openings)
        needs = [_need(np.zeros((1, 2)), LARGEST, 0.0)]

        def if_full(places: Floats, width: Floats | float, turn: Floats | float) -> Floats:
            size = np.where(turn > CORNER, filling.size, max(filling.size, AT_FULL_BENDS))
            wanted = np.broadcast_to((width <= filling.width) & (turn > BEND), len(places))
            return _need(places, size, np.minimum(width, FULL_REACH))[wanted]

        if walls:
            place, width, turn = along_walls(walls)
            needs += [_need(place, _size(width, turn > CORNER), width), if_full(place, width, turn)]
        for obstacle, gap in zip(obstacles, beside_obstacles(walls, obstacles), strict=True):
            cornered = 2 * shapely.minimum_bounding_radius(obstacle) > POST
            reach = gap if cornered else min(gap, POST)
            place = _places(obstacle.exterior)
            needs += [
                _need(place, _size(gap, cornered), reach),
                if_full(place, gap, np.pi * cornered),
            ]
        for opening in openings:
            across, door = min(opening.length, FARTHEST), _is_door(opening, outline)
            place = _places(opening)
            needs += [
                _need(place, _size(across, door), across),
                if_full(place, across, np.pi * door),
            ]
        for zone in (part for part in shapely.get_parts(list(zones)) if part.area):
            size = min(2 * zone.area / zone.length / ZONE_CELLS, AT_CORNERS)
            needs.append(_need(_places(zone.boundary), size, POST))
        x, y, sizes, reaches = np.concatenate(needs).T
        # Rounded, so that round-off in the outline cannot change the mesh.
        return cls((x + 1j * y).round(3), np.maximum(sizes.round(2), least), reaches.round(2))

    @property
    def finest(self) -> float:
        """The least size, m."""
        return self.scale * float(self.size.min())

    @property
    def largest(self) -> float:
        """The size far from all needs, m."""
        return self.scale * LARGEST

    @property
    def typical(self) -> float:
        """Roughly the size of as many equal cells, m."""
        return self.scale * float(np.mean(self.size**-2.0)) ** -0.5

    def at(self, x: float, y: float) -> float:
        """The size at a point, m."""
        if (tile := (x // TILE, y // TILE)) not in self._tiles:
            middle = TILE * complex(tile[0] + 0.5, tile[1] + 0.5)
            least = self.size + GROWTH * (np.abs(self.place - middle) - TILE - self.reach).clip(0)
            near = least < LARGEST
            self._tiles[tile] = self.place[near], self.size[near], self.reach[near]
        place, size, reach = self._tiles[tile]
        sizes = size + GROWTH * np.maximum(np.abs(place - complex(x, y)) - reach, 0)
        return self.scale * round(float(sizes.min(initial=LARGEST)), 4)

    @cached_property
    def _tiles(self) -> dict[tuple[float, float], tuple[Floats, Floats, Floats]]:
        return {}


def _is_door(opening: shapely.LineString, outline: shapely.Polygon) -> bool:
    """Whether the deck widens at a jamb, so that people turn round it as round a corner."""
    discs = shapely.buffer(shapely.points(np.array(opening.coords)[[0, -1]]), SPACING)
    angles = 2 * np.pi * shapely.area(shapely.intersection(discs, outline)) / shapely.area(discs)
    return bool(angles.max() > np.pi / 2 + CORNER)


def _need(places: Floats, size: Floats | float, reach: Floats | float) -> Floats:
    return np.column_stack(np.broadcast_arrays(*places.T, size, reach))


def _size(width: Floats | float, cornered: Floats | bool) -> Floats:
    return np.minimum(width / CELLS_ACROSS, np.where(cornered, AT_CORNERS, LARGEST))


def _places(line: shapely.Geometry) -> Floats:
    return shapely.get_coordinates(shapely.segmentize(line, 2 * SPACING + 1e-3))
