"""`footbridge.calibrate`."""

import math
import numbers
import os
import warnings
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any

from footbridge.errors import InputError
from footbridge.progress import ProgressBar
from footbridge.scenario import Scenario
from footbridge.scenario.reading import read_count_keys
from footbridge.studies import outputs
from footbridge.studies.calibration.fitted_keys import REPULSION, WALL_ANGLE, Ranges, read_ranges
from footbridge.studies.workers.jobs import Pool
from footbridge.studies.workers.pools import run_on_pool

if TYPE_CHECKING:
    from footbridge.studies.calibration.result import Calibration


def calibrate(
    scenario: Any = None,
    output: str | os.PathLike[str] | None = None,
    *,
    event_time: float | None = None,
    delta_rho: float | None = None,
    counts: str | os.PathLike[str] | Mapping[str, Any] | None = None,
    counted_at: str | None = None,
    counts_start: float | None = None,
    fit: Iterable[str] | Mapping[str, tuple[float, float] | None] | None = None,
    changes: Mapping[str, Any] | None = None,
    force: bool = False,
    jobs: int | None = None,
    progress: bool = True,
    comm: Any = None,
) -> "Calibration":
    """Fit a scenario to measurements, in at most 20 runs. Under mpiexec, call it on every rank.

    Args:
        scenario: As for `simulate`. The search starts from its values.
        output: The folder for calibrated.toml, the residuals and the chart, if they are wanted.
        event_time: The measured T_a, s.
        delta_rho: The measured δρ; 0 for a flat profile.
        counts: A file of people counted through time, instead of `event_time`; or a dict with
            the keys that `crowd.arrivals` takes, as in {"file": "gate.csv", "column": "Out"}.
        counted_at: "exit" (the default), "midspan", "entrance" or a counting line's name.
        counts_start: The event's time, s, at which the counts' clock reads 0; by default fitted.
        fit: One or two keys, or a mapping to their (low, high). By default the repulsion c for
            the times and the wall angle θ for δρ; under a speed law the free speed, if c fails.
        changes: Keys to replace first.
        force: Overwrite an earlier calibration in `output`.
        jobs: How many runs may go at once; by default one for each core.
        progress: Whether to show progress on standard error.
        comm: An mpi4py communicator; by default all ranks.

    Returns:
        The calibration, also when a target is out of reach: see `summary["reached"]`.

    Raises:
        InputError: For bad input, on every rank alike.
    """
    request = (event_time, delta_rho, counts, counted_at, counts_start, fit)
    scenario = Scenario.read(scenario, dict(changes or {}))
    result, failures = run_calibration(scenario, output, *request, force, jobs, progress, comm)
    for failure in result.summary["warnings"][: not result.summary["reached"]] + failures:
        warnings.warn(failure, stacklevel=2)
    return result


def run_calibration(
    scenario: Scenario,
    output: str | os.PathLike[str] | None,
    event_time: float | None,
    delta_rho: float | None,
    counts: str | os.PathLike[str] | Mapping[str, Any] | None,
    counted_at: str | None,
    counts_start: float | None,
    keys: Any,
    force: bool,
    jobs: int | None,
    progress: bool = True,
    comm: Any = None,
) -> tuple["Calibration", list[str]]:
    """The calibration, and a line for a chart that failed."""
    _require_within("--event-time", event_time, 0.1, 1e7)
    _require_within("--delta-rho", delta_rho, -100, 100)
    _require_within("--counts-start", counts_start, -1e7, 1e7)
    if counts is None and (counted_at is not None or counts_start is not None):
        raise InputError("--counted-at and --counts-start describe counts. Give --counts too.")
    ranges = _ranges(scenario, keys, event_time, delta_rho, counts)
    table = None if counts is None else read_count_keys(counts, "--counts")

    def study(pool: Pool) -> tuple["Calibration", list[str]]:
        from footbridge.studies.calibration.fitting import fit
        from footbridge.studies.calibration.measured import read_measured
        from footbridge.studies.calibration.result import OWN_FILES, Calibration
        from footbridge.studies.calibration.targets import Targets
        from footbridge.studies.calibration.trials import Trials

        measured, start, notes, doubts = None, _one_speed(scenario), list[str](), list[str]()
        if table is not None:
            place = counted_at or "exit"
            measured, start, notes, doubts = read_measured(table, place, counts_start, start)
        with ExitStack() as stack:
            folder = None if output is None else Path(output).expanduser()
            if folder:
                cure = "or overwrite them with --force."
                stack.enter_context(outputs.claimed(folder, OWN_FILES, force, cure))
            progress_bar = stack.enter_context(ProgressBar(progress))
            trials = Trials(start, Targets(event_time, delta_rho, measured), pool, progress_bar)
            fitter, box, findings = fit(trials, ranges, bool(keys), notes)
            findings["warnings"] += doubts
            result = Calibration(fitter, box, findings)
            return result, result._write(folder) if folder else []

    return run_on_pool(study, jobs, comm)


def _require_within(option: str, value: Any, low: float, high: float) -> None:
    number = value if isinstance(value, numbers.Real) else math.nan
    if value is not None and not low <= float(number) <= high:
        raise InputError(
            f"{value!r} is impossible. Give a number from {low:g} to {high:g}.", option
        )


def _ranges(scenario: Scenario, keys: Any, event_time: Any, delta_rho: Any, counts: Any) -> Ranges:
    if event_time is not None and counts is not None:
        raise InputError("--event-time and --counts both say how long it took. Give one of them.")
    paced, shaped = event_time is not None or counts is not None, delta_rho is not None
    if not paced and not shaped:
        raise InputError(
            "there is nothing to fit to. Give --event-time SECONDS or --counts FILE, and "
            "--delta-rho X (0 for a flat profile) to fit the wall angle too."
        )
    ranges = read_ranges(keys or [REPULSION] * paced + [WALL_ANGLE] * shaped, scenario)
    if len(ranges) > paced + shaped and counts is None:
        raise InputError(
            "one target cannot settle two keys. Give --event-time and --delta-rho, or one key.",
            "--fit",
        )
    return ranges


def _one_speed(scenario: Scenario) -> Scenario:
    """A counterflow at the main crowd's speed follows it when that is fitted."""
    if scenario.counterflow and scenario.counterflow.speed == scenario.crowd.speed:
        return Scenario.read(scenario, {"counterflow.speed": None})
    return scenario
