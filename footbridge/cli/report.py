"""`footbridge report`."""

import tomllib
from pathlib import Path
from typing import Annotated

import tomli_w
import typer

from footbridge.cli.printing import say
from footbridge.errors import FootbridgeError, InputError
from footbridge.inputs.text import read_text
from footbridge.parallel.launcher import launched_rank, one_thread_each
from footbridge.report.publishing import describe, try_to_publish
from footbridge.result import load
from footbridge.results import layout
from footbridge.results.opening import reading
from footbridge.scenario import Scenario
from footbridge.scenario.reading import parse_setting

Directory = Annotated[Path, typer.Argument(metavar="DIR", help="A folder that `run` wrote.")]


def report(
    directory: Directory,
    settings: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="report.KEY=VALUE",
            help="Change the title, person_weight or density_threshold; may be repeated.",
        ),
    ] = None,
) -> None:
    """Write report.html, the pictures and the load tables of a result."""
    one_thread_each()
    result = load(directory)
    if launched_rank():
        return
    if settings:
        _change_keys(result.directory / layout.SCENARIO, settings)
    failures = try_to_publish(result._assessment)
    if layout.REPORT not in failures and (result.directory / layout.REPORT).exists():
        say(f"Report: {directory / layout.REPORT}")
    if failures:
        bad_input = any(isinstance(error, InputError) for error in failures.values())
        raise (InputError if bad_input else FootbridgeError)("\n".join(describe(failures)))


def _change_keys(file: Path, settings: list[str]) -> None:
    """Store the new keys, so that the folder's scenario, tables and report agree."""
    changes = dict(map(parse_setting, settings))
    for key, _, text in (setting.partition("=") for setting in settings):
        # A title such as 2030 is text, though TOML reads it as a number.
        if key == "report.title" and not isinstance(changes[key], str):
            changes[key] = text.strip()
    with reading(file):
        tables = tomllib.loads(read_text(file))
        for key in changes:
            if not key.startswith("report."):
                raise InputError(
                    "only keys of [report] can change after a run, as in report.person_weight=800. "
                    "For any other, run the event again.",
                    key,
                )
        keys = Scenario.read({"report": tables.get("report", {})}, changes).report
        with layout.replacing(file, durable=True) as draft:
            tomli_w.dump(tables | {"report": keys.model_dump(exclude_none=True)}, draft)
