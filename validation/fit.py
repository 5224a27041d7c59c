"""Fits the constants of "juelich" to whole simulations of the runs that are not held out."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import least_squares

from footbridge.arrays import Floats
from footbridge.model.speed_laws import LAWS, SpeedLaw
from validation.experiments import TARGETS, Experiment, experiments
from validation.measured import NARROW, TWO_WAY, WIDE_GAP
from validation.page import Page

# By the law's name for it: its key, a first guess, and a step that changes the figures clearly.
CONSTANTS = {
    "free_speed": ("crowd.speed", 1.38, 0.03),
    "gamma": ("behaviour.kladek_gamma", 2.9, 0.15),
    "jam_density": ("behaviour.jam_density", 4.6, 0.15),
    "turning_loss": ("behaviour.turning_loss", 0.11, 0.02),
    "funnel_gain": ("behaviour.funnel_gain", 1.3, 0.25),
    "gap_gain": ("behaviour.gap_gain", 1.27, 0.03),
    "two_way_share": ("behaviour.two_way_share", 0.83, 0.02),
}
KEYS, START, STEPS = zip(*CONSTANTS.values(), strict=True)
ROUNDS = 4
CELL_SIZE = 0.5  # m
# An error that passes this share of its target, in a flow that sizes an exit, is dear.
MARGIN, DEAR = 0.95, 40.0
# Two-way flow only nears its capacity, so that must lie this far above a flow that was carried.
HEADROOM = 1.02


def fitted_runs() -> list[Experiment]:
    """Two thirds of every kind."""
    return [run for kind in TARGETS for run in experiments(kind) if not run.held_out]


def scaled_errors(runs: list[Experiment], constants: Floats) -> Floats:
    """Each figure's error over its target, and in a second row whether it sizes an exit."""
    changes = dict(zip(KEYS, constants.tolist(), strict=True)) | {"numerics.cell_size": CELL_SIZE}
    errors = []
    for run in runs:
        found = run.simulated(changes)
        for figure, target in TARGETS[run.kind].items():
            sizing = figure == "flow" and run.kind in (NARROW, WIDE_GAP)
            errors += [(error / target, sizing) for error in run.errors(found, figure)]
    return np.array(errors).T


def improved(errors_at: Callable[[Floats], Floats], start: Floats, two_way_flow: float) -> Floats:
    """The best constants if the errors were linear about `start`.

    The two-way capacity must stay above `two_way_flow`, people/(m·s).
    """
    errors, sizing = errors_at(start)
    slopes = np.array([errors_at(start + step)[0] - errors for step in np.diag(STEPS)]).T

    def residuals(steps: Floats) -> Floats:
        law = SpeedLaw(**dict(zip(CONSTANTS, start + steps * STEPS, strict=True)))
        short = HEADROOM * two_way_flow - law.two_way_share * law.capacity(law.free_speed)
        expected = errors + slopes @ steps
        beyond = sizing * np.maximum(abs(expected) - MARGIN, 0)
        return np.r_[expected, DEAR * beyond, 10 * DEAR * max(short, 0)]

    return start + least_squares(residuals, np.zeros(len(STEPS)), bounds=(-4, 4)).x * STEPS


def fit(page: Page) -> None:
    """The table. The constants are carried to model/speed_laws.py by hand."""
    runs, rounds = fitted_runs(), [np.array(START)]
    highest = max(run.measured["middle"].flow for run in runs if run.kind == TWO_WAY)
    for _ in range(ROUNDS):
        rounds.append(improved(lambda at: scaled_errors(runs, at), rounds[-1], highest))
        print(rounds[-1].round(3), flush=True)
    rows = [
        [f"`{key}`", f"{before:.3f}", f"{last:.3f}", f"{getattr(LAWS['juelich'], name):g}"]
        for name, key, before, last in zip(CONSTANTS, KEYS, *rounds[-2:], strict=True)
    ]
    page.table("fit", ["Key", "Last round but one", "Last round", "In use"], rows)
