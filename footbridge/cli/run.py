"""`footbridge run`."""

from pathlib import Path
from typing import Annotated

import typer

from footbridge.cli.options import Force, Output, ScenarioArgument, Settings, scenario_with
from footbridge.cli.printing import say, say_remarks, say_rows
from footbridge.results.digest import digest
from footbridge.results.layout import REPORT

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
) -> None:
    """Simulate a crowd event. Start it with mpiexec to use several cores."""
    from footbridge.simulation import run_scenario

    scenario = scenario_with(source, settings)
    folder = output or Path("results", scenario.name)
    result, _, failures = run_scenario(scenario, folder, not no_report, resume, force)
    summary = result.summary
    seconds, ranks = sum(summary["timings"].values()), summary["ranks"]
    effort = (
        f"{summary['cells']:,} cells, {summary['steps']:,} steps, {seconds:.1f} s on {ranks} "
        f"rank{'s' * (ranks > 1)}; mass error {summary['mass_error']:.1g}"
    )
    say(f"{scenario.name}: {summary['status'].replace('_', ' ')}")
    say_rows([*digest(summary), ("Computed with", effort)])
    say_remarks([*summary["warnings"], *failures], summary["notes"])
    say(f"Results: {folder}" + (f" (open {folder / REPORT})" if (folder / REPORT).exists() else ""))
    if not summary["completed"]:
        raise typer.Exit(DID_NOT_CLEAR)
