"""How speed falls with density."""

import math
from dataclasses import dataclass, replace

import numpy as np

from footbridge.kernels.walking import Pace
from footbridge.scenario.keys import BehaviourKeys

# People who see free ground beyond a gap pass it faster than a corridor could carry them, but by
# no more than this factor. Fitted to the narrow exits and bottlenecks of docs/validation.md.
GAP_GAIN = 1.28


@dataclass(frozen=True)
class SpeedLaw:
    """Kladek's curve v = V (1 − exp(−γ (1/ρ − 1/ρ_jam))); without γ, the paper's own slowing."""

    free_speed: float  # V, m/s
    gamma: float | None  # people/m²
    jam_density: float  # people/m²
    passing_density: float = math.inf  # ρ_p, people/m²; see `kernels.walking.steered`
    oncoming_weight: float = 1.0  # what an oncoming person counts for in what people see

    def pace(self, speed: float) -> Pace | None:
        """The law for people whose free speed is `speed`; None for the paper's."""
        if self.gamma is None:
            return None
        density = np.linspace(0, self.jam_density, 2001)[1:]
        slowed = -np.expm1(-self.gamma * (1 / density - 1 / self.jam_density))
        gap_flow = GAP_GAIN * speed * (density * slowed).max()
        numbers = (speed, self.gamma, self.jam_density, gap_flow, self.passing_density)
        return Pace(*map(float, numbers))


WEIDMANN = SpeedLaw(1.34, 1.913, 5.4)
LAWS = {
    # The paper has no jam density. This one bounds only a queue at an exit of limited capacity.
    "paper": SpeedLaw(1.18, None, WEIDMANN.jam_density),
    "weidmann": WEIDMANN,
    # validation/fit.py gives the curve. The last two are fitted to whole two-way simulations.
    "juelich": SpeedLaw(1.41, 2.76, 4.5, passing_density=0.37, oncoming_weight=0.4),
    "kladek": WEIDMANN,
}


def speed_law(keys: BehaviourKeys) -> SpeedLaw:
    """The named law, with the user's own parameters in place of its."""
    law = LAWS[keys.speed_law]
    return replace(
        law, gamma=keys.kladek_gamma or law.gamma, jam_density=keys.jam_density or law.jam_density
    )
