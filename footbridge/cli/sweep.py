"""`footbridge sweep`."""

from pathlib import Path
from typing import Annotated

import typer

from footbridge.cli.comparison import MOST_REMARKS, say_comparison
from footbridge.cli.options import Force, Output, Settings
from footbridge.cli.printing import say, say_remarks, say_rows
from footbridge.cli.run import DID_NOT_CLEAR
from footbridge.scenario.reading import parse_setting
from footbridge.studies.labels import shown
from footbridge.studies.sweep.grid import Grid
from footbridge.studies.sweep.run import run_sweep
from footbridge.studies.sweep.values import parse_variations

Jobs = Annotated[
    int | None,
    typer.Option("--jobs", "-j", metavar="N", min=1, help="Runs at once; by default one a core."),
]


def sweep(
    sources: Annotated[
        list[str],
        typer.Argument(
            metavar="SCENARIO...", help="A TOML file, a plan or a bundled name; several to compare."
        ),
    ],
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="TABLE.KEY=VALUES",
            help="A list A,B,C or a range FROM:TO:STEP with both ends. Repeat it for a grid.",
        ),
    ] = None,
    output: Output = None,
    settings: Settings = None,
    keep: Annotated[
        bool, typer.Option("--keep", help="Write every case's result directory.")
    ] = False,
    resume: Annotated[
        bool, typer.Option("--resume", help="Run only the cases that DIR does not hold yet.")
    ] = False,
    force: Force = False,
    jobs: Jobs = None,
) -> None:
    """Run every combination of some keys' values, on all cores or under mpiexec.

    footbridge sweep straight --vary crowd.size=500,1000 --vary behaviour.wall_angle=0:5:1

    Text: --vary deck.shape=straight,curved

    Lists: --vary "behaviour.wall_angle=[0,4],[2,2]"

    A key left unset: --vary exit.capacity=2,3,default
    """
    grid = Grid(sources, parse_variations(vary or []), dict(map(parse_setting, settings or [])))
    folder = output or Path("results", f"{Path(sources[0]).stem}-sweep")
    say(f"A sweep of {len(grid.cases)} case{'s' * (len(grid.cases) > 1)}")
    say_rows((key, _abridged([*map(shown, values)])) for key, values in grid.axes.items())
    mistakes = dict.fromkeys(str(case.mistake) for case in grid.cases if case.mistake)
    say_remarks(f"Some cases cannot run: {mistake}" for mistake in [*mistakes][:MOST_REMARKS])
    try:
        result, failures = run_sweep(grid, folder, keep, resume, force, jobs)
    except KeyboardInterrupt:
        say(f"Interrupted. Finished cases are in {folder}; add --resume to go on.")
        raise typer.Exit(DID_NOT_CLEAR) from None
    say_comparison(result, folder, failures, {*mistakes})
    if any(option.status != "completed" for option in result._options):
        raise typer.Exit(DID_NOT_CLEAR)


def _abridged(values: list[str]) -> str:
    return ", ".join(values if len(values) <= 12 else [*values[:3], "…", values[-1]])
