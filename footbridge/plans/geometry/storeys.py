"""Leaves out a map's ways from which its bridge is not reached, as a path beneath it."""

import numpy as np
import shapely
from shapely import LineString

from footbridge.plans import tags as osm
from footbridge.plans.context import PlanContext, counted, pieces
from footbridge.plans.drawing import Shape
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
    flat = not (osm.slopes(a.tags) or osm.slopes(b.tags))
    if flat and osm.storey(a.tags) == osm.storey(b.tags) and not osm.is_from_osm(a.tags):
        return True
    joints, reach = _joints(a, b), max(context.max_gap, RAILING)
    return any(shapely.dwithin(p, [a.geometry, b.geometry], reach).all() for p in joints.geoms)


def _joints(a: Shape, b: Shape) -> shapely.MultiPoint:
    """Where two ways may join: at the nodes that they share and, if drawn by hand, their ends."""
    drawn = [way.geometry for way in (a, b) if not osm.is_from_osm(way.tags)]
    shared = {*a.geometry.coords} & {*b.geometry.coords}
    return shapely.MultiPoint([*shared, *(line.coords[end] for line in drawn for end in (0, -1))])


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
