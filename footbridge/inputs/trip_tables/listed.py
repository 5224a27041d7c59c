"""A list of groups, each with an origin, a destination and perhaps a time."""

from dataclasses import replace

import numpy as np

from footbridge.errors import InputError
from footbridge.inputs.counts import names
from footbridge.inputs.counts.figures import require
from footbridge.inputs.counts.request import Question, Request
from footbridge.inputs.counts.rows import label, labels, named_columns
from footbridge.inputs.counts.time_columns import content
from footbridge.inputs.sheet import Sheet
from footbridge.inputs.trip_tables.cells import (
    DESTINATION,
    LAYOUTS,
    ORIGIN,
    PEOPLE,
    Groups,
    headed,
    is_total,
    read_people,
)


def read_list(sheet: Sheet, request: Request) -> Groups:
    """A group for each row that has people."""
    origin, destination = (headed(sheet.header, known)[0] for known in (ORIGIN, DESTINATION))
    rows = [
        (line, cells)
        for line, cells in sheet.rows
        if not is_total(cells[origin] or cells[0]) and not is_total(cells[destination])
    ]
    sheet = replace(sheet, rows=rows)
    header = sheet.header
    held = {c: content(sheet, c) for c in range(len(header))}
    rest = [c for c in held if c not in (origin, destination) and held[c] != "nothing"]
    held |= {c: "date" for c in rest if held[c] != "clock" and names.only(header[c], names.DATE)}
    chosen = named_columns(sheet, request, "column")
    times = [
        c
        for c in rest
        if c not in chosen
        and (held[c] == "clock" or (names.is_time(sheet.header[c]) and held[c] != "date"))
    ]
    figures = [c for c in rest if c not in times and held[c] == "number"]
    figures = [c for c in figures if not names.is_aside(sheet.header[c])]
    column = chosen[0] if chosen else _people_column(sheet, figures, rest)
    if column in (origin, destination):
        raise InputError("trips.column names the ends. Name the people's column.", file=sheet.path)
    if names.period_of(sheet.header[column]):
        raise InputError(
            f"column {labels(sheet, [column])} holds rates. Give numbers of people, under a header "
            "such as `people`, and the seconds across which they come as trips.over.",
            file=sheet.path,
        )
    if not chosen and (unused := [c for c in figures if c != column]):
        request.warn(
            f"the figures in column {labels(sheet, unused)} were not used. If they are times, "
            "head them `time`; if they are the people, name them in trips.column."
        )
    if lacking := [line for line, cells in rows if cells[column].lower() in ("", "n/a")]:
        request.warn(f"rows without a figure count as nobody. The first is line {lacking[0]}.")
    people = read_people(sheet, column) if rows else np.zeros(0)
    sheet = replace(sheet, rows=[row for row, some in zip(rows, people, strict=True) if some])
    for side in (origin, destination) if sheet.rows else ():
        require(sheet, side, np.array(sheet.cells(side)) != "", "names no end. Fill in every row.")
    pairs = list(zip(sheet.cells(origin), sheet.cells(destination), strict=True))
    dates = [c for c in rest if held[c] == "date"] if times else []
    if len({*zip(pairs, *map(sheet.cells, dates + times), strict=True)}) < len(pairs):
        same = "origin, destination and time" if times else "origin and destination"
        request.warn(f"several rows have the same {same}, and were added.")
    how = f"a group in each row, with people from column {labels(sheet, [column])}"
    return Groups(pairs, people[people > 0], how, sheet if times else None, [*dates, *times])


def _people_column(sheet: Sheet, figures: list[int], rest: list[int]) -> int:
    named = [c for c in rest if names.has(sheet.header[c], PEOPLE)]
    named = [c for c in named if names.only(sheet.header[c], PEOPLE | {"of", "no"})] or named
    choices = named or [c for c in figures if not names.only(sheet.header[c], names.SERIAL)]
    if not choices:
        raise InputError(f"no column holds people. {LAYOUTS}", file=sheet.path)
    if choices[1:]:
        answers = ({"column": label(sheet, c)} for c in choices[:5])
        raise Question("several columns may hold the people. Write one of:", *answers)
    return choices[0]
