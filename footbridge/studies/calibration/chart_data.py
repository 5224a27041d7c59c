"""What the calibration chart shows, as plain arrays that outlast the workers."""

from dataclasses import dataclass

import numpy as np

from footbridge.arrays import Floats
from footbridge.studies.calibration.fitter import Fitter
from footbridge.studies.calibration.targets import PASSING

POINTS = 41


@dataclass(frozen=True)
class ChartData:
    """The figures over the fitted keys, interpolated between the runs."""

    axes: dict[str, Floats]  # the values of each key
    figures: dict[str, Floats]  # of each target, indexed as `axes`
    runs: Floats  # (run, key)
    readings: dict[str, Floats]  # each target's figure in those runs
    curves: tuple[Floats, Floats, Floats, Floats] | None  # measured, then simulated, time and count


def chart_data(fitter: Fitter, box: Floats) -> ChartData:
    """Over the places in `box`."""
    targets, fitted_keys, best = fitter.targets, fitter.fitted_keys, fitter.best
    places = np.linspace(box[0], box[1], POINTS).T
    surface = fitter.surface()(np.stack(np.meshgrid(*places, indexing="ij"), axis=-1))
    readings = np.array([trial.reading for trial in fitter.cleared])
    curves = None
    if (counts := targets.counts) and best.reading is not None:
        times, people = counts.curve_in(best.answer)
        curves = counts.times, counts.people, times - counts.shift(best.reading[PASSING]), people
    return ChartData(
        {
            k.key: np.array([k.value(u) for u in row])
            for k, row in zip(fitted_keys, places, strict=True)
        },
        {name: targets.figure(name, surface) for name in targets.names},
        np.array([[*fitter.values(trial).values()] for trial in fitter.cleared]),
        {name: targets.figure(name, readings) for name in targets.names},
        curves,
    )
