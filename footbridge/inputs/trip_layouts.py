"""The two layouts of an origin-destination table: a matrix, and a row for each group."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from footbridge.arrays import Floats
from footbridge.errors import InputError
from footbridge.inputs.counts import names
from footbridge.inputs.counts.figures import require
from footbridge.inputs.counts.request import Question, Request
from footbridge.inputs.counts.rows import label, labels, named_columns
from footbridge.inputs.counts.time_columns import content
from footbridge.inputs.numbers import readings
from footbridge.inputs.sheet import TOTALS, Row, Sheet, words

# In order of preference, since "from" and "to" may also head times.
ORIGIN = ("origin", "origins", "orig", "source", "quelle", "from", "von", "o")
DESTINATION = ("destination", "destinations", "dest", "target", "ziel", "to", "nach", "d")
PLACE = {"end", "zone", "name", "id", "node", "place", "gate", "platform"}
PEOPLE = names.PEOPLE | names.COUNT | {"trips", "size", "demand", "volume", "alighting"}
NOBODY = {"", "-", "--", "–", "—", "−", ".", "x", "n/a"}
LAYOUTS = (
    "Give a matrix, with origins down and destinations across, or columns headed from, to and "
    "people."
)


@dataclass(frozen=True)
class Groups:
    """People who share an origin, a destination and a time."""

    pairs: list[tuple[str, str]]
    people: Floats
    how: str  # a few words for the note
    timed: Sheet | None = None  # a row for each group, if the table has times
    time_columns: list[int] = field(default_factory=list)


def read_groups(rows: list[Row], delimiter: str, request: Request) -> Groups:
    """The groups in a file's rows, in whichever layout. Titles and remarks are passed over."""
    path = Path(request.get("file"))
    used = sorted({c for _, cells in rows if cells[1:] for c, cell in enumerate(cells) if cell})
    rows = [(n, [cells[c] for c in used if c < len(cells)]) for n, cells in rows]
    rows = [(n, cells) for n, cells in rows if cells]
    tabular = [(n, cells) for n, cells in rows if cells[1:]]

    def under(line: int, header: list[str]) -> Sheet:
        body = [(n, r) for n, r in tabular if n > line and r != header and not _is_comment(r)]
        if not body:
            raise InputError(f"there are no rows of figures. {LAYOUTS}", file=path)
        for n, cells in body:
            if len(cells) > len(header):
                raise InputError(
                    f"line {n} has {len(cells)} cells, and the header in line {line} has "
                    f"{len(header)}. Name every column, with a cell above the origins too; with "
                    "decimal commas, separate the columns by semicolons.",
                    file=path,
                )
        body = [(n, cells + [""] * (len(header) - len(cells))) for n, cells in body]
        return Sheet(path, header, body, delimiter, request.get("decimal"))

    for line, cells in tabular[:50]:
        if cells[2:] and _headed(cells, ORIGIN) and _headed(cells, DESTINATION):
            return _listed(under(line, cells), request)
    tabular = [row for row in tabular if not _is_comment(row[1])]
    width = min(max((len(cells) for _, cells in tabular), default=0), 3)
    for at, (line, cells) in enumerate(tabular[:50]):
        across = [cell for cell in cells[1:] if cell]
        if len(cells) >= width and not all(_headed([c], ORIGIN + DESTINATION) for c in across):
            # Names above a first row of figures are a header that lacks its corner.
            named = cells[0] and not names.has(cells[0], {*ORIGIN, *PLACE})
            short = at and named and len(tabular[at - 1][1]) == len(cells) - 1
            sheet = under(*tabular[at - bool(short and all(map(readings, across)))])
            _require_origins_down(sheet, line, rows)
            return _matrix(sheet, request)
    raise InputError(f"there is no table here. {LAYOUTS}", file=path)


def _headed(header: list[str], known: tuple[str, ...]) -> list[int]:
    """The columns that one of the `known` words heads, the likeliest first."""
    named = [[word for word in words(name) if word not in PLACE] for name in header]
    return [c for word in known for c, own in enumerate(named) if own == [word]]


def _is_comment(cells: list[str]) -> bool:
    """A train may be called #12."""
    return bool(re.match(r"#(?!\d)", cells[0]))


def _is_total(name: str) -> bool:
    around = {"grand", "row", "column", "in", "out", "of", *ORIGIN, *DESTINATION, *PEOPLE}
    totals = TOTALS | {"all", "σ"}
    return names.has(name, totals) and {*words(name)} <= totals | around


def _people(sheet: Sheet, column: int) -> Floats:
    """One column's figures. Blanks and dashes are nobody."""
    rows = [
        (n, [*cells[:column], "0", *cells[column + 1 :]])
        if cells[column].lower() in NOBODY
        else (n, cells)
        for n, cells in sheet.rows
    ]
    people = np.array(replace(sheet, rows=rows).numbers(column, whole=True))
    require(sheet, column, people >= 0, "is negative. Give the people, or leave it empty.")
    require(sheet, column, people < 1e12, "is too many people. Check it.")
    return people


def _require_origins_down(sheet: Sheet, line: int, rows: list[Row]) -> None:
    """Refuse a matrix whose labels suggest that it is the other way round."""
    corner = [word for word in words(sheet.header[0]) if word in ORIGIN + DESTINATION]
    above = [cells for n, cells in rows if n < line][-1:]
    below = next(cells for n, cells in rows if n > line)
    origins_across = bool(above and _headed(above[0][1:], ORIGIN)) or all(
        words(name)[:1] == ["from"] for name in sheet.header[1:] if not _is_total(name)
    )
    # pandas writes the name of the columns in the corner, and that of the rows below it.
    named_below = len(below) == 1 and _headed(below, ORIGIN)
    if origins_across or (corner and corner[0] in DESTINATION and not named_below):
        raise InputError(
            f"line {line}: the labels suggest that the origins run across. Put the origins down "
            'and the destinations across, with "from/to" in the corner.',
            file=sheet.path,
        )


def _matrix(sheet: Sheet, request: Request) -> Groups:
    if request.get("column") is not None:
        raise InputError("a matrix has no column of people. Remove trips.column.", file=sheet.path)
    if content(sheet, 1) != "number" and NOBODY.isdisjoint(map(str.lower, sheet.cells(1))):
        raise InputError(f"the second column holds no figures. {LAYOUTS}", file=sheet.path)
    require(sheet, 0, np.array(sheet.cells(0)) != "", "names no origin. Name it, or write Total.")
    figures = np.column_stack([_people(sheet, c) for c in range(1, len(sheet.header))])
    down, across = _bare(sheet.cells(0), "from"), _bare(sheet.header[1:], "to")
    for side, ends in (("row", down), ("column", across)):
        for end in ends:
            if not end or (ends.count(end) > 1 and not _is_total(end)):
                fault = f"two {side}s are called {end[:60]!r}" if end else f"a {side} has no name"
                raise InputError(f"{fault}. Name each end once.", file=sheet.path)
    origins, destinations = (np.array([not _is_total(e) for e in ends]) for ends in (down, across))
    for ends, table, kept, summed in (
        (down, figures, origins, destinations),
        (across, figures.T, destinations, origins),
    ):
        if (~summed).sum() == 1:
            _check_totals(request, np.array(ends)[kept], table[kept], summed)
    pairs = [(o, d) for o in down if not _is_total(o) for d in across if not _is_total(d)]
    people = figures[origins][:, destinations].ravel()
    return Groups(pairs, people, "a matrix, with origins down and destinations across")


def _bare(ends: list[str], lead: str) -> list[str]:
    """Without the word with which all begin, as in "To west"."""
    bare = [re.sub(rf"(?i)^{lead}:? ", "", " ".join(end.split())) for end in ends]
    led = all(new != old or _is_total(old) for new, old in zip(bare, ends, strict=True))
    return bare if led else ends


def _check_totals(request: Request, ends: np.ndarray, table: Floats, summed: np.ndarray) -> None:
    """Warn of the first total that rounding cannot explain."""
    for end, row in zip(ends, table, strict=True):
        stated, total = row[~summed][0], row[summed].sum()
        if stated and abs(stated - total) > 0.5 * (np.count_nonzero(row[summed]) + 1):
            request.warn(
                f"the figures of {end} add up to {total:g}, but their total says {stated:g}. The "
                "figures were used: check them."
            )
            return


def _listed(sheet: Sheet, request: Request) -> Groups:
    origin, destination = (_headed(sheet.header, known)[0] for known in (ORIGIN, DESTINATION))
    rows = [
        (line, cells)
        for line, cells in sheet.rows
        if not _is_total(cells[origin] or cells[0]) and not _is_total(cells[destination])
    ]
    sheet = replace(sheet, rows=rows)
    held = {c: content(sheet, c) for c in range(len(sheet.header))}
    rest = [c for c in held if c not in (origin, destination) and held[c] != "nothing"]
    chosen = named_columns(sheet, request, "column")
    times = [
        c
        for c in rest
        if c not in chosen
        and (held[c] == "clock" or (names.is_time(sheet.header[c]) and held[c] != "date"))
    ]
    figures = [c for c in rest if c not in times and held[c] == "number"]
    figures = [c for c in figures if not names.is_aside(sheet.header[c])]
    column = chosen[0] if chosen else _people_column(sheet, figures, rest)
    if column in (origin, destination):
        raise InputError("trips.column names the ends. Name the people's column.", file=sheet.path)
    if names.period_of(sheet.header[column]):
        raise InputError(
            f"column {labels(sheet, [column])} holds rates. Give numbers of people, under a header "
            "such as `people`, and the seconds across which they come as trips.over.",
            file=sheet.path,
        )
    if not chosen and (unused := [c for c in figures if c != column]):
        request.warn(
            f"the figures in column {labels(sheet, unused)} were not used. If they are times, "
            "head them `time`; if they are the people, name them in trips.column."
        )
    people = _people(sheet, column) if rows else np.zeros(0)
    sheet = replace(sheet, rows=[row for row, some in zip(rows, people, strict=True) if some])
    for side in (origin, destination) if sheet.rows else ():
        require(sheet, side, np.array(sheet.cells(side)) != "", "names no end. Fill in every row.")
    pairs = list(zip(sheet.cells(origin), sheet.cells(destination), strict=True))
    dates = [c for c in rest if held[c] == "date"] if times else []
    if len({*zip(pairs, *map(sheet.cells, dates + times), strict=True)}) < len(pairs):
        same = "origin, destination and time" if times else "origin and destination"
        request.warn(f"several rows have the same {same}, and were added.")
    how = f"a group in each row, with people from column {labels(sheet, [column])}"
    return Groups(pairs, people[people > 0], how, sheet if times else None, [*dates, *times])


def _people_column(sheet: Sheet, figures: list[int], rest: list[int]) -> int:
    named = [c for c in rest if names.has(sheet.header[c], PEOPLE)]
    named = [c for c in named if names.only(sheet.header[c], PEOPLE | {"of", "no"})] or named
    choices = named or [c for c in figures if not names.only(sheet.header[c], names.SERIAL)]
    if not choices:
        raise InputError(f"no column holds people. {LAYOUTS}", file=sheet.path)
    if choices[1:]:
        answers = ({"column": label(sheet, c)} for c in choices[:5])
        raise Question("several columns may hold the people. Write one of:", *answers)
    return choices[0]
