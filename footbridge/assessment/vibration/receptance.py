"""How much a mode accelerates under a harmonic force, with people and dampers on it."""

from collections.abc import Sequence

import numpy as np

from footbridge.arrays import Floats
from footbridge.scenario.walker_keys import WalkerKeys
from footbridge.structure.modes import Damper, Mode

type Tuned = Sequence[tuple[Damper, float]]  # each with the mode's φ where it hangs


def sprung(frequency: Floats, own: float, damping: float) -> Floats:
    """T = (1 + 2iξs)/(1 − s² + 2iξs), s = f/f_own: a sprung mass's motion over its support's."""
    ratio = frequency / own
    return (1 + 2j * damping * ratio) / (1 - ratio**2 + 2j * damping * ratio)


def accelerance(
    mode: Mode, dampers: Tuned, keys: WalkerKeys, bodies: Floats, frequency: Floats
) -> Floats:
    """1/|D| in (m/s²)/N, by entry of `bodies` and of `frequency`.

        D(f) = M (1 − r² − 2iξr) + bodies · m T_body(f) + Σ m_d φ_d² T_d(f),   r = f_n/f

    `bodies` is ∫ρφ² dA, in people. Sideways, a body counts as a rigid mass.
    """
    ratio = mode.frequency / frequency
    empty = mode.modal_mass * (1 - ratio**2 - 2j * mode.damping * ratio)
    for damper, shape in dampers:
        empty = empty + damper.mass * shape**2 * sprung(frequency, damper.frequency, damper.damping)
    body = np.ones_like(frequency)
    if mode.direction == "vertical":
        body = sprung(frequency, keys.body_frequency, keys.body_damping)
    return 1 / np.abs(empty + keys.body_mass * bodies[:, None] * body)
