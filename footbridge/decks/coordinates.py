"""The coordinates that a plan is drawn in, and in which its user types ends, lines and areas."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from footbridge.arrays import Floats


@dataclass(frozen=True)
class Coordinates:
    """A change of unit, or a projection."""

    unit: str = "m"
    scale: float = 1.0  # metres in one unit; roughly so under a projection
    projection: Any = None  # a pyproj.Transformer

    def to_metres(self, points: Floats) -> Floats:
        """(n, 2) coordinates of the plan, in metres."""
        points = np.asarray(points, dtype=float)
        if self.projection is None:
            return points * self.scale
        return np.column_stack(self.projection.transform(*points.T.tolist()))

    def to_plan(self, points: Floats) -> Floats:
        """(n, 2) coordinates in metres, as the plan has them."""
        if self.projection is None:
            return points / self.scale
        return np.column_stack(self.projection.transform(*points.T.tolist(), direction="INVERSE"))

    def text(self, coordinate: float) -> str:
        """A coordinate of the plan, to about a centimetre."""
        decimals = max(0, round(math.log10(self.scale)) + 2)
        return np.format_float_positional(round(coordinate, decimals) + 0.0, trim="-")
