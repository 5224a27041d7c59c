"""Which columns of a table of counts hold the times and the people, and what their names say."""

from dataclasses import dataclass

from footbridge.errors import InputError
from footbridge.inputs.sheet import Sheet, words
from footbridge.inputs.times import SECONDS_IN

TIME = {"time", "times", "t", "timestamp", "datetime", "clock", "elapsed"}
TIME |= {"zeit", "uhrzeit", "temps", "heure", "tempo", "ora", "tiempo", "hora", "tijd"}
START, END = {"start", "from", "begin"}, {"end", "ending", "to", "until"}
# The first kind with one of its words in a name is that column's kind.
KINDS = {
    "cumulative": {"cumulative", "cumulated", "cumul", "cum", "accumulated", "running", "far"},
    "interval": {"interval", "period", "bin"},
    "batch": {"batch", "once", "alighting"},
    "rate": {"rate", "flow", "flux"},
    "total": {"total", "sum", "arrived", "left", "passed", "crossed", "exited"},
    "arrivals": {"arrivals", "arriving", "new"},
    "plain": {"count", "counts", "people", "persons", "pedestrians", "passengers", "pax", "peds"}
    | {"n", "number", "personen", "anzahl", "personnes", "persone", "personas"},
    "person": {"id", "person", "pedestrian", "ped", "no", "nr"},
}


@dataclass(frozen=True)
class Columns:
    """Where the figures are."""

    times: list[int]  # one column, or the start and the end of each interval
    people: int | None  # None where each row is one person
    kind: str  # a key of KINDS
    period: float = 1.0  # s that a rate refers to


def is_known(name: str) -> bool:
    """Whether a table of counts may have a column of this name."""
    return _is_time(name) or _kind(name) is not None


def find_columns(sheet: Sheet) -> Columns:
    """The columns, by their names; without names, time comes first."""
    names = sheet.header
    times = [c for c, name in enumerate(names) if _is_time(name)]
    if not times:
        dated = [c for c, name in enumerate(names) if words(name) == ["date"]]
        unnamed = [c for c, name in enumerate(names) if _kind(name) is None]
        clocks = [c for c in unnamed if ":" in sheet.cells(c)[0]]
        times = (clocks or dated or ([0] if not any(names) else []))[:1]
    if len(times) == 2:
        starts = [c for c in times if START & {*words(names[c])}]
        ends = [c for c in times if END & {*words(names[c])}]
        times = starts + ends if len(starts) == len(ends) == 1 and starts != ends else []
    if len(times) not in (1, 2):
        raise _unclear(sheet, "the times", '"time (s)" or "time (min)"')
    others = [c for c in range(len(names)) if c not in times and words(names[c]) != ["date"]]
    kinds = {c: kind for c in others if (kind := _kind(names[c]))}
    counted = {c: kind for c, kind in kinds.items() if kind != "person"}
    if not counted and (kinds or not others):
        return Columns(times[:1], None, "person")
    if not counted and len(others) == 1:
        counted = {others[0]: "plain"}
    if len(counted) > 1:
        counted = {c: kind for c, kind in counted.items() if kind in ("cumulative", "total")}
        if "total" in counted.values():  # beside other counts, it may add them across or down
            counted = {c: kind for c, kind in counted.items() if len(counted) == 1}
    if len(counted) != 1:
        raise _unclear(sheet, "the people", '"per interval" or "cumulative"')
    ((people, kind),) = counted.items()
    return Columns(times, people, kind, _period(names[people]) or 1.0)


def _is_time(name: str) -> bool:
    named = set(words(name))
    if _period(name) or (named & (KINDS["cumulative"] | KINDS["plain"]) and not named & TIME):
        return False
    edge = bool(named & (START | END))
    return edge or bool(named & TIME) or bool(named and named <= SECONDS_IN.keys())


def _kind(name: str) -> str | None:
    named = set(words(name))
    if _period(name):
        return "rate"
    return next((kind for kind, known in KINDS.items() if named & known), None)


def _period(name: str) -> float | None:
    """The seconds in "people/min", "per 15 min" or "rate (min)"."""
    named = words(name)
    rated = KINDS["rate"] & {*named}
    after = named[named.index("per") + 1 :] if "per" in named else named if rated else []
    for before, word in zip(["", *after], after, strict=False):
        if word in SECONDS_IN:
            return SECONDS_IN[word] * (int(before[:9]) if before.isdecimal() else 1)
    return None


def _unclear(sheet: Sheet, what: str, cure: str) -> InputError:
    names = ", ".join(repr(name[:40]) for name in sheet.header[:12] if name) or "no header"
    return InputError(
        f"it is not clear which column holds {what} (found {names}). "
        f"Keep one such column, and name it {cure}.",
        file=sheet.path,
    )
