"""Tables from structural programs, with each column known by what it holds."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from footbridge.arrays import Floats
from footbridge.errors import InputError
from footbridge.inputs.numbers import readings
from footbridge.inputs.sheet import Row, Sheet, text_rows, words
from footbridge.inputs.workbook import Workbook, is_workbook

LENGTHS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
MASSES = {"kg": 1.0, "t": 1000.0, "tonne": 1000.0, "tonnes": 1000.0}
UNITS = {*LENGTHS, *MASSES, "hz", "s", "sec", "rad", "radians", "cyc", "per", "percent"}
NAMES = {
    "node": "node joint nodeid nodeno nodenumber nodelabel point",
    "mode": "mode stepnum modeno modenumber",
    "station": "station chainage distance",
    "x": "x xorr globalx",
    "y": "y globaly",
    "z": "z globalz",
    "ux": "ux u1 dx",
    "uy": "uy u2 dy",
    "uz": "uz u3 dz",
    "rx": "rx r1 ur1",
    "ry": "ry r2 ur2",
    "rz": "rz r3 ur3",
    "vertical": "vertical",
    "lateral": "lateral",
    "shape": "shape phi amplitude",
    "frequency": "frequency freq f naturalfrequency",
    "period": "period",
    "mass": "mass modalmass generalizedmass generalisedmass",
    "damping": "damping dampingratio",
    "direction": "direction",
}
ROLES = {name: role for role, names in NAMES.items() for name in names.split()}
PROPERTIES = ("frequency", "period", "mass", "damping", "direction")
SHAPE_OF = "shape of "  # with a mode's label, the role of a column in a wide table


def label(name: str) -> str:
    """Of a mode or node: "Mode 1", "phi_1" and "1.0" are all "1"."""
    own = [w for w in words(re.sub(r"\.0+$", "", name)) if w not in ("mode", "phi", "shape")]
    return " ".join(own)


def units_in(name: str) -> set[str]:
    """Those that a header states."""
    return set(words(name.replace("%", " percent "))) & UNITS


def role_of(name: str) -> str | None:
    """What a column of this name holds."""
    bare = " ".join(word for word in words(name) if word not in UNITS)
    if role := ROLES.get(bare.replace(" ", "")):
        return role
    wide = re.fullmatch(r"(vertical |lateral )?\d+( vertical| lateral)?", label(bare))
    return SHAPE_OF + wide[0] if wide and not re.search(r"\d[.,]\d|-\d", name) else None


@dataclass(frozen=True)
class ModelTable:
    """A sheet, and its columns by role."""

    sheet: Sheet
    columns: dict[str, int]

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


def read_tables(data: bytes, path: Path, names: list[str] | None, key: str) -> list[ModelTable]:
    """A text file's table, or a workbook's. `names`, from `key`, stand for a missing header."""
    if is_workbook(data):
        book = Workbook(data, path)
        sheets = [(book.rows(name), ",") for name in book.filled()]
    else:
        sheets = [text_rows(data, path, lambda name: role_of(name) in NAMES)]
    tables = [table for rows, mark in sheets for table in _tables(rows, mark, path, names)]
    if not tables:
        raise InputError(
            "no table with known columns was found. Head them as in station, mode 1, mode 2; "
            "node, x, y, mode, ux, uy, uz; or mode, frequency, mass. Or list them in this key.",
            key,
            path,
        )
    return tables


def _header_score(cells: list[str]) -> int:
    """How many known columns a row names. "direction, vertical, lateral" gives values instead."""
    first, *others = map(role_of, cells)
    if first == "direction" and {*others} <= {"vertical", "lateral", None}:
        return 0
    return sum(role in NAMES for role in (first, *others))


def _tables(rows: list[Row], mark: str, path: Path, names: list[str] | None) -> list[ModelTable]:
    scores = [_header_score(cells) for _, cells in rows[:30]]
    if not names and not any(scores):
        return []
    at = scores.index(max(scores)) if any(scores) else -1
    header, body = names or rows[at][1], [row for row in rows[at + 1 :] if row[1][0][:1] != "#"]
    roles = [role_of(name) for name in header]
    if body and not any(map(readings, body[0][1])) and role_of(body[0][1][0]) not in PROPERTIES:
        units = body.pop(0)[1] + [""] * len(header)
        header = [f"{name} {unit}".strip() for name, unit in zip(header, units, strict=False)]
    if not header[0] and {"frequency", "period"} & {*roles} and "mode" not in roles:
        roles[0] = "mode"
    columns: dict[str, int] = {}
    for column, role in enumerate(roles):
        if role in columns and role not in ("x", "y", "z", "frequency"):
            raise InputError(f"two columns give the {role}. Keep one.", file=path)
        if role and (role not in columns or header[column].lower().startswith("global")):
            columns[role] = column
    for line, cells in body:
        if len(cells) > len(header):
            problem = f"line {line} has {len(cells)} cells, and {len(header)} columns are named."
            raise InputError(f"{problem} Name every column.", file=path)
        cells += [""] * (len(header) - len(cells))
    # A wide table may give each mode's frequency and mass in rows of their own.
    wide = {role: column for role, column in columns.items() if role.startswith(SHAPE_OF)}
    extra = [row for row in body if wide and role_of(row[1][0]) in PROPERTIES]
    body = [row for row in body if row not in extra]
    tables = [ModelTable(Sheet(path, header, body, mark), columns)] if body else []
    if extra:
        turned = ["mode", *(cells[0] for _, cells in extra)]
        lines = [
            (extra[0][0], [role.removeprefix(SHAPE_OF), *(cells[c] for _, cells in extra)])
            for role, c in wide.items()
        ]
        own = {str(role_of(name)): column for column, name in enumerate(turned)}
        tables.append(ModelTable(Sheet(path, turned, lines, mark), own))
    return tables
