"""A table of figures, from a CSV file as a spreadsheet or a person saved it."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from footbridge.errors import InputError
from footbridge.inputs.numbers import decimal_marks, readings
from footbridge.inputs.text import decode, read_bytes

DELIMITERS = ";\t|,"  # a comma last, since it may be a decimal mark
MAX_ROWS = 500_000
TOTALS = {"total", "totals", "sum", "grand", "summe", "gesamt", "totale"}
# What a row of units under the header is made of.
UNITS = {"s", "sec", "seconds", "min", "minutes", "h", "hours", "hh", "mm", "ss", "ms", "per"}
UNITS |= {"m", "cm", "km", "ft", "in", "deg", "degrees", "people", "persons", "pax", "1"}

type Row = tuple[int, list[str]]  # line number, cells


def words(name: str) -> list[str]:
    """The lower-case words of a header or a layer: "Time_(min)" has "time" and "min"."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", plain).replace("/", " per ")
    return re.findall(r"[^\W\d_]+|\d+", spaced.lower())


@dataclass(frozen=True)
class Sheet:
    """Rows of equal length, under a header whose names are empty if the file has none."""

    path: Path
    header: list[str]
    rows: list[Row]
    delimiter: str

    def cells(self, column: int) -> list[str]:
        """One column, as text."""
        return [cells[column] for _, cells in self.rows]

    def mistake(self, row: int, column: int, problem: str) -> InputError:
        """An error that points at one cell."""
        line, cells = self.rows[row]
        name = repr(self.header[column][:40]) if self.header[column] else column + 1
        cell = repr(cells[column][:40]) if cells[column] else "an empty cell"
        return InputError(f"line {line}, column {name}: {cell} {problem}", file=self.path)

    def numbers(self, column: int, whole: bool = False) -> list[float]:
        """One column's values. In a column of `whole` things, 1,200 may well be twelve hundred."""
        marks = decimal_marks(self.cells(column)) or self._marks
        if not marks and (self.delimiter == "," or not whole):
            marks = {"," if self.delimiter == ";" else "."}
            proven = False
        else:
            proven = len(marks) == 1
        values = []
        for row, cell in enumerate(self.cells(column)):
            found = readings(cell)
            if not found:
                raise self.mistake(
                    row, column, "is not a number. Write a plain number, or remove the row."
                )
            if len(set(found.values())) > 1:
                # A habit of the delimiter settles a decimal mark, but never a thousands mark.
                if not proven and not (len(marks) == 1 and min(marks) in cell):
                    low, high = sorted(found.values())
                    raise self.mistake(
                        row,
                        column,
                        f"may mean {low:g} or {high:g}. Write it without a thousands separator, "
                        "or with other than three decimals.",
                    )
                found = {mark: found[mark] for mark in marks}
            values.append(next(iter(found.values())))
        return values

    @cached_property
    def _marks(self) -> set[str]:
        return decimal_marks(cell for _, cells in self.rows for cell in cells)


def read_sheet(path: Path, known: Callable[[str], bool]) -> Sheet:
    """Read a table. `known` tells the names that the caller expects in a header."""
    text = decode(read_bytes(path), path)
    if text.count("\n") > MAX_ROWS:
        raise InputError(f"more than {MAX_ROWS:,} rows. Keep fewer, further apart.", file=path)
    try:
        delimiter = _delimiter(text, known)
        rows = _split(text, delimiter)
    except csv.Error as error:
        raise InputError(f"this is not a table ({error}). Check its quotes.", file=path) from None
    start, header = _header(rows, known)
    body = [row for row in rows[start:] if not _is_aside(row[1], header)]
    if not body:
        raise InputError("there are no rows of figures. Put them under a header.", file=path)
    width = len(header) or len(body[0][1])
    for line, cells in body:
        if len(cells) > width:
            raise InputError(
                f"line {line} has {len(cells)} cells, where {width} are expected. Name every "
                "column; with decimal commas, separate the columns by semicolons.",
                file=path,
            )
        cells += [""] * (width - len(cells))
    header = header or [""] * width
    used = [c for c in range(width) if known(header[c]) or any(cells[c] for _, cells in body)]
    names = [header[column] for column in used]
    return Sheet(path, names, [(n, [cells[c] for c in used]) for n, cells in body], delimiter)


def _split(text: str, delimiter: str) -> list[Row]:
    """The rows that are not empty, each without the empty cells at its end."""
    if delimiter == " ":
        text = re.sub(r"(?m)^[ \t]+", "", text).replace("\t", " ")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows = []
    for raw in reader:
        cells = [cell.strip().strip("\u200b").removeprefix("'") for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append((reader.line_num, cells))
    return rows


def _is_figure(cell: str) -> bool:
    clock = (
        r"(?:\d[-\d./]+[ T]+)?\d+:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[AaPp]\.?[Mm]\.?|Z|[-+][\d:]+)?"
    )
    return bool(readings(cell) or re.fullmatch(clock, cell))


def _delimiter(text: str, known: Callable[[str], bool]) -> str:
    if stated := re.match(r'"?sep=([^\n"])', text, re.IGNORECASE):
        return stated[1]
    sample = "\n".join([line for line in text.split("\n") if line.strip()][:200])

    def figures(delimiter: str) -> int:
        rows = [cells for _, cells in _split(sample, delimiter)]
        return sum(_is_figure(cell) for cells in rows if len(cells) > 1 for cell in cells)

    # One named column has no delimiter, and a comma in its figures is a decimal mark.
    first, *rest = sample.split("\n")
    alone = known(first) and len(words(first)) <= 2 and not {*first} & {*DELIMITERS}
    if alone and all(_is_figure(line) and " " not in line for line in rest):
        return ";" if any("," in line for line in rest) else ","
    best = max(DELIMITERS, key=figures)
    if figures(best):
        return best
    return " " if figures(" ") > sum(map(_is_figure, sample.split("\n"))) else ","


def _header(rows: list[Row], known: Callable[[str], bool]) -> tuple[int, list[str]]:
    """Where the figures start, and the names above them. Titles and remarks are passed over."""
    top = [cells for _, cells in rows[:50]]
    wordy = [not any(map(_is_figure, cells)) for cells in top]
    scores = [sum(map(known, cells)) * plain for cells, plain in zip(top, wordy, strict=True)]
    last = max((i for i, plain in enumerate(wordy) if not plain), default=0)
    width = len(top[last]) if top else 0
    # A header is about as wide as the table, which a title is not.
    named = [i for i in range(last) if scores[i] and len(top[i]) >= min(width, 2)]
    units_only = [all({*words(cell)} <= UNITS for cell in cells) for cells in top]
    if named:
        at = max(named, key=lambda i: (not (units_only[i] and i - 1 in named), scores[i], i))
        header = [top[at][0].lstrip("#% "), *top[at][1:]]
        if wordy[at + 1] and units_only[at + 1] and len(top[at + 1]) <= len(header):
            units = top[at + 1] + [""] * len(header)
            return at + 2, [
                f"{name} {unit}".strip() for name, unit in zip(header, units, strict=False)
            ]
        return at + 1, header
    full = (i for i, cells in enumerate(top) if not wordy[i] and len(cells) >= min(width, 2))
    start = next(full, len(rows))
    above = top[start - 1] if 0 < start <= len(top) and wordy[start - 1] else []
    return start, above if len(above) == width else []


def _is_aside(cells: list[str], header: list[str]) -> bool:
    """A comment, a repeated header, a closing total, or a remark without a figure."""
    first = next(cell for cell in cells if cell)
    if first[0].isdigit():
        return False
    remark = len(cells) == 1 < len(header) and first[0].isalpha()
    return remark or first.startswith("#") or cells == header or bool(TOTALS & {*words(first)[:1]})
