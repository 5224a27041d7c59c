"""Arguments that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from footbridge.scenario import Scenario
from footbridge.scenario.reading import parse_setting

ScenarioArgument = Annotated[
    str,
    typer.Argument(
        metavar="SCENARIO",
        help="A TOML file, a plan, or one of: straight, bottleneck, curved, shifted.",
    ),
]
Output = Annotated[
    Path | None,
    typer.Option(
        "--output", "-o", metavar="DIR", help="Where to write; by default under results/."
    ),
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="TABLE.KEY=VALUE", help="Change a key; may be repeated."),
]
Force = Annotated[bool, typer.Option("--force", help="Overwrite earlier results.")]


def scenario_with(source: str, settings: list[str] | None) -> Scenario:
    """The scenario as typed, with each --set applied."""
    return Scenario.read(source, dict(map(parse_setting, settings or [])))
