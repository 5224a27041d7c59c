"""`footbridge search`."""

from pathlib import Path
from typing import Annotated

import typer

from footbridge.cli.comparison import say_comparison
from footbridge.cli.options import Force, Output, ScenarioArgument, Settings
from footbridge.cli.printing import say
from footbridge.cli.run import DID_NOT_CLEAR
from footbridge.cli.sweep import Jobs
from footbridge.scenario.reading import parse_setting
from footbridge.studies.search.run import Question, run_search

SOUGHT = "TABLE.KEY[=FROM:TO]"


def search(
    source: ScenarioArgument,
    least: Annotated[
        str | None, typer.Option(metavar=SOUGHT, help="Find this key's least value that passes.")
    ] = None,
    largest: Annotated[
        str | None, typer.Option(metavar=SOUGHT, help="Find this key's largest value that passes.")
    ] = None,
    step: Annotated[
        float | None, typer.Option(metavar="X", help="The resolution; 0.1 m for a width.")
    ] = None,
    output: Output = None,
    settings: Settings = None,
    resume: Annotated[bool, typer.Option("--resume", help="Use the runs that DIR holds.")] = False,
    force: Force = False,
    jobs: Jobs = None,
) -> None:
    """Find the least width, or the largest crowd, that meets the scenario's criteria.

    footbridge search bridge.toml --least deck.width=2:12

    A drawn plan: --least deck.widen

    A crowd: --largest crowd.size, or with a file of counts --largest crowd.arrivals.scale
    """
    question = Question(source, least, largest, step, dict(map(parse_setting, settings or [])))
    ladder, folder = question.ladder, output or Path("results", f"{Path(source).stem}-search")
    say(
        f"A search for the {ladder.way} {ladder.key} that passes, from {ladder.low:f} to "
        f"{ladder.high:f} in steps of {ladder.step:f}"
    )
    try:
        result, failures = run_search(question, folder, resume, force, jobs)
    except KeyboardInterrupt:
        say(f"Interrupted. Finished cases are in {folder}; add --resume to go on.")
        raise typer.Exit(DID_NOT_CLEAR) from None
    say_comparison(result, folder, failures, set())
    if result.value is None:
        raise typer.Exit(DID_NOT_CLEAR)
