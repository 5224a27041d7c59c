"""Keeps apart a map's ways that overlap in plan but do not meet, as a path under a bridge."""

from dataclasses import replace

import numpy as np
import shapely
from shapely import LineString

from footbridge.plans import tags as osm
from footbridge.plans.context import PlanContext, counted, pieces
from footbridge.plans.drawing import Shape
from footbridge.plans.geometry.linework import merged
from footbridge.plans.geometry.repair import RAILING
from footbridge.plans.geometry.way_widths import described


def without_passers(ways: list[Shape], context: PlanContext) -> list[Shape]:
    """Without the ways that touch a bridge's network in plan, but from which it is not reached."""
    reached = [index for index, way in enumerate(ways) if osm.is_bridge(way.tags)]
    if not reached or context.keys.layers:
        return ways
    tree = shapely.STRtree([way.geometry for way in ways])
    seen, touched = set(reached), set()
    for index in reached:  # it grows as ways are found
        line = ways[index].geometry
        for other in {*tree.query(line, "dwithin", max(context.max_gap, RAILING)).tolist()} - seen:
            touched.add(other)
            if _meet(ways[index], ways[other], context):
                seen.add(other)
                reached.append(other)
    passers = sorted(touched - seen)
    if passers:
        context.note(
            f"Left out {counted(len(passers), 'way')} above or below the bridge's, and joined to "
            f"them by a lift at most, such as {described(ways[passers[0]], context)}."
        )
    return [way for index, way in enumerate(ways) if index not in passers]


def _meet(a: Shape, b: Shape, context: PlanContext) -> bool:
    """Whether one can walk from one of two ways that touch in plan to the other."""
    if osm.need_lift(a.tags, b.tags):
        return False
    if osm.storey(a.tags) == osm.storey(b.tags) and not osm.is_from_osm(a.tags):
        return True
    joints, reach = _joints(a, b), max(context.max_gap, RAILING)
    return any(shapely.dwithin(p, [a.geometry, b.geometry], reach).all() for p in joints.geoms)


def _joints(a: Shape, b: Shape) -> shapely.MultiPoint:
    """Where two ways may join: at the nodes that they share and, if drawn by hand, their ends."""
    drawn = [way.geometry for way in (a, b) if not osm.is_from_osm(way.tags)]
    shared = {*a.geometry.coords} & {*b.geometry.coords}
    return shapely.MultiPoint([*shared, *(line.coords[end] for line in drawn for end in (0, -1))])


def cut_at_underpasses(ways: list[Shape], context: PlanContext) -> tuple[list[Shape], list]:
    """The ways, with the lower of two cut where they cross without a node; and those places."""
    lines = [way.geometry for way in ways]
    ranks = [osm.storey(way.tags) for way in ways]
    if len({*ranks}) < 2:
        return ways, []
    above: dict[int, list[shapely.Geometry]] = {}
    places = []
    for low, high in shapely.STRtree(lines).query(lines, "intersects").T:
        if ranks[low] >= ranks[high]:
            continue
        joints = _joints(ways[low], ways[high])
        for point in pieces(lines[low] & lines[high], 0):
            if not point.dwithin(joints, max(context.max_gap, RAILING)):
                above.setdefault(low, []).append(point.buffer(ways[high].widths[0] / 2))
                places.append(point)
    kept = []
    for index, way in enumerate(ways):
        left = [way.geometry]
        if index in above:
            left = merged(way.geometry - shapely.union_all(above[index]))
        kept += [replace(way, geometry=line) for line in left]
    return kept, places


def parted(
    chains: list[LineString], arms: list[shapely.Geometry], ways: list[Shape], context: PlanContext
) -> list[shapely.Geometry]:
    """The chains' ground. Where two overlap away from a junction, the lower one gives way."""
    if len({osm.storey(way.tags) for way in ways}) < 2:
        return arms
    tree, network = shapely.STRtree([way.geometry for way in ways]), shapely.STRtree(chains)
    kept, places = list(arms), []
    for pair in shapely.STRtree(arms).query(arms, "intersects").T:
        for overlap in pieces(arms[pair[0]] & arms[pair[1]], 2) if pair[0] < pair[1] else ():
            feet = [shapely.shortest_line(chains[i], overlap.centroid).coords[0] for i in pair]
            own = [ways[i] for i in tree.nearest(shapely.points(feet))]
            ranks = [osm.storey(way.tags) for way in own]
            around = overlap.buffer(max(way.widths[0] for way in own))
            near = shapely.multilinestrings(network.geometries[network.query(around)]) & around
            runs = pieces(near.buffer(1e-3), 2)
            if ranks[0] != ranks[1] and not any(
                r.intersects(network.geometries[pair]).all() for r in runs
            ):
                low, high = pair[:: 1 if ranks[0] < ranks[1] else -1]
                kept[low] -= (arms[high] & around).buffer(RAILING, join_style="mitre")
                places.append(overlap.centroid.coords[0])
    if places:
        context.note(
            f"Ways at different heights overlap in {counted(len(places), 'place')}, as at "
            f"{context.place(places[0])}. A parapet parts them, and narrows the lower one."
        )
    return kept


def on_bridges(chains: list[LineString], ways: list[Shape], context: PlanContext) -> list:
    """The chains from which a bridge can be reached, if the map tags any way as a bridge."""
    bridges = [way.geometry for way in ways if osm.is_bridge(way.tags)]
    if not bridges or context.keys.layers:
        return chains
    networks = np.array(pieces(shapely.multilinestrings(chains).buffer(1e-3, quad_segs=1), 2))
    reached = shapely.union_all(networks[shapely.intersects(networks, shapely.union_all(bridges))])
    shapely.prepare(reached)
    if apart := [chain for chain in chains if not reached.intersects(chain)]:
        context.note(
            f"Left out {sum(chain.length for chain in apart):.0f} m of ways that lead to no "
            f"bridge, such as {context.stretch(apart[0])}. To use them, name them in deck.layers."
        )
    return [chain for chain in chains if reached.intersects(chain)]
