"""Reads WKT, alone or as a column of a table."""

import csv
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import shapely
from shapely.errors import ShapelyError

from footbridge.errors import InputError
from footbridge.inputs.sheet import split_rows, words
from footbridge.inputs.text import decode, read_bytes
from footbridge.plans.context import PlanContext
from footbridge.plans.drawing import Drawing
from footbridge.plans.readers.features import Feature, as_tags, map_drawing
from footbridge.plans.roles import listed
from footbridge.plans.size_limits import MAX_NESTING, MAX_PLAN_BYTES, require_few_vertices

KINDS = r"(?:MULTI)?(?:POINT|LINESTRING|POLYGON)|LINEARRING|GEOMETRYCOLLECTION"
CURVES = r"CIRCULARSTRING|COMPOUNDCURVE|CURVEPOLYGON|MULTICURVE|MULTISURFACE"
START = re.compile(rf"\b(?:{KINDS}|{CURVES})\s*(?:ZM?|M)?\s*\(", re.IGNORECASE)
SRID = re.compile(r"SRID=(\d{1,9})\s*;?", re.IGNORECASE)


def read_wkt(path: Path, context: PlanContext) -> Drawing:
    """One or more geometries, perhaps after "SRID=4326;"."""
    text = re.sub(r"(?m)^\s*(#|--).*", "", decode(read_bytes(path, MAX_PLAN_BYTES), path))
    require_few_vertices(text.count(","))
    return map_drawing([Feature(g, {}) for g in _geometries(text)], _system(text), context)


def holds_wkt(path: Path) -> bool:
    """Whether a table has lines or polygons in its cells."""
    shape = rf"(?:LINESTRING|POLYGON|{CURVES})\s*(?:ZM?|M)?\s*\([\s(]*[-+.\d]"
    return bool(re.search(shape, decode(read_bytes(path), path), re.IGNORECASE))


def read_wkt_table(path: Path, context: PlanContext) -> Drawing:
    """A feature in each row. The other columns are its properties."""
    text = decode(read_bytes(path), path)
    rows = _rows(text)
    first = next(i for i, (_, cells) in enumerate(rows) if any(map(_is_wkt, cells)))
    columns = {c for _, cells in rows for c, cell in enumerate(cells) if _is_wkt(cell, lines=True)}
    header = _header([cells for _, cells in rows[:first]], len(rows[first][1]), max(columns))
    if len(columns) > 1:
        raise InputError(f"several columns hold WKT. Keep one. The header has: {listed(header)}.")
    column, features = columns.pop(), []
    start = next(i for i, (_, cells) in enumerate(rows) if cells is header or i == first)
    for line, cells in rows[start:]:
        cell = cells[column] if column < len(cells) else ""
        if cells == header or cells[0].startswith("#"):
            continue
        try:
            if len(cells) > len(header) > 0:
                raise InputError(
                    f"there are {len(cells)} cells under {len(header)} names. Name every column; "
                    "with decimal commas, separate the columns by semicolons."
                )
            found = _geometries(cell)
            if not found and re.search(r"\d\s+[-\d]", cell):
                raise InputError(f"{cell[:40]!r} is not WKT. Mend or remove the row.")
        except InputError as error:
            raise InputError(f"line {line}: {error.problem}") from None
        tags = as_tags({k: v for k, v in zip(header, cells, strict=False) if v != cell})
        features.append(Feature(shapely.GeometryCollection(found), tags))
    if not header and len(rows[first][1]) > 1:
        context.note("The table has no header, so only its WKT is read, and no names or widths.")
    system = _system(text)
    return map_drawing(features, system, context, guess=not system)


def _is_wkt(cell: str, lines: bool = False) -> bool:
    found = START.match(SRID.sub("", cell).lstrip())
    whole = cell.count("(") == cell.count(")")
    return bool(found and whole and not (lines and "POINT" in found[0].upper()))


def _rows(text: str) -> list[tuple[int, list[str]]]:
    """The rows that are not empty, with their line numbers, by the delimiter that fits best."""
    limit = csv.field_size_limit(max(len(text), csv.field_size_limit()))
    try:
        tables = [split_rows(text, delimiter) for delimiter in ";\t|,"]
    except csv.Error as error:
        raise InputError(f"this is not a table ({error}). Check its quotes.") from None
    finally:
        csv.field_size_limit(limit)

    def fit(rows: list[tuple[int, list[str]]]) -> tuple[int, int]:
        own = [c for _, c in rows if any(_is_wkt(x, lines=True) and x[-1] == ")" for x in c)]
        return len(own), sum(map(len, own)) - sum(bool(SRID.fullmatch(x)) for c in own for x in c)

    if not fit(best := max(tables, key=fit))[0]:
        raise InputError(
            'no cell holds a whole geometry. Put each in quotes, as in "LINESTRING (0 0, 40 0)".'
        )
    return best


def _header(above: list[list[str]], width: int, column: int) -> list[str]:
    """Of the rows above the first geometry, the one that names the columns."""
    names = {"wkt", "ewkt", "geometry", "geom", "shape", "astext", "wkb"}
    wide = [cells for cells in above if len(cells) > column and not cells[0].startswith("#")]
    named = [cells for cells in wide if names & {*words(cells[column])}]
    return (named or [cells for cells in wide if len(cells) >= width] or [[]])[-1]


def _system(text: str) -> str | None:
    codes = {int(code) for code in SRID.findall(text)} - {0}
    if len(codes) > 1:
        raise InputError("the shapes have different SRIDs. Export them in one reference system.")
    return f"EPSG:{codes.pop()}" if codes else None


def _geometries(text: str) -> list[shapely.Geometry]:
    if re.search(CURVES, text, re.IGNORECASE):
        raise InputError("WKT with curves is not read. Export it with straight segments.")
    try:
        with np.errstate(all="ignore"):
            return [
                shapely.from_wkt(part, on_invalid="fix") or shapely.from_wkt(part)
                for part in _parts(text)
            ]
    except ShapelyError as error:
        raise InputError(
            f"this is not valid WKT ({str(error).strip()[:200]}). Write it as in "
            "POLYGON ((0 0, 20 0, 20 4, 0 4, 0 0)), with a point in decimals."
        ) from None


def _parts(text: str) -> Iterator[str]:
    depth = start = 0
    for bracket in re.finditer(r"[()]", text):
        depth += 1 if bracket[0] == "(" else -1
        if depth > MAX_NESTING:
            raise InputError(f"collections nest more than {MAX_NESTING} deep. Flatten them.")
        if depth == 0:
            part = text[start : bracket.end()]
            if kind := START.search(part):
                yield part[kind.start() :]
            elif re.search(r"\d\s+[-\d].*,", part, re.DOTALL):  # not a title's brackets
                yield part
            start = bracket.end()
    if depth:
        raise InputError("the brackets do not match; the file may be cut short. Save it again.")
