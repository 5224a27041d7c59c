"""`footbridge sweep`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from footbridge.cli.options import Force, Output, Settings
from footbridge.cli.printing import say, say_remarks, say_rows
from footbridge.cli.run import DID_NOT_CLEAR
from footbridge.scenario.reading import parse_setting
from footbridge.studies.sweep.grid import Grid, shown
from footbridge.studies.sweep.run import TABLE, run_sweep
from footbridge.studies.sweep.values import parse_variations

Jobs = Annotated[
    int | None,
    typer.Option("--jobs", "-j", metavar="N", min=1, help="Runs at once; by default one a core."),
]
COLUMNS = {
    "event_time": ("event time (s)", ".1f"),
    "delta_rho": ("δρ", ".2f"),
    "peak_on_deck": ("peak on deck", ".0f"),
    "peak_density": ("peak (1/m²)", ".2f"),
    "steady_flow": ("flow (1/s)", ".2f"),
}
MOST_ROWS, MOST_REMARKS = 40, 5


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
    rows = result._rows
    _say_table([*grid.axes], rows)
    missed = [row for row in rows if row["status"] != "completed"]
    warned = [row for row in rows if row["message"] and row["status"] == "completed"]
    remarks = [
        f"Case {row['case']}: {row['message']}"
        for row in missed + warned[:1]
        if row["message"] not in mistakes
    ]
    say_remarks([*remarks[:MOST_REMARKS], *failures])
    more = f", {len(warned)} with a warning" * bool(warned)
    say(f"{len(rows) - len(missed)} of {len(rows)} completed{more}.")
    charts = [name for name in result._charts() if (folder / name).exists()]
    say(f"Results: {folder} ({', '.join([TABLE, *charts])})")
    if missed:
        raise typer.Exit(DID_NOT_CLEAR)


def _abridged(values: list[str]) -> str:
    return ", ".join(values if len(values) <= 12 else [*values[:3], "…", values[-1]])


def _say_table(keys: list[str], rows: list[dict[str, Any]]) -> None:
    from rich.console import Console
    from rich.table import Column, Table

    headings = ["case", *keys, *(heading for heading, _ in COLUMNS.values()), "status"]
    table = Table(*(Column(heading, justify="right") for heading in headings), box=None)
    for row in rows[:MOST_ROWS]:
        figures = ("" if row[n] is None else format(row[n], f) for n, (_, f) in COLUMNS.items())
        table.add_row(*(shown(row[key]) for key in ("case", *keys)), *figures, row["status"])
    console = Console(width=1000, markup=False, emoji=False, color_system=None)
    with console.capture() as captured:
        console.print(table)
    say(captured.get().rstrip())
    if len(rows) > MOST_ROWS:
        say(f"  … and {len(rows) - MOST_ROWS} more")
