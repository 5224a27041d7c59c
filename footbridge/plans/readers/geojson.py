"""Reads WKT and GeoJSON."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape as from_mapping

from footbridge.errors import InputError
from footbridge.inputs.numbers import readings
from footbridge.inputs.sheet import words
from footbridge.inputs.text import decode, read_bytes
from footbridge.plans.context import PlanContext, pieces
from footbridge.plans.drawing import Drawing, Shape
from footbridge.plans.reference_systems import METRES_IN, looks_like_degrees
from footbridge.plans.roles import role
from footbridge.plans.size_limits import MAX_NESTING, MAX_PLAN_BYTES, require_few_vertices

WKT_KINDS = r"(?:MULTI)?(?:POINT|LINESTRING|POLYGON)|LINEARRING|GEOMETRYCOLLECTION"
CURVES = r"CIRCULARSTRING|COMPOUNDCURVE|CURVEPOLYGON|MULTICURVE|MULTISURFACE"
NAMING = ("role", "type", "kind", "class", "tag", "layer", "name", "label", "id")


def read_wkt(path: Path) -> Drawing:
    """One or more geometries, perhaps after "SRID=4326;"."""
    text = re.sub(r"(?m)^\s*(#|--).*", "", decode(read_bytes(path, MAX_PLAN_BYTES), path))
    require_few_vertices(text.count(","))
    if re.search(CURVES, text, re.IGNORECASE):
        raise InputError("WKT with curves is not read. Export it with straight segments.")
    geometries = []
    for part in _wkt_parts(text):
        try:
            with np.errstate(all="ignore"):
                geometries.append(
                    shapely.from_wkt(part, on_invalid="fix") or shapely.from_wkt(part)
                )
        except ShapelyError as error:
            raise InputError(
                f"this is not valid WKT ({str(error).strip()[:200]}). Write it as in "
                "POLYGON ((0 0, 20 0, 20 4, 0 4, 0 0)), with a point in decimals."
            ) from None
    srid = re.search(r"SRID=([1-9]\d*)", text, re.IGNORECASE)
    return _drawing([Shape(part) for part in _single(geometries)], srid and f"EPSG:{srid[1]}")


def _wkt_parts(text: str) -> Iterator[str]:
    depth = start = 0
    for bracket in re.finditer(r"[()]", text):
        depth += 1 if bracket[0] == "(" else -1
        if depth > MAX_NESTING:
            raise InputError(f"collections nest more than {MAX_NESTING} deep. Flatten them.")
        if depth == 0:
            part = text[start : bracket.end()]
            if kind := re.search(rf"\b(?:{WKT_KINDS})\s*(?:ZM?|M)?\s*\(", part, re.IGNORECASE):
                yield part[kind.start() :]
            elif re.search(r"\d\s+[-\d].*,", part, re.DOTALL):  # not a title's brackets
                yield part
            start = bracket.end()
    if depth:
        raise InputError("the brackets do not match; the file may be cut short. Save it again.")


def read_geojson(path: Path, context: PlanContext) -> Drawing:
    """Features, named by their properties. Coordinates are degrees unless they cannot be."""
    text = decode(read_bytes(path, MAX_PLAN_BYTES), path)
    require_few_vertices(text.count("[") / 2)
    try:
        document = json.loads(text)
        with np.errstate(all="ignore"):
            shapes = list(_features(document, {}, 0))
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(f"this is not valid JSON: {error}. Export it again.") from None
    except (ShapelyError, ValueError, TypeError, LookupError, ArithmeticError, RecursionError) as e:
        raise InputError(
            f"this is not valid GeoJSON ({str(e)[:200]}). Export a Polygon or a LineString."
        ) from None
    if system := _reference_system(document):
        return _drawing(shapes, system)
    drawing = _drawing(shapes, "degrees")
    points = shapely.get_coordinates([shape.geometry for shape in shapes])
    if context.keys.units or not np.isfinite(points).all() or looks_like_degrees(points):
        return drawing
    context.note("The coordinates span too much for longitude and latitude; they are taken as m.")
    return _drawing(shapes, None)


def _features(node: Any, properties: dict[str, Any], depth: int) -> Iterator[Shape]:
    if depth > MAX_NESTING:
        raise InputError(f"collections nest more than {MAX_NESTING} deep. Flatten them.")
    if isinstance(node, list):
        for member in node:
            yield from _features(member, properties, depth + 1)
    elif node is None:
        return
    elif not isinstance(node, dict) or not isinstance(node.get("type"), str):
        raise ValueError('an object has no "type"')
    elif node["type"] == "Feature":
        own = {str(key).lower(): value for key, value in dict(node.get("properties") or {}).items()}
        yield from _features(node.get("geometry"), {"id": node.get("id")} | own, depth + 1)
    elif node["type"].endswith("Collection"):
        yield from _features(node.get("features", node.get("geometries")), properties, depth + 1)
    else:
        for part in _single([from_mapping(node)]):
            width = _width(properties.get("width")) if part.geom_type == "LineString" else None
            yield Shape(part, _layer(properties), [width] * len(part.coords) if width else ())


def _layer(properties: dict[str, Any]) -> str:
    texts = {key: value for key in NAMING if isinstance(value := properties.get(key), str)}
    # "Station Exit Footbridge" is a place, not an exit.
    texts = {key: text for key, text in texts.items() if len(words(text)) < 3 or not role(text)}
    telling = [text for text in texts.values() if role(text)]
    return (telling or [texts.get("name") or texts.get("layer") or texts.get("id", "")])[0]


def _width(value: Any) -> float | None:
    """A `width` property in metres, as OpenStreetMap writes it: 4, "4.5 m" or "12 ft"."""
    found = re.fullmatch(r"([\d.,]+) ?(m|cm|mm|ft)?", str(value).strip())
    number = set(readings(found[1]).values()) if found else set()
    return number.pop() * METRES_IN[found[2] or "m"] if found and len(number) == 1 else None


def _reference_system(document: Any) -> str | None:
    try:
        stated = document["crs"]["properties"]
        name = str(stated["name"] if "name" in stated else f"EPSG:{stated['code']}")
    except (LookupError, TypeError):
        return None
    if name.upper().endswith("CRS84"):
        return "degrees"
    # Only a code is passed on: a full definition could name files and addresses.
    code = re.search(r"(EPSG|ESRI)\b.*?(\d+)$", name, re.IGNORECASE)
    return f"{code[1].upper()}:{code[2]}" if code else re.sub(r"\W+", "_", name)


def _single(geometries: list[shapely.Geometry]) -> list[shapely.Geometry]:
    flat = list(shapely.force_2d(geometries)) if geometries else []
    return [part for dimension in (2, 1, 0) if flat for part in pieces(flat, dimension)]


def _drawing(shapes: list[Shape], units: str | None) -> Drawing:
    if not any(shapely.get_dimensions(shape.geometry) for shape in shapes):
        raise InputError("there is no polygon or line in this file. Export the deck's outline.")
    return Drawing.of(shapes, units)
