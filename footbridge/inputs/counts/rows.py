"""Opens a file of counts, finds its columns by name, and keeps the rows that `where` asks for."""

import re
import unicodedata
from collections import Counter
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from footbridge.errors import InputError
from footbridge.inputs.counts import names
from footbridge.inputs.counts.request import Question, Request, as_list, inline, listing
from footbridge.inputs.numbers import readings
from footbridge.inputs.sheet import Row, Sheet, tabulate, text_rows
from footbridge.inputs.text import read_bytes
from footbridge.inputs.workbook import Workbook, is_workbook


def file_rows(request: Request) -> tuple[list[Row], str]:
    """All the rows of a text file or of a workbook's sheet, and their delimiter."""
    path = Path(request.get("file"))
    data = read_bytes(path)
    if is_workbook(data):
        book = Workbook(data, path)
        name = _sheet_name(book, request.get("sheet"))
        request.notes.append(f"sheet {inline(name)}")
        return book.rows(name), ","
    if request.get("sheet") is not None:
        raise Question("this is no workbook, so it has no sheets. Write:", {"sheet": None})
    return text_rows(data, path, names.is_known)


def read_rows(request: Request) -> Sheet:
    """The table in a text file or a workbook, filtered."""
    rows, delimiter = file_rows(request)
    sheet = tabulate(rows, Path(request.get("file")), names.is_known, delimiter)
    sheet = replace(sheet, decimal=request.get("decimal"))
    for name in request.get("where") or {}:
        sheet = _filtered(sheet, request, name)
    return sheet


def without_footer(sheet: Sheet, request: Request, times: list[int]) -> Sheet:
    """The table without closing rows that have no time, such as a sum or a credit."""
    rows = sheet.rows[:]
    while rows[1:] and not re.search(r"\d", "".join(rows[-1][1][column] for column in times)):
        rows.pop()
    if left := sheet.rows[len(rows) :]:
        request.warn(f"from line {left[0][0]} on, the rows have no time, and were left out.")
    return replace(sheet, rows=rows)


def label(sheet: Sheet, column: int) -> str | int:
    """What the keys call a column: its name, or its number if the name does not single it out."""
    name = sheet.header[column]
    return name if name and sheet.header.count(name) == 1 else column + 1


def labels(sheet: Sheet, columns: list[int], most: int = 150) -> str:
    """Columns, for a message."""
    return listing((label(sheet, column) for column in columns), most)


def find_column(sheet: Sheet, wanted: str | int) -> int | None:
    """The column of this name, whatever its case and spacing, or else of this number from 1."""
    for same in (str, folded):
        found = [c for c, name in enumerate(sheet.header) if same(name) == same(str(wanted))]
        if len(found) == 1:
            return found[0]
    number = int(wanted) if str(wanted).isdecimal() and len(str(wanted)) < 6 else 0
    return number - 1 if 0 < number <= len(sheet.header) else None


def named_columns(sheet: Sheet, request: Request, key: str) -> list[int]:
    """The columns that `key` names."""
    wanted = request.listed(key)
    for name in wanted:
        if find_column(sheet, name) is None:
            near = _nearest_column(sheet, name)
            mended = [near if item == name else item for item in wanted]
            answer = None if near is None else mended if mended[1:] else near
            raise Question(f"{_no_column(sheet, name)} Write, for instance:", {key: answer})
    return list(dict.fromkeys(c for name in wanted if (c := find_column(sheet, name)) is not None))


def where_answer(sheet: Sheet, request: Request, column: int, value: str) -> dict[str, Any]:
    """The keys that also keep only the rows with `value` in `column`."""
    return {"where": {**(request.get("where") or {}), str(label(sheet, column)): value}}


def filtered_columns(sheet: Sheet, request: Request) -> set[int | None]:
    """The columns that `where` names."""
    return {find_column(sheet, name) for name in request.get("where") or {}}


def folded(text: str) -> str:
    """Text without its case, its stray spaces and a closing full stop."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split()).removesuffix(".")


def _sheet_name(book: Workbook, wanted: str | int | None) -> str:
    for name in book.names:
        if wanted is not None and folded(name) == folded(str(wanted)):
            return name
    if isinstance(wanted, int) and 0 < wanted <= len(book.names):
        return book.names[wanted - 1]
    if not (filled := book.filled()):
        raise InputError("the workbook is empty. Put the counts under a header.", file=book.path)
    if wanted is None and len(filled) == 1:
        return filled[0]
    problem = "several sheets hold something" if wanted is None else f"no sheet is {inline(wanted)}"
    near = get_close_matches(str(wanted or ""), filled, n=1) or filled
    raise Question(f"{problem}. Choose among {listing(filled)}, as in:", {"sheet": near[0]})


def _no_column(sheet: Sheet, name: str | int) -> str:
    everything = labels(sheet, list(range(len(sheet.header))))
    return f"no single column is called {inline(name)}. The columns are {everything}."


def _nearest_column(sheet: Sheet, name: str | int) -> str | int | None:
    header = [folded(title) for title in sheet.header]
    near = get_close_matches(folded(str(name)), header, n=1, cutoff=0.5)
    return label(sheet, header.index(near[0])) if near else None


def _filtered(sheet: Sheet, request: Request, name: str) -> Sheet:
    where = request.get("where")
    wanted = as_list(where[name])
    if (column := find_column(sheet, name)) is None:
        near = _nearest_column(sheet, name)
        rest = {key: value for key, value in where.items() if key != name}
        mended = rest if near is None else {**rest, str(near): where[name]}
        raise Question(f"{_no_column(sheet, name)} Write, for instance:", {"where": mended or None})
    values, kept = [cell for cell, _ in Counter(sheet.cells(column)).most_common()], set()
    for value in wanted:
        if not (matching := {cell for cell in values if _matches(cell, value)}):
            closest = get_close_matches(str(value), values[:2000], n=1, cutoff=0)[0]
            raise Question(
                f"no row has {inline(value)} in column {inline(name)}, which holds "
                f"{listing(values)}. Write, for instance:",
                {"where": {**where, name: closest}},
            )
        kept |= matching
    request.notes.append(f"rows where {inline(label(sheet, column))} is {listing(wanted)}")
    return replace(sheet, rows=[row for row in sheet.rows if row[1][column] in kept])


def _matches(cell: str, value: Any) -> bool:
    if isinstance(value, str | bool):
        return folded(cell) == folded(str(value))
    return value in readings(cell).values()
