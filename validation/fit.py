"""Fits the "juelich" curve to the one-way runs."""

import numpy as np
from scipy.optimize import curve_fit

from footbridge.arrays import Floats
from footbridge.model.speed_laws import SpeedLaw
from validation.measured import Run

# No run is denser than 3 people/m², so the runs cannot fix this. Left free, it comes out
# little above that, and no queue could be denser.
JAM_DENSITY = 4.5


def kladek(density: Floats, speed: float, gamma: float, jam: float = JAM_DENSITY) -> Floats:
    """v = V (1 − exp(−γ (1/ρ − 1/ρ_jam))), m/s."""
    return -speed * np.expm1(-gamma * (1 / density - 1 / jam))


def fitted(runs: list[Run], free_jam: bool = False) -> SpeedLaw:
    """Least squares in speed, with each run counted once."""
    start = [1.3, 2.0, JAM_DENSITY][: 2 + free_jam]
    found, _ = curve_fit(kladek, [run.density for run in runs], [run.speed for run in runs], start)
    speed, gamma, jam = [*found.tolist(), JAM_DENSITY][:3]
    return SpeedLaw(free_speed=speed, gamma=gamma, jam_density=jam)


def error(law: SpeedLaw, run: Run) -> float:
    """The curve's speed at the run's density, less the measured speed."""
    return float(kladek(run.density, law.free_speed, law.gamma, law.jam_density) - run.speed)


def left_out_errors(runs: list[Run], free_jam: bool = False) -> list[float]:
    """The error on each run of a curve fitted to all the others."""
    return [error(fitted([r for r in runs if r != run], free_jam), run) for run in runs]
