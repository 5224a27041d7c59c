"""Sizes one tuned mass damper for a limit on the acceleration."""

from dataclasses import replace
from typing import Any

import numpy as np

from footbridge.assessment.vibration.deck_motion import DeckMotion
from footbridge.assessment.vibration.lock_in import LockIn, amplified
from footbridge.assessment.vibration.response import Excitation, Response, respond
from footbridge.structure.modes import ACROSS, Damper, Direction, Structure

LIGHTEST, HEAVIEST, HALVINGS = 0.003, 0.1, 7  # shares of the modal mass


def sized_damper(
    structure: Structure,
    responses: list[Response],
    excitation: Excitation,
    direction: Direction,
    limit: float,
) -> dict[str, Any] | None:
    """The lightest damper at the liveliest mode's antinode that keeps the peak within the `limit`.

    It has Den Hartog's tuning for a mass ratio μ: f = f_n/(1 + μ) and ξ = √(3μ/(8 (1 + μ)³)).
    Sideways it must also prevent lock-in, and the amplified peak counts.
    None if no damper is needed; if the heaviest that is
    tried does not suffice, that one is given, and `meets` is false.
    """
    modes, keys = structure.modes, excitation.walker.keys
    numbers = [i for i, mode in enumerate(modes) if mode.direction == direction]

    def judged(trial: Structure, anew: list[int]) -> tuple[float, bool]:
        found = list(responses)
        for i in anew:
            tuned = [(damper, damper.shape[i]) for damper in trial.dampers]
            found[i] = respond(modes[i], tuned, excitation, bodies=keys.bodies)
        peak = float(DeckMotion([(modes[i], found[i]) for i in numbers], excitation).peak.max())
        if direction == "vertical":
            return peak, peak <= limit
        ratio = float(LockIn(trial, excitation.crowd, keys.lock_in_force).ratio.max())
        return peak, ratio <= 1 and amplified(peak, ratio) <= limit

    if not numbers or judged(structure, [])[1]:
        return None
    worst = max(numbers, key=lambda i: responses[i].design_peak)
    mode, axis = modes[worst], structure.axis
    segment, across = np.unravel_index(np.abs(mode.shape).round(6).argmax(), mode.shape.shape)
    shape = np.array([m.shape[segment, across] * (m.direction == direction) for m in modes])

    def with_damper(ratio: float) -> Structure:
        damper = Damper(
            station=float(axis.station[segment]),
            direction=direction,
            mass=float(f"{ratio * mode.modal_mass:.3g}"),
            frequency=round(responses[worst].frequency / (1 + ratio), 3),
            damping=round((3 * ratio / (8 * (1 + ratio) ** 3)) ** 0.5, 3),
            shape=shape,
        )
        return replace(structure, dampers=(*structure.dampers, damper))

    # A damper does next to nothing for modes that are far from its own frequency.
    near = [i for i in numbers if abs(modes[i].frequency / mode.frequency - 1) < 0.4]
    low, high = LIGHTEST, HEAVIEST
    for _ in range(HALVINGS):
        middle = (low * high) ** 0.5
        low, high = (low, middle) if judged(with_damper(middle), near)[1] else (middle, high)
    chosen = with_damper(high)
    peak, meets = judged(chosen, numbers)
    damper, twists = chosen.dampers[-1], np.ptp(mode.shape[segment]) > 0.05
    return {
        "mode": mode.name,
        **{k: getattr(damper, k) for k in ("station", "direction", "mass", "frequency", "damping")},
        "edge": ("left" if across else "right") if twists else None,
        "offset": float(ACROSS[across] * axis.width[segment] / 2) * bool(twists),
        "limit": limit,
        "peak": peak,
        "meets": meets,
    }
