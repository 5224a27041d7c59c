"""The time of each row, and what the file's clock read then."""

from dataclasses import dataclass
from datetime import datetime, time, timedelta, timezone, tzinfo

import numpy as np

from footbridge.arrays import Floats
from footbridge.inputs.dates import NO_YEAR
from footbridge.inputs.moments import DAY

EPOCH = datetime(1970, 1, 1)

type ClockReading = datetime | time | None


@dataclass(frozen=True)
class Timeline:
    """Times pass evenly, in s. The clock on the wall reads a time plus the offset then in force."""

    starts: Floats  # from 1970 if dated, from midnight on a clock, or else as the file has them
    ends: Floats | None
    form: str  # "dated", "clock", "stopwatch" or "plain"
    how: str  # a few words for the note
    offsets: Floats | None = None  # for each row, s ahead of UTC
    zoned: bool = False  # whether the offsets were stated, not inferred
    zone: tzinfo | None = None
    order: str | None = None  # of day and month, where the dates depend on it
    unit: float | None = None  # s, of plain times, if it was stated
    changes: tuple[float, ...] = ()  # when the rows show that the clocks changed

    def time_at(self, wall: float) -> float:
        """The time at which the clock reads `wall`."""
        if self.zone:
            return wall_clock(wall).replace(tzinfo=self.zone).timestamp()
        if self.offsets is None:
            return wall
        return wall - self.offsets[np.argmin(abs(self.starts + self.offsets - wall))]

    def wall_at(self, when: float) -> float:
        """What the clock reads at `when`, s."""
        if self.offsets is None:
            return when
        before = np.where(self.starts <= when, self.starts, -np.inf)
        row = np.argmax(before) if np.isfinite(before).any() else np.argmin(self.starts)
        return when + self.offsets[row]

    def reading(self, when: float) -> ClockReading:
        """A date and time, with its offset if that was stated; a time of day; or None."""
        if self.form in ("plain", "stopwatch"):
            return None
        wall = self.wall_at(when)
        zone = timezone(timedelta(seconds=round(wall - when))) if self.zoned else None
        if self.form == "clock" or wall_clock(wall).year == NO_YEAR:
            return wall_clock(wall % DAY).time().replace(tzinfo=zone)
        return wall_clock(wall).replace(tzinfo=zone)

    def text(self, when: float) -> str:
        """A time, for a message."""
        if (reading := self.reading(when)) is None:
            return f"{when:.10g} s"
        return str(reading.replace(tzinfo=None, microsecond=0))

    def bound(self, when: float) -> str | float:
        """A time, as the keys `from` and `to` take it."""
        once = self.time_at(self.wall_at(when)) == when  # not in an hour that comes twice
        if self.form == "dated" and wall_clock(when).year != NO_YEAR and once:
            return self.text(when).removesuffix(":00")
        return float(when - (0 if self.form == "plain" else self.starts.min()))


def wall_clock(seconds: float) -> datetime:
    """The date and time so many seconds after the start of 1970, kept within 1900 and 2200."""
    return EPOCH + timedelta(seconds=min(max(float(seconds), -2.2e9), 7.3e9))


def steps_of(times: Floats) -> Floats:
    """The gaps between distinct times."""
    return np.diff(np.unique(times))


def usual_step(times: Floats) -> float:
    """The median gap between distinct times, the lower of two; 0 if there is none."""
    steps = np.sort(steps_of(times))
    return float(steps[(len(steps) - 1) // 2]) if len(steps) else 0.0
