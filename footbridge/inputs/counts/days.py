"""The day of each row."""

import re
from datetime import date, timedelta
from itertools import accumulate, pairwise

import numpy as np

from footbridge.arrays import Floats
from footbridge.inputs.counts.request import Question, Request
from footbridge.inputs.counts.timeline import EPOCH
from footbridge.inputs.dates import NO_YEAR, ORDERS, read_date, weekday
from footbridge.inputs.moments import DAY, read_moment
from footbridge.inputs.sheet import Sheet

SHORT = 14  # days; of two orders, one that keeps the file this short is the one meant
SERIAL_1970 = 25_569  # the number that spreadsheets give to 1 January 1970


def date_cells(sheet: Sheet, columns: list[int]) -> list[str]:
    """The date of each row. One that is written once holds for the blank cells below it."""
    dates, last = [], ""
    for _, cells in sheet.rows:
        parts = [cells[column] for column in columns]
        text = "-".join(parts) if all(parts) else last
        if re.fullmatch(r"[3-6][0-9]{4}", text):
            text = str(date.fromordinal(EPOCH.toordinal() + int(text) - SERIAL_1970))
        dates.append(last := text)
    if (days := day_numbers(dates)) is not None:
        return [str(date(NO_YEAR, 1, 1) + timedelta(days=day)) for day in days]
    return [moment.date if (moment := read_moment(text)) else text for text in dates]


def day_numbers(cells: list[str]) -> list[int] | None:
    """Days since the first row, if the cells are days of a week, of a month or of an event."""
    if len(named := [day for day in map(weekday, cells) if day is not None]) == len(cells):
        steps = [(now - before) % 7 for before, now in pairwise(named)]
    elif all(re.fullmatch("[0-9]{1,2}", cell) for cell in cells):
        # After the end of a month comes its successor's first day.
        steps = [b - a if b >= a else b for a, b in pairwise(map(int, cells))]
    else:
        return None
    return [0, *accumulate(steps)] if 0 < sum(steps) < 366 else None


def is_readable(text: str) -> bool:
    """Whether this is a date in any order."""
    return any(read_date(text, order) for order in ORDERS)


def read_days(
    sheet: Sheet, request: Request, column: int, dates: list[str]
) -> tuple[Floats, str | None]:
    """Each date's midnight in s from 1970, and the order of day and month if it matters."""
    distinct = list(dict.fromkeys(dates))
    read = {order: [read_date(text, order) for text in distinct] for order in ORDERS}
    found = {o: [day.toordinal() for day in days if day] for o, days in read.items() if all(days)}
    given = request.get("date_order")
    if not found or (given and given not in found):
        order = given or max(read, key=lambda order: sum(map(bool, read[order])))
        row = dates.index(distinct[read[order].index(None)])
        if found:
            problem = sheet.mistake(row, column, f"is no date with the {given}. Write:").problem
            raise Question(problem, {"date_order": next(iter(found))})
        raise sheet.mistake(row, column, "is no date like the others. Write it as in 2025-06-21.")
    order = given or _order(request, found, distinct)
    ordinals = dict(zip(distinct, found[order], strict=True))
    days = DAY * (np.array([ordinals[text] for text in dates], float) - EPOCH.toordinal())
    return days, None if read["day first"] == read["month first"] else order


def _order(request: Request, found: dict[str, list[int]], dates: list[str]) -> str:
    if len(found) > 1 and found.get("day first") == found.get("month first") is not None:
        found = {"day first": found["day first"]}  # 21-Jun-25 is not in 2021
    spans = {order: max(days) - min(days) for order, days in found.items()}
    best = min(spans, key=lambda order: spans[order])
    rivals = [order for order in found if found[order] != found[best]]
    if not rivals:
        return best
    if not spans[best]:  # one day: its times are the same either way, and a window may name it
        named = {read_date(str(request.get(key))[:10], "year first") for key in ("from", "to")}
        return next((o for o in found if date.fromordinal(found[o][0]) in named), best)
    # In a year's export every day follows the last, which is so in one order only.
    daily = spans[best] + 1 == len(found[best])
    if (spans[best] <= SHORT or daily) and all(spans[order] > spans[best] for order in rivals):
        return best
    raise Question(
        f"the dates, such as {dates[-1]!r}, may be read in two ways. Write one of:",
        *({"date_order": order} for order in (best, *rivals)),
    )
