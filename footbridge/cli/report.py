"""`footbridge report`."""

import tomllib
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from footbridge.assessment.clock import Clock
from footbridge.assessment.supports import renew_note, supports
from footbridge.cli.printing import say, say_remarks, say_rows
from footbridge.errors import FootbridgeError, InputError
from footbridge.inputs.text import read_text
from footbridge.parallel.launcher import launched_rank, one_thread_each
from footbridge.report.publishing import describe, try_to_publish
from footbridge.report.summary_rows import verdict_rows
from footbridge.report.vibration_rows import vibration_rows
from footbridge.result import load
from footbridge.results import layout
from footbridge.results.opening import reading
from footbridge.results.own_scenario import write_assessment_tables
from footbridge.scenario import Scenario
from footbridge.scenario.assessment_keys import ASSESSMENT_TABLES
from footbridge.scenario.file_keys import anchored
from footbridge.scenario.reading import parse_setting

if TYPE_CHECKING:
    from footbridge.assessment.figures import Assessment

Directory = Annotated[Path, typer.Argument(metavar="DIR", help="A folder that `run` wrote.")]


def report(
    directory: Directory,
    settings: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="TABLE.KEY=VALUE",
            help="Change a key of report, criteria, structure, walkers or guides; may be repeated.",
        ),
    ] = None,
) -> None:
    """Write report.html, the pictures and the load tables of a result."""
    one_thread_each()
    result = load(directory)
    if launched_rank():
        return
    if settings:
        _change_keys(result._assessment, settings)
        result = load(directory)
    failures = try_to_publish(result._assessment)
    if layout.REPORT not in failures and (result.directory / layout.REPORT).exists():
        if not failures:
            assessment, vibration = result._assessment, result.vibration
            clock = Clock.of(result.summary)
            rows = verdict_rows(assessment.verdict(), clock)
            if rows := rows + vibration_rows(vibration, clock):
                say_rows(rows)
            notes = vibration["notes"] if vibration else ()
            cautions = vibration["warnings"] if vibration else []
            say_remarks([*assessment.warnings(), *cautions], notes)
        say(f"Report: {directory / layout.REPORT}")
    if failures:
        bad_input = any(isinstance(error, InputError) for error in failures.values())
        raise (InputError if bad_input else FootbridgeError)("\n".join(describe(failures)))


def _change_keys(run: "Assessment", settings: list[str]) -> None:
    """Store the new keys, so that the folder's scenario, tables and report agree."""
    file = run.directory / layout.SCENARIO
    changes = dict(map(parse_setting, settings))
    for key, _, text in (setting.partition("=") for setting in settings):
        # A title such as 2030 is text, though TOML reads it as a number.
        if key == "report.title" and not isinstance(changes[key], str):
            changes[key] = text.strip()
    with reading(file):
        tables = tomllib.loads(read_text(file))
        for key in changes:
            if key.partition(".")[0] not in ASSESSMENT_TABLES:
                raise InputError(
                    "only keys of [report], [criteria] and [structure], or of [walkers] and "
                    "[guides], can change after a run, as in report.person_weight=800. For any "
                    "other, run the event again.",
                    key,
                )
        own = {name: tables.get(name, {}) for name in ASSESSMENT_TABLES}
        keys = Scenario.read(anchored(own, run.directory), changes)
        supports(keys.structure, run.summary["deck"]["length"])  # refuses misplaced spans
        if keys.structure.has_modes and run.record is not None:
            from footbridge.structure.building import build_structure

            run.judged_by = keys  # the stored ones may be what is being mended
            axis = run.samples.segments.axis
            build_structure(keys.structure, axis)  # refuses bad modes before they are stored
        write_assessment_tables(run.directory, keys)
        renew_note(run.directory, keys.structure)
