"""Whether the run in a folder can be continued, and under which keys."""

import filecmp
from pathlib import Path
from typing import Any

from footbridge.errors import InputError
from footbridge.results import layout
from footbridge.results.opening import read_summary
from footbridge.results.own_scenario import stored_scenario, write_assessment_tables
from footbridge.scenario import Scenario
from footbridge.scenario.assessment_keys import ASSESSMENT_TABLES
from footbridge.scenario.file_keys import named_files
from footbridge.scenario.keys import NAMED_TABLES
from footbridge.scenario.plan_files import side_contents

# Keys that a resumed run may change, since they leave the crowd's course as it is.
FREE_KEYS = (
    "numerics.max_time",
    "output.checkpoint_interval",
    *(f"{t}." for t in ASSESSMENT_TABLES),
)


def finished_summary(folder: Path) -> dict[str, Any] | None:
    """The summary of a run that has completed."""
    summary = read_summary(folder) if (folder / layout.SUMMARY).exists() else None
    return summary if summary and summary["completed"] else None


def begun_in_format_1(folder: Path) -> bool:
    """Whether the run here was begun in format 1. Such a run never gets sections."""
    return (folder / layout.SUMMARY).exists() and read_summary(folder).get("sections") is None


def begun_with(folder: Path, scenario: Scenario, asked: Scenario) -> bool:
    """Whether a run was begun here. Refuses one with other keys, or files that have changed.

    `scenario` is `asked` with its defaults filled in. A default that the folder lacks is no change:
    an earlier release did not have the key.
    """
    if (stored := stored_scenario(folder)) is None:
        return False
    then, now = _flat(stored), _flat(scenario)
    files = {file.key for file in named_files(stored.written())}
    # In the order of the tables, so that a change is named before the defaults that follow from it.
    for key in then | _flat(asked):
        old, new = then.get(key), now.get(key)
        if key.startswith(FREE_KEYS):
            continue
        if key in files and isinstance(old, str) and isinstance(new, str):
            change = "" if filecmp.cmp(old, new, shallow=False) else "this file has changed"
            if side_contents(Path(old)) != side_contents(Path(new)):
                change = "a file that belongs with this Shapefile has changed"
        else:
            change = "" if old == new else f"this was {old!r} and is now {new!r}"
        if change:
            raise InputError(
                f"{change}, so the run in {folder} cannot continue. Resume with its own "
                f"{folder / layout.SCENARIO}, or start again with --force.",
                key,
            )
    return True


def judge_anew(folder: Path, scenario: Scenario) -> None:
    """Give a finished run the scenario's assessment tables, if they or their files differ."""

    def judged_by(own: Scenario) -> dict[str, Any]:
        tables = own.model_dump(include=set(ASSESSMENT_TABLES))
        for file in named_files(tables):
            file.table[file.field] = Path(file.path).read_bytes()
        return tables

    if (stored := stored_scenario(folder)) and judged_by(stored) != judged_by(scenario):
        for name in layout.PUBLISHED:
            (folder / name).unlink(missing_ok=True)
        write_assessment_tables(folder, scenario)


def _flat(scenario: Scenario) -> dict[str, Any]:
    """The values by their dotted keys."""
    flat: dict[str, Any] = {}

    def add(key: str, value: Any) -> None:
        depth = key.count(".")
        if not isinstance(value, dict) or (depth > 1 and key.endswith(".where")):
            flat[key] = value
            return
        if depth and "file" in value and key.endswith(".arrivals"):
            flat[key] = value.pop("file")  # as if the file stood alone
        elif value and (key in NAMED_TABLES or (depth == 2 and key.endswith(".to"))):
            flat[key] = ", ".join(value)  # a checkpoint holds them in this order
        for name, item in value.items():
            add(f"{key}.{name}", item)

    for name, table in scenario.model_dump(exclude_none=True).items():
        add(name, table)
    return flat
