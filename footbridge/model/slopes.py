"""Speed and capacity on stairs and ramps. docs/streams.md gives the sources."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from footbridge.arrays import Floats, Ints
from footbridge.model.ground import Ground
from footbridge.scenario.zone_keys import ZoneKeys

# On stairs, up and down. The speeds are Weidmann's, in plan.
STAIR_SPEEDS = (0.610, 0.694)  # m/s
STAIR_CAPACITIES = (0.94, 1.07)  # people/(m·s): the middle of the published range
DESIGN_STAIR_CAPACITIES = (0.88, 1.1)  # the IMO's
# Weidmann's factor on the free speed, against the gradient in per cent; uphill is positive.
RAMP_GRADIENTS = (-40, -35, -30, -25, -20, -15, -12, -8, -4, 0, 4, 8, 12, 20, 30, 40)
RAMP_FACTORS = (
    *(0.739, 0.793, 0.874, 0.953, 1.013, 1.045, 1.05, 1.041, 1.022, 1.0),
    *(0.968, 0.916, 0.855, 0.719, 0.555, 0.411),
)


class Slope(NamedTuple):
    """One stair or ramp, as met by people with given headings. Arrays are by entry of `cells`."""

    cells: Ints
    share: Floats  # of each cell that lies on it
    speed: Floats  # free speed in plan, m/s
    capacity: Floats | None  # people/(m·s); None if it only falls in step with the speed


def slopes_met(
    ground: Ground,
    zones: Mapping[str, ZoneKeys],
    heading: Floats,
    *,
    speed: float,
    usual_speed: float,
    capacity: float,
    design: bool,
) -> Iterator[Slope]:
    """For people whose free `speed` on the level is V, m/s, and whose corridor has this `capacity`.

    The published figures are for the `usual_speed`, and scale with V. A zone's own keys do not.
    """
    for patch in ground.slopes:
        cells, keys = np.flatnonzero(patch.share), zones.get(patch.zone.name)
        climbing = np.einsum("cx,cx->c", heading[cells], patch.upwards[cells])
        up = np.clip(0.5 + 2 * climbing, 0, 1)  # who crosses a stair sideways is between the two
        own_speeds = (keys.speed_up, keys.speed_down) if keys else (None, None)
        own_capacities = (keys.capacity_up, keys.capacity_down) if keys else (None, None)
        if patch.zone.kind == "stair":
            speeds = np.multiply(STAIR_SPEEDS, speed / usual_speed)
            flows = np.multiply(STAIR_CAPACITIES, speed / usual_speed)
            flows = np.minimum(flows, DESIGN_STAIR_CAPACITIES) if design else flows
        else:
            factor = np.interp(100 * patch.zone.gradient * climbing, RAMP_GRADIENTS, RAMP_FACTORS)
            speeds, flows = np.outer([speed] * 2, factor), np.outer([capacity] * 2, factor)
        limited = patch.zone.kind == "stair" or any(own_capacities)
        yield Slope(
            cells,
            patch.share[cells],
            _between(up, own_speeds, speeds),
            _between(up, own_capacities, flows) if limited else None,
        )


def _between(up: Floats, own: tuple[float | None, float | None], usual: Floats) -> Floats:
    """The value for the share `up` of going upwards. The pairs are for up and for down."""
    return up * (own[0] or usual[0]) + (1 - up) * (own[1] or usual[1])
