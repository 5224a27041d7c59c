"""Which of a map's ways belong to its bridge."""

from dataclasses import replace

import numpy as np
import shapely
from shapely import LineString, Point
from shapely.ops import substring

from footbridge.arrays import Flags
from footbridge.plans import tags as osm
from footbridge.plans.context import PlanContext, counted, pieces
from footbridge.plans.drawing import Shape
from footbridge.plans.geometry.repair import RAILING
from footbridge.plans.networks.graph import Network

APPROACH = 30.0  # m of level walking from the bridge that are kept; stairs and ramps do not count
SHAFT = 0.2  # m that a way is drawn back from a lift, so that it meets no way of another floor


def tied(ways: list[Shape], context: PlanContext) -> list[Shape]:
    """The ways, with a shared vertex wherever one that was drawn by hand stops at another."""
    lines, reach = [way.geometry for way in ways], max(context.max_gap, RAILING)
    tree = shapely.STRtree(lines)
    for index in (i for i, way in enumerate(ways) if not osm.is_from_osm(way.tags)):
        for tip in shapely.get_point(lines[index], [0, -1]):
            for other in {*tree.query(tip, "dwithin", reach).tolist()} - {index}:
                lines[other] = shapely.snap(lines[other], tip, 1.01 * reach)
    return [replace(w, geometry=line) for w, line in zip(ways, lines, strict=True) if line.length]


def parted_at_lifts(ways: list[Shape]) -> tuple[list[Shape], list[Point]]:
    """The ways, the lower drawn back wherever two floors share a node; and those lifts."""
    meeting: dict[tuple[float, ...], list[Shape]] = {}
    for way in ways:
        for point in way.geometry.coords:
            meeting.setdefault(point, []).append(way)
    lifts: dict[Shape, list[Point]] = {}
    for point, met in meeting.items():
        for way in met:
            floor = osm.levels(way.tags)
            above = [o for o in met if osm.need_lift(way.tags, o.tags)]
            if any(min(osm.levels(other.tags)) > min(floor) for other in above):
                lifts.setdefault(way, []).append(Point(point))
    shafts = {way: shapely.multipoints(own).buffer(SHAFT) for way, own in lifts.items()}
    return without(ways, shafts), [lift for own in lifts.values() for lift in own]


def without(ways: list[Shape], removed: dict[Shape, shapely.Geometry]) -> list[Shape]:
    """What is left of the ways outside the areas `removed` from each, in their own direction."""
    return [
        replace(way, geometry=line)
        for way in ways
        for line in (_directed(way.geometry - removed[way]) if way in removed else [way.geometry])
    ]


def near_the_bridge(
    ways: list[Shape], marks: list[shapely.Geometry], context: PlanContext
) -> list[Shape]:
    """A branching network within APPROACH of its bridge; all of it if an end is marked beyond."""
    network = Network(ways)
    own = _main_bridge(network)
    far = network.walk(network.nodes[own], level_only=True)
    if not any(len(met) > 2 and far[node] < np.inf for node, met in network.meeting.items()):
        return ways
    left: dict[int, list[LineString]] = {}
    for line, way, whole, spare in zip(
        network.lines, network.way, network.sloped | own, APPROACH - far[network.nodes], strict=True
    ):
        parts = [line]
        if not (spare.clip(0).sum() >= line.length or (whole and spare.max() > 0)):
            stubs = (0, spare[0]), (line.length - spare[1], line.length)
            parts = [substring(line, a, b) for a, b in stubs if b - a > 0.5]
        left.setdefault(way, []).extend(parts)
    kept = [
        replace(ways[way], geometry=line)
        for way, parts in left.items()
        for line in (_directed(shapely.multilinestrings(parts)) if parts else [])
    ]
    lost = network.length.sum() - sum(way.geometry.length for way in kept)
    lines = [way.geometry for way in kept]
    reach = [way.widths[0] / 2 + 1 for way in kept]
    if lost < 1e-3 or not all(shapely.dwithin(lines, mark, reach).any() for mark in marks):
        return ways
    gone = sum(not parts for parts in left.values())
    context.note(
        f"Left out {lost:,.0f} m of ways ({counted(gone, 'whole way')}) that do not lead to the "
        f"bridge within {APPROACH:g} m of level walking. To use them, name the deck's ways in "
        "deck.layers, or place an end on one."
    )
    if (others := network.bridge & ~own).any():
        context.note(
            "The file has several bridges, and the longest is taken. Another is at "
            f"{context.place(network.points[network.nodes[others][0, 0]])}; for that one, export "
            "a smaller area."
        )
    return kept


def _main_bridge(network: Network) -> Flags:
    """The segments of the longest bridge. Parts within APPROACH of each other are one bridge."""
    if not network.bridge.any():
        return network.bridge
    raised = network.lines[network.bridge | network.sloped]
    groups = pieces(shapely.union_all(shapely.buffer(raised, APPROACH / 2, quad_segs=2)), 2)
    members = [network.bridge & shapely.intersects(network.lines, group) for group in groups]
    return max(members, key=lambda own: network.length[own].sum())


def _directed(lines: shapely.Geometry) -> list[LineString]:
    """Joined end to end, and never turned round: an incline refers to a way's direction."""
    whole = shapely.get_parts(shapely.line_merge(lines, directed=True))
    return [line for line in whole if line.length > 1e-3]
