"""Finds the header of an origin-destination table, and tells a matrix from a list."""

import re
import unicodedata
from pathlib import Path

from footbridge.errors import InputError
from footbridge.inputs.counts import names
from footbridge.inputs.counts.request import Request
from footbridge.inputs.numbers import readings
from footbridge.inputs.sheet import Row, Sheet, words
from footbridge.inputs.trip_tables.cells import (
    DESTINATION,
    LAYOUTS,
    ORIGIN,
    PLACE,
    Groups,
    headed,
    is_total,
)
from footbridge.inputs.trip_tables.listed import read_list
from footbridge.inputs.trip_tables.matrix import read_matrix


def read_groups(rows: list[Row], delimiter: str, request: Request) -> Groups:
    """The groups in a file's rows, in whichever layout. Titles and remarks are passed over."""
    path = Path(request.get("file"))
    used = sorted({c for _, cells in rows if cells[1:] for c, cell in enumerate(cells) if cell})
    rows = [(n, [_tidy(cells[c]) for c in used if c < len(cells)]) for n, cells in rows]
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
        if cells[2:] and headed(cells, ORIGIN) and headed(cells, DESTINATION):
            return read_list(under(line, cells), request)
    tabular = [row for row in tabular if not _is_comment(row[1])]
    width = min(max((len(cells) for _, cells in tabular), default=0), 3)
    for at, (line, cells) in enumerate(tabular[:50]):
        across = [cell for cell in cells[1:] if cell]
        if len(cells) >= width and not all(headed([c], ORIGIN + DESTINATION) for c in across):
            # Names above a first row of figures are a header that lacks its corner.
            named = cells[0] and not names.has(cells[0], {*ORIGIN, *PLACE})
            short = at and named and len(tabular[at - 1][1]) == len(cells) - 1
            sheet = under(*tabular[at - bool(short and all(map(readings, across)))])
            _require_origins_down(sheet, line, rows)
            return read_matrix(sheet, request)
    raise InputError(f"there is no table here. {LAYOUTS}", file=path)


def _tidy(cell: str) -> str:
    """With the spaces and accents that a name in a scenario would have."""
    return " ".join(unicodedata.normalize("NFC", cell).split())


def _is_comment(cells: list[str]) -> bool:
    """A train may be called #12."""
    return bool(re.match(r"#(?!\d)", cells[0]))


def _require_origins_down(sheet: Sheet, line: int, rows: list[Row]) -> None:
    """Refuse a matrix whose labels suggest that it is the other way round."""
    corner = [word for word in words(sheet.header[0]) if word in ORIGIN + DESTINATION]
    above = [cells for n, cells in rows if n < line][-1:]
    below = next(cells for n, cells in rows if n > line)
    origins_across = bool(above and headed(above[0][1:], ORIGIN)) or all(
        words(name)[:1] == ["from"] for name in sheet.header[1:] if not is_total(name)
    )
    # pandas writes the name of the columns in the corner, and that of the rows below it.
    named_below = len(below) == 1 and headed(below, ORIGIN)
    if origins_across or (corner and corner[0] in DESTINATION and not named_below):
        raise InputError(
            f"line {line}: the labels suggest that the origins run across. Put the origins down "
            'and the destinations across, with "from/to" in the corner.',
            file=sheet.path,
        )
