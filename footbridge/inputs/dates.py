"""Dates as they are written in different countries."""

import re
import unicodedata
from datetime import date, datetime
from functools import cache, lru_cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from dateutil.parser import parserinfo

ORDERS = {"day first": "dmy", "month first": "mdy", "year first": "ymd"}
NO_YEAR = 1904  # stands in for a year that is left out; it has a 29 February
# Besides English: German, French, Italian, Spanish and Dutch, without accents.
MONTHS = (
    "januar janner janvier janv gennaio gen enero ene januari",
    "februar fevrier fevr fev febbraio febrero februari",
    "marz mrz mars marzo maart mrt",
    "avril avr aprile abril abr",
    "mai maggio mag mayo mei",
    "juni juin giugno giu junio",
    "juli juillet juil luglio lug julio",
    "aout agosto ago augustus",
    "septembre settembre set septiembre",
    "oktober okt octobre ottobre ott octubre",
    "novembre noviembre",
    "dezember dez decembre dicembre dic diciembre",
)
# A day of the week may come first.
NUMERIC = re.compile(
    r"(?:[^\W\d]{2,10}\.?,? )?(\d{1,4})([-./]) ?(\d{1,2})(?:\2 ?(\d{1,4}))?\.?", re.ASCII
)
COMPACT = re.compile(r"((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)", re.ASCII)


@cache
def _names() -> "parserinfo":
    from dateutil.parser import parserinfo

    class Names(parserinfo):
        pass

    english = parserinfo.MONTHS
    Names.MONTHS = [(*own, *more.split()) for own, more in zip(english, MONTHS, strict=True)]
    Names.JUMP = [*parserinfo.JUMP, "de"]
    return Names()


def is_date(text: str) -> bool:
    """Whether this is plainly a date: it has a month's name, or a day, a month and a year."""
    if (found := NUMERIC.fullmatch(text)) and not _has_month(text) and not found[4]:
        return False
    return not text.isdecimal() and any(read_date(text, order) for order in ORDERS)


@lru_cache(maxsize=20_000)
def read_date(text: str, order: str) -> date | None:
    """The date, if it is one in this `order`. A month's name or a leading 2025 overrules that."""
    try:
        if len(text) > 40:
            return None
        if _has_month(text):
            return _spelled(text, order)
        if found := COMPACT.fullmatch(text):
            return date(*map(int, found.groups()))
        found = NUMERIC.fullmatch(text)
        return _numeric([part for part in found.group(1, 3, 4) if part], order) if found else None
    except (ValueError, OverflowError):
        return None


def weekday(text: str) -> int | None:
    """The number of an English day of the week, from 0 for Monday."""
    return _names().weekday(text)


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()


def _has_month(text: str) -> bool:
    return any(map(_names().month, re.findall("[A-Za-z]{3,}", _plain(text))))


def _numeric(parts: list[str], order: str) -> date | None:
    letters = "ymd" if len(parts[0]) == 4 else ORDERS[order]
    fields = dict(zip(letters, parts, strict=False))
    if not {"d", "m"} <= fields.keys() or len(fields.get("y", "00")) not in (2, 4):
        return None
    year = int(fields.get("y", NO_YEAR))
    year += 2000 * (year < 100)
    return date(year, int(fields["m"]), int(fields["d"])) if 1900 <= year < 2200 else None


def _spelled(text: str, order: str) -> date | None:
    from dateutil import parser

    text = re.sub(r"\.", " ", _plain(text))
    named = re.findall("[A-Za-z]+", text)
    if ":" in text or not all(
        _names().month(word) or _names().weekday(word) is not None or _names().jump(word)
        for word in named
    ):
        return None
    # dateutil fills what is missing from a default, so two defaults show whether a day is given.
    first, second = (
        parser.parse(
            text, _names(), default=datetime(NO_YEAR, 1, day), yearfirst=order == "year first"
        )
        for day in (1, 9)
    )
    whole = first == second and not first.hour and not first.minute
    return first.date() if whole and 1900 <= first.year < 2200 else None
