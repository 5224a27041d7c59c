"""An axis of the event's time: by its clock, or else in seconds, minutes or hours."""

import numpy as np

from footbridge.arrays import Floats
from footbridge.assessment.clock import DAY, LONG, Clock
from footbridge.report.charts.chart import Axis

STEPS = (10, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200, DAY)  # s
MOST_BINS = 1200


def time_axis(clock: Clock, most: int = 10) -> Axis:
    """The whole event, with at most `most` ticks at round times."""
    duration = clock.duration or 1.0
    if clock.start is None and duration <= LONG:
        return Axis(0, duration, "Time (s)")
    # Over one day and its last stragglers, the hours need no date.
    dated = duration > 1.1 * DAY
    most = most // 2 if clock.start and dated else most
    step = next((s for s in STEPS if duration / s <= most), DAY * np.ceil(duration / DAY / most))
    if (start := clock.start) is None:
        size, unit = (3600, "h") if step >= 3600 else (60, "min")
        ticks = {tick: f"{tick / size:g}" for tick in np.arange(0, duration, step).tolist()}
        return Axis(0, duration, f"Time ({unit})", ticks=ticks)
    first = -(3600 * start.hour + 60 * start.minute + start.second) % step
    ticks = {t: clock.at(t, exact=step < 60) for t in np.arange(first, duration, step).tolist()}
    if not dated:
        ticks = {time: text.rpartition(" ")[2] for time, text in ticks.items()}
    return Axis(0, duration, "Time of day", ticks=ticks)


def duration_unit(longest: float) -> tuple[float, str]:
    """The seconds in the unit that suits durations up to `longest` s, and its name."""
    return (1, "s") if longest <= 300 else (60, "min") if longest <= 10_800 else (3600, "h")


def outline(times: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Few enough points of a series to draw: the first, last, least and most of each spell."""
    if len(times) < 3 * MOST_BINS:
        return times, values
    spell = (times * (MOST_BINS / times[-1])).astype(int)
    firsts = np.flatnonzero(np.diff(spell, prepend=-1))
    counts = np.diff(firsts, append=len(times))
    kept = [firsts, firsts + counts - 1]
    for extreme in (np.fmin, np.fmax):
        rows = np.flatnonzero(values == np.repeat(extreme.reduceat(values, firsts), counts))
        kept.append(rows[np.diff(spell[rows], prepend=-1) > 0])
    shown = np.unique(np.concatenate(kept))
    return times[shown], values[shown]
