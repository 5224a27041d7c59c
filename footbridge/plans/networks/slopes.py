"""The stairs and ramps among a map's ways."""

from collections import Counter

import numpy as np
import shapely

from footbridge.decks.zones import Zone
from footbridge.plans import tags as osm
from footbridge.plans.context import PlanContext, counted, pieces
from footbridge.plans.geometry.way_widths import described
from footbridge.plans.networks.graph import Network
from footbridge.plans.networks.overlaps import Overlap

LANDING = 10.0  # m of level walking from a bridge within which steps are taken to lead up to it
LONG_STAIR = 30.0  # m in plan, which at a usual pitch would rise five storeys
STEEPEST = 0.4  # as for zones.*.gradient


def slope_zones(
    network: Network, found: list[Overlap], lenient: bool, context: PlanContext
) -> tuple[Zone, ...]:
    """stair_1, stair_2 … and ramp_1 …, from west to east.

    A stair whose direction is unknown has no ascent or, if `lenient`, is left level.
    """
    sloped = sorted(
        {*network.way[network.sloped].tolist()},
        key=lambda index: network.ways[index].geometry.centroid.coords[0],
    )
    zones: list[Zone] = []
    ungraded, counts = [], Counter[str]()
    for index in sloped:
        way = network.ways[index]
        stair, gradient = osm.is_stair(way.tags), abs(osm.gradient(way.tags) or 0)
        if not stair and not 0 < gradient <= STEEPEST:
            ungraded.append(way)
            continue
        name = "stair" if stair else "ramp"
        counts[name] += 1
        name += f"_{counts[name]}"
        rises = osm.rises(way.tags)
        if rises is None:
            rises = _inferred(network, index, name, context)
        if rises is None and lenient and name not in context.zones:
            context.warnings.append(
                f"Nothing shows which way the steps {described(way, context)} rise, so they are "
                f'walked as level deck. Write [zones.{name}] with kind = "stair" and upwards.'
            )
            continue
        if stair and way.geometry.length > LONG_STAIR:
            context.note(
                f"{name} is tagged as steps, but is {way.geometry.length:.0f} m long. If it is a "
                f'ramp, write [zones.{name}] with kind = "ramp" and its gradient.'
            )
        if (ground := _ground(network, index, found, context)).is_empty:
            continue
        points = shapely.get_coordinates(way.geometry)
        zones.append(
            Zone(
                name=name,
                kind="stair" if stair else "ramp",
                ground=ground,
                ascent=None if rises is None else points[:: 1 if rises else -1],
                gradient=0.0 if stair else gradient,
            )
        )
    if ungraded:
        context.note(
            f"Taken as level: {counted(len(ungraded), 'way')} whose incline is no gradient of up "
            f"to {STEEPEST:.0%}, such as {described(ungraded[0], context)}. Tag it as in "
            "incline=8%, or give it in [zones] as a ramp."
        )
    return tuple(zones)


def _ground(
    network: Network, index: int, found: list[Overlap], context: PlanContext
) -> shapely.Geometry:
    """A way's own ground. A landing, or a way that passes its foot or head, stays level."""
    way, segments = network.ways[index], np.flatnonzero(network.way == index)
    half = (way.widths[0] + max(context.keys.widen or 0, 0)) / 2
    whole = way.geometry.buffer(half, cap_style="flat", join_style="mitre", mitre_limit=2)
    others = np.flatnonzero((network.way != index) & shapely.intersects(network.strips, whole))
    taken = []
    for overlap in found:
        if overlap.segment in segments:
            taken += [*(overlap.above & network.strips[others])]
        elif overlap.segment in others and not network.sloped[overlap.segment]:
            taken.append(network.strips[overlap.segment] & overlap.junction)
    left = pieces(whole - shapely.union_all(pieces(taken, 2) if taken else []).buffer(1e-6), 2)
    left = [part for part in left if not part.buffer(-0.1).is_empty]
    # A few steps between two junctions must not vanish.
    through = all(len(network.meeting[node]) > 1 for node in np.unique(network.nodes[segments]))
    if through and sum(part.area for part in left) < whole.area / 4:
        return whole
    return shapely.multipolygons(left or [shapely.Polygon()])


def _inferred(network: Network, index: int, name: str, context: PlanContext) -> bool | None:
    """Whether steps rise in their own direction, by what their two ends meet."""
    segments = np.flatnonzero(network.way == index)
    tips = [network.nodes[segments[0], 0], network.nodes[segments[-1], 1]]
    met = [[s for s in network.meeting[tip] if network.way[s] != index] for tip in tips]
    flat = [[network.ways[network.way[s]].tags for s in at if not network.sloped[s]] for at in met]
    own = osm.levels(network.ways[index].tags)
    floors = [{level for tags in at for level in osm.levels(tags)} for at in flat]
    if len(own) == 2 and not all(floors):  # the other end is on the other of its two floors
        floors = [floors[0] or own - floors[1], floors[1] or own - floors[0]]
    # A dead end is on the ground.
    layers = [
        {osm.storey(tags)[0] for tags in level} if at else {0.0}
        for at, level in zip(met, flat, strict=True)
    ]
    close = network.walk(network.nodes[network.span], level_only=True)[tips].min() <= LANDING
    nearness = [{-round(network.from_span[tip], 1)} if close else set() for tip in tips]
    for (first, last), reason in (
        (floors, "the levels of the ways that it joins"),
        (layers, "the layers of the ways that it joins"),
        (nearness, "which end meets the bridge"),
    ):
        if first and last and max(first) != max(last):
            rises = bool(max(last) > max(first))
            context.note(
                f"{name} has no incline. By {reason}, it rises to "
                f"{context.place(network.points[tips[rises]])}. If not, give zones.{name}.upwards."
            )
            return rises
    return None
