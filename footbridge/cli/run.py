"""`footbridge run`."""

from pathlib import Path
from typing import Annotated

import typer

from footbridge.assessment.clock import Clock
from footbridge.assessment.verdict import judge
from footbridge.cli.options import Force, Output, ScenarioArgument, Settings, scenario_with
from footbridge.cli.printing import say, say_remarks, say_rows
from footbridge.errors import FootbridgeError, InputError
from footbridge.parallel.launcher import launched_rank
from footbridge.report.summary_rows import summary_rows, verdict_rows
from footbridge.report.vibration_rows import vibration_rows
from footbridge.results.layout import REPORT, SCENARIO
from footbridge.simulation import run_scenario

DID_NOT_CLEAR = 3


def run(
    source: ScenarioArgument,
    output: Output = None,
    settings: Settings = None,
    no_report: Annotated[
        bool, typer.Option("--no-report", help="Skip the pictures and report.html.")
    ] = False,
    resume: Annotated[
        bool, typer.Option("--resume", help="Continue from the checkpoint in DIR.")
    ] = False,
    force: Force = False,
    refine: Annotated[
        bool,
        typer.Option("--refine", help="Repeat it on two finer meshes, for each figure's error."),
    ] = False,
) -> None:
    """Simulate a crowd event. Start it with mpiexec to use several cores."""
    try:
        scenario = scenario_with(source, settings)
    except InputError as error:
        if not (resume and error.problem.startswith("there is no file") and error.key):
            raise
        own = (output or Path("DIR")) / SCENARIO
        if (output and not own.exists()) or Path(source).resolve() == own.resolve():
            raise
        cure = f"The run has its own copy: resume with {own}."
        raise InputError(f"{error.problem} {cure}", error.key, error.file) from None
    folder = output or Path("results", scenario.name)
    result, stop, failures = run_scenario(
        scenario, folder, report=not no_report, resume=resume, force=force, refine=refine
    )
    summary = result.summary
    if stop and summary["completed"]:
        failures.append("The refinement was interrupted. Add --resume to go on.")
    seconds, ranks = sum(summary["timings"].values()), summary["ranks"]
    effort = (
        f"{summary['cells']:,} cells, {summary['steps']:,} steps, {seconds:.1f} s on {ranks} "
        f"rank{'s' * (ranks > 1)}; mass error {summary['mass_error']:.1g}"
    )
    overloaded = ", but demand exceeds capacity" * bool(
        summary["completed"] and summary.get("overload")
    )
    say(f"{scenario.name}: {summary['status'].replace('_', ' ')}{overloaded}")
    rows, warnings = summary_rows(summary), list(summary["warnings"])
    vibration, clock = None, Clock.of(summary)
    if scenario.structure.has_modes and not launched_rank():
        try:
            vibration = result.vibration
            warnings += vibration["warnings"] if vibration else []
        except FootbridgeError as error:
            warnings.append(f"The vibration could not be worked out: {error}")
    rows += vibration_rows(vibration, clock)
    verdict = verdict_rows(judge(summary, scenario.criteria, vibration), clock)
    say_rows([*verdict, *rows, ("Computed with", effort)])
    say_remarks(
        [*warnings, *failures], summary["notes"] + (vibration["notes"] if vibration else [])
    )
    say(f"Results: {folder}" + (f" (open {folder / REPORT})" if (folder / REPORT).exists() else ""))
    if stop or not summary["completed"]:
        raise typer.Exit(DID_NOT_CLEAR)
