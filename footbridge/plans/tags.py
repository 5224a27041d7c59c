"""What a map feature's tags say of it, by OpenStreetMap's conventions."""

import math
import re
from collections.abc import Mapping

from footbridge.inputs.numbers import readings
from footbridge.inputs.sheet import words
from footbridge.plans.reference_systems import METRES_IN

type Tags = Mapping[str, str]  # keys in lower case

FOOTWAYS = {"footway", "path", "pedestrian", "steps", "corridor", "cycleway", "bridleway"}
FOOTWAYS |= {"footbridge", "crossing", "sidewalk"}
# The keys that say what a feature is. The first that it has counts.
KIND_KEYS = ["highway", "area:highway", "waterway", "railway", "aerialway", "aeroway", "man_made"]
KIND_KEYS += ["barrier", "building", "building:part", "natural", "water", "landuse", "leisure"]
KIND_KEYS += ["amenity", "power", "public_transport", "boundary", "route"]
WIDTH_WORDS = {"width", "breadth", "breite", "largeur", "larghezza", "ancho"}
WIDTH_QUALIFIERS = {"est", "clear", "deck", "path", "in"}
UNIT_SPELLINGS = {"feet": "ft", "foot": "ft", "'": "ft", "inch": "in", "inches": "in", '"': "in"}
UNIT_SPELLINGS |= dict.fromkeys(("metre", "metres", "meter", "meters"), "m")


def has(tags: Tags, key: str) -> bool:
    """Whether a key is set to anything but no."""
    return tags.get(key, "no").lower() not in ("no", "f", "false", "0", "none")


def kind(tags: Tags) -> str | None:
    """What the feature is, as in "highway=steps"; None unless it is tagged like a map's."""
    key = next((key for key in KIND_KEYS if has(tags, key)), None)
    return key and f"{key}={tags[key]}"


def is_from_osm(tags: Tags) -> bool:
    """Whether a feature has an id of OpenStreetMap's, where ways meet only at shared nodes."""
    return tags.get("@id", tags.get("id", "")).startswith(("node/", "way/", "relation/"))


def is_footway(tags: Tags) -> bool:
    """Whether this is a way or an area made for walking. A road's width is its carriageway's."""
    way = (tags.get("highway") or tags.get("area:highway", "")).lower()
    return way in FOOTWAYS and tags.get("foot") != "no"


def is_bridge(tags: Tags) -> bool:
    """Whether this is a way on a bridge, or a bridge's outline."""
    return has(tags, "bridge") or tags.get("man_made") == "bridge"


def storey(tags: Tags) -> tuple[float, float]:
    """A way's layer and lowest level, which are greater for the upper of two ways."""
    layer = readings(tags.get("layer", "")).get(".", is_bridge(tags) - has(tags, "tunnel"))
    return layer, min(levels(tags), default=0)


def is_stair(tags: Tags) -> bool:
    """Whether this is a flight of steps."""
    return tags.get("highway", "").lower() == "steps"


def gradient(tags: Tags) -> float | None:
    """Rise over run along a way, from an incline of "8%", "-5°", "1:12" or 8 (per cent)."""
    text = tags.get("incline", "").lower().replace(",", ".").replace("−", "-").replace(" ", "")
    if ratio := re.fullmatch(r"([-+]?1)(?::|/|in)([1-9]\d{0,3}(?:\.\d+)?)", text):
        return float(ratio[1]) / float(ratio[2])
    if not (found := re.fullmatch(r"([-+]?(?:\d{1,3}(?:\.\d*)?|\.\d+))(%|°|deg|)", text)):
        return None
    value = float(found[1])
    return math.tan(math.radians(value)) if found[2] in ("°", "deg") else value / 100


def rises(tags: Tags) -> bool | None:
    """Whether a way's incline is upwards in the direction in which it is drawn, if it says."""
    if slope := gradient(tags):
        return slope > 0
    return {"up": True, "down": False}.get(tags.get("incline", "").lower())


def slopes(tags: Tags) -> bool:
    """Whether a way's two ends are at different heights."""
    inclined = has(tags, "incline") and tags["incline"].lower() != "flat" and gradient(tags) != 0
    return is_stair(tags) or inclined


def need_lift(a: Tags, b: Tags) -> bool:
    """Whether two flat ways are on different floors, so that a node they share is a lift."""
    flat = not (slopes(a) or slopes(b))
    return bool(flat and levels(a) and levels(b) and not levels(a) & levels(b))


def levels(tags: Tags) -> set[float]:
    """The floors that a way is on; "0;1" for steps between two."""
    found = (readings(level.strip()) for level in tags.get("level", "").split(";"))
    return {level["."] for level in found if "." in level}


def width_tag(tags: Tags) -> tuple[str, str | None] | None:
    """The text that gives a width, and the unit that its key names, as "width_ft" does."""
    for key in sorted(tags, key=len):
        named = [UNIT_SPELLINGS.get(word, word) for word in words(key)]
        rest = [word for word in named if word not in WIDTH_WORDS]
        if len(rest) < len(named) and {*rest} <= WIDTH_QUALIFIERS | METRES_IN.keys():
            return tags[key], rest[-1] if rest and rest[-1] in METRES_IN else None
    return None


def width(tags: Tags) -> float | None:
    """The width in metres, from 4, "4,5 m", "12 ft" or 12'6"; None if there is none to be read."""
    text, unit = width_tag(tags) or ("", None)
    text = text.lower().translate(str.maketrans("’′”″", "''\"\"")).strip()
    if feet := re.fullmatch(r"(\d{1,3})\s*(?:'|ft)\s*(\d\d?(?:\.\d+)?)\s*(?:\"|''|in)?", text):
        return int(feet[1]) * METRES_IN["ft"] + float(feet[2]) * METRES_IN["in"]
    if not (found := re.fullmatch(r"([\d.,]+(?:e[-+]?\d+)?)\s*([a-z'\"]*)", text)):
        return None
    unit = UNIT_SPELLINGS.get(found[2], found[2]) or unit or "m"
    # Of the two readings of "2.125", one is a thousand times too large or too small for a way.
    values = sorted(value * METRES_IN.get(unit, 0) for value in readings(found[1]).values())
    return next((value for value in values if value >= 0.1), max(values, default=0)) or None
