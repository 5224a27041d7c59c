"""Finds the values of one or two keys: solve on the surface through all runs, run there, repeat."""

import itertools
from collections.abc import Sequence

import numpy as np

from footbridge.arrays import Floats
from footbridge.errors import FootbridgeError
from footbridge.studies.calibration.fitted_keys import REPULSION, WALL_ANGLE, FittedKey, value_of
from footbridge.studies.calibration.response_surface import ResponseSurface
from footbridge.studies.calibration.trials import Trial, Trials

# Distances are in the keys' steps, of which one is a factor of about 1.6 in c.
STRIDE = 3.0  # the longest move
SETTLED = 0.005  # a shorter move is not worth a run
CHART = 1.6  # the chart reaches this far from the solution
HOPELESS = 10  # tolerances


class Fitter:
    """Continues from the first of `trials`, with all that differ from it only in fitted keys."""

    def __init__(self, trials: Trials, fitted_keys: Sequence[FittedKey]):
        self.trials, self.fitted_keys, self.targets = trials, fitted_keys, trials.targets
        self.best = trials.made[0]
        self.bounds = np.array([[k.place(k.low), k.place(k.high)] for k in fitted_keys]).T
        # Under a speed law, repulsion slows people only by gathering them on the mid-line. The
        # time then follows from δρ, and all c and θ in about the same ratio fit alike.
        keys, law = (
            [fitted_key.key for fitted_key in fitted_keys],
            trials.scenario.behaviour.speed_law,
        )
        self.degenerate = law != "paper" and keys == [REPULSION, WALL_ANGLE]
        self._probe()

    @property
    def cleared(self) -> list[Trial]:
        """The runs that the surface passes through."""
        keys = {fitted_key.key for fitted_key in self.fitted_keys}
        return [t for t in self.trials.made if t.reading is not None and t.changes.keys() <= keys]

    def values(self, trial: Trial) -> dict[str, float]:
        """The fitted keys in a run."""
        return {k.key: value_of(trial.answer.scenario, k.key) for k in self.fitted_keys}

    def place(self, trial: Trial) -> Floats:
        """The run's place on the keys' scales."""
        return np.array(
            [
                fitted_key.place(self.values(trial)[fitted_key.key])
                for fitted_key in self.fitted_keys
            ]
        )

    def values_at(self, place: Floats) -> dict[str, float]:
        """The fitted keys at a place."""
        return {
            fitted_key.key: fitted_key.value(u)
            for fitted_key, u in zip(self.fitted_keys, place, strict=True)
        }

    def surface(self) -> ResponseSurface:
        """Through the best run exactly."""
        trials = [self.best, *reversed(self.cleared)]
        readings = [trial.reading for trial in trials if trial.reading is not None]
        return ResponseSurface([self.place(trial) for trial in trials], readings)

    def miss(self, name: str) -> float:
        """Of the best run, in tolerances."""
        assert self.best.reading is not None
        return self.targets.miss(name, self.best.reading)

    def at_limit(self) -> list[FittedKey]:
        """The keys that the best run has at an end of their range."""
        gaps = np.abs(self.bounds - self.place(self.best)).min(axis=0)
        return [
            fitted_key
            for fitted_key, gap in zip(self.fitted_keys, gaps, strict=True)
            if gap < 2 * SETTLED
        ]

    def converge(self, spare: int, impatient: bool = False) -> None:
        """Leave `spare` runs unused. If `impatient`, stop once the pace looks far out of reach."""
        stride = STRIDE
        for attempt in itertools.count():
            if self.degenerate and max(map(self.miss, self.targets.names)) < 0.5:
                return
            here, surface = self.place(self.best), self.surface()
            if impatient and attempt:
                reading = surface(surface.solve(self.targets, here, self.bounds))
                if self.targets.miss(self.targets.names[0], reading) > HOPELESS:
                    return
            goal = surface.solve(self.targets, here, self._around(here, stride))
            if np.abs(goal - here).max() < SETTLED or self.trials.spare <= spare:
                return
            known = [t for t in self.cleared if np.abs(self.place(t) - goal).max() < SETTLED]
            (trial,) = known[:1] or self.trials.run("search", [self.values_at(goal)])
            if known or trial.reading is None:
                stride = np.abs(goal - here).max() / 2
            if trial.reading is not None:
                self.best = trial

    def chart_box(self, whole: bool) -> Floats:
        """The places (low, high) to chart: round the solution, or the `whole` range."""
        return self.bounds if whole else self._around(self.place(self.best), CHART)

    def operators(self, box: Floats, spare: int) -> None:
        """Run a coarse grid over `box`, corners first, where there is no run yet."""
        shares = (0, 1, 0.5) if len(self.fitted_keys) > 1 else (0, 1, 0.5, 0.25, 0.75)
        grid = sorted(
            itertools.product(shares, repeat=len(self.fitted_keys)), key=lambda s: 0.5 in s
        )
        taken, batch = np.array([self.place(trial) for trial in self.cleared]), []
        for share in grid:
            place = box[0] + np.array(share) * (box[1] - box[0])
            if np.abs(taken - place).max(axis=1).min() > (0.5 if 0.5 in share else 0.1):
                batch.append(self.values_at(place))
        self.trials.run("chart", batch[: max(self.trials.spare - spare, 0)])

    def _around(self, place: Floats, distance: float) -> Floats:
        return np.clip([place - distance, place + distance], *self.bounds)

    def _probe(self) -> None:
        """One step along each key, or half a step back if that does not clear, for the slopes."""
        start = self.place(self.best)
        for step in (1.0, -0.5, None):
            moved = np.abs([self.place(trial) - start for trial in self.cleared]) > 0.1
            alone = (moved & (moved.sum(axis=1, keepdims=True) == 1)).any(axis=0)
            missing = [
                (i, fitted_key) for i, fitted_key in enumerate(self.fitted_keys) if not alone[i]
            ]
            if not missing:
                return
            if step is None:
                raise FootbridgeError(
                    f"{missing[0][1].key}: no run clears on either side of the scenario's value. "
                    "Start from another, and check numerics.max_time."
                )
            batch = []
            for i, fitted_key in missing:
                inside = self.bounds[0, i] <= start[i] + step <= self.bounds[1, i]
                value = fitted_key.value(start[i] + (step if inside else -step))
                batch.append({**self.best.changes, fitted_key.key: value})
            self.trials.run("search", batch)
