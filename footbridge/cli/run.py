"""`footbridge run`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from footbridge.cli.options import Force, Output, ScenarioArgument, Settings, scenario_with
from footbridge.cli.printing import say, say_remarks, say_rows
from footbridge.fem import require_dolfinx
from footbridge.parallel.launcher import one_thread_each
from footbridge.results.digest import digest
from footbridge.results.layout import REPORT
from footbridge.scenario import Scenario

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
    scenario = scenario_with(source, settings)
    folder = output or Path("results", scenario.name)
    summary, stop, failures = _simulate(scenario, folder, not no_report, resume, force, refine)
    if stop and summary["completed"]:
        failures.append("The refinement was interrupted. Add --resume to go on.")
    seconds, ranks = sum(summary["timings"].values()), summary["ranks"]
    effort = (
        f"{summary['cells']:,} cells, {summary['steps']:,} steps, {seconds:.1f} s on {ranks} "
        f"rank{'s' * (ranks > 1)}; mass error {summary['mass_error']:.1g}"
    )
    say(f"{scenario.name}: {summary['status'].replace('_', ' ')}")
    say_rows([*digest(summary), ("Computed with", effort)])
    say_remarks([*summary["warnings"], *failures], summary["notes"])
    say(f"Results: {folder}" + (f" (open {folder / REPORT})" if (folder / REPORT).exists() else ""))
    if stop or not summary["completed"]:
        raise typer.Exit(DID_NOT_CLEAR)


def _simulate(
    scenario: Scenario, folder: Path, report: bool, resume: bool, force: bool, refine: bool
) -> tuple[dict[str, Any], int, list[str]]:
    if not refine:
        from footbridge.simulation import run_scenario

        result, stop, failures = run_scenario(scenario, folder, report, resume, force)
        return result.summary, stop, failures
    one_thread_each()
    require_dolfinx()
    from footbridge.studies.refinement import run_refined

    return run_refined(scenario, folder.expanduser(), report, resume, force)
