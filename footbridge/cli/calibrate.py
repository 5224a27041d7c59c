"""`footbridge calibrate`."""

from pathlib import Path
from typing import Annotated

import typer

from footbridge.cli.options import Force, Output, ScenarioArgument, Settings, scenario_with
from footbridge.cli.printing import say, say_remarks, say_rows
from footbridge.cli.sweep import Jobs
from footbridge.studies.calibration.calibration_rows import calibration_rows
from footbridge.studies.calibration.run import run_calibration

NOT_REACHED = 3


def calibrate(
    source: ScenarioArgument,
    event_time: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="From the first to enter until the last has left."),
    ] = None,
    delta_rho: Annotated[
        float | None,
        typer.Option(metavar="X", help="δρ at mid-span: 0 is flat, above 0 a denser mid-line."),
    ] = None,
    counts: Annotated[
        str | None,
        typer.Option(
            metavar="FILE",
            help="People counted through time, instead of --event-time. Or a table as "
            """crowd.arrivals takes it: '{ file = "gate.csv", column = "Out" }'.""",
        ),
    ] = None,
    counted_at: Annotated[
        str | None,
        typer.Option(
            metavar="PLACE", help="exit (the default), midspan, entrance, or a counting line."
        ),
    ] = None,
    counts_start: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS", help="The event's time at the counts' 0 s; by default it is fitted."
        ),
    ] = None,
    fit: Annotated[
        list[str] | None,
        typer.Option(
            metavar="TABLE.KEY",
            help="A key to fit, such as crowd.speed, or TABLE.KEY=LOW:HIGH. One or two.",
        ),
    ] = None,
    output: Output = None,
    settings: Settings = None,
    force: Force = False,
    jobs: Jobs = None,
) -> None:
    """Fit the repulsion c and the wall angle θ to a measured event, in at most 20 runs.

    footbridge calibrate straight --event-time 480 --delta-rho 0

    Under a speed law, the free speed is fitted where c cannot reach the measured times.
    """
    scenario = scenario_with(source, settings)
    folder = output or Path("results", f"{scenario.name}-calibration")
    request = (event_time, delta_rho, counts, counted_at, counts_start, fit)
    try:
        result, failures = run_calibration(scenario, folder, *request, force, jobs)
    except KeyboardInterrupt:
        say("Interrupted before the calibration was finished.")
        raise typer.Exit(NOT_REACHED) from None
    summary = result.summary
    verdict = "calibrated" if summary["reached"] else "a target was not reached; the nearest found"
    say(f"{scenario.name}: {verdict} in {summary['runs']} runs")
    say_rows(calibration_rows(summary))
    say_remarks([*summary["warnings"], *failures], summary["notes"])
    if not summary["reached"]:
        say(f"Results: {folder}")
        raise typer.Exit(NOT_REACHED)
    say(f"Results: {folder} (next: footbridge run {folder / 'calibrated.toml'})")
