"""How far the fitted values would move if a measurement, or the entrance rate F, were 5% off."""

from typing import Any

from footbridge.arrays import Floats
from footbridge.studies.calibration.fitted_keys import RATE, value_of
from footbridge.studies.calibration.fitter import Fitter
from footbridge.studies.calibration.targets import Targets

ERROR = 0.05


def sensitivity(fitter: Fitter) -> list[dict[str, Any]]:
    """For each error, the values that the fit would have given; None if it is out of reach.

    They are read from the surface. One run gives the effect of F, and any runs that remain are
    made where the errors in time lead, so that the surface is accurate there.
    """
    best, trials, targets = fitter.best, fitter.trials, fitter.targets
    assert best.reading is not None
    here, solution = fitter.place(best), fitter.values(best)
    errors: list[tuple[str, float, Targets, Floats | float]] = []
    if targets.names != ["delta_rho"]:
        errors += [("event_time", e, targets.slower(1 + e), 0.0) for e in (-ERROR, ERROR)]
    surface = fitter.surface()
    goals = [surface.solve(wrong, here, fitter.bounds) for _, _, wrong, _ in errors]
    batch = [fitter.values_at(goal) for goal in goals]
    if RATE not in solution:
        rate = float(f"{(1 + ERROR) * value_of(best.answer.scenario, RATE):.7g}")
        batch.insert(0, {**solution, RATE: rate})
    made = trials.run("sensitivity", [values for values in batch if values != solution])
    if RATE not in solution and made and made[0].reading is not None:
        effect = made[0].reading - best.reading
        errors += [(RATE, sign * ERROR, targets, sign * effect) for sign in (-1, 1)]

    surface, rows = fitter.surface(), []
    for name, error, wrong, offset in errors:
        place = surface.solve(wrong, here, fitter.bounds, offset)
        reading = surface(place) + offset
        met = all(wrong.miss(n, reading) < max(1.0, 1.5 * fitter.miss(n)) for n in wrong.names)
        if "counts" in wrong.names:  # their misfit is mostly scatter, which no value removes
            met = met and fitter.bounds[0, 0] < place[0] < fitter.bounds[1, 0]
        values = {key: float(f"{v:.3g}") for key, v in fitter.values_at(place).items()}
        rows.append({"input": name, "error": error, "parameters": values if met else None})
    return rows
