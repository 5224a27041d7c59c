"""A column of times, as seconds."""

import re
from datetime import UTC, datetime
from itertools import pairwise

from footbridge.errors import InputError
from footbridge.inputs.sheet import Sheet, words

DAY = 86_400.0
SECONDS_IN = {
    **dict.fromkeys(("ms", "millisecond", "milliseconds"), 0.001),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds", "sekunden"), 1.0),
    **dict.fromkeys(("min", "mins", "minute", "minutes", "minuten", "minuti"), 60.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600.0),
}
CLOCK = re.compile(
    r"(?:(?P<date>\d{1,4}[-./]\d{1,2}[-./]\d{1,4}),?[ T]+)?"
    r"(?P<first>\d{1,4}):(?P<second>[0-5]\d)(?::(?P<third>[0-5]\d))?(?P<fraction>[.,]\d+)?"
    r"\s*(?:(?P<half>[ap])\.?m\.?)?\s*(?:Z|UTC|(?P<zone>[-+]\d\d):?(?P<zone_minutes>\d\d)?)?",
    re.IGNORECASE,
)
DATE_FORMS = ("%Y-%m-%d", "%d-%m-%Y", "%m-%d-%Y", "%d-%m-%y", "%m-%d-%y")
EPOCH = 1e8  # s; larger times count from 1970, not from the start of the event


def read_times(sheet: Sheet, columns: list[int]) -> tuple[list[list[float]], str]:
    """Each of `columns` in seconds, and a few words on how they were read.

    Clock times count from the earliest. A step back of over twelve hours passes midnight.
    """
    if any(":" in cell for cell in sheet.cells(columns[0])):
        times, how = [_clock(sheet, column) for column in columns], "clock times"
        for later in times[1:]:  # an interval may end after midnight
            later[:] = [t + DAY * (t < s - DAY / 2) for s, t in zip(times[0], later, strict=True)]
    else:
        units = [SECONDS_IN[w] for c in columns for w in words(sheet.header[c]) if w in SECONDS_IN]
        if len(set(units)) > 1:
            raise InputError("the header gives times in two units. Keep one.", file=sheet.path)
        unit = units[0] if units else 1.0
        times = [[unit * value for value in sheet.numbers(column)] for column in columns]
        if min(times[0]) < EPOCH:
            name = {0.001: "milliseconds", 1.0: "seconds", 60.0: "minutes", 3600.0: "hours"}[unit]
            return times, f"times in {name}"
        how = "time stamps"
    start = min(times[0])
    first = sheet.cells(columns[0])[times[0].index(start)]
    return [[t - start for t in column] for column in times], f"{how}, with {first} as 0 s"


def _clock(sheet: Sheet, column: int) -> list[float]:
    found = []
    for row, cell in enumerate(sheet.cells(column)):
        if not (match := CLOCK.fullmatch(cell)):
            raise sheet.mistake(row, column, "is not a clock time. Write it as in 17:45:00.")
        found.append(match)
    stopwatch = _is_stopwatch(sheet, column, found)
    times = [_seconds(match, stopwatch) for match in found]
    dates = [match["date"] for match in found]
    beside = [c for c, name in enumerate(sheet.header) if words(name) in (["date"], ["datum"])]
    if not any(dates) and beside and beside[0] != column:
        dates = sheet.cells(beside[0])
    if len(set(dates)) > 1:
        return [day + time for day, time in zip(_days(sheet, dates), times, strict=True)]
    days = 0.0
    for row, (before, now) in enumerate(pairwise(times[:]), 1):
        days += DAY * (now < before - DAY / 2)
        times[row] += days
    return times


def _is_stopwatch(sheet: Sheet, column: int, found: list[re.Match[str]]) -> bool:
    """Whether 01:30 is a minute and a half."""
    if any(match["third"] or match["half"] or match["date"] for match in found):
        return False
    named = set(words(sheet.header[column]))
    if named & {"hh", "h", "clock", "day", "uhrzeit"}:
        return False
    if "ss" in named or {"min", "sec"} <= named or {"min", "s"} <= named:
        return True
    if any(match["fraction"] or int(match["first"]) > 24 for match in found):
        return True
    if int(found[0]["first"]) == 0 or named & {"elapsed", "min", "minutes"}:
        raise sheet.mistake(
            len(found) - 1,
            column,
            "may be hours and minutes, or minutes and seconds. "
            'Name the column "time (hh:mm)" or "time (mm:ss)".',
        )
    return False


def _seconds(match: re.Match[str], stopwatch: bool) -> float:
    first, second = int(match["first"]), int(match["second"])
    fraction = float((match["fraction"] or "0").replace(",", "."))
    if stopwatch:
        return 60 * first + second + fraction
    if match["half"]:
        first = first % 12 + 12 * (match["half"].lower() == "p")
    if zone := match["zone"]:
        first -= int(zone)
        second -= int(zone[0] + (match["zone_minutes"] or "0"))
    return 3600 * first + 60 * second + int(match["third"] or 0) + fraction


def _days(sheet: Sheet, dates: list[str]) -> list[float]:
    """Each date's midnight, s. Of day-first and month-first, only one keeps an event short."""
    readings = []
    for form in DATE_FORMS:
        try:
            days = {
                date: datetime.strptime(re.sub("[./]", "-", date or ""), form).replace(tzinfo=UTC)
                for date in set(dates)
            }
        except ValueError:
            continue
        first = min(days.values())
        readings.append([(days[date] - first).total_seconds() for date in dates])
    shortest = min(readings, key=max, default=None)
    if shortest is None or (max(shortest) > 14 * DAY and any(r != shortest for r in readings)):
        raise InputError(
            "the dates are incomplete, or may be read in two ways. Write each as in 2025-06-21.",
            file=sheet.path,
        )
    return shortest
