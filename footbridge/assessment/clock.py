"""Times and durations as people say them."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Any

DAY = 86_400  # s
LAST_PERSON = 0.5  # the event ends when fewer people than this have yet to leave
LONG = 1800  # s: an event that lasts longer is told in minutes and hours


def lasting(seconds: float) -> str:
    """A duration, as in 26 s, 7 min 26 s or 15 h 31 min."""
    minutes, rest = divmod(round(seconds), 60)
    if minutes >= 60:
        hours, minutes = divmod(round(seconds / 60), 60)
        return f"{hours} h" + f" {minutes} min" * bool(minutes)
    return f"{minutes} min{f' {rest} s' * bool(rest)}" if minutes else f"{rest} s"


@dataclass(frozen=True)
class Clock:
    """Names the moments of an event: by the clock of its count files, or else from its start."""

    start: datetime | None = None
    dated: bool = False  # whether the files gave the day too
    duration: float = 0.0  # of the event, s

    @classmethod
    def of(cls, summary: Mapping[str, Any]) -> "Clock":
        """That of a run."""
        text = summary.get("start")
        start = (datetime if "T" in text else time).fromisoformat(text) if text else None
        return cls.reading(start, summary["simulated_time"])

    @classmethod
    def reading(cls, start: datetime | time | None, duration: float) -> "Clock":
        """That of an event which begins when the clock reads `start`, and lasts `duration` s."""
        if isinstance(start, time):
            return cls(datetime.combine(date(2000, 1, 1), start), False, duration)
        return cls(start, start is not None, duration)

    def until(self, seconds: float) -> str:
        """As in "from 21:45 to 22:26", with the seconds if that is under ten minutes."""
        return f"from {self.at(0, seconds < 600)} to {self.at(seconds, seconds < 600)}"

    def at(self, seconds: float, exact: bool = True) -> str:
        """As in 21:52:10, or 21:52 unless `exact`; without a clock, as in 446 s."""
        if self.start is None:
            return lasting(seconds) if self.duration > LONG else f"{seconds:,.0f} s"
        moment = self.start + timedelta(seconds=round(seconds))
        text = f"{moment:%H:%M:%S}" if exact else f"{moment:%H:%M}"
        if self.duration <= DAY:
            return text
        day = f"{moment.day} {moment:%b}" if self.dated else f"day {moment.day}"
        return f"{day}, {text}"
