"""An axis of the event's time: by its clock, or else in seconds, minutes or hours."""

import numpy as np
from matplotlib.axis import Axis

from footbridge.arrays import Floats, Ints
from footbridge.assessment.clock import DAY, LONG, Clock

STEPS = (10, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200, DAY)  # s
MOST_BINS = 1200


def label_times(axis: Axis, clock: Clock, most: int = 10) -> None:
    """Put at most `most` ticks at round times, and name the axis."""
    duration = max(clock.duration, 1e-9)
    if clock.start is None and duration <= LONG:
        axis.set_label_text("Time (s)")
        return
    most = most // 2 if clock.start and duration > DAY else most
    step = next((s for s in STEPS if duration / s <= most), DAY * np.ceil(duration / DAY / most))
    if (start := clock.start) is None:
        size, unit = (3600, "h") if step >= 3600 else (60, "min")
        ticks = np.arange(0, duration, step)
        axis.set_ticks(ticks, [f"{tick / size:g}" for tick in ticks])
        axis.set_label_text(f"Time ({unit})")
        return
    ticks = np.arange(
        -(3600 * start.hour + 60 * start.minute + start.second) % step, duration, step
    )
    axis.set_ticks(ticks, [clock.at(tick, exact=step < 60) for tick in ticks])
    axis.set_label_text("Time of day")


def duration_unit(longest: float) -> tuple[float, str]:
    """The seconds in the unit that suits durations up to `longest` s, and its name."""
    return (1, "s") if longest <= 300 else (60, "min") if longest <= 10_800 else (3600, "h")


def outline(values: Floats) -> Ints:
    """Few enough of a series' indices to draw, among them every peak and trough that would show."""
    size = len(values) // MOST_BINS
    if size < 3:
        return np.arange(len(values))
    bins = np.pad(values, (0, -len(values) % size), "edge").reshape(-1, size)
    starts = np.arange(len(bins)) * size
    ends = np.r_[starts + bins.argmin(axis=1), starts + bins.argmax(axis=1), 0, len(values) - 1]
    return np.unique(ends.clip(max=len(values) - 1))
