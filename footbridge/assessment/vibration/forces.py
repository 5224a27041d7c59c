"""The forces of one walker."""

from dataclasses import dataclass, field

import numpy as np

from footbridge.arrays import Floats
from footbridge.scenario.guide_keys import GuideKeys
from footbridge.scenario.walker_keys import WalkerKeys
from footbridge.structure.modes import Direction

# Young's design values of harmonics 2 to 4 over the weight: a + b · the harmonic's frequency in Hz.
HIGHER = ((0.069, 0.0056), (0.033, 0.0064), (0.013, 0.0065))
LATERAL_SHARE = 0.04  # of the weight
# HiVoSS's load of one walker in N.
GUIDE_FORCE = {"vertical": 280.0, "lateral": 35.0}


@dataclass(frozen=True)
class Walker:
    """Pushes with F_h sin(2π h f t + phase) in each harmonic h of the step frequency f."""

    keys: WalkerKeys
    weight: float  # N
    guides: GuideKeys = field(default_factory=GuideKeys)  # for steps that bunch, and for comfort

    def harmonics(self, direction: Direction) -> list[float]:
        """The multiples h of the step frequency."""
        return [0.5] if direction == "lateral" else [*range(1, self.keys.harmonics + 1)]

    def force(self, harmonic: float, step: Floats) -> Floats:
        """F_h in N, at the `step` frequencies in Hz."""
        keys = self.keys
        if harmonic == 0.5:
            own = LATERAL_SHARE * self.weight if keys.lateral_force is None else keys.lateral_force
            return np.full_like(step, own)
        if harmonic == 1:
            usual = self.weight * np.clip(0.41 * (step - 0.95), 0, 0.56)
            return np.full_like(step, keys.force) if keys.force else usual
        constant, slope = HIGHER[int(harmonic) - 2]
        return self.weight * (constant + slope * harmonic * step)

    def odds(self, harmonic: float, means: Floats, frequency: Floats) -> Floats:
        """By mean step frequency, the probability density of a harmonic's `frequency`, 1/Hz."""
        scatter = self.keys.step_scatter
        away = (frequency / harmonic - means[:, None]) / scatter
        return np.exp(-(away**2) / 2) / (np.sqrt(2 * np.pi) * scatter * harmonic)

    def spectrum(self, direction: Direction, means: Floats, frequency: Floats) -> Floats:
        """By mean step frequency, the one-sided spectrum of the force, N²/Hz."""
        parts = [
            self.force(h, frequency / h) ** 2 / 2 * self.odds(h, means, frequency)
            for h in self.harmonics(direction)
        ]
        return np.sum(parts, axis=0)
