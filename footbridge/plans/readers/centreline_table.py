"""Reads a centreline from a table of points and widths."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from shapely import LineString

from footbridge.errors import InputError
from footbridge.inputs.sheet import Sheet, read_sheet, words
from footbridge.plans.context import PlanContext
from footbridge.plans.drawing import Drawing, Shape
from footbridge.plans.reference_systems import METRES_IN
from footbridge.plans.roles import listed
from footbridge.plans.size_limits import require_few_vertices

COLUMNS = {
    "width": {"width", "widths", "breadth", "w", "b", "breite", "largeur", "larghezza", "ancho"},
    "longitude": {"lon", "long", "lng", "longitude"},
    "latitude": {"lat", "latitude"},
    "x": {"x", "e", "east", "easting", "rechtswert"},
    "y": {"y", "n", "north", "northing", "hochwert"},
}
HEIGHTS = {"z", "height", "level", "elevation", "elev", "altitude", "hohe"}
# Words that may stand beside one of those; a parapet's height or a water level is not the deck's.
OF_THE_DECK = {"deck", "finished", "surface", "above", "datum", "aod", "od", "asl", "coordinate"}
SPELLED = {"feet": "ft", "metres": "m", "meters": "m", "inch": "in", "inches": "in"}


def read_centreline_table(path: Path, context: PlanContext) -> Drawing:
    """Columns x, y and width, or longitude, latitude and width, from entrance to exit."""
    for key in ("layers", "max_gap"):
        if getattr(context.keys, key) is not None:
            raise InputError(
                "this key does not apply to a CSV centreline. Remove it.", f"deck.{key}"
            )
    sheet = read_sheet(path, lambda name: _column(name) is not None)
    require_few_vertices(len(sheet.rows))
    at = _columns(sheet)
    on_map = "x" not in at or "y" not in at
    x, y = (at["longitude"], at["latitude"]) if on_map else (at["x"], at["y"])
    if len(sheet.rows) < 2:
        raise InputError("a centreline needs two or more rows. Add its other points.")
    units = {_unit(sheet.header[column]) for column in (x, y)} - {None}
    if len(units) > 1:
        raise InputError("x and y are in different units. Give both in one.")
    stated = "degrees" if on_map else next(iter(units), None)
    widths = []
    if "width" in at:
        if context.keys.width:
            raise InputError("the file gives the widths. Remove this key.", "deck.width")
        # A width is in the unit of its header, or else in that of the coordinates.
        unit = _unit(sheet.header[at["width"]]) or context.keys.units or stated
        widths = [METRES_IN.get(str(unit), 1) * width for width in sheet.numbers(at["width"])]
    line = LineString(np.c_[sheet.numbers(x), sheet.numbers(y)])
    shape = Shape(line, widths=widths)
    raised = [column for column, name in enumerate(sheet.header) if _is_height(name)]
    if len(raised) > 1 and context.keys.heights != []:
        raise InputError(
            f"two columns may hold the height: {listed(sheet.header)}. Keep one, or set "
            "deck.heights = [] for a level deck."
        )
    if raised and context.keys.heights != [] and any(sheet.cells(raised[0])):
        unit = _unit(sheet.header[raised[0]])
        shape = replace(shape, heights=sheet.numbers(raised[0]), height_unit=unit)
    return Drawing.of([shape], stated, centreline=True)


def _column(name: str) -> str | None:
    named = words(name)
    if {"half", "left", "right"} & {*named}:
        return None
    return next((column for column, known in COLUMNS.items() if known & {*named}), None)


def _is_height(name: str) -> bool:
    named = {SPELLED.get(word, word) for word in words(name)} - METRES_IN.keys() - OF_THE_DECK
    return bool(named) and named <= HEIGHTS


def _unit(name: str) -> str | None:
    named = [SPELLED.get(word, word) for word in words(name)]
    return next((word for word in reversed(named) if word in METRES_IN), None)  # "x in mm"


def _columns(sheet: Sheet) -> dict[str, int]:
    if not any(sheet.header) and len(sheet.header) in (2, 3):
        return dict(zip(("x", "y", "width"), range(len(sheet.header)), strict=False))
    at: dict[str, int] = {}
    # A single letter may be something else, such as n for a point's number, so it comes last.
    for place in sorted(
        range(len(sheet.header)), key=lambda c: words(sheet.header[c])[:1] == ["n"]
    ):
        column = _column(sheet.header[place])
        if column in at and words(sheet.header[place])[:1] != ["n"]:
            raise InputError(
                f"two columns may hold the {column}: {listed(sheet.header)}. Keep one."
            )
        if column:
            at.setdefault(column, place)
    if not ({"x", "y"} <= at.keys() or {"longitude", "latitude"} <= at.keys()):
        raise InputError(
            f"a centreline needs the columns x, y and width, or lon, lat and width; shapes "
            f"need a column of WKT. The header has: {listed(sheet.header)}. A file of counts "
            "belongs in crowd.arrivals."
        )
    return at
