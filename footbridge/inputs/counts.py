"""Counts of people through time, for arrivals and for calibration."""

from pathlib import Path

import numpy as np

from footbridge.arrays import Floats
from footbridge.errors import InputError
from footbridge.inputs.count_columns import END, Columns, find_columns, is_known
from footbridge.inputs.sheet import Sheet, read_sheet, words
from footbridge.inputs.times import read_times

MAX_PEOPLE = 1e7
MAX_TIME = 1e7  # s
LULL = 3  # a gap of more than this many usual steps is a lull whose rows were left out
TIMETABLE_GAP = 120.0  # s

type Curve = tuple[Floats, Floats, str]


def read_counts(path: Path | str) -> Curve:
    """Times (s, never falling), cumulative people from 0, and a note on how they were read.

    The count is linear between rows, and jumps where two times are equal.
    """
    sheet = read_sheet(Path(path), is_known)
    columns = find_columns(sheet)
    read, clock = read_times(sheet, columns.times)
    times = np.array(read)
    for column, values in zip(columns.times, times, strict=True):
        _require(sheet, column, values >= 0, "is negative. Count time from the event's start.")
        _require(sheet, column, values <= MAX_TIME, f"is beyond {MAX_TIME:,.0f} s. Check its unit.")
    when, count, how = _curve(sheet, columns, times)
    if not 0 < count[-1] <= MAX_PEOPLE:
        raise InputError(
            f"read as {how}, the counts add up to {count[-1]:g} people. Give more than 0 and at "
            f"most {MAX_PEOPLE:,.0f}.",
            file=path,
        )
    if count[0] > 0:
        when, count = np.r_[when[0], when], np.r_[0, count]
    total = f"{round(count[-1], 1):.10g} people from {when[0]:g} s to {when[-1]:g} s"
    return when, count, f"{sheet.path.name} was read as {how} ({clock}): {total}."


def _curve(sheet: Sheet, columns: Columns, times: Floats) -> Curve:
    starts, kind = times[0], columns.kind
    one_each = np.arange(1.0, len(starts) + 1)
    if columns.people is None:
        return np.sort(starts), one_each, "one row per person"
    people = np.array(sheet.numbers(columns.people, whole=kind != "rate"))
    _require(sheet, columns.people, people >= 0, "is negative. Give 0 or more people.")
    _require(sheet, columns.people, people <= 1e3 * MAX_PEOPLE, "is too many people. Check it.")
    if kind == "plain" and len(people) >= 5 and np.array_equal(np.sort(people), one_each):
        serial = words(sheet.header[columns.people]) in (["n"], ["number"])
        if serial or (len(people) >= 20 and np.array_equal(people, one_each)):
            return np.sort(starts), one_each, "one row per person"
    if len(times) == 2:
        _require(sheet, columns.times[1], times[1] >= starts, "is before its start. Mend the row.")
    if len(times) == 1 or kind == "cumulative":
        ordered = np.diff(starts, prepend=0) >= 0
        _require(sheet, columns.times[0], ordered, "is before the row above. Sort rows by time.")
        kind = _settled(sheet, columns.people, kind, starts, people)
    if kind == "cumulative":
        rising = np.diff(people, prepend=0) >= 0
        cure = 'A cumulative count cannot fall: mend it, or name the column "per interval".'
        _require(sheet, columns.people, rising, f"is less than the row above. {cure}")
        when = times[-1]
        if people[0] > 0 and when[0] > 0 and len(when) > 1:  # they came in the step before
            when, people = np.r_[max(0, 2 * when[0] - when[1]), when], np.r_[0, people]
        return when, people, "cumulative counts"
    if kind == "batch":
        return *_added(starts, starts, people), "groups that each arrive at once"
    if len(times) == 2:
        ends, how = times[1], "between each row's start and end"
    elif len(set(starts)) == 1:
        raise InputError("one time gives no interval. Add a row where it ends.", file=sheet.path)
    elif END & {*words(sheet.header[columns.times[0]])}:
        first = max(0, starts[0] - _steps(starts)[0])
        starts, ends, how = np.r_[first, starts[:-1]], starts, "up to each row's time"
    else:
        ends, how = _ends(starts, people, lulls=kind not in ("rate", "interval"))
    if kind == "rate":
        people = people * (ends - starts) / columns.period
        return *_added(starts, ends, people), f"people per {columns.period:g} s, {how}"
    return *_added(starts, ends, people), f"counts per interval, spread {how}"


def _settled(sheet: Sheet, column: int, kind: str, times: Floats, people: Floats) -> str:
    """What a column such as "count" holds, where its figures leave no doubt."""
    if kind not in ("plain", "total", "arrivals"):
        return kind
    rises = np.diff(people)
    # Counts per interval do not rise this often without ever falling, except in a steady ramp.
    telling = kind == "plain" and (rises > 0).sum() >= 8 and np.ptp(rises) > 1e-9
    if (kind == "total" or telling) and rises.any() and (rises >= 0).all():
        return "cumulative"
    # One slip in a running total must not turn it into counts per interval.
    nearly = len(rises) >= 5 and (rises > 0).mean() >= 0.8 and people[-1] == people.max()
    if kind != "arrivals" and rises.any() and ((rises >= 0).all() or nearly):
        name = f"column {sheet.header[column][:40]!r}" if sheet.header[column] else "the count"
        raise InputError(
            f"{name} keeps rising, so it may be a running total ({people[-1]:g} people) or the "
            f"people of each row ({people.sum():g} in all). Say which in the header: write "
            '"time,cumulative", "time,per interval", or "time,batch" for groups that come at once.',
            file=sheet.path,
        )
    steps = _steps(times)
    if not len(steps):
        return "batch"
    regular = len(steps) > 1 and np.allclose(steps / steps.min(), np.round(steps / steps.min()))
    binned = regular and np.isclose(steps, steps.min()).mean() > 0.5
    return "batch" if people.all() and steps.min() >= TIMETABLE_GAP and not binned else kind


def _steps(times: Floats) -> Floats:
    return np.diff(np.unique(times))


def _ends(starts: Floats, people: Floats, lulls: bool) -> tuple[Floats, str]:
    """Each row lasts until the next time, and the last as long as the one before."""
    distinct, row_time = np.unique(starts, return_inverse=True)
    steps, how = np.diff(distinct), "from each row's time to the next"
    usual = np.sort(steps)[(len(steps) - 1) // 2]
    closed = np.bincount(row_time, people)[1:] == 0
    left_out = (steps > LULL * usual) & ~closed & lulls
    if (left_out & (np.bincount(row_time, people)[:-1] > 0)).any():
        steps, how = np.where(left_out, usual, steps), f"{how}, or over {usual:g} s before a lull"
        return (distinct + np.r_[steps, usual])[row_time], how
    last = min(steps[-1], usual) if lulls and left_out[-1] else steps[-1]
    return np.r_[distinct[1:], distinct[-1] + last][row_time], how


def _added(starts: Floats, ends: Floats, people: Floats) -> tuple[Floats, Floats]:
    """The cumulative count of groups that each arrive evenly from a start to an end."""
    starts, ends, people = (values[people > 0] for values in (starts, ends, people))
    if not len(people):
        return np.zeros(1), np.zeros(1)
    when, place = np.unique(np.r_[starts, ends].round(9), return_inverse=True)
    first, last = np.split(place, 2)
    sudden, size = first == last, len(when)
    rate = np.divide(people, when[last] - when[first], out=np.zeros(len(people)), where=~sudden)
    flow = np.cumsum(np.bincount(first, rate, size) - np.bincount(last, rate, size))
    busy = np.cumsum(np.bincount(first, minlength=size) - np.bincount(last, minlength=size)) > 0
    spread = np.r_[0, (np.maximum(flow, 0) * busy)[:-1] * np.diff(when)]
    jump = np.bincount(first, people * sudden, size)
    count = np.cumsum(np.c_[spread, jump].ravel()).round(9)
    keep = np.c_[np.ones(size, bool), jump > 0].ravel()
    return np.repeat(when, 2)[keep], count[keep]


def _require(sheet: Sheet, column: int, good: np.ndarray, problem: str) -> None:
    if not good.all():
        raise sheet.mistake(int(np.argmin(good)), column, problem)
