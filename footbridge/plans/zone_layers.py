"""The zones that a plan shows on layers or in groups."""

import re
from collections.abc import Iterable
from typing import Literal

import shapely

from footbridge.decks.zones import Zone
from footbridge.errors import InputError
from footbridge.inputs.sheet import words
from footbridge.plans.context import PlanContext, counted, pieces
from footbridge.plans.geometry.linework import enclosed, joined
from footbridge.plans.roles import FILLERS, QUALIFIERS

type Shapes = list[shapely.Geometry]

STAIRS = {"stair", "staircase", "stairway", "step", "treppe", "treppen", "escalier", "escalera"}
RAMPS = {"ramp", "rampe", "rampen", "rampa"}
BESIDES = FILLERS | QUALIFIERS | {"access", "approach", "zone", "outline", "area"}


def slope_named(layer: str) -> Literal["stair", "ramp"] | None:
    """What a name says if it says nothing more: "A-STAIRS-2", but not "Stair notes"."""
    named = [w for w in words(layer) if len(w) > 1 and not w.isdigit() and w not in BESIDES]
    telling = {word.removesuffix("s") for word in named}
    if telling and telling <= STAIRS:
        return "stair"
    return "ramp" if telling and telling <= RAMPS else None


def zone_name(layer: str) -> str:
    """The name of a layer's zone, which needs no quotes in a scenario."""
    return re.sub(r"[^a-z0-9]+", "_", layer.lower()).strip("_")


def zone_labels(context: PlanContext) -> dict[str, str | int]:
    """The layer or group of each table of [zones] that names one."""
    outlines = {name: keys.outline for name, keys in context.zones.items()}
    return {name: label for name, label in outlines.items() if isinstance(label, str | int)}


def sloping_layers(layers: Iterable[str], context: PlanContext) -> list[str]:
    """Those that are named as a stair or a ramp, unless the deck is to be level."""
    return [] if context.keys.heights == [] else [name for name in layers if slope_named(name)]


def is_amended(layer: str, context: PlanContext) -> bool:
    """Whether [zones] has a table for a zone of this layer."""
    return any(re.fullmatch(rf"{zone_name(layer)}(_\d+)?", n, re.IGNORECASE) for n in context.zones)


def layer_zones(
    given: dict[str, Shapes], sloping: dict[str, Shapes], context: PlanContext
) -> tuple[Zone, ...]:
    """The zones of the shapes `given` by each table, then those of the `sloping` layers."""
    zones = []
    for name, shapes in given.items():
        kind = context.zones[name].kind
        if not (parts := _areas(shapes, context)):
            raise InputError(
                "the lines there enclose nothing. Close them, or give the zone's corners.",
                f"zones.{name}.outline",
            )
        if len(parts) > 1 and kind != "standing":
            context.note(f"The zone {name!r} has {len(parts)} pieces, which all rise the same way.")
        zones.append(Zone(name=name, kind=kind, ground=shapely.MultiPolygon(parts)))
    for layer, shapes in sloping.items():
        kind, parts = slope_named(layer) or "stair", _areas(shapes, context)
        names = [zone_name(layer) + f"_{i + 1}" * (len(parts) > 1) for i in range(len(parts))]
        zones += [Zone(name=n, kind=kind, ground=p) for n, p in zip(names, parts, strict=True)]
        if parts:
            context.note(
                f"{layer!r} shows {counted(len(parts), kind)}, for [zones] to give a direction: "
                f"{', '.join(names)}."
            )
        else:  # a ramp's layer often holds the deck's own parapets
            (context.notes if kind == "ramp" else context.warnings).append(
                f"The lines on {layer!r} enclose nothing, so they make no {kind}. If people use "
                "one there, give its outline in [zones]."
            )
    return tuple(zones)


def _areas(shapes: Shapes, context: PlanContext) -> list[shapely.Polygon]:
    """What the shapes enclose, from west to east. A stair's treads make one area."""
    areas = [shapely.make_valid(area, method="structure") for area in pieces(shapes, 2)]
    if lines := pieces(shapes, 1):
        areas += enclosed(joined(lines, context))
    parts = pieces(shapely.union_all(areas), 2)
    return sorted(parts, key=lambda part: (round(part.centroid.x, 2), part.centroid.y))


def with_approaches(
    area: shapely.Geometry, zones: Iterable[Zone], context: PlanContext
) -> shapely.Geometry:
    """The area with the stairs and ramps that are drawn against it, rather than on it."""
    rest = [(z.name, part) for z in zones if z.kind != "standing" for part in pieces(z.ground, 2)]
    rest = [(name, part) for name, part in rest if (part & area).area < part.area / 2]
    while met := [(name, part) for name, part in rest if part.dwithin(area, context.max_gap)]:
        for name, part in met:
            gap = part.distance(area)
            area = area | (part.buffer(gap + 1e-4, join_style="mitre") if gap else part)
            context.note(f"The zone {name!r} lies against the deck, and is taken as part of it.")
        rest = [pair for pair in rest if pair not in met]
    return area
