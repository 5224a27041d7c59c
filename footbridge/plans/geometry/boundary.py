"""A closed boundary, measured along its length, with its corners."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import LineString, Polygon

from footbridge.arrays import Floats
from footbridge.plans.context import filled, typical_width
from footbridge.plans.geometry.simplification import simplified

CORNER = math.radians(33)  # a sharper turn parts two sides
SAME = 1e-6  # m


class Boundary:
    """A ring of an outline, with the deck on its left. Places on it are lengths from its start."""

    def __init__(self, ring: shapely.LinearRing, width: float):
        points = shapely.get_coordinates(ring)
        self.points = points[np.r_[True, np.diff(points, axis=0).any(axis=1)]]
        self.along = np.r_[0, np.cumsum(np.hypot(*np.diff(self.points, axis=0).T))]
        self.length = float(self.along[-1])
        self.line = LineString(self.points)
        self.width = width  # of the deck, m

    def at(self, places: Floats | list[float]) -> Floats:
        """The points at these places."""
        wrapped = np.mod(places, self.length)
        return np.stack([np.interp(wrapped, self.along, axis) for axis in self.points.T], axis=-1)

    def locate(self, point: Floats) -> float:
        """The place nearest to a point."""
        return float(self.line.project(shapely.Point(point)))

    @cached_property
    def bends(self) -> tuple[Floats, Floats]:
        """The places and left turns (rad) of the vertices that shape the deck, details aside."""
        detail = round(min(0.02 * self.width, 0.1), 6)
        kept = simplified(self.points[:-1], short=math.inf, stray=detail)
        return self.along[kept], turns(self.points[np.r_[kept[-1], kept, kept[0]]])

    @property
    def corners(self) -> Floats:
        """The places of sharp turns."""
        places, turn = self.bends
        return places[np.abs(turn) > CORNER]


@dataclass(frozen=True)
class Stretch:
    """A stretch of a boundary, onwards from `start`."""

    boundary: Boundary
    start: float
    length: float

    @classmethod
    def between(cls, boundary: Boundary, start: float, end: float) -> "Stretch":
        """The stretch from one place onwards to another."""
        return cls(boundary, start % boundary.length, (end - start) % boundary.length)

    @property
    def end(self) -> float:
        """Where it stops, which may be past the boundary's length."""
        return self.start + self.length

    @property
    def middle(self) -> Floats:
        """The point half way along."""
        return self.boundary.at([self.start + self.length / 2])[0]

    @property
    def chord(self) -> float:
        """The distance between its tips."""
        return math.dist(*self.boundary.at([self.start, self.end]))

    @property
    def line(self) -> LineString:
        """Its points."""
        inner = self.within(self.boundary.along[:-1])
        return LineString(self.boundary.at(np.r_[self.start, inner, self.end]))

    def within(self, places: Floats) -> Floats:
        """Those of `places` that lie between its tips, in order."""
        offset = np.sort((places - self.start) % self.boundary.length)
        return self.start + offset[(offset > SAME) & (offset < self.length - SAME)]

    def shared(self, other: "Stretch") -> float:
        """The length that two runs have in common; negative for the gap between them."""
        if other.boundary is not self.boundary:
            return -math.inf
        shifts = (-self.boundary.length, 0, self.boundary.length)
        return max(min(self.end, other.end + s) - max(self.start, other.start + s) for s in shifts)


def boundaries_of(area: Polygon) -> list[Boundary]:
    """The outer boundary, then those of the holes."""
    area, width = shapely.geometry.polygon.orient(area), typical_width(filled(area))
    return [Boundary(ring, width) for ring in (area.exterior, *area.interiors)]


def turns(points: Floats) -> Floats:
    """The left turn at each inner vertex of a line, rad."""
    steps = np.diff(points[:, 0] + 1j * points[:, 1])
    return np.angle(steps[1:] * steps[:-1].conj())
