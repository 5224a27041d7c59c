"""The spectral response against single walkers, and against measured bridges."""

from itertools import product

import numpy as np

from footbridge.arrays import Floats
from footbridge.assessment.vibration.crowd import Crowd
from footbridge.assessment.vibration.event import Vibration
from footbridge.assessment.vibration.loads import RATE, force_histories
from footbridge.assessment.vibration.peaks import EXCEEDED
from footbridge.assessment.vibration.receptance import sprung
from footbridge.scenario import Scenario
from footbridge.structure.modes import ACROSS, DeckAxis, Direction, Mode, Structure
from validation.page import Page, marked
from validation.single_walkers import FORCE, MASS, SCATTER, SPAN, SPEED, STEP, Case, realisations

SEGMENTS, WIDTH = 50, 4.0
ALLOWED = 0.05  # the error in σ
FULL = 200  # s, by when a steady crowd's σ has settled
# Each with the number of events that are simulated.
CASES = {
    "30 on the span": (Case(30, 1.8, 0.015), 400),
    "150 on the span": (Case(150, 1.8, 0.015), 200),
    "75 on the span": (Case(75, 2.4, 0.005), 400),
    "3 on the span": (Case(3, 1.8, 0.003), 1000),
    "0.3 on the span": (Case(0.3, 2.0, 0.005), 1000),
    "60 within 10 s": (Case(60, 1.8, 0.015, 10, 80), 1000),
    "20 within 5 s": (Case(20, 2.0, 0.004, 5, 80), 2000),
}


def half_sine(
    people: Floats,
    span: float,
    mode: tuple[Direction, float, float, float],
    **walkers: float,
) -> Vibration:
    """`people` by second and segment, on a `mode`: direction, frequency, modal mass, damping."""
    direction, frequency, mass, damping = mode
    area = np.full(SEGMENTS, WIDTH * span / SEGMENTS)
    axis = DeckAxis(length=span, area=area, centre=np.zeros((SEGMENTS, 2)))
    own = Mode(
        name=direction,
        direction=direction,
        frequency=frequency,
        modal_mass=mass,
        damping=damping,
        shape=np.outer(np.sin(np.pi * axis.station / span), np.ones(len(ACROSS))),
    )
    keys = Scenario.read({"walkers": {"step_frequency": STEP, **walkers}})
    halves = np.stack([people / 2] * 2, axis=2)
    crowd = Crowd(
        times=np.arange(len(people), dtype=float),
        people=halves,
        walkers=halves,
        speed=np.full_like(people, SPEED),
        step_frequency=np.full_like(people, keys.walkers.step_frequency),
    )
    return Vibration(Structure(axis=axis, modes=(own,), reach=(0, span)), crowd, keys)


def spectral(case: Case) -> Vibration:
    """The mean crowd of the `case`, without bodies."""
    reached = np.arange(case.lasts + 1)[:, None] - np.linspace(0, SPAN, SEGMENTS + 1) / SPEED
    people = -np.diff(case.flow * reached.clip(0, case.arriving), axis=1)
    mode = "vertical", case.frequency, MASS, case.damping
    walkers = {"force": FORCE, "step_scatter": SCATTER, "harmonics": 1, "bodies": False}
    return half_sine(people, SPAN, mode, **walkers)


def simulated_sigma(case: Case, variance: Floats) -> float:
    """The settled σ of a steady crowd, or the largest of one that passes."""
    return float(np.sqrt(variance[FULL:].mean() if case.arriving > FULL else variance.max()))


def single_walkers(page: Page) -> None:
    """σ and the characteristic peak against the time domain."""
    rows = []
    for name, (case, count) in CASES.items():
        [response] = spectral(case).responses
        variance, peaks = realisations(case, count)
        sigma, passed = simulated_sigma(case, variance), (peaks > response.peak).mean()
        error = response.rms / sigma - 1
        both = f"{sigma:.4f} → {response.rms:.4f} ({error:+z.1%})".replace("-", "−")
        rows.append(
            [
                name,
                f"{case.frequency:g} Hz, {case.damping:.1%}",
                marked(both, abs(error) <= ALLOWED),
                f"{np.quantile(peaks, 1 - EXCEEDED):.3f} → {response.peak:.3f}",
                marked(f"{passed:.1%} of {count}", passed <= EXCEEDED),
            ]
        )
    heading = ["People", "Mode", "σ, m/s²", "95% peak, m/s²", "Events above our peak"]
    page.table("single-walkers", heading, rows)


def podgorica(people: float, **walkers: float) -> Vibration:
    """An even crowd for 250 s, of which the first 100 let the deck build up."""
    even = np.full((251, SEGMENTS), people / SEGMENTS)
    mode = "vertical", 2.04, 58_000.0, 0.0026
    return half_sine(even, 78, mode, step_frequency=1.87, step_scatter=0.186, **walkers)


def mean_peaks(vibration: Vibration, draws: int) -> tuple[Floats, Floats]:
    """With and without bodies: σ and the mean peak in the last 150 s of exported histories."""
    [mode], keys = vibration.structure.modes, vibration.keys.walkers
    size = 2**16  # so long that the motion dies away before it wraps round
    frequency = np.fft.rfftfreq(size, 1 / RATE).clip(1e-9)
    ratio = mode.frequency / frequency
    empty = mode.modal_mass * (1 - ratio**2 - 2j * mode.damping * ratio)
    body = keys.body_mass * sprung(frequency, keys.body_frequency, keys.body_damping)
    masses = np.array([empty + vibration.crowd.people[0].sum() / 2 * body, empty])
    histories = []
    for seed in range(draws):
        forces = force_histories(vibration, seed, 0, 250).filter(like="vertical").to_numpy()
        modal = forces @ np.sin(np.linspace(0, np.pi, forces.shape[1]))
        histories.append(
            np.fft.irfft(np.fft.rfft(modal, size) / masses)[:, 100 * RATE : 250 * RATE]
        )
    return np.std(histories, axis=(0, 2)), np.abs(histories).max(axis=2).mean(axis=0)


def critical_people(frequency: float, mass: float, damping: float) -> float:
    """The even crowd that starts a half sine swaying. The span does not matter."""
    vibration = half_sine(np.ones((2, SEGMENTS)), SPAN, ("lateral", frequency, mass, damping))
    return float(vibration.figures()["lock_in"]["critical_people"])


def podgorica_bridge(page: Page) -> None:
    """The exported forces against the spectral σ, and their peaks for the measured ones."""
    rows = []
    forces: dict[str, dict[str, float]] = {"280 N": {"force": FORCE}, "Default": {}}
    for (force, walkers), people in product(forces.items(), (11, 20)):
        vibration = podgorica(people, **walkers)
        both = vibration.responses[0], vibration.others[0]
        drawn = mean_peaks(vibration, 150)
        for bodies, own, sigma, peak in zip(("with", "without"), both, *drawn, strict=True):
            figures = own.rms, sigma, peak, own.peak
            rows.append(
                [force, f"{people}, {bodies} bodies", *(f"{value:.2f}" for value in figures)]
            )
    heading = [
        "Force",
        "On the span",
        "σ",
        "σ of the draws",
        "Mean peak in 150 s",
        "95% peak in 250 s",
    ]
    page.table("podgorica", heading, rows)
