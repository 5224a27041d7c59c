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
from footbridge.inputs.moments import is_moment
from footbridge.inputs.numbers import decimal_marks, readings
from footbridge.inputs.text import decode, read_bytes

DELIMITERS = ";\t|,"  # a comma last, since it may be a decimal mark
MAX_ROWS = 500_000
TOTALS = {"total", "totals", "sum", "subtotal", "summe", "gesamt", "totale", "average", "mean"}
# What a row of units under the header is made of.
UNITS = {"s", "sec", "seconds", "min", "minutes", "h", "hours", "hh", "mm", "ss", "ms", "per"}
UNITS |= {"m", "cm", "km", "ft", "in", "deg", "degrees", "people", "persons", "pax", "1"}

PLAIN_NUMBER = "Write it without a thousands separator, or with other than three decimals."

type Row = tuple[int, list[str]]  # line number, cells


class UnclearNumberError(InputError):
    """A figure such as 1,200, in a file that does not show its decimal mark."""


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
    decimal: str | None = None  # the decimal mark, if the user has stated it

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
        marks = {self.decimal} if self.decimal else decimal_marks(self.cells(column)) or self._marks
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
                    doubt = self.mistake(row, column, f"may mean {low:g} or {high:g}.")
                    raise UnclearNumberError(f"{doubt.problem} {PLAIN_NUMBER}", file=self.path)
                found = {mark: found[mark] for mark in marks}
            values.append(next(iter(found.values())))
        return values

    @cached_property
    def _marks(self) -> set[str]:
        return decimal_marks(cell for _, cells in self.rows for cell in cells)


def read_sheet(path: Path, known: Callable[[str], bool]) -> Sheet:
    """Read a table. `known` tells the names that the caller expects in a header."""
    sheet = parse_sheet(read_bytes(path), path, known)
    used = [c for c, name in enumerate(sheet.header) if known(name) or any(sheet.cells(c))]
    rows = [(line, [cells[c] for c in used]) for line, cells in sheet.rows]
    return Sheet(path, [sheet.header[c] for c in used], rows, sheet.delimiter)


def parse_sheet(data: bytes, path: Path, known: Callable[[str], bool]) -> Sheet:
    """The table in a text file's content, with its empty columns too."""
    rows, delimiter = text_rows(data, path, known)
    return tabulate(rows, path, known, delimiter)


def text_rows(data: bytes, path: Path, known: Callable[[str], bool]) -> tuple[list[Row], str]:
    """The rows in a text file's content, and their delimiter."""
    text = decode(data, path)
    if text.count("\n") > MAX_ROWS:
        raise InputError(f"more than {MAX_ROWS:,} rows. Keep fewer, further apart.", file=path)
    try:
        delimiter = _delimiter(text, known)
        rows = split_rows(text, delimiter)
    except csv.Error as error:
        raise InputError(f"this is not a table ({error}). Check its quotes.", file=path) from None
    return rows, delimiter


def tabulate(rows: list[Row], path: Path, known: Callable[[str], bool], delimiter: str) -> Sheet:
    """The header and the figures among a file's rows."""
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
    return Sheet(path, header or [""] * width, body, delimiter)


def split_rows(text: str, delimiter: str) -> list[Row]:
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
    return bool(readings(cell)) or is_moment(cell)


def _delimiter(text: str, known: Callable[[str], bool]) -> str:
    if stated := re.match(r'"?sep=([^\n"])', text, re.IGNORECASE):
        return stated[1]
    sample = "\n".join([line for line in text.split("\n") if line.strip()][:200])

    def figures(delimiter: str) -> int:
        rows = [cells for _, cells in split_rows(sample, delimiter)]
        return sum(_is_figure(cell) for cells in rows if len(cells) > 1 for cell in cells)

    # One named column has no delimiter, and a comma in its figures is a decimal mark.
    first, *rest = sample.split("\n")
    alone = known(first) and len(words(first)) <= 2 and not {*first} & {*DELIMITERS}
    if alone and all(_is_figure(line) and " " not in line for line in rest):
        return ";" if any("," in line for line in rest) else ","
    if rest and all(is_moment(line) and " " in line for line in rest) and not {*first} & {*",;"}:
        return ";"  # one column of dates and times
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
            units = [unit.strip("-") for unit in top[at + 1]] + [""] * len(header)
            return at + 2, [
                f"{name} {unit}".strip() for name, unit in zip(header, units, strict=False)
            ]
        return at + 1, header
    full = (i for i, cells in enumerate(top) if not wordy[i] and len(cells) >= min(width, 2))
    start = next(full, len(rows))
    above = top[start - 1] if 0 < start <= len(top) and wordy[start - 1] else []
    if len(above) in (width, max(map(len, top[start:]), default=0)):
        return start, above
    # Counters may be named by numbers, as in "time,101,102".
    first, below = top[start] if start < last else [""], top[start + 1 : last + 1]
    if known(first[0]) and not _is_figure(first[0]) and all(_is_figure(row[0]) for row in below):
        return start + 1, first
    return start, []


def _is_aside(cells: list[str], header: list[str]) -> bool:
    """A comment, a repeated header, a closing total, or a remark without a figure."""
    first = next(cell for cell in cells if cell)
    if first[0].isdigit() or is_moment(first):
        return False
    remark = len(cells) == 1 < len(header) and first[0].isalpha()
    # A row with a time is no total, even if its counter is called "Total" or "Grand Canal".
    label = [word for word in words(first) if word != "grand"][:1]
    total = bool(TOTALS & {*label}) and not any(map(is_moment, cells))
    return remark or total or first.startswith("#") or cells == header
