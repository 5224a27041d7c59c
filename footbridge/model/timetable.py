"""Puts the arrivals of all streams, and all other times, on one clock."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from footbridge.errors import InputError
from footbridge.inputs.counts import ClockReading
from footbridge.inputs.moments import clock_reading

DAY = timedelta(days=1)
ANY_DAY = date(2000, 1, 1)


@dataclass(frozen=True)
class Timetable:
    """The event starts when the first stream that has a clock does."""

    start: ClockReading
    offsets: dict[str, float]  # s after that, by key
    warnings: tuple[str, ...] = ()


def one_clock(spans: Mapping[str, tuple[datetime | time, float]]) -> Timetable:
    """`spans` has, by key, what a stream's clock reads at its 0 s and for how many s it arrives."""
    if not spans:
        return Timetable(None, {})
    dated = [reading for reading, _ in spans.values() if isinstance(reading, datetime)]
    origin = (
        min(dated, key=lambda r: _apart(dated[0], r))
        if dated
        else datetime.combine(ANY_DAY, time())
    )
    begins = {
        key: _apart(origin, r if isinstance(r, datetime) else datetime.combine(origin.date(), r))
        for key, (r, _) in spans.items()
    }
    lasts = {key: timedelta(seconds=seconds) for key, (_, seconds) in spans.items()}
    warnings = []
    # A file with times of day alone, which begins just after midnight, follows one that began just
    # before it.
    last = max(begins, key=lambda key: begins[key])
    for key, (reading, _) in spans.items():
        idle, overnight = begins[last] - begins[key] - lasts[key], begins[key] + DAY - begins[last]
        if isinstance(reading, time) and idle > max(overnight - lasts[last], DAY / 2):
            begins[key] += DAY
            warnings.append(
                f"{key} begins at {reading:%H:%M}, which is taken as the day after {last} begins. "
                "If it is not, give both their dates, or give `start` in seconds."
            )
    order = sorted(begins, key=lambda key: begins[key])
    busy_until = begins[order[0]]
    for key in order:
        if begins[key] > busy_until + DAY:
            raise InputError(
                f"these people come {(begins[key] - busy_until).days} days after all others, and "
                "all files share one clock. Choose the same day in each with `from` and `to`, or "
                "set `start = 0` beside each `arrivals` to start them together.",
                key,
            )
        busy_until = max(busy_until, begins[key] + lasts[key])
    first = origin + begins[order[0]]
    offsets = {key: (begins[key] - begins[order[0]]).total_seconds() for key in begins}
    return Timetable(first if dated else first.time(), offsets, tuple(warnings))


def period(times: Sequence[float | str], start: ClockReading, key: str) -> tuple[float, float]:
    """Two moments, in seconds or as clock times, as seconds from the event's `start`.

    Times of day are on the start's own day, or on the next if they would be over 12 h before it.
    """
    first, last = times
    if not (isinstance(first, str) and isinstance(last, str)):
        return float(first), float(last)
    if start is None:
        raise InputError(
            "this is a time of day, but the event has no clock. Give seconds, or give a stream a "
            'start, as in start = "21:45".',
            key,
        )
    begin, end = clock_reading(first), clock_reading(last)
    day = start.date() if isinstance(start, datetime) else None
    day = day or (begin.date() if isinstance(begin, datetime) else ANY_DAY)
    origin, *moments = (
        reading if isinstance(reading, datetime) else datetime.combine(day, reading)
        for reading in (start, begin, end)
    )
    since, until = (_apart(origin, moment) for moment in moments)
    if until <= since:  # past midnight
        until += DAY
    if isinstance(begin, time) and until < -DAY / 2:
        since, until = since + DAY, until + DAY
    elif isinstance(begin, time) and since < DAY < until:  # it began the evening before
        since, until = since - DAY, until - DAY
    return since.total_seconds(), until.total_seconds()


def _apart(first: datetime, second: datetime) -> timedelta:
    """`second` − `first`; by the face of the clock unless both know their zone."""
    if first.tzinfo and second.tzinfo:
        return timedelta(seconds=second.timestamp() - first.timestamp())
    return second.replace(tzinfo=None) - first.replace(tzinfo=None)
