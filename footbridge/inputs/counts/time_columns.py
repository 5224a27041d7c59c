"""Which columns hold the times, from what is in them and then from their names."""

import re
from collections import Counter
from dataclasses import dataclass

from footbridge.inputs.counts import names
from footbridge.inputs.counts.days import day_numbers, is_readable
from footbridge.inputs.counts.request import Question, Request
from footbridge.inputs.counts.rows import filtered_columns, label, labels, named_columns
from footbridge.inputs.moments import is_moment, read_moment, split_range
from footbridge.inputs.numbers import readings
from footbridge.inputs.sheet import Sheet, words

SAMPLE = 200  # cells, spread over a column
CALENDAR = ({"year", "jahr"}, {"month", "monat"}, {"mdate", "day", "tag"})


@dataclass(frozen=True)
class TimeColumns:
    """Where the times are."""

    times: list[int]  # one column, or the start and the end of each interval
    date: list[int]  # none, one, or the year, the month and the day
    minute: list[int]  # one, if hours and minutes stand apart

    @property
    def used(self) -> list[int]:
        """All of them."""
        return [*self.date, *self.times, *self.minute]


def content(sheet: Sheet, column: int) -> str:
    """What most of a column holds: "clock", "date", "number", "range", "text" or "nothing"."""
    cells = [cell for cell in sheet.cells(column) if cell]
    sample = cells[:: len(cells) // SAMPLE + 1]
    found = Counter(map(_content, sample))
    if found["clock"] and found["date"]:  # midnight is often written as the date alone
        found["clock"] += found.pop("date")
    # Words often stand for missing values.
    found["text"] -= sum(not re.search(r"\d", cell) for cell in sample) * bool(found["number"])
    most = found.most_common(1)[0][0] if sample else "nothing"
    midnights = (m and m.date and not m.seconds() for m in map(read_moment, cells))
    return "date" if most == "clock" and all(midnights) else most


def find_time_columns(sheet: Sheet, request: Request, contents: list[str]) -> TimeColumns:
    """The columns that the key `time` names, or the only ones that can hold the times."""
    header, given = sheet.header, named_columns(sheet, request, "time")
    taken = {*named_columns(sheet, request, "column")}
    free = given or [c for c, held in enumerate(contents) if held != "nothing" and c not in taken]
    dates = [c for c in free if contents[c] == "date"] or [
        c for c in free if names.only(header[c], names.DATE) and contents[c] != "clock"
    ]
    dates = [c for c in dates if not names.has(header[c], names.END)] or dates
    date = sorted(dates, key=lambda c: not names.only(header[c], names.DATE))[:1]
    date = date or _calendar(sheet, free, contents)
    date = date or [c for c in free if _holds_days(sheet, c)][:1]
    rest = [c for c in free if c not in date and contents[c] != "date"]
    times = rest if given else _candidates(sheet, rest, contents, filtered_columns(sheet, request))
    if not times and len(date) == 1 and not dates and is_readable(sheet.cells(date[0])[0]):
        return TimeColumns(date, [], [])
    if not times and len(dates) == 1:
        return TimeColumns(dates, [], [])
    if not times and not any(header):
        times = free[:1]
    if len(times) == 1:
        return TimeColumns(times, date, [])
    units = [[names.SECONDS_IN.get(word) for word in words(header[c])] for c in times]
    if units == [[3600], [60]]:
        return TimeColumns(times[:1], date, times[1:])
    starts = [c for c in times if names.has(header[c], names.START)]
    ends = [c for c in times if names.has(header[c], names.END)]
    if len(times) == 2 and (given or (len(starts) == len(ends) == 1 and starts != ends)):
        return TimeColumns(times[::-1] if ends == times[:1] else times, date, [])
    if given:
        raise Question("`time` takes a date and one or two times. Leave it out:", {"time": None})
    choices = times or [c for c in rest if contents[c] in ("number", "range")] or rest
    raise Question(
        "it is not clear which column holds the times. The columns are "
        f"{labels(sheet, list(range(len(header))))}. Name one, or a start and an end, as in:",
        *(
            {"time": [label(sheet, d) for d in (*date, c)] if date else label(sheet, c)}
            for c in choices[: 3 if times else 1]
        ),
    )


def _content(cell: str) -> str:
    if readings(cell):
        return "number"
    if is_moment(cell):
        moment = read_moment(cell)
        return "date" if moment and not moment.timed else "clock"
    return "range" if split_range(cell) else "text"


def _holds_days(sheet: Sheet, column: int) -> bool:
    cells = sheet.cells(column)
    named = names.only(sheet.header[column], {"day", "weekday", "of", "week"})
    return (
        named
        and words(sheet.header[column]) != ["week"]
        and (is_readable(cells[0]) or day_numbers(cells) is not None)
    )


def _calendar(sheet: Sheet, free: list[int], contents: list[str]) -> list[int]:
    year, month, day = ([c for c in free if names.only(sheet.header[c], part)] for part in CALENDAR)
    day = [c for c in day if contents[c] == "number"]
    return [year[0], month[0], day[0]] if year and month and day else []


def _candidates(
    sheet: Sheet, free: list[int], contents: list[str], filtered: set[int | None]
) -> list[int]:
    header = sheet.header
    named = [c for c in free if names.is_time(header[c])]
    # "From" and "To" may be places, and "Time zone" is no time.
    named = [c for c in named if contents[c] != "text"] or named
    clocks = [c for c in free if contents[c] == "clock"]
    titled = [c for c in clocks if c in named or names.has(header[c], names.DATE | names.START)]
    if titled:
        ends = [c for c in clocks if c not in titled and names.has(header[c], names.END)]
        clocks = titled + ends
    elif named and not (clocks and all(contents[c] == "text" or c in filtered for c in named)):
        return named
    # A full date and time says all that a second column with its time of day does.
    moments = {c: [read_moment(cell) for cell in sheet.cells(c)[:SAMPLE]] for c in clocks}
    dated = [c for c in clocks if all(m and m.date for m in moments[c])]
    readouts = {tuple(m and m.seconds() for m in moments[c]) for c in clocks}
    return dated if len(dated) == len(readouts) == 1 else clocks
