"""Times that are plain numbers: seconds, or dates and clock times in disguise."""

import re
from datetime import datetime

import numpy as np

from footbridge.arrays import Floats
from footbridge.errors import InputError
from footbridge.inputs.counts import names
from footbridge.inputs.counts.days import SERIAL_1970
from footbridge.inputs.counts.figures import require
from footbridge.inputs.counts.request import Question, Request
from footbridge.inputs.counts.rows import labels
from footbridge.inputs.counts.timeline import EPOCH, steps_of, usual_step
from footbridge.inputs.moments import DAY
from footbridge.inputs.sheet import Sheet, words

UNITS = {"ms": 0.001, "s": 1.0, "min": 60.0, "h": 3600.0}
UNIX = 1e8  # s; larger times count from 1970, not from the start of the event
BRISK = 10  # people/s: more than most bridges carry, so the unit of time is in doubt
SPREADSHEET_DAYS = (36_526, 55_000)  # the years 2000 to 2050


def stated_unit(sheet: Sheet, columns: list[int]) -> str | None:
    """The unit in the header, as the key `time_unit` would give it."""
    named = [word for column in columns for word in words(sheet.header[column])]
    if "hhmm" in named or {"hh", "mm"} <= {*named}:
        return "hh:mm"
    seconds = {names.SECONDS_IN[word] for word in named if word in names.SECONDS_IN}
    units = [unit for unit, length in UNITS.items() if length in seconds]
    if len(units) > 1:
        answers = ({"time_unit": unit} for unit in units)
        raise Question("the header gives times in two units. Write one of:", *answers)
    return units[0] if units else None


def clock_seconds(sheet: Sheet, column: int, values: Floats, unit: str) -> Floats:
    """Since midnight, of 17.5 ("hour of day"), or of 1730 or 17.30 ("hh:mm")."""
    seconds = values * 3600 if unit == "hour of day" else _packed(values)
    good = (seconds >= 0) & (seconds <= 2 * DAY)
    require(sheet, column, good, f'is no time of day as "{unit}". Check time_unit.')
    return seconds


def dated_seconds(name: str, cells: list[str], values: Floats, unit: str | None) -> Floats | None:
    """From 1970, of dates such as 202506211730, or of a spreadsheet's 45829.729; else None."""
    lengths = {*map(len, cells)}
    if unit is None and lengths in ({8}, {10}, {12}, {14}):
        try:
            if all(re.fullmatch(r"(199|20[0-9])[0-9]+", cell) for cell in cells):
                stamps = (datetime.strptime(c.ljust(14, "0"), "%Y%m%d%H%M%S") for c in cells)
                return np.array([(stamp - EPOCH).total_seconds() for stamp in stamps])
        except ValueError:
            pass  # a Unix time, then
    if unit == "days" or (unit is None and _are_days(values) and names.has(name, names.DATE)):
        if values.max() > 80_000:
            raise Question(
                "these are too large for a spreadsheet's days. Write:", {"time_unit": None}
            )
        # Saved with five decimals, a day's fraction is off by up to half a second.
        return ((values - SERIAL_1970 * (values.min() > 366)) * DAY).round()
    return None


def unix_seconds(values: Floats, unit: str | None) -> Floats | None:
    """From 1970 in UTC, if the numbers are large enough to be Unix times in s, ms, µs or ns."""
    scales = [UNITS[unit]] if unit else [1.0, 1e-3, 1e-6, 1e-9]
    fitting = (s for s in scales if values.min() * s >= UNIX and values.max() * s < 70 * UNIX)
    return next((values * scale for scale in fitting), None)


def require_seconds(
    sheet: Sheet, request: Request, column: int, values: Floats, people: float | None, dated: bool
) -> None:
    """Ask for the unit where numbers without one may well not be seconds.

    `people` is the most that the rows can add up to; None if each is one person.
    """
    name = f"column {labels(sheet, [column])}"
    if names.only(sheet.header[column], names.DATE):
        raise InputError(f"{name} holds no dates. Write each as in 2025-06-21.", file=sheet.path)
    step, span, units = usual_step(values), float(np.ptp(values)), []
    flow = (people or 0) / (span + step) if step else 0
    brisk = flow > BRISK and step <= 1
    if _are_days(values) and step <= 1 and (people is not None or span < 2):
        units = ["days"]
    elif people is not None and values.max() < 1 and step:
        units = ["days", "h"]
    elif may_be_packed(sheet.cells(column), values, people is not None):
        units = ["hh:mm", *["hour of day"] * bool(values.max() < 25 and not (values % 0.25).any())]
    elif people is not None and 0 < step <= 3 and values.max() <= 24:
        whole_day = step == 1 and span == 23
        if dated or whole_day or values.min() >= 5 or values[0] > values[-1] or brisk:
            units = ["hour of day", "min"]
    elif brisk:
        units = ["min", "h"]
    if units:
        raise Question(
            f"the times in {name}, such as {sheet.cells(column)[-1]!r}, have no unit, and may not "
            "be seconds. Write one of:",
            *({"time_unit": unit} for unit in (*units, "s")),
        )
    if flow > BRISK and span <= 180:
        request.warn(
            f"the times in {name} have no unit and were taken as seconds, so that everyone comes "
            f"within {span + step:g} s. Check that this is meant.",
            time_unit="min",
        )


def _are_days(values: Floats) -> bool:
    return bool(SPREADSHEET_DAYS[0] <= values.min() and values.max() <= SPREADSHEET_DAYS[1])


def _packed(values: Floats) -> Floats:
    """Seconds of 173000, 1730 or 17.30; NaN where the digits are no clock time."""
    digits = values * (1e4 if values.max() < 25 else 100 if values.max() < 4800 else 1)
    hours, rest = np.divmod(digits.round(), 1e4)
    minutes, seconds = np.divmod(rest, 100)
    good = (minutes < 60) & (seconds < 60) & (abs(digits - digits.round()) < 1e-6)
    return np.where(good, 3600 * hours + 60 * minutes + seconds, np.nan)


def may_be_packed(cells: list[str], values: Floats, counted: bool) -> bool:
    clock = _packed(values)
    if not (clock <= DAY).all() or (values.max() < 25 and not (counted and (values % 1).any())):
        return False
    if any(re.fullmatch(r"0\d{3}", cell) for cell in cells) and {*map(len, cells)} == {4}:
        return True
    if (clock % 60).any() or not 0 < usual_step(clock) <= 3600:
        return False
    # 1745 is followed by 1800: even on a clock, and uneven as numbers.
    even = len({*steps_of(clock)}) == 1 and np.ptp(steps_of(values)) > 1e-6 and len(clock) > 3
    return bool(even or clock[0] >= 5 * 3600 or np.ptp(clock) >= 23 * 3600)
