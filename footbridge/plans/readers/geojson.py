"""Reads GeoJSON."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from shapely.errors import ShapelyError
from shapely.geometry import shape as from_mapping

from footbridge.errors import InputError
from footbridge.inputs.text import decode, read_bytes
from footbridge.plans.context import PlanContext
from footbridge.plans.drawing import Drawing
from footbridge.plans.readers.features import Feature, as_tags, map_drawing
from footbridge.plans.size_limits import MAX_NESTING, MAX_PLAN_BYTES, require_few_vertices

DAMAGE = (ShapelyError, ValueError, TypeError, LookupError, ArithmeticError, RecursionError)


def read_geojson(path: Path, context: PlanContext) -> Drawing:
    """Features, named by their properties. Coordinates are degrees unless they cannot be."""
    text = decode(read_bytes(path, MAX_PLAN_BYTES), path)
    require_few_vertices(text.count("[") / 2)
    try:
        document = json.loads(text)
        with np.errstate(all="ignore"):
            features = list(_features(document, {}, 0))
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(f"this is not valid JSON: {error}. Export it again.") from None
    except DAMAGE as error:
        raise InputError(
            f"this is not valid GeoJSON ({str(error)[:200]}). Export a Polygon or a LineString."
        ) from None
    system = _reference_system(document)
    return map_drawing(features, system, context, guess=not system)


def _features(node: Any, tags: dict[str, str], depth: int) -> Iterator[Feature]:
    if depth > MAX_NESTING:
        raise InputError(f"collections nest more than {MAX_NESTING} deep. Flatten them.")
    if isinstance(node, list):
        for member in node:
            yield from _features(member, tags, depth + 1)
    elif node is None:
        yield Feature(None, tags)
    elif not isinstance(node, dict) or not isinstance(node.get("type"), str):
        raise ValueError('an object has no "type"')
    elif node["type"].lower() == "feature":
        own = as_tags({"id": node.get("id")} | dict(node.get("properties") or {}))
        yield from _features(node.get("geometry"), own, depth + 1)
    elif node["type"].lower().endswith("collection"):
        yield from _features(node.get("features", node.get("geometries")), tags, depth + 1)
    else:
        yield Feature(from_mapping(node), tags)


def _reference_system(document: Any) -> str | None:
    try:
        stated = document["crs"]["properties"]
        name = str(stated["name"] if "name" in stated else f"EPSG:{stated['code']}")
    except (LookupError, TypeError):
        return None
    # A compound system names the plan's system first, and then that of the heights.
    for part in re.split(r"[,+&]", name):
        if re.search(r"CRS:?84h?$", part.strip(), re.IGNORECASE):
            return "degrees"
        # Only a code is passed on: a full definition could name files and addresses.
        if code := re.search(r"(EPSG|ESRI)\b.*?(\d+)$", part.strip(), re.IGNORECASE):
            return f"{code[1].upper()}:{code[2]}"
    return re.sub(r"\W+", "_", name)
