"""Tables from structural programs, with each column known by what it holds."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

import numpy as np

from footbridge.arrays import Floats
from footbridge.errors import InputError
from footbridge.inputs.numbers import decimal_marks, readings
from footbridge.inputs.sheet import Row, Sheet, text_rows
from footbridge.inputs.workbook import Workbook, is_workbook
from footbridge.structure.columns import (
    LENGTHS,
    MOTIONS,
    NAMES,
    PROPERTIES,
    SHAPE_OF,
    label,
    role_of,
    units_in,
)


@dataclass(frozen=True)
class ModelTable:
    """A sheet, and its columns by role."""

    sheet: Sheet
    columns: dict[str, int]
    name: str = ""  # of the sheet in a workbook

    def __contains__(self, role: str) -> bool:
        return role in self.columns

    def numbers(self, role: str) -> Floats:
        """One column's values."""
        return np.array(self.sheet.numbers(self.columns[role]))

    def labels(self, role: str) -> list[str]:
        """One column's names; a node's as it is written."""
        cells = self.sheet.cells(self.columns[role])
        return [re.sub(r"\.0+$", "", c) if role == "node" else label(c) for c in cells]

    def units(self, role: str) -> set[str]:
        """Those that a column's header states."""
        return units_in(self.sheet.header[self.columns[role]])

    def length_unit(self, *roles: str) -> float | None:
        """The one that these columns' headers state, m."""
        stated = {u for role in roles if role in self for u in self.units(role) if u in LENGTHS}
        if len(stated) > 1:
            problem = f"{', '.join(roles)} are in {' and '.join(sorted(stated))}. Use one unit."
            raise InputError(problem, file=self.sheet.path)
        return LENGTHS[stated.pop()] if stated else None

    @property
    def wide(self) -> list[str]:
        """The roles of the columns that each hold a whole mode."""
        return [role for role in self.columns if role.startswith(SHAPE_OF)]

    @property
    def has_shapes(self) -> bool:
        """Beside frequencies, and with no places, ux to rz are the modes' participation."""
        placed = any(role in self for role in ("node", "station", "x"))
        listed = not placed and ("frequency" in self or "period" in self)
        return bool(self.wide or any(role in self for role in MOTIONS)) and not listed

    @property
    def sheet_mode(self) -> str | None:
        """The mode after which a sheet such as "Mode 2" is named."""
        named = re.fullmatch(r"(?i)((vertical|lateral)\W*)?(mode\W*)?\d+", self.name)
        return label(self.name) if named else None


@contextmanager
def in_sheet(name: str) -> Iterator[None]:
    """Name a workbook's sheet in any message."""
    try:
        yield
    except InputError as error:
        if not name:
            raise
        raise InputError(f"sheet {name!r}: {error.problem}", error.key, error.file) from None


def read_tables(data: bytes, path: Path, names: list[str] | None, key: str) -> list[ModelTable]:
    """A text file's table, or a workbook's. `names`, from `key`, stand for a missing header."""
    if is_workbook(data):
        book = Workbook(data, path)
        sheets = [(name, book.rows(name), ",") for name in book.filled()]
    else:
        sheets = [("", *text_rows(data, path, lambda name: role_of(name) in NAMES))]
    tables = []
    for name, rows, mark in sheets:
        with in_sheet(name):
            tables += _tables(name, rows, mark, path, names)
    if not (tables := _of_modes(tables) if len(sheets) > 1 else tables):
        raise InputError(
            "no table with known columns was found. Head them as in station, mode 1, mode 2; "
            "node, x, y, mode, ux, uy, uz; or mode, frequency, mass. Or list them in this key.",
            key,
            path,
        )
    return tables


def _of_modes(tables: list[ModelTable]) -> list[ModelTable]:
    """A workbook's tables of nodes, then of shapes and figures.

    A model's whole export also has restraints, masses and forces, under the same column names.
    """
    numbered = any(t.has_shapes and ("mode" in t or t.sheet_mode) and "node" in t for t in tables)

    def wanted(table: ModelTable) -> bool:
        if "node" in table and ("x" in table or "station" in table):
            return True
        if table.has_shapes:
            return not numbered or ("node" in table and bool("mode" in table or table.sheet_mode))
        if "node" in table or "station" in table:
            return False
        of_mode = "mode" in table and any(role in table for role in PROPERTIES)
        return of_mode or "frequency" in table or "period" in table

    return sorted(filter(wanted, tables), key=lambda table: table.has_shapes)


def _header_score(cells: list[str]) -> int:
    """How many known columns a row names. "direction, vertical, lateral" gives values instead."""
    roles = [role_of(cell) for cell in cells if not readings(cell)]
    if "direction" in roles and {*roles} <= {"direction", "vertical", "lateral", None}:
        return 0
    return sum(role is not None for role in roles) if {*roles} & {*NAMES} else 0


def _property_in(cells: list[str], wide: dict[str, int]) -> str | None:
    """The name by which a row of a wide table gives a figure of each mode, as in "frequency"."""
    others = (cell for column, cell in enumerate(cells) if column not in wide.values())
    return next((c for c in others if c[:1].isalpha() and role_of(c) in PROPERTIES), None)


def _columns(header: list[str], path: Path) -> dict[str, int]:
    roles = [role_of(name) for name in header]
    if not header[0] and {"frequency", "period"} & {*roles} and "mode" not in roles:
        roles[0] = "mode"
    columns: dict[str, int] = {}
    for column, role in enumerate(roles):
        if not role or (role.startswith(SHAPE_OF) and "mode" in roles):  # such as the moment M1
            continue
        if role in columns and role not in ("x", "y", "z", "frequency"):
            raise InputError(f"two columns give the {role}. Keep one.", file=path)
        if role not in columns or header[column].lower().startswith("global"):
            columns[role] = column
    return columns


def _tables(
    name: str, rows: list[Row], mark: str, path: Path, names: list[str] | None
) -> list[ModelTable]:
    scores = [_header_score(cells) for _, cells in rows[:30]]
    if not names and not any(scores):
        return []
    at = scores.index(max(scores)) if any(scores) else -1
    header, body = names or rows[at][1], [row for row in rows[at + 1 :] if row[1][0][:1] != "#"]
    columns = _columns(header, path)
    wide = {role: column for role, column in columns.items() if role.startswith(SHAPE_OF)}
    # A wide table may give each mode's frequency and mass in rows of their own.
    extra = {line: (own, c) for line, c in body if wide and (own := _property_in(c, wide))}
    body = [row for row in body if row[0] not in extra]
    if body and not any(map(readings, body[0][1])):
        pairs = zip_longest(header, body.pop(0)[1], fillvalue="")
        header = [" ".join(pair).strip() for pair in pairs]
    for line, cells in (*body, *((line, cells) for line, (_, cells) in extra.items())):
        if len(cells) > len(header):
            problem = f"line {line} has {len(cells)} cells, and {len(header)} columns are named."
            raise InputError(f"{problem} Name every column.", file=path)
        cells += [""] * (len(header) - len(cells))
    tables = [ModelTable(Sheet(path, header, body, mark), columns, name)] if body else []
    for line, (figure, cells) in extra.items():
        turned = [(line, [role.removeprefix(SHAPE_OF), cells[c]]) for role, c in wide.items()]
        sheet = Sheet(path, ["mode", figure], turned, mark, _decimal_mark(rows))
        tables.append(ModelTable(sheet, {"mode": 0, str(role_of(figure)): 1}, name))
    return tables


def _decimal_mark(rows: list[Row]) -> str | None:
    """That of the whole table, if its figures show one."""
    marks = decimal_marks(cell for _, cells in rows[:200] for cell in cells)
    return min(marks) if len(marks) == 1 else None
