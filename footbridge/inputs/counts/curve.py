"""From rows in order of time to the cumulative count."""

from typing import NamedTuple

import numpy as np

from footbridge.arrays import Floats
from footbridge.inputs.counts.kinds import Kind
from footbridge.inputs.counts.request import Question
from footbridge.inputs.counts.timeline import usual_step

LULL = 3  # a gap of more than this many usual steps is a lull whose rows were left out


class Intervals(NamedTuple):
    """When the people of each row come."""

    starts: Floats  # s
    ends: Floats  # s
    how: str
    gaps: Floats = np.zeros(0)  # the times at which an export lacks rows


def row_intervals(
    times: Floats, people: Floats, kind: Kind, length: float | None, at_end: bool, dated: bool
) -> Intervals:
    """Rows of a given `length`, or else from one time to the next. `at_end` times close a row."""
    if length:
        starts = times - length * at_end
        side = "up to" if at_end else "from"
        return Intervals(starts, starts + length, f"over {length:g} s {side} each row's time")
    distinct, row_time = np.unique(times, return_inverse=True)
    if len(distinct) == 1:
        problem = "one time gives no interval. Say how many seconds it lasts, as in:"
        raise Question(problem, {"interval": 3600})
    steps, usual = np.diff(distinct), usual_step(times)
    busy = np.bincount(row_time, people) > 0
    # A dated export has a row at every step, so a longer step means that rows are missing.
    regular = dated and len(steps) >= 4 and np.isclose(steps, usual).mean() >= 0.75
    lacking = (steps > 1.5 * usual) & (regular and kind.name != "interval")
    if kind.name == "rate":
        lacking[-1] &= busy[-1]  # a last rate of 0 closes the one before
    gaps = (distinct[:-1] + usual * (not at_end))[lacking]
    if at_end:
        lengths = np.r_[usual if regular else steps[0], np.where(lacking, usual, steps)]
        return Intervals((distinct - lengths)[row_time], times, "up to each row's time", gaps)
    how, last = "from each row's time to the next", steps[-1]
    left_out = lacking | (steps > LULL * usual) & busy[1:] & (kind.name not in ("rate", "interval"))
    if (left_out & busy[:-1]).any():
        how, last = f"{how}, or over {usual:g} s before a lull", usual
    ends = np.r_[np.where(left_out, distinct[:-1] + usual, distinct[1:]), distinct[-1] + last]
    if left_out[-1]:
        ends[-1] = distinct[-1] + usual
    return Intervals(times, ends[row_time], how, gaps)


def added(starts: Floats, ends: Floats, people: Floats) -> tuple[Floats, Floats]:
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
