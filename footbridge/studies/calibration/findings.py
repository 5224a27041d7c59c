"""What a calibration found, as calibration.json holds it."""

from typing import Any

from footbridge.results.layout import FORMAT_VERSION
from footbridge.studies.calibration.fitted_keys import REPULSION, SPEED, speed_keys
from footbridge.studies.calibration.fitter import Fitter
from footbridge.studies.calibration.targets import PASSING
from footbridge.studies.labels import amount

WORDS = {
    "event_time": ("the event time", "{:.1f} s"),
    "delta_rho": ("δρ", "{:z.2f}"),
    "counts": ("the counted flow", "{:.2f} people/s"),
}
AGAIN = "Calibrate again from nearest.toml, or fit other keys with --fit."
POOR_FIT = 2.0  # tolerances


def missed(fitter: Fitter) -> list[str]:
    """The targets that are not met. Counts have scatter, so their best fit in range counts."""
    stuck = fitter.fitted_keys[0] in fitter.at_limit()
    return [n for n in fitter.targets.names if fitter.miss(n) > 1 and (stuck or n != "counts")]


def findings(fitter: Fitter, moves: list[dict[str, Any]], notes: list[str]) -> dict[str, Any]:
    """`moves` is the sensitivity."""
    targets, best = fitter.targets, fitter.best
    assert best.reading is not None
    residuals, reach = {}, {}
    for name in targets.names:
        measured, simulated = targets.measured(name), float(targets.figure(name, best.reading))
        residuals[name] = {"measured": measured, "simulated": simulated}
        residuals[name]["residual"] = simulated - measured
        figures = [targets.figure(name, t.reading) for t in fitter.cleared if t.reading is not None]
        reach[name] = [float(min(figures)), float(max(figures))]
    warnings = [_why_missed(fitter, n, residuals[n], reach[n]) for n in missed(fitter)]
    if counts := targets.counts:
        passing = best.reading[PASSING]
        residuals["counts"] |= {"rms": counts.misfit(passing), "start": counts.shift(passing)}
        if counts.start is None:
            notes = [*notes, _clock(counts.shift(passing))]
        if fitter.miss("counts") > POOR_FIT and not warnings:
            warnings.append(
                f"The best fit is a poor one: people pass {counts.misfit(passing):.1f} s early or "
                "late (RMS). Check the arrivals, --counted-at and --counts-start."
            )
    warnings += _poorly_determined(fitter, moves)
    if failed := sum(trial.reading is None for trial in fitter.trials.made):
        notes = [*notes, f"{failed} of the runs failed or did not clear, and are left out."]
    return {
        "format_version": FORMAT_VERSION,
        "reached": not missed(fitter),
        "parameters": fitter.values(best),
        "repulsion_star": best.answer.summary["repulsion_star"],
        "residuals": residuals,
        "sensitivity": moves,
        "searched": {
            fitted_key.key: [fitted_key.low, fitted_key.high] for fitted_key in fitter.fitted_keys
        },
        "reachable": reach if missed(fitter) else None,
        "runs": len(fitter.trials.made),
        "warnings": warnings + best.answer.summary["warnings"],
        "notes": notes + best.answer.summary["notes"],
    }


def _clock(shift: float) -> str:
    return (
        f"The counts' clock was fitted: its 0 s is {shift:z.1f} s into the event. If it started "
        "with the event, give --counts-start 0."
    )


def _why_missed(fitter: Fitter, name: str, residual: dict[str, float], reach: list[float]) -> str:
    what, form = WORDS[name]
    measured, nearest, low, high = (
        form.format(value) for value in (residual["measured"], residual["simulated"], *reach)
    )
    ranges = " and ".join(
        f"{fitted_key.key} from {fitted_key.low:g} to {amount(fitted_key.key, fitted_key.high)}"
        for fitted_key in fitter.fitted_keys
    )
    opening = f"The target for {what}, {measured},"
    other = ", with the other target met," * (len(missed(fitter)) < len(fitter.targets.names))
    found = f"The nearest{other} is {nearest}. With {ranges}, the runs gave {low} to {high}."
    if not fitter.at_limit() and reach[0] <= residual["measured"] <= reach[1]:
        return f"{opening} was not met in {len(fitter.trials.made)} runs. {found} {AGAIN}"
    problem = f"{opening} is out of reach. {found}"
    if name == "delta_rho":
        return f"{problem} Check how it was measured, or widen a range with --fit KEY=LOW:HIGH."
    scenario = fitter.trials.scenario
    demand = (
        "crowd.size, crowd.arrivals"
        if scenario.has_crowd
        else "the streams' people, their arrivals"
    )
    return (
        f"{problem} Check the deck's width, {demand} and "
        "entrance.capacity_density, or fit another key with --fit."
    )


def _poorly_determined(fitter: Fitter, moves: list[dict[str, Any]]) -> list[str]:
    key, speed = fitter.fitted_keys[0].key, [*speed_keys(fitter.trials.scenario), SPEED][0]
    if fitter.degenerate and not missed(fitter):
        return [
            f"These measurements do not determine {key}: under a speed law, any c and θ in about "
            "this ratio fit as well, and no error bars can be given. For a well-determined fit, "
            f"give --fit {speed} --fit {fitter.fitted_keys[1].key}."
        ]
    timed = [move["parameters"] for move in moves if move["input"] == "event_time"]
    value = fitter.values(fitter.best)[key]
    if all(values and value / 3 <= values[key] <= 3 * value for values in timed):
        return []
    law = fitter.trials.scenario.behaviour.speed_law
    cure = f", or fit the free speed with --fit {speed}" * (key == REPULSION and law != "paper")
    return [
        f"{key} is poorly determined: an error of 5% in the measured times changes it more than "
        f"threefold, or puts them out of reach. Treat it as rough{cure}."
    ]
