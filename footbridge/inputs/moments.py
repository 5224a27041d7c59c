"""One cell that holds a clock time, a date, both, or a range of them."""

import re
from datetime import datetime, time
from functools import lru_cache
from typing import NamedTuple

from footbridge.inputs.dates import is_date

DAY = 86_400.0
LONGEST = 90  # characters
STAMP = re.compile(
    r"(?:(?P<date>.*?\d.*?)(?:,? (?:at |- )?|(?<=\d)[T_]))??"
    r"(?P<first>\d{1,4})"
    r"(?:[:h](?P<second>[0-5]\d)(?::(?P<third>[0-5]\d))?(?P<fraction>[.,]\d+)?"
    r"|(?= ?[ap]\.? ?m|h$))"
    r" ?(?:(?P<half>[ap])\.? ?m\.?|uhr|hrs|h)?"
    r" ?(?:(?P<utc>Z|UTC)|GMT|BST|IST|[CEW]ES?T|MES?Z|[ECMP][SD]T|(?:A[ECW]|NZ)[SD]T)?"
    r" ?(?:(?P<zone>[-+][01]\d):?(?P<zone_minutes>\d\d)?)?(?P<year> \d{4})?",
    re.IGNORECASE | re.ASCII,
)
# After a date, or before "pm", a point in 17.30 can only part hours from minutes.
DOTTED = re.compile(
    r"(?:(?<=\d\d )|(?<=\d\d, )|^(?=.*(?:[ap]m|uhr)$))"
    r"(\d\d?)\.(\d\d)(?:\.(\d\d))?(?= ?(?:[ap]m|uhr)?$)",
    re.IGNORECASE,
)
BETWEEN = re.compile(r" (?:to|bis|à) | ?[-–—] ?")


class Moment(NamedTuple):
    """The parts of a cell. In 01:30, `first` is 1 and `second` 30, whatever their units."""

    date: str = ""
    first: int = 0
    second: int = 0
    third: int | None = None
    fraction: float = 0.0
    half: str = ""  # "a" or "p"
    offset: float | None = None  # s ahead of UTC
    timed: bool = True  # false for a date alone

    def seconds(self, stopwatch: bool = False) -> float:
        """Since midnight, or since a stopwatch that shows minutes and seconds was started."""
        if stopwatch:
            return 60 * self.first + self.second + self.fraction
        hour = self.first % 12 + 12 * (self.half == "p") if self.half else self.first
        return 3600 * hour + 60 * self.second + (self.third or 0) + self.fraction


@lru_cache(maxsize=20_000)
def read_moment(cell: str) -> Moment | None:
    """The cell's parts, or None if it is neither a clock time nor a date."""
    if len(cell) > LONGEST or cell.isdecimal():
        return None
    cell = DOTTED.sub(lambda found: ":".join(filter(None, found.groups())), " ".join(cell.split()))
    if not (found := STAMP.fullmatch(cell)):
        return Moment(cell, timed=False) if is_date(cell) else None
    day = (found["date"] or "") + (found["year"] or "")
    if day and not (is_date(day) or re.fullmatch(r"\d{8}|\d\d?[./]\d\d?\.?", day)):
        return None
    offset = 0.0 if found["utc"] else None
    if zone := found["zone"]:
        offset = 3600.0 * int(zone) + 60 * int(zone[0] + (found["zone_minutes"] or "0"))
    return Moment(
        day,
        int(found["first"]),
        int(found["second"] or 0),
        int(found["third"]) if found["third"] else None,
        float((found["fraction"] or "0").replace(",", ".")),
        (found["half"] or "").lower(),
        offset,
    )


def clock_reading(text: str) -> datetime | time:
    """From "7:45", "21:45:30" or "2025-06-21 21:45". Raises ValueError for anything else."""
    if re.fullmatch(r"\d{1,2}:\d\d(:\d\d)?", text):
        return time.fromisoformat(text if text[2] == ":" else f"0{text}")
    return datetime.fromisoformat(text)


def split_range(cell: str) -> tuple[str, str] | None:
    """The start and the end in "17:00 - 17:15", "5:00 to 5:15 PM" or "17-18"."""
    for dash in BETWEEN.finditer(cell[:LONGEST]):
        start, end = cell[: dash.start()], cell[dash.end() :]
        if all(re.fullmatch(r"\d+(?:[.,]\d+)?", part) for part in (start, end)):
            return start, end
        last = read_moment(end)
        start += ":00" * bool(last and last.half and start.isdecimal())  # as in 5-6 pm
        first = read_moment(start)
        if first and last and first.timed and last.timed:
            if last.half and not first.half:  # 11:45 to 12:00 PM starts in the morning
                same = first._replace(half=last.half).seconds() <= last.seconds()
                start += " pm" if (last.half == "p") == same else " am"
            return start, end
    return None


def is_moment(cell: str) -> bool:
    """Whether the cell holds a clock time, a date, or a range of clock times."""
    return bool(read_moment(cell) or (":" in cell and split_range(cell)))
