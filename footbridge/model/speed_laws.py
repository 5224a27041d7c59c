"""How speed falls with density."""

from dataclasses import dataclass, replace

from footbridge.scenario.keys import BehaviourKeys


@dataclass(frozen=True)
class SpeedLaw:
    """Kladek's curve v = V (1 − exp(−γ (1/ρ − 1/ρ_jam))); without γ, the paper's own slowing."""

    free_speed: float  # V, m/s
    gamma: float | None  # people/m²
    jam_density: float  # people/m²


WEIDMANN = SpeedLaw(1.34, 1.913, 5.4)
LAWS = {
    # The paper has no jam density. This one bounds only a queue at an exit of limited capacity.
    "paper": SpeedLaw(1.18, None, WEIDMANN.jam_density),
    "weidmann": WEIDMANN,
    "juelich": SpeedLaw(1.39, 2.5, 4.0),
    "kladek": WEIDMANN,
}


def speed_law(keys: BehaviourKeys) -> SpeedLaw:
    """The named law, with the user's own parameters in place of its."""
    law = LAWS[keys.speed_law]
    return replace(
        law, gamma=keys.kladek_gamma or law.gamma, jam_density=keys.jam_density or law.jam_density
    )
