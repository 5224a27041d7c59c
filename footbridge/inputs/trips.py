"""Reads an origin-destination table into the arrivals of each pair of ends."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from footbridge.arrays import Floats
from footbridge.errors import InputError
from footbridge.inputs.counts import ClockReading, CountCurve
from footbridge.inputs.counts.curve import added
from footbridge.inputs.counts.figures import MAX_PEOPLE
from footbridge.inputs.counts.reading import MAX_TIME
from footbridge.inputs.counts.request import Question, Request, inline
from footbridge.inputs.counts.rows import file_rows, labels
from footbridge.inputs.counts.time_columns import content, find_time_columns
from footbridge.inputs.counts.times import read_times
from footbridge.inputs.moments import DAY, clock_reading
from footbridge.inputs.sheet import Sheet, UnclearNumberError
from footbridge.inputs.trip_tables.cells import Groups
from footbridge.inputs.trip_tables.layout import read_groups

# The keys of [trips] that can settle a doubt about the file.
READING_KEYS = {"sheet", "column", "time_unit", "date_order", "decimal"}


@dataclass(frozen=True)
class Trips:
    """The pairs that have people. Their curves share one clock; the first has the warnings."""

    curves: dict[tuple[str, str], CountCurve]  # by origin and destination
    note: str  # how the table was read


def read_trips(keys: Mapping[str, Any], key: str = "trips") -> Trips:
    """Read the validated keys of [trips], with its scale, over and start applied."""
    request = Request({name: value for name, value in keys.items() if value is not None}, key)
    try:
        return _read(request)
    except Question as question:
        raise _asked(request, question) from None
    except UnclearNumberError as error:
        problem = f"{error.problem} Or name the decimal mark:"
        raise _asked(request, Question(problem, {"decimal": "."}, {"decimal": ","})) from None
    except InputError as error:
        raise InputError(error.problem, error.key or f"{key}.file", request.get("file")) from None


def _asked(request: Request, question: Question) -> InputError:
    """The question, with the line under [trips] for each answer."""
    lines = [
        f"  {name} = {inline(value)}" if value is not None else f"  nothing for {name}"
        for answer in question.answers
        for name, value in answer.items()
        if name in READING_KEYS
    ]
    problem = f"{question.problem}\n" + "\n".join(lines)
    if not lines:
        problem = f"{question.problem.rpartition('. ')[0]}. Keep one column of times, as `time`."
    return InputError(problem, request.key, request.get("file"))


def _read(request: Request) -> Trips:
    groups = read_groups(*file_rows(request), request)
    scale, over, start = request.get("scale") or 1.0, request.get("over"), request.get("start")
    people = scale * groups.people
    if not 0 < (total := people.sum()) <= MAX_PEOPLE:
        raise InputError(
            f"the table adds up to {total:g} people. Give more than 0 and at most "
            f"{MAX_PEOPLE:,.0f}."
        )
    starts: Floats = np.zeros(len(people))
    ends, clock = None, None
    if groups.timed:
        starts, ends, clock = _times(groups, groups.timed, request)
    if ends is not None and over is not None:
        problem = "each row has its own start and end. Remove this key."
        raise InputError(problem, f"{request.key}.over")
    ends = starts + (over or 0.0) if ends is None else ends
    if isinstance(start, str):
        clock = clock_reading(start)
    elif start is not None:
        clock, starts, ends = None, starts + start, ends + start
    if ends.max() > MAX_TIME:
        raise InputError(f"the rows span {ends.max() // DAY:.0f} days. Keep those of one event.")
    rows = defaultdict(list)
    for row in np.flatnonzero(people):
        rows[groups.pairs[row]].append(row)
    for origin, destination in rows:
        if origin == destination:
            raise InputError(
                f"people go from {origin[:60]} to the same end, and so never cross the deck. Leave "
                "that figure out."
            )
    name, curves = Path(request.get("file")).name, {}
    warnings = [f"{name}: {warning}" for warning in request.warnings]
    for pair, own in rows.items():
        times, counts = added(starts[own], ends[own], people[own])
        curves[pair] = CountCurve(times=times, counts=counts, clock=clock, warnings=warnings)
        warnings = []
    first, last = starts.min(), ends.max()
    when = f"from {first:.7g} s to {last:.7g} s" if last > first else f"at once, at {first:.7g} s"
    details = "; ".join([groups.how, *request.notes, *[f"scaled by {scale:g}"] * (scale != 1)])
    pairs = f"{len(curves)} pair{'s' * (len(curves) > 1)} of ends"
    note = f"{name} was read as {details}: {round(total, 1):.10g} people in {pairs}, {when}."
    return Trips(curves, note)


def _times(
    groups: Groups, sheet: Sheet, request: Request
) -> tuple[Floats, Floats | None, ClockReading]:
    """Each group's start and, if it has one, its end, in s; and what the clock reads at 0 s."""
    used = groups.time_columns
    rows = [(line, [cells[c] for c in used]) for line, cells in sheet.rows]
    sheet = replace(sheet, header=[sheet.header[c] for c in used], rows=rows)
    # The key `column` counts the columns of the whole table.
    request = replace(request, table={k: v for k, v in request.table.items() if k != "column"})
    columns = find_time_columns(sheet, request, [content(sheet, c) for c in range(len(used))])
    line = read_times(sheet, request, columns, float(groups.people.sum()))
    starts = _within_a_day(line.starts) if line.form == "clock" else line.starts
    zero = float(starts.min()) if line.form in ("clock", "dated") else 0.0
    if line.form == "clock" and starts.max() >= DAY:
        request.warn(
            f"the rows were taken to run from {line.text(zero)} past midnight to "
            f"{line.text(float(starts.max()))}. If they do not, give their dates."
        )
    since = f", with {line.text(zero)} as 0 s" if zero else ""
    request.notes.append(f"{line.how} from column {labels(sheet, columns.used)}{since}")
    ends = None if line.ends is None else starts - zero + line.ends - line.starts
    return starts - zero, ends, line.reading(zero)


def _within_a_day(times: Floats) -> Floats:
    """Times of day in any order, as in a table sorted by origin, begin after their longest lull."""
    if (np.diff(times) >= 0).all() and np.ptp(times) < DAY:
        return times
    times = times % DAY
    distinct = np.unique(times)
    first = distinct[np.argmax(np.diff(distinct, prepend=distinct[-1] - DAY))]
    return times + DAY * (times < first)
