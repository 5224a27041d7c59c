"""A bridge's modes and dampers, on the segments of its deck."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from footbridge.arrays import Floats

type Direction = Literal["vertical", "lateral"]

# Where a shape is given across the deck, in half widths to the left of its middle line: at the
# right edge, at the two Gauss points of each half, and at the left edge.
ACROSS = np.array([-1.0, -0.788675, -0.211325, 0.211325, 0.788675, 1.0])


@dataclass(frozen=True, kw_only=True)
class DeckAxis:
    """The equal segments of the deck's main way."""

    length: float  # of the whole way, m
    area: Floats  # of each segment, m²
    centre: Floats  # (segments, 2) in the plan, m

    @property
    def station(self) -> Floats:
        """Of each segment's middle, m."""
        return (np.arange(len(self.area)) + 0.5) * self.length / len(self.area)

    @property
    def width(self) -> Floats:
        """Of each segment, m."""
        return self.area * len(self.area) / self.length

    def place(self, segment: int, across: float) -> Floats:
        """The point in the plan `across` half widths to the left of a segment's centre."""
        _, tangent, station = self.middle_line()
        x, y = tangent[np.abs(station - self.station[segment]).argmin()]
        return self.centre[segment] + across * self.width[segment] / 2 * np.array([-y, x])

    def middle_line(self) -> tuple[Floats, Floats, Floats]:
        """The centre, unit tangent and station of each segment that has an area."""
        centre = self.centre[self.area > 0]
        tangent = np.gradient(centre, axis=0) if len(centre) > 1 else np.array([[1.0, 0.0]])
        tangent /= np.maximum(np.linalg.norm(tangent, axis=1, keepdims=True), 1e-12)
        return centre, tangent, self.station[self.area > 0]


@dataclass(frozen=True, kw_only=True)
class Mode:
    """Of the empty deck, scaled to a largest amplitude of 1."""

    name: str
    direction: Direction
    frequency: float  # Hz
    modal_mass: float  # kg
    damping: float  # a share of critical
    shape: Floats  # (segments, ACROSS); 0 off the structure

    @property
    def halves(self) -> Floats:
        """(segments, 2, 2): φ at the two Gauss points of the right half, and of the left."""
        return self.shape[:, 1:5].reshape(-1, 2, 2)

    @property
    def squares(self) -> Floats:
        """(segments, 2): the mean φ² on the right half, and on the left."""
        return (self.halves**2).mean(axis=2)


@dataclass(frozen=True, kw_only=True)
class Damper:
    """A tuned mass."""

    station: float  # m
    direction: Direction
    mass: float  # kg
    frequency: float  # Hz
    damping: float  # a share of critical
    shape: Floats  # φ of each of the structure's modes where it hangs; 0 in the other direction


@dataclass(frozen=True, kw_only=True)
class Nodes:
    """The points of the engineer's own model, at which forces are handed back."""

    names: list[str]
    station: Floats  # m
    offset: Floats  # to the left of the middle line, m


@dataclass(frozen=True, kw_only=True)
class Structure:
    """What vibrates."""

    axis: DeckAxis
    modes: tuple[Mode, ...]  # by rising frequency
    dampers: tuple[Damper, ...] = ()
    reach: tuple[float, float]  # the stations between which it carries the deck, m
    nodes: Nodes | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
