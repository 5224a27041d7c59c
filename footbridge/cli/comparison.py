"""What `sweep` and `search` print of their options."""

from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

from footbridge.assessment.clock import lasting
from footbridge.cli.printing import say, say_remarks
from footbridge.results.layout import REPORT
from footbridge.studies.labels import shown
from footbridge.studies.sweep.folder import ANSWER, TABLE
from footbridge.studies.sweep.option import motion_cell, motion_labels, same_crowd
from footbridge.studies.sweep.result import Sweep

COLUMNS: dict[str, tuple[str, Callable[[Any], str]]] = {
    "verdict": ("verdict", str),
    "level_of_service": ("worst\nlevel", str),
    "peak_density": ("peak\n(1/m²)", "{:.2f}".format),
    "overloaded_at": ("over-\nloaded", lambda _: "YES"),
    "peak_queue": ("queue\noff deck", "{:,.0f}".format),
    "longest_wait": ("wait\noff deck", lasting),
    "peak_load": ("load\n(kN)", "{:,.0f}".format),
    "event_time": ("event\ntime (s)", "{:.1f}".format),
    "peak_on_deck": ("peak on\ndeck", "{:.0f}".format),
    "steady_flow": ("flow\n(1/s)", "{:.2f}".format),
    "delta_rho": ("δρ", "{:z.2f}".format),
    "status": ("status", str),
}
MOTION_HEADINGS = {
    "vertical_acceleration": "vertical\n(m/s²)",
    "lateral_acceleration": "lateral\n(m/s²)",
    "lock_in": "lock-in\nratio",
}
MOST_ROWS, MOST_REMARKS = 40, 5


def say_comparison(result: Sweep, folder: Path, failures: list[str], told: set[str]) -> None:
    """The table, the warnings, the answer and the files. `told` are messages already given."""
    options, answer = result._options, result._answer
    _say_tables([*result._axes], result._rows)
    missed = [option for option in options if option.status != "completed"]
    warned = [option for option in options if option.warnings and option.status == "completed"]
    ran = [option for option in options if option.summary]
    remarks = [f"Case {o.case.number}: {o.message}" for o in missed if o.message not in told]
    remarks += [f"Case {o.case.number}: {' '.join(o.warnings)}" for o in warned[:1]]
    notes = [
        f"Case {first.case.number}: " * any(note not in o.notes for o in ran) + note
        for first in ran[:1]
        for note in first.notes
    ]
    say_remarks([*remarks[:MOST_REMARKS], *failures, *answer.warnings], notes)
    more = f", {len(warned)} with a warning" * bool(warned)
    say(f"{len(options) - len(missed)} of {len(options)} completed{more}.")
    say(answer.headline)
    for detail in answer.details:
        say(f"  {detail}")
    names = [n for n in (REPORT, ANSWER, TABLE, *result._charts()) if (folder / n).exists()]
    say(f"Results: {folder} ({', '.join(names)})")


def _say_tables(keys: list[str], rows: list[dict[str, Any]]) -> None:
    """Vibration has a table of its own, since one for all the figures would be too wide."""
    listed, motion = rows[:MOST_ROWS], motion_labels(rows)
    names = [name for name in COLUMNS if any(row[name] not in (None, "") for row in rows)]

    def columns(wanted: Collection[str]) -> dict[str, list[str]]:
        return {
            heading: ["" if row[name] in (None, "") else form(row[name]) for row in listed]
            for name, (heading, form) in COLUMNS.items()
            if name in names and name in wanted
        }

    cases = {
        key.replace(".", ".\n", 1) if motion else key: [shown(row[key]) for row in listed]
        for key in ("case", *keys)
    }
    if not motion:
        _say_table(cases | columns(names))
    else:
        moving = {MOTION_HEADINGS[n]: [motion_cell(row, n) for row in listed] for n in motion}
        _say_table(cases | columns({"verdict"}) | moving | columns({"status"}))
        if not same_crowd(keys):
            say("")
            _say_table({"case": cases["case"]} | columns({*names} - {"verdict", "status"}))
    if len(rows) > MOST_ROWS:
        say(f"  … and {len(rows) - MOST_ROWS} more")


def _say_table(columns: dict[str, list[str]]) -> None:
    from rich.console import Console
    from rich.table import Column, Table

    table = Table(*(Column(heading, justify="right") for heading in columns), box=None)
    for cells in zip(*columns.values(), strict=True):
        table.add_row(*cells)
    console = Console(width=1000, markup=False, emoji=False, color_system=None)
    with console.capture() as captured:
        console.print(table)
    say(captured.get().rstrip())
