"""Turns Shapely objects and arrays into the plain lists of a scenario, without importing either."""

from collections.abc import Mapping
from typing import Any

from footbridge.errors import InputError

MAX_DEPTH = 5


def as_lists(value: Any, depth: int = 0) -> Any:
    """Nested lists of [x, y]. A polygon gives its outer ring, and a collection a list of parts."""
    if hasattr(value, "__geo_interface__"):
        return _coordinates(value.__geo_interface__)
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple) and depth < MAX_DEPTH:
        return [as_lists(item, depth + 1) for item in value]
    return value


def split_deck(table: Any) -> Any:
    """A [deck] table in which a polygon's holes have become obstacles.

    A bare polygon stands for a table with that outline.
    """
    if hasattr(table, "__geo_interface__"):
        table = {"centreline" if "Line" in table.__geo_interface__["type"] else "outline": table}
    if not isinstance(table, Mapping):
        return table
    table = dict(table)
    for key in ("outline", "centreline"):
        if not hasattr(table.get(key), "__geo_interface__"):
            continue
        parts = _parts(table[key].__geo_interface__)
        if len(parts) != 1 or (key == "centreline" and "Line" not in parts[0]["type"]):
            wanted = "Polygon" if key == "outline" else "LineString"
            raise InputError(f"this is not a single {wanted}. Pass one.", f"deck.{key}")
        table[key] = _coordinates(parts[0])
        if parts[0]["type"] == "Polygon" and (holes := parts[0]["coordinates"][1:]):
            given = as_lists(table.get("obstacles"))
            given = [] if given is None else given if _is_list_of_lines(given) else [given]
            table["obstacles"] = [*map(_flat, holes), *given]
    return table


def _is_list_of_lines(value: Any) -> bool:
    first = value[0] if isinstance(value, list) and value else None
    return value == [] or (isinstance(first, list) and bool(first) and isinstance(first[0], list))


def _parts(shape: Mapping[str, Any]) -> list[Mapping[str, Any]]:
    kind = shape["type"]
    if kind == "GeometryCollection":
        return [part for member in shape["geometries"] for part in _parts(member)]
    if kind.startswith("Multi"):
        return [{"type": kind[5:], "coordinates": part} for part in shape["coordinates"]]
    return [shape] if shape.get("coordinates") else []


def _coordinates(shape: Mapping[str, Any]) -> Any:
    lines = [
        _flat({"Point": [points], "Polygon": points[0]}.get(part["type"], points))
        for part in _parts(shape)
        if (points := part["coordinates"])
    ]
    return lines[0] if len(lines) == 1 else lines


def _flat(points: Any) -> list[list[float]]:
    # A third coordinate of a geometry is a height, never a width.
    return [[float(point[0]), float(point[1])] for point in points]
