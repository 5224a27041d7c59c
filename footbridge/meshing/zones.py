"""Settles a deck's zones, from its plan and from [zones], in local coordinates."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import shapely

from footbridge.arrays import Floats
from footbridge.decks.deck import Deck
from footbridge.decks.gauges import widened_area
from footbridge.decks.mesh import DeckMesh
from footbridge.decks.zones import Zone
from footbridge.errors import InputError
from footbridge.meshing.local_axes import LocalAxes
from footbridge.plans.context import pieces
from footbridge.scenario import Scenario
from footbridge.scenario.zone_keys import ZoneKeys

SLIVER = 0.025  # m; ground that is nowhere twice this wide is a slip of the hand


def settled_zones(
    scenario: Scenario, deck: Deck | DeckMesh, axes: LocalAxes, area: shapely.Geometry
) -> tuple[list[Zone], list[str]]:
    """The zones on the local `area`, and warnings. Those `along` a ribbon still have ground."""
    tables, warnings = scenario.zones, []

    def local(ground: shapely.Geometry) -> shapely.Geometry:
        return shapely.transform(ground, axes.to_local)

    def place(ground: shapely.Geometry) -> str:
        spot = axes.to_plan(shapely.get_coordinates(ground.point_on_surface()))
        return f"[{', '.join(map(deck.coordinates.text, deck.coordinates.to_plan(spot)[0]))}]"

    zones, drawn = [], {}
    for zone in _gathered(scenario, deck):
        keys, key = tables.get(zone.name), f"zones.{zone.name}"
        ground = zone.ground and local(_widened(zone.ground, deck, scenario.deck.widen))
        on_deck = ground and ground & area
        if not zone.along and not _has_room(on_deck):
            if keys is None:
                continue
            raise InputError(
                "this zone misses the deck. Give its corners in the plan's coordinates "
                f"({deck.coordinates.unit}), in which {place(area)} is on the deck.",
                f"{key}.outline",
            )
        if zone.ground and not zone.along:
            require_one_storey(zone.ground, deck, f"{key}.outline")
        ascent = None if zone.ascent is None else axes.to_local(zone.ascent)
        settled = _amended(replace(zone, ground=ground, ascent=ascent), keys, axes, on_deck)
        if lack := _lack(settled, keys):
            table = f'[{key}] with kind = "{settled.kind}", {" and ".join(lack.values())}'
            problem = f"{settled.kind} at {place(on_deck)} has no {' or '.join(lack)}"
            if keys:
                raise InputError(f"the {problem}. Give {' and '.join(lack.values())}.", key)
            # A scenario of [crowd] alone may be older than stairs, and must go on running.
            if not (tables or scenario.ends or scenario.is_routed):
                warnings.append(f"The plan's {problem}, and is taken as level. Write {table}.")
                continue
            raise InputError(
                f"the plan's {problem}. Write {table}; or set deck.heights = [] for a level deck.",
                key,
            )
        zones.append(settled)
        if settled.kind != "standing" and zone.ground:
            of_ways = zone.ascent is not None or (isinstance(deck, Deck) and bool(deck.offered))
            outlined = not of_ways or (keys is not None and keys.outline is not None)
            drawn[zone.name] = local(zone.ground) & area, outlined
    for (one, (first, outlined)), (other, (second, too)) in combinations(drawn.items(), 2):
        # The plan's own slopes meet as its lines do, and may lie on different storeys.
        if (outlined or too) and _has_room(both := first & second):
            raise InputError(
                f"this zone overlaps the zone {one!r} at {place(both)}, and both slope. Move one's "
                "outline.",
                f"zones.{other}",
            )
    return zones, warnings


def require_one_storey(shape: shapely.Geometry, deck: Deck | DeckMesh, key: str) -> None:
    """Refuse a line or an area, in the plan's metres, where the deck passes over itself."""
    spiral = (deck.drawn or deck).spiral if isinstance(deck, Deck) else None
    if spiral and (both := shape & spiral.doubled.buffer(-2 * SLIVER)):
        spot = deck.coordinates.to_plan(shapely.get_coordinates(both.point_on_surface()))[0]
        raise InputError(
            f"the deck passes over itself at [{', '.join(map(deck.coordinates.text, spot))}], so "
            "this may mean either storey. Keep it clear of there.",
            key,
        )


def _gathered(scenario: Scenario, deck: Deck | DeckMesh) -> list[Zone]:
    """Each table's zone, then the rest of the plan's, in the plan's metres."""
    shown = {zone.name: zone for zone in deck.zones}
    if scenario.deck.heights == []:
        shown = {name: zone for name, zone in shown.items() if zone.ascent is None}
    known, zones = ", ".join(map(repr, shown)) or "none", []
    for name, keys in scenario.zones.items():
        alike = [own for own in shown if own.casefold() == name.casefold()]
        zone = shown.pop(name if name in shown or not alike else alike[0], None)
        if isinstance(keys.outline, list):
            corners = deck.coordinates.to_metres(np.array(keys.outline))
            if not np.isfinite(corners).all() or not (ground := shapely.Polygon(corners)).is_valid:
                raise InputError(
                    "this outline crosses itself, or encloses nothing. Give its corners in order "
                    f"round the zone, in the plan's coordinates ({deck.coordinates.unit}).",
                    f"zones.{name}.outline",
                )
            zone = Zone(name=name, kind=keys.kind, ground=ground)
        elif zone is None:
            raise InputError(
                f"the plan shows no zone {name!r}; it has: {known}. Give the zone's corners, "
                "[[x, y], [x, y], ...], or its layer.",
                f"zones.{name}.outline",
            )
        zones.append(replace(zone, name=name))
    return zones + list(shown.values())


def _has_room(ground: shapely.Geometry | None) -> bool:
    return bool(ground and ground.buffer(-SLIVER).area)


def _widened(
    ground: shapely.Geometry, deck: Deck | DeckMesh, widen: float | None
) -> shapely.Geometry:
    if not widen or isinstance(deck, DeckMesh):
        return ground
    if deck.stretch:
        return shapely.transform(ground, lambda points: points * [1, deck.stretch])
    grown = []
    for part in pieces(ground, 2):
        outer = widened_area(shapely.get_coordinates(part.exterior), deck, widen)
        holes = [shapely.Polygon(ring).buffer(-max(widen, 0) / 2) for ring in part.interiors]
        grown.append(shapely.Polygon(outer).buffer(0) - shapely.MultiPolygon(pieces(holes, 2)))
    return shapely.union_all(grown)


def _amended(zone: Zone, keys: ZoneKeys | None, axes: LocalAxes, on_deck: shapely.Geometry) -> Zone:
    """The zone with what its table says. Only a ramp keeps a gradient."""
    if keys:
        zone = replace(zone, kind=keys.kind, gradient=keys.gradient or zone.gradient)
    if keys and keys.upwards:
        upwards = axes.basis @ keys.upwards / np.linalg.norm(keys.upwards)
        if zone.ascent is None:
            zone = replace(zone, ascent=_straight_ascent(on_deck, upwards))
        elif (zone.ascent[-1] - zone.ascent[0]) @ upwards < 0:
            along = zone.along and (zone.along[1], zone.along[0])
            zone = replace(zone, ascent=zone.ascent[::-1], along=along)
    return replace(zone, gradient=zone.gradient * (zone.kind == "ramp"))


def _straight_ascent(ground: shapely.Geometry, upwards: Floats) -> Floats:
    """The line through the ground's centroid, from its lowest point's level to its highest's."""
    centre = shapely.get_coordinates(ground.centroid)[0]
    reach = (shapely.get_coordinates(pieces(ground, 2)) - centre) @ upwards
    return centre + np.outer([reach.min(), reach.max()], upwards)


def _lack(zone: Zone, keys: ZoneKeys | None) -> dict[str, str]:
    """What a sloping zone still needs, with the key that gives it."""
    lack = {}
    if zone.kind != "standing" and zone.ascent is None and not zone.along:
        lack["direction"] = "upwards = [x, y], the way up in plan"
    if zone.kind == "ramp" and not (zone.gradient or (keys and keys.speed_up and keys.speed_down)):
        lack["gradient"] = "its rise over run, as in gradient = 0.05"
    return lack
