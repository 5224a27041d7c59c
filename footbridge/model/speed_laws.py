"""The speed laws and their constants. docs/validation.md says what each was fitted to."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from footbridge.arrays import Floats
from footbridge.scenario.behaviour_keys import BehaviourKeys

DESIGN_CAPACITY = 1.3  # people/(m·s), on the level and in doors: SFPE and IMO


@dataclass(frozen=True, kw_only=True)
class SpeedLaw:
    """Kladek's curve v = V (1 − exp(−γ (1/ρ − 1/ρ_jam))); without γ, the paper's own slowing.

    The last six are the keys of [behaviour] with the same names, and apply only to a curve.
    """

    free_speed: float  # V, m/s
    gamma: float | None  # people/m²
    jam_density: float  # people/m²
    sidestep: float = 0.3  # λ, m³/person
    press: float = 0.3  # β
    turning_loss: float = 0.09
    funnel_gain: float = 2.36
    gap_gain: float = 1.29
    two_way_share: float = 0.89

    @cached_property
    def critical_density(self) -> float:
        """That at which a corridor carries the most, people/m²."""
        assert self.gamma
        density = np.linspace(0, self.jam_density, 2001)[1:]
        flows = -density * np.expm1(-self.gamma * (1 / density - 1 / self.jam_density))
        return float(density[np.argmax(flows)])

    def flow(self, density: float, speed: float) -> float:
        """ρ·v, people/(m·s), of an even crowd whose free speed is `speed`, m/s."""
        assert self.gamma
        return float(
            -speed * density * np.expm1(-self.gamma * (1 / density - 1 / self.jam_density))
        )

    def capacity(self, speed: float) -> float:
        """The most that a corridor carries, people/(m·s), at the free `speed`, m/s."""
        return self.flow(self.critical_density, speed)

    def gamma_for(self, capacity_over_speed: Floats) -> Floats:
        """The γ with which a corridor's capacity is so many times the free speed, in people/m²."""
        gammas = np.geomspace(0.05, 50, 200)
        density = np.linspace(0, self.jam_density, 401)[1:]
        flows = -density * np.expm1(-np.outer(gammas, 1 / density - 1 / self.jam_density))
        return np.interp(capacity_over_speed, flows.max(axis=1), gammas)


WEIDMANN = SpeedLaw(free_speed=1.34, gamma=1.913, jam_density=5.4)
LAWS = {
    # The paper has no jam density. This one bounds only a queue at an exit of limited capacity.
    "paper": SpeedLaw(free_speed=1.18, gamma=None, jam_density=WEIDMANN.jam_density),
    "weidmann": WEIDMANN,
    "juelich": SpeedLaw(free_speed=1.37, gamma=2.79, jam_density=4.43),
    "kladek": WEIDMANN,
}
TERMS = ("sidestep", "press", "turning_loss", "funnel_gain", "gap_gain", "two_way_share")


def speed_law(keys: BehaviourKeys) -> SpeedLaw:
    """The named law, with the user's own parameters in place of its."""
    own = keys.model_dump(include={*TERMS, "jam_density"}, exclude_none=True)
    law = LAWS[keys.speed_law]
    return replace(law, gamma=keys.kladek_gamma or law.gamma, **own)
