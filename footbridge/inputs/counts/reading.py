"""Reads the value of `arrivals`, or of calibration's `counts`, when it names a file."""

import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from footbridge.errors import InputError
from footbridge.inputs.counts.count_curve import CountCurve
from footbridge.inputs.counts.figures import MAX_PEOPLE
from footbridge.inputs.counts.request import Question, Request
from footbridge.inputs.counts.rows import labels, read_rows
from footbridge.inputs.counts.tally import Rows, Tally
from footbridge.inputs.counts.window import WHOLE, busiest, cut
from footbridge.inputs.moments import DAY
from footbridge.inputs.sheet import UnclearNumberError

MAX_TIME = 1e7  # s


def read_counts(
    source: str | os.PathLike[str] | Mapping[str, Any], key: str = "crowd.arrivals"
) -> CountCurve:
    """Read a path, or a validated table of keys with a `file`. Messages name it as `key`."""
    table = dict(source) if isinstance(source, Mapping) else {"file": os.fspath(source)}
    request = Request(table, key)
    try:
        return _read(request)
    except Question as question:
        raise request.error(question) from None
    except UnclearNumberError as error:
        problem = f"{error.problem} Or name the decimal mark:"
        raise request.error(Question(problem, {"decimal": "."}, {"decimal": ","})) from None
    except InputError as error:
        raise InputError(error.problem, key, error.file) from None


def _read(request: Request) -> CountCurve:
    rows = Rows(read_rows(request), request)
    tally, line = rows.tally(), rows.line
    low, high = _window(rows, tally)
    if tally.kind == "person":
        when = np.sort(rows.times[(rows.times >= low) & (rows.times < high)])
        count = np.arange(1.0, len(when) + 1)
    elif tally.kind == "cumulative":  # a total that is read at `to` has those who came by then
        when, count = cut(tally.when, tally.count, low, np.nextafter(high, math.inf))
        when = np.minimum(when, high)
    else:
        when, count = cut(tally.when, tally.count, low, high)
        kept = np.argmax(count) + 1 if len(count) else 0  # a lull at the end adds nothing
        when, count = when[:kept], count[:kept]
    scale = request.get("scale") or 1.0
    total = scale * count[-1] if len(count) else 0.0
    start = max(low, 0.0 if line.form == "plain" else min(tally.first, 0.0))
    _require_one_event(rows, tally, total, when[-1] - start if total else 0.0)
    if count[0] > 0:
        when, count = np.r_[when[0], when], np.r_[0, count]
    when, name = np.maximum(when - start, 0), Path(request.get("file")).name
    for change in (time for time in line.changes if low <= time - rows.zero < high):
        request.warn(
            f"the rows show that the clocks changed at {line.text(change)}, which was allowed for.",
            time_zone="UTC",
        )
    zero = f", with {line.text(start + rows.zero)} as 0 s" if start or line.form != "plain" else ""
    used = [f"times from column {labels(rows.sheet, rows.at.used)}"]
    used += [f"people from column {labels(rows.sheet, rows.columns)}"] * bool(rows.columns)
    used += [*request.notes, *[f"scaled by {scale:g}"] * (scale != 1)]
    return CountCurve(
        times=when,
        counts=scale * count,
        note=f"{name} was read as {tally.how} ({line.how}{zero}): {round(total, 1):.10g} people "
        f"from {when[0]:.7g} s to {when[-1]:.7g} s. T{'; '.join(used)[1:]}.",
        warnings=[f"{name}: {warning}" for warning in request.warnings],
        clock=line.reading(start + rows.zero),
    )


def _window(rows: Rows, tally: Tally) -> tuple[float, float]:
    """The window, narrowed to its busiest part if that is asked for."""
    request, low, high = rows.request, rows.low, rows.high
    short = -math.inf < low < tally.first or tally.last < high < math.inf
    if length := request.get("busiest"):
        low = busiest(tally.when, tally.count, length, low, min(high, tally.last + _instant(tally)))
        high = min(low + length, high)
        short = min(tally.last, rows.high) - max(tally.first, rows.low) < length
        request.notes.append(f"the busiest {length:g} s")
    if short and tally.kind not in ("person", "batch"):
        request.warn(f"the rows {_reach(rows, tally)}, which is less than the time asked for.")
    return low, high


def _instant(tally: Tally) -> float:
    """A window must reach past a group's time to hold it."""
    return math.inf if tally.kind in ("person", "batch") else 0.0


def _reach(rows: Rows, tally: Tally) -> str:
    first, last = (rows.line.text(time + rows.zero) for time in (tally.first, tally.last))
    return f"run from {first} to {last}"


def _require_one_event(rows: Rows, tally: Tally, total: float, duration: float) -> None:
    request, line = rows.request, rows.line
    hour = {**WHOLE, "busiest": 3600}
    if not total and tally.count[-1]:
        problem = f"nobody comes between `from` and `to`. The rows {_reach(rows, tally)}. Write:"
        raise Question(problem, hour)
    if duration > MAX_TIME:
        start = busiest(tally.when, tally.count, 3600, -math.inf, math.inf) + rows.zero
        start = line.time_at(line.wall_at(start) // DAY * DAY)
        day = {"from": line.bound(start), "to": line.bound(start + DAY), "busiest": None}
        raise Question(
            f"the rows {_reach(rows, tally)}, and those used span {duration // DAY:.0f} days. "
            + ("Check the unit of time, or keep" if line.form == "plain" else "Keep")
            + " the rows of one event, such as a day or the busiest hour:",
            *[day] * (line.form == "dated"),
            hour,
        )
    if not 0 < total <= MAX_PEOPLE:
        raise Question(
            f"read as {tally.how}, the counts add up to {total:g} people. Give more than 0 and at "
            f"most {MAX_PEOPLE:,.0f}.",
            *[{**hour, "scale": None}] * bool(total and request.get("busiest") != 3600),
        )
