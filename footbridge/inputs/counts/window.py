"""The part of a file that `from`, `to` and `busiest` choose."""

import math
from typing import Any

import numpy as np

from footbridge.arrays import Floats
from footbridge.inputs.counts.request import Question, Request, inline
from footbridge.inputs.counts.timeline import EPOCH, Timeline, usual_step
from footbridge.inputs.dates import ORDERS, read_date
from footbridge.inputs.moments import DAY, read_moment
from footbridge.inputs.numbers import readings

WHOLE = {"from": None, "to": None}


def read_window(line: Timeline, request: Request) -> tuple[float, float]:
    """The times from which, and before which, people are taken; infinite where not given."""
    low = -math.inf if request.get("from") is None else _bound(line, request, "from", None)
    if request.get("to") is None:
        return low, math.inf
    high = _bound(line, request, "to", low if low > -math.inf else None)
    if high <= low:
        problem = f"`to`, {line.text(high)}, is not after `from`. Give a later one, or none:"
        raise Question(problem, {"to": None})
    return low, high


def arrived_before(when: Floats, count: Floats, times: Any) -> Floats:
    """The cumulative count just before `times`, so without a group that comes at that moment."""
    after = np.searchsorted(when, times, "left")
    left, right = np.clip(after - 1, 0, len(when) - 1), np.clip(after, 0, len(when) - 1)
    gap = when[right] - when[left]
    share = np.clip(times - when[left], 0, gap) / np.where(gap > 0, gap, 1)
    return np.where(after == 0, 0, count[left] + share * (count[right] - count[left]))


def busiest(when: Floats, count: Floats, length: float, low: float, high: float) -> float:
    """The start of the `length` seconds, between `low` and `high`, in which most people come.

    The number is linear in the start between rows, so it peaks where either end meets a row.
    """
    earliest = max(low, when[0])
    starts = np.clip(np.r_[when, when - length], earliest, max(earliest, high - length))
    ends = np.minimum(starts + length, high)
    people = arrived_before(when, count, ends) - arrived_before(when, count, starts)
    return float(starts[np.argmax(people.round(6))])


def cut(when: Floats, count: Floats, low: float, high: float) -> tuple[Floats, Floats]:
    """The curve from `low` to just before `high`, counted from 0."""
    inside = (when >= low) & (when < high)
    first = [low] if when[0] < low <= when[-1] and low not in when else []
    last = [high] if when[0] < high <= when[-1] else []
    edges = arrived_before(when, count, np.array([low, high]))
    counts = np.r_[edges[: len(first)], count[inside], edges[1:][: len(last)]] - edges[0]
    return np.r_[first, when[inside], last], counts.round(9)


def _bound(line: Timeline, request: Request, key: str, after: float | None) -> float:
    value, first = request.get(key), float(line.starts.min())
    if not isinstance(value, str):
        return float(value) + (0 if line.form == "plain" else first)
    moment = read_moment(value.strip())
    if moment is None and readings(value):
        problem = f"{key} = {inline(value)} is no clock time. If it is in seconds, write:"
        raise Question(problem, {key: next(iter(readings(value).values()))})
    clockless = line.form == "plain" and line.unit != 3600
    if moment is None or clockless or (moment.date and line.form != "dated"):
        raise Question(
            f"{key} = {inline(value)} is not a time like the file's, which run from "
            f"{line.text(first)} to {line.text(float(line.starts.max()))}. Write, for instance:",
            {key: line.bound(first) if key == "from" else None},
        )
    if line.form in ("plain", "stopwatch"):
        return moment.seconds(line.how == "minutes and seconds" and moment.third is None)
    if not moment.date:
        return _time_of_day(line, key, moment.seconds(), after)
    orders = [line.order] if line.order else list(ORDERS)[:2]
    days = sorted({day for order in orders if (day := read_date(moment.date, order))})
    if len(days) != 1:
        raise Question(
            f"the date in {key} = {inline(value)} is unclear. Write the year first, as in:",
            *({key: value.replace(moment.date, str(day))} for day in days),
            *[{key: line.bound(first) if key == "from" else None}] * (not days),
        )
    wall = (days[0] - EPOCH.date()).days * DAY + moment.seconds()
    if key == "to" and not moment.timed:
        if line.time_at(wall) > (first if after is None else after):
            raise Question(
                f"to = {inline(value)} may mean the end of that day, or its start. Write one of:",
                *({key: f"{days[0]} {hour}"} for hour in ("24:00", "00:00")),
            )
        wall += DAY
    return wall - moment.offset if moment.offset is not None and line.zoned else line.time_at(wall)


def _time_of_day(line: Timeline, key: str, clock: float, after: float | None) -> float:
    """The next such time `after` another; or else the only one that the file reaches."""
    if after is not None:
        wall = line.wall_at(after)
        return line.time_at(wall + ((clock - wall) % DAY or DAY))
    first = line.wall_at(float(line.starts.min()))
    last = line.wall_at(float(line.starts.max())) + usual_step(line.starts)
    earliest = first + (clock - first) % DAY
    earliest += DAY * (key == "to" and earliest == first)
    if earliest + DAY < last + (key == "to") and line.form == "dated":
        raise Question(
            f"the file has several days, so `{key}` needs a date, as in:",
            {key: line.bound(line.time_at(earliest))},
        )
    # A start that the file does not reach is nearer its beginning or its end.
    before = key == "from" and earliest - last > first - (earliest - DAY)
    return line.time_at(earliest - DAY * before)
