"""How speed falls with density."""

import math
from dataclasses import dataclass, replace

import numpy as np

from footbridge.kernels.velocity import KladekLaw, PaperLaw
from footbridge.scenario.keys import BehaviourKeys

# People who see free ground beyond a gap pass it faster than a corridor could carry them, but by
# no more than this factor. Fitted to the narrow exits and bottlenecks of docs/validation.md.
GAP_GAIN = 1.28


@dataclass(frozen=True, kw_only=True)
class SpeedLaw:
    """Kladek's curve v = V (1 − exp(−γ (1/ρ − 1/ρ_jam))); without γ, the paper's own slowing."""

    free_speed: float  # V, m/s
    gamma: float | None  # people/m²
    jam_density: float  # people/m²
    passing_density: float = math.inf  # ρ_p, people/m²; see `kernels.velocity.kladek_velocity`
    oncoming_weight: float = 1.0  # what an oncoming person counts for in what people see

    def for_kernel(self, *, speed: float, repulsion: float) -> KladekLaw | PaperLaw:
        """The law for people with the free `speed` V, m/s, and the `repulsion` c, m²/s."""
        if self.gamma is None:
            return PaperLaw(speed=speed, repulsion=repulsion)
        density = np.linspace(0, self.jam_density, 2001)[1:]
        slowed = -np.expm1(-self.gamma * (1 / density - 1 / self.jam_density))
        gap_flow = GAP_GAIN * speed * (density * slowed).max()
        return KladekLaw(
            speed=speed,
            gamma=float(self.gamma),
            jam=float(self.jam_density),
            gap_flow=float(gap_flow),
            passing=self.passing_density,
            repulsion=repulsion,
        )


WEIDMANN = SpeedLaw(free_speed=1.34, gamma=1.913, jam_density=5.4)
LAWS = {
    # The paper has no jam density. This one bounds only a queue at an exit of limited capacity.
    "paper": SpeedLaw(free_speed=1.18, gamma=None, jam_density=WEIDMANN.jam_density),
    "weidmann": WEIDMANN,
    # validation/fit.py gives the curve. The last two are fitted to whole two-way simulations.
    "juelich": SpeedLaw(
        free_speed=1.41, gamma=2.76, jam_density=4.5, passing_density=0.37, oncoming_weight=0.4
    ),
    "kladek": WEIDMANN,
}


def speed_law(keys: BehaviourKeys) -> SpeedLaw:
    """The named law, with the user's own parameters in place of its."""
    law = LAWS[keys.speed_law]
    return replace(
        law, gamma=keys.kladek_gamma or law.gamma, jam_density=keys.jam_density or law.jam_density
    )
