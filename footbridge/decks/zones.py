"""Parts of a deck that slope, or on which people stand."""

from dataclasses import dataclass
from typing import Literal

import shapely

from footbridge.arrays import Floats


@dataclass(frozen=True, kw_only=True)
class Zone:
    """Placed by its `ground` or, on a ribbon that may pass over itself, `along` its stations."""

    name: str  # that of its table in [zones], if it has one; its other keys are there
    kind: Literal["stair", "ramp", "standing"]
    ground: shapely.Geometry | None = None  # polygons, m
    ascent: Floats | None = None  # (n, 2): a line from its foot to its head, m
    along: tuple[float, float] | None = None  # of its foot and its head, m of centreline
    gradient: float = 0.0  # of a ramp: rise over run
