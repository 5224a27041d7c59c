"""Single walkers on one mode, in the time domain. It shares no code with the spectral method."""

from dataclasses import dataclass

import numpy as np
from scipy import signal, stats

from footbridge.arrays import Floats

SPAN, MASS = 50.0, 62_500.0  # of a half sine: m, and its modal mass in kg
FORCE, STEP, SCATTER, SPEED = 280.0, 1.8, 0.175, 1.3  # N, Hz, Hz, m/s
RATE = 50  # samples a second


@dataclass(frozen=True)
class Case:
    """Walkers arrive at random for `arriving` s, and the deck is watched for `lasts` s."""

    people: float  # on the span, on average, when it is full; or in all, if it never fills
    frequency: float  # Hz
    damping: float  # a share of critical
    arriving: float = 600.0
    lasts: float = 600.0

    @property
    def flow(self) -> float:
        """People a second."""
        return self.people / min(self.arriving, SPAN / SPEED)


def acceleration(case: Case, random: np.random.Generator) -> Floats:
    """One event's acceleration at mid-span, m/s², from rest."""
    size = round(case.lasts * RATE)
    since = np.arange(int(SPAN / SPEED * RATE) + 1, dtype=np.float32) / RATE
    shape = FORCE * np.sin(np.pi * SPEED / SPAN * since)
    force = np.zeros(size + len(since))
    count = random.poisson(case.flow * case.arriving)
    for first, step, phase in zip(
        random.integers(0, round(case.arriving * RATE), count).tolist(),
        random.normal(STEP, SCATTER, count).tolist(),
        random.uniform(0, 2 * np.pi, count).tolist(),
        strict=True,
    ):
        force[first : first + len(since)] += shape * np.sin(2 * np.pi * step * since + phase)
    return _response(case, force[:size])


def expected_sigma(case: Case) -> float:
    """A steady crowd's σ with no random draws: σ² = flow · the mean over steps of ∫a² dt.

    a is the response to one walker (Campbell's theorem). Draws converge too slowly to check a mode
    that only one walker in thousands excites.
    """
    since = np.arange(0, 300, 1 / RATE)
    steps, spacing = np.linspace(1, 2.8, 601, retstep=True)
    shape = FORCE * np.sin(np.pi * SPEED / SPAN * since) * (since < SPAN / SPEED)
    energy = (_response(case, shape * np.sin(2 * np.pi * np.outer(steps, since))) ** 2).sum(axis=1)
    return float(
        np.sqrt(case.flow * stats.norm.pdf(steps, STEP, SCATTER) @ energy * spacing / RATE)
    )


def _response(case: Case, force: Floats) -> Floats:
    """This filter is exact for a force that is linear between samples."""
    omega = 2 * np.pi * case.frequency
    mode = [1, 0, 0], [1, 2 * case.damping * omega, omega**2]
    above, below, _ = signal.cont2discrete(mode, 1 / RATE, "foh")
    return signal.lfilter(above.ravel(), below, force / MASS)


def realisations(case: Case, count: int, seed: int = 1) -> tuple[Floats, Floats]:
    """Over `count` events: the variance in each second, and each event's peak."""
    random = np.random.default_rng(seed)
    variance, peaks = np.zeros(round(case.lasts)), np.zeros(count)
    for event in range(count):
        history = acceleration(case, random)
        variance += (history**2).reshape(-1, RATE).mean(axis=1) / count
        peaks[event] = np.abs(history).max()
    return variance, peaks
