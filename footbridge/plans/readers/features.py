"""Sorts a map's features onto layers by their properties, whichever kind of file they are from."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from footbridge.errors import InputError
from footbridge.plans import tags as osm
from footbridge.plans.context import PlanContext, counted, pieces
from footbridge.plans.drawing import Drawing, Shape, heights_of
from footbridge.plans.reference_systems import may_be_degrees
from footbridge.plans.roles import DECK_ROLES, is_plain, role_of_proper_name

ROLE_KEYS = ("role", "type", "kind", "class", "tag", "layer")
NAME_KEYS = ("name", "label", "id")
UNNAMED = "unnamed"


@dataclass(frozen=True)
class Feature:
    """A geometry with its properties."""

    geometry: shapely.Geometry | None
    tags: osm.Tags
    group: str = ""  # its table or folder, in a file that has several
    hidden: bool = False


def as_tags(properties: Mapping[Any, Any]) -> dict[str, str]:
    """Properties as text under keys in lower case, without the empty ones."""
    tags: dict[str, str] = {}
    for key, value in properties.items():
        if isinstance(value, float | np.floating):
            value = None if math.isnan(value) else f"{value:.7g}"
        if isinstance(value, dict) and key == "tags":  # as Overpass nests them
            tags |= {str(k).lower(): str(v) for k, v in value.items()}
        elif value is not None and str(value).strip():
            tags[str(key).strip().lower()] = str(value).strip()
    if "fclass" in tags and not osm.kind(tags):  # Geofabrik's extracts of OpenStreetMap
        tags["highway"] = tags["fclass"]
    return tags


def map_drawing(
    features: Iterable[Feature], units: str | None, context: PlanContext, guess: bool = False
) -> Drawing:
    """The drawing of these features. With `guess`, it is in degrees unless it cannot be."""
    given = list(features)
    drawn = [f for f in given if f.geometry is not None and not f.geometry.is_empty]
    if not any(shapely.get_dimensions(feature.geometry) for feature in drawn):
        raise InputError("there is no polygon or line in this file. Export the deck's outline.")
    if len(drawn) < len(given):
        context.note(f"Left out {counted(len(given) - len(drawn), 'feature')} without a geometry.")
    if not np.isfinite(shapely.get_coordinates([feature.geometry for feature in drawn])).all():
        raise InputError("a coordinate is infinite, missing or huge. Mend or remove its point.")
    roles: dict[str, str | None] = {}
    members: dict[str, list[Shape]] = defaultdict(list)
    aliases: dict[str, list[Shape]] = defaultdict(list)
    for feature, (layer, found) in zip(drawn, _layers(drawn), strict=True):
        layer += " (hidden)" * feature.hidden
        if roles.setdefault(layer, found) != found:  # a path and a road may share a name
            layer = f"{layer} ({found or 'deck'})"
            roles[layer] = found
        members[layer] += (shapes := _shapes(feature, layer))
        for alias in _aliases(feature):
            aliases[alias] += shapes

    def load(name: str) -> list[Shape]:
        if name in members:
            return members[name]
        # "bridge=yes" means the ways that people walk on, if there are any such.
        return [s for s in aliases[name] if roles[s.layer] != "surroundings"] or aliases[name]

    if guess:
        own = [s.geometry for n, part in members.items() if roles[n] in DECK_ROLES for s in part]
        if context.keys.units or may_be_degrees(own or [feature.geometry for feature in drawn]):
            units = "degrees"
        else:
            context.note(
                "The coordinates span too much for longitude and latitude; they are taken as m."
            )
    hidden = {name for name in members if " (hidden)" in name}
    return Drawing(list(members), load, units, hidden, roles=roles, aliases=aliases.keys())


def _shapes(feature: Feature, layer: str) -> list[Shape]:
    width = osm.width(feature.tags)
    return [
        Shape(
            shapely.force_2d(part),
            layer,
            [width] * len(part.coords) if width and size == 1 else (),
            feature.tags,
            heights=heights_of(part),
        )
        for size in (2, 1, 0)
        for part in pieces(feature.geometry, size)
    ]


def _layers(features: list[Feature]) -> list[tuple[str, str | None]]:
    """Each feature's layer and role."""
    layers = [_layer(feature) for feature in features]
    lines = [i for i, feature in enumerate(features) if shapely.get_dimensions(feature.geometry)]
    if not any(layers[i][1] in DECK_ROLES for i in lines):
        # Something must be the deck, so the name of the largest feature was only a name.
        largest = max(lines, key=lambda i: shapely.length(features[i].geometry))
        name, tags = layers[largest][0], features[largest].tags
        by_name = name in map(tags.get, NAME_KEYS) and not osm.kind(tags)
        if by_name and (len(lines) == 1 or not is_plain(name)):
            layers[largest] = name, None
    return layers


def _layer(feature: Feature) -> tuple[str, str | None]:
    tags, kind = feature.tags, osm.kind(feature.tags)
    walked = osm.is_footway(tags) or kind == "man_made=bridge"
    for key in ROLE_KEYS:
        found = role_of_proper_name(tags.get(key, ""))
        if found and (key == "role" or not kind or found in ("entrance", "exit", "obstacle")):
            return tags[key], found
    if walked:
        return tags.get("name") or str(kind), None
    if kind:
        return kind, "surroundings"
    if osm.is_from_osm(tags):
        return "other map features", "surroundings"
    for name in (*(tags.get(key, "") for key in NAME_KEYS), feature.group):
        # A line with a width is a way, unless its name is nothing but a role.
        if (found := role_of_proper_name(name)) and (is_plain(name) or not osm.width(tags)):
            return name, found
    return tags.get("name") or tags.get("layer") or feature.group or tags.get("id", UNNAMED), None


def _aliases(feature: Feature) -> set[str]:
    tags = feature.tags
    names = {tags.get("name") or tags.get("layer"), tags.get("id"), tags.get("@id"), feature.group}
    return {name for name in names if name} | {f"{key}={text}" for key, text in tags.items()}
