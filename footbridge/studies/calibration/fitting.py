"""The course of a calibration: which keys are fitted, and how its runs are spent."""

from typing import Any

from footbridge.arrays import Floats
from footbridge.errors import InputError
from footbridge.model.speed_laws import speed_law
from footbridge.scenario import Scenario
from footbridge.studies.calibration.findings import findings, missed
from footbridge.studies.calibration.fitted_keys import (
    MOST,
    REPULSION,
    FittedKey,
    Ranges,
    speed_keys,
    starting_changes,
    value_of,
)
from footbridge.studies.calibration.fitter import Fitter
from footbridge.studies.calibration.sensitivity import sensitivity
from footbridge.studies.calibration.trials import Trials

# Runs kept for what follows a search: four corners of the chart, and the effect of F.
AFTER_SEARCH = 5
SECOND_SEARCH = 5


def fit(
    trials: Trials, ranges: Ranges, chosen: bool, notes: list[str]
) -> tuple[Fitter, Floats, dict[str, Any]]:
    """The finished fitter, its chart's box, and the findings. `chosen` keys are the user's."""
    scenario, speeds = trials.scenario, speed_keys(trials.scenario)
    fallback = not chosen and REPULSION in ranges and _speed_is_open(scenario)
    if fallback and len(speeds) != 1:
        raise InputError(
            f"under the {scenario.behaviour.speed_law} law the free speed sets the pace, and each "
            "stream has its own. Choose the key to fit, as in --fit "
            f"{speeds[0] if speeds else 'streams.NAME.speed'}.",
            "--fit",
            scenario.source,
        )
    speed = speeds[0] if speeds else ""
    # A stream's speed is fitted from the law's own, unless the scenario gives one.
    fitted = [key for key in (*ranges, *speeds * fallback) if key.endswith(".speed")]
    if unset := [key for key in fitted if scenario.is_routed and value_of(scenario, key) is None]:
        free_speed = speed_law(scenario.behaviour).free_speed
        scenario = trials.scenario = Scenario.read(scenario, dict.fromkeys(unset, free_speed))
    start = trials.begin(changes := starting_changes(scenario, ranges))
    if sided := [key for key in changes if isinstance(value_of(scenario, key), list)]:
        notes.append(f"One {sided[0]} is fitted for both sides, in place of the scenario's two.")

    def fitter_of(ranges: Ranges) -> Fitter:
        return Fitter(
            trials, [FittedKey.of(k, span, value_of(start, k)) for k, span in ranges.items()]
        )

    with_speed: Ranges = {speed if key == REPULSION else key: None for key in ranges}
    if fallback and (repulsion := start.behaviour.repulsion):
        # The times say little about c here, so a value far from the scenario's would be chance.
        ranges = ranges | {REPULSION: (repulsion / 2, min(2 * repulsion, MOST[REPULSION]))}
    elif fallback:
        ranges, fallback = with_speed, False
        notes.append(
            f"Under the {scenario.behaviour.speed_law} law the free speed sets the pace, so "
            f"{speed} was fitted, and {REPULSION} stays at 0. Choose the keys with --fit."
        )
    fitter = fitter_of(ranges)
    fitter.converge(AFTER_SEARCH + SECOND_SEARCH * fallback, impatient=fallback)
    pace = trials.targets.names[0]
    if fallback and pace in missed(fitter):
        fitter = fitter_of(with_speed)
        notes.append(
            f"Under the {scenario.behaviour.speed_law} law repulsion only steers, and halving or "
            f"doubling it did not reach the measured times. So {speed} was fitted instead, and "
            f"{REPULSION} stays at {start.behaviour.repulsion:g} m²/s. Choose the keys with --fit."
        )
    fitter.converge(AFTER_SEARCH)
    reached = not missed(fitter)
    box = fitter.chart_box(whole=not reached)
    fitter.operators(box, spare=(3 if trials.spare > 8 else 1) * reached)
    if not reached:
        fitter.converge(0)  # the whole range is known now, and may hold a solution after all
    moves = [] if missed(fitter) or fitter.degenerate else sensitivity(fitter)
    return fitter, box, findings(fitter, moves, notes)


def _speed_is_open(scenario: Scenario) -> bool:
    """Whether a speed law sets the pace, at a free speed that the user has not chosen."""
    law = speed_law(scenario.behaviour)
    speeds = {value_of(scenario, key) for key in speed_keys(scenario)}
    return law.gamma is not None and speeds <= {None, law.free_speed}
