"""Reads the columns of times, whatever their form."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from footbridge.arrays import Floats
from footbridge.inputs.counts import names, numeric_times
from footbridge.inputs.counts.days import date_cells, is_readable, read_days
from footbridge.inputs.counts.figures import require
from footbridge.inputs.counts.request import Question, Request
from footbridge.inputs.counts.time_columns import TimeColumns
from footbridge.inputs.counts.timeline import Timeline
from footbridge.inputs.moments import DAY, Moment, is_moment, read_moment, split_range
from footbridge.inputs.sheet import Sheet, words

UNIT_NAMES = {"ms": "milliseconds", "s": "seconds", "min": "minutes", "h": "hours"}


def read_times(
    sheet: Sheet, request: Request, columns: TimeColumns, people: float | None
) -> Timeline:
    """The time of each row. `people` is what the counts add up to; None for a row per person."""
    ranges = _ranges(sheet.cells(columns.times[0])) if len(columns.times) == 1 else None
    if ranges:  # from here on, they are two columns
        (at,), pairs = columns.times, zip(sheet.rows, ranges, strict=True)
        rows = [(n, [*row[:at], start, *row[at + 1 :], end]) for (n, row), (start, end) in pairs]
        columns = replace(columns, times=[at, len(sheet.header)])
        sheet = replace(sheet, header=[*sheet.header, f"{sheet.header[at]} (end)"], rows=rows)
    dates = date_cells(sheet, columns.date) if columns.date else []
    if len({*dates}) == 1 and not is_readable(dates[0]):
        dates = []  # one day, whatever it is called
    if any(":" in cell or is_moment(cell) for cell in sheet.cells(columns.times[0])):
        line = _clock_times(sheet, request, columns, dates)
    else:
        line = _numbers(sheet, request, columns, dates, people)
    if line.ends is None:
        return line
    ends = line.ends
    if line.form != "plain":  # an interval may end after midnight
        ends = ends + DAY * ((ends < line.starts - DAY / 2) & (ends > line.starts - DAY))
        order = np.argsort(line.starts)
        gaps = {*(line.starts[order][1:] - ends[order][:-1])}
        if ranges and gaps in ({1.0}, {60.0}):  # 17:00 to 17:14 takes in its last minute
            ends = ends + gaps.pop()
    require(sheet, columns.times[1], ends >= line.starts, "is before its start. Mend the row.")
    return replace(line, ends=ends)


def _ranges(cells: list[str]) -> list[tuple[str, str]] | None:
    ranges = []
    for cell in cells:
        if not (pair := split_range(cell)):
            return None
        ranges.append(pair)
    if len({start for start, _ in ranges}) < len({*ranges}) and ":" not in cells[0]:
        return None  # 06-21 and 06-22 are no ranges
    if not all(map(read_moment, cells)):
        return ranges
    # 04:00-05:00 may also be a time with its offset from UTC, but offsets hardly vary.
    sides = zip(*ranges, strict=True)
    starts, ends = ({m.seconds() for c in side if (m := read_moment(c))} for side in sides)
    undated = len(starts) == len(ends) and not any(m and m.date for m in map(read_moment, cells))
    return ranges if len(ends) > 2 or undated or len(starts & ends) == len(starts) - 1 > 0 else None


def _clock_times(sheet: Sheet, request: Request, at: TimeColumns, dates: list[str]) -> Timeline:
    moments = [_moments(sheet, column) for column in at.times]
    stopwatch = _is_stopwatch(sheet, request, at.times[0], moments[0], bool(dates))
    seconds = [np.array([m.seconds(stopwatch) for m in column]) for column in moments]
    if stopwatch:
        return _timeline(seconds, "stopwatch", "minutes and seconds")
    if any(m.date for m in moments[0]):
        own = [m.date for m in moments[0]]
        texts = own + [
            end.date or day for e in moments[1:] for end, day in zip(e, own, strict=True)
        ]
        twice = replace(sheet, rows=sheet.rows * len(moments))
        days, order = read_days(twice, request, at.times[0], texts)
        seconds = list(np.array(seconds) + days.reshape(len(moments), -1))
        line = _timeline(seconds, "dated", "clock times", order)
    elif names.has(sheet.header[at.times[0]], {"elapsed"}):
        return _timeline(seconds, "stopwatch", "elapsed times")
    else:
        line = _on_days(sheet, request, at, dates, seconds, "clock times")
    if all(m.offset is None for m in moments[0]):
        return line
    offsets = [np.array([m.offset or 0.0 for m in column]) for column in moments]
    last = offsets[-1] if any(m.offset is not None for m in moments[-1]) else offsets[0]
    ends = None if line.ends is None else line.ends - last
    return replace(line, starts=line.starts - offsets[0], ends=ends, offsets=offsets[0], zoned=True)


def _moments(sheet: Sheet, column: int) -> list[Moment]:
    moments = [read_moment(cell) for cell in sheet.cells(column)]
    good = np.array([m is not None and not (m.date and m.first > 47) for m in moments])
    require(sheet, column, good, "is not a clock time. Write it as in 17:45:00, or remove the row.")
    return [moment for moment in moments if moment]


def _is_stopwatch(
    sheet: Sheet, request: Request, column: int, moments: list[Moment], dated: bool
) -> bool:
    """Whether 01:30 is a minute and a half."""
    if any(m.third is not None or m.half or m.date for m in moments):
        return False
    if request.get("time_unit") in ("hh:mm", "mm:ss"):
        return bool(request.get("time_unit") == "mm:ss")
    named = set(words(sheet.header[column]))
    if named & {"hh", "h", "hour", "hours", "clock", "day", "uhrzeit", "heure", "stunde"}:
        return False
    if "ss" in named or {"min", "sec"} <= named or {"min", "s"} <= named:
        return True
    late = max(m.first for m in moments) > 24
    if any("." in cell or "," in cell for cell in sheet.cells(column)):
        return True
    # Timetables go on past midnight as 24:30 and 25:00, and stopwatches start near 0.
    if late and (min(m.first for m in moments) < 4 or max(m.first for m in moments) > 29):
        return True
    elapsed = bool(named & {"elapsed", "min", "minutes"})
    if late or elapsed or (moments[0].first == 0 and not dated):
        doubt = "may be hours and minutes, or minutes and seconds. Write one of:"
        problem = sheet.mistake(len(moments) - 1, column, doubt).problem
        raise Question(problem, {"time_unit": "hh:mm"}, {"time_unit": "mm:ss"})
    return False


def _numbers(
    sheet: Sheet, request: Request, at: TimeColumns, dates: list[str], people: float | None
) -> Timeline:
    first, name = at.times[0], sheet.header[at.times[0]]
    values = [np.array(sheet.numbers(column)) for column in at.times]
    for column, numbers in zip(at.times, values, strict=True):
        require(sheet, column, numbers >= 0, "is negative. Count time from the event's start.")
        require(sheet, column, numbers < 1e20, "is too large for a time. Check it.")
    unit = request.get("time_unit") or numeric_times.stated_unit(sheet, at.times)
    if unit == "mm:ss":
        raise Question("the times are plain numbers, not mm:ss. Write:", {"time_unit": None})
    pairs = list(zip(at.times, values, strict=True))
    stamps = [numeric_times.dated_seconds(name, sheet.cells(c), v, unit) for c, v in pairs]
    if len(read := [s for s in stamps if s is not None]) == len(pairs):
        if unit == "days" and values[0].min() <= 366:
            return _on_days(sheet, request, at, dates, read, "fractions of a day")
        return _timeline(read, "dated", "dates as numbers")
    hourly = len({*dates}) > 1 or any(names.has(title, {"hourly"}) for title in sheet.header)
    hours = values[0].max() <= 24 and not (values[0] % 1).any()
    if unit == "h" and not request.get("time_unit"):
        if values[0].max() >= 100 and numeric_times.may_be_packed([], values[0], True):
            problem = f"{values[0].max():g} may be a clock time, or so many hours. Write one of:"
            raise Question(problem, {"time_unit": "hh:mm"}, {"time_unit": "h"})
        if hours and words(name) in (["hour"], ["hour", "of", "day"]) and values[0][0] >= 5:
            unit = "hour of day"
    if (unit == "h" and (dates or at.minute)) or (unit is None and dates and hourly and hours):
        unit = "hour of day"
    if unit in ("hour of day", "hh:mm"):
        seconds = [numeric_times.clock_seconds(sheet, c, v, unit) for c, v in pairs]
        for column in at.minute:
            minutes = np.array(sheet.numbers(column))
            require(sheet, column, (minutes >= 0) & (minutes <= 60), "is no minute of an hour.")
            seconds[0] += 60 * minutes
        from_one = len(pairs) == 1 and (values[0].min(), values[0].max()) == (1, 24)
        if from_one and request.get("time_marks") is None and not names.has(name, names.END):
            request.warn("hours 1 to 24 were taken as each row's start.", time_marks="end")
        return _on_days(sheet, request, at, dates, seconds, "times of day")
    unix = [numeric_times.unix_seconds(numbers, unit) for numbers in values]
    if len(read := [s for s in unix if s is not None]) == len(pairs):
        line = _timeline(read, "dated", "Unix times, in UTC")
        return replace(line, offsets=np.zeros(len(line.starts)), zoned=True)
    if unit is None:
        numeric_times.require_seconds(sheet, request, first, values[0], people, bool(dates))
    length, how = numeric_times.UNITS[unit or "s"], f"times in {UNIT_NAMES[unit or 's']}"
    seconds = [length * numbers for numbers in values]
    if len({*dates}) > 1 and seconds[0].max() <= DAY and (np.diff(seconds[0]) <= 0).any():
        return _on_days(sheet, request, at, dates, seconds, f"{how} since midnight")
    return replace(_timeline(seconds, "plain", how), unit=length if unit else None)


def _on_days(
    sheet: Sheet, request: Request, at: TimeColumns, dates: list[str], clock: list[Floats], how: str
) -> Timeline:
    """Times of day, on their dates. Without those, a step back of over 12 h passes midnight."""
    passed = DAY * np.cumsum([0, *(now < before - DAY / 2 for before, now in pairwise(clock[0]))])
    if not dates:
        return _timeline([seconds + passed for seconds in clock], "clock", how)
    days, order = read_days(sheet, request, at.date[-1], dates)
    # An evening's sheet may keep its date after midnight. A whole day out of order does not.
    onward = clock[0] + passed
    if not np.ptp(days) and (np.diff(onward) >= 0).all() and np.ptp(onward) < 0.75 * DAY:
        days = days + passed
    return _timeline([seconds + days for seconds in clock], "dated", how, order)


def _timeline(times: list[Floats], form: str, how: str, order: str | None = None) -> Timeline:
    how += f", dates with the {order}" if order else ""
    return Timeline(times[0], times[1] if times[1:] else None, form, how, order=order)
