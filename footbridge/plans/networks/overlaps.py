"""Keeps apart the ways of a network that cross or lie side by side at different heights."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Point

from footbridge.plans import tags as osm
from footbridge.plans.context import PlanContext, counted, pieces
from footbridge.plans.drawing import Shape
from footbridge.plans.geometry.repair import RAILING
from footbridge.plans.networks.approaches import without
from footbridge.plans.networks.graph import Network

CLEARANCE = 2 * RAILING  # m between a way that is cut short and the one above it
FORK = 4.0  # widths within which a way that forks off must come out from under the other


class Overlap(NamedTuple):
    """A segment, and a run of higher ones that touch it in plan."""

    segment: int
    above: shapely.Geometry  # the ground of the higher segments
    junction: shapely.Geometry  # where it joins them, so that they are at one height
    covered: shapely.Geometry  # the ground of other ways, which are higher still


def overlaps(network: Network) -> Iterator[Overlap]:
    """Every segment that touches a higher one. Of two in one layer, the lower is further out."""
    storeys = [osm.storey(way.tags) for way in network.ways]
    out = network.from_span[network.nodes].mean(axis=1)
    ranks = [(*storeys[w], network.span[s], -out[s], s) for s, w in enumerate(network.way)]
    higher = defaultdict(list)
    # A mitred corner reaches a whole width from its node.
    near = shapely.STRtree(network.lines).query(network.lines, "dwithin", 2 * network.width.max())
    for low, high in near.T:
        alike = storeys[network.way[low]] == storeys[network.way[high]]
        if ranks[low] < ranks[high] and (not alike or network.sloped[[low, high]].any()):
            higher[low].append(high)
    grounds = {s: network.ground(s) for s in {*higher}.union(*higher.values())}
    for low, others in higher.items():
        touching = [s for s in others if grounds[s].dwithin(grounds[low], RAILING)]
        covered = shapely.Polygon()
        for run in _runs(network, sorted(touching, key=ranks.__getitem__, reverse=True)):
            above = shapely.union_all([grounds[s] for s in run])
            yield Overlap(low, above, _junction(network, low, run, above), covered)
            covered |= above


def _runs(network: Network, segments: list[int]) -> list[list[int]]:
    """The segments in connected runs, each of one slope or one level, in order of their first."""

    def surface(segment: int) -> object:
        way = network.way[segment]
        return (way,) if network.sloped[segment] else osm.storey(network.ways[way].tags)

    runs, left = [], list(segments)
    while left:
        runs.append(run := [left.pop(0)])
        for segment in run:  # it grows as segments are found
            for other in [s for node in network.nodes[segment] for s in network.meeting[node]]:
                if other in left and surface(other) == surface(segment):
                    left.remove(other)
                    run.append(other)
    return runs


def _junction(
    network: Network, low: int, others: list[int], above: shapely.Geometry
) -> shapely.Geometry:
    """The ground round those of a segment's nodes from which the `others` are a width's walk."""
    half, halves = network.width[low] / 2, network.width[others] / 2
    line, discs = network.lines[low], []
    for node in network.nodes[low]:
        walk = network.walk(node, half + halves.max() + CLEARANCE)
        joined = walk[network.nodes[others]].min(axis=1) <= half + halves + CLEARANCE
        if joined.any():
            here = Point(network.points[node])
            depth = (halves - shapely.distance(network.lines[others], here))[joined].max()
            discs.append(here.buffer(np.hypot(half, max(half, depth)) + CLEARANCE))
    junction = shapely.union_all(discs)
    tips = shapely.get_point(line, [0, -1])
    for buried in pieces(line & above.buffer(CLEARANCE), 1):
        emerges = not (shapely.dwithin(tips, buried, 1e-6) & ~junction.intersects(tips)).any()
        if emerges and buried.intersects(junction) and buried.length < FORK * 2 * half:
            junction |= buried.buffer(half + CLEARANCE, cap_style="flat")
            junction |= buried.buffer(CLEARANCE)
    return junction


def cut_at_underpasses(ways: list[Shape]) -> tuple[list[Shape], list[Point]]:
    """The ways, without the stretches whose centreline is beneath another way; and those places."""
    network = Network(ways)
    removed, places = defaultdict(list), []
    for low, above, junction, _ in overlaps(network):
        for buried in pieces((network.lines[low] & above.buffer(CLEARANCE)) - junction, 1):
            if buried.length > 1e-3:
                removed[ways[network.way[low]]].append(buried)
                places.append(buried.centroid)
    kept = []
    for way in ways:
        if way in removed:
            kept += _rest(way, removed[way])
        else:
            kept.append(way)
    return kept, places


def _rest(way: Shape, buried: list[shapely.LineString]) -> list[Shape]:
    """A way without these stretches, segment by segment, since it may pass over itself."""
    points = shapely.get_coordinates(way.geometry)
    runs: list[list[tuple[float, ...]]] = []
    for line in shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1)):
        own = [b for b in buried if shapely.dwithin(shapely.points(b.coords), line, 1e-5).all()]
        piece = Shape(line)
        gaps = {piece: shapely.multilinestrings(own).buffer(1e-4)} if own else {}
        for part in sorted(without([piece], gaps), key=lambda s: line.project(s.geometry.centroid)):
            start, end = part.geometry.coords[0], part.geometry.coords[-1]
            if runs and runs[-1][-1] == start:
                runs[-1].append(end)
            else:
                runs.append([start, end])
    return [replace(way, geometry=shapely.LineString(run)) for run in runs]


def parapets(network: Network, found: list[Overlap], context: PlanContext) -> shapely.Geometry:
    """The thin walls along the higher of two ways, wherever they touch away from a junction."""
    walls, narrowed = [], []
    for low, above, junction, covered in found:
        own = network.ground(low)
        rim = above.buffer(RAILING, join_style="mitre") - above - covered
        for wall in pieces((rim & own.buffer(RAILING, join_style="mitre")) - junction, 2):
            # A scrap in the crotch of a junction parts nothing.
            if wall.length > network.width[low] / 2 or not wall.dwithin(junction, 1e-3):
                walls.append(wall)
                narrowed.append(wall.centroid.coords[0])
    if walls:
        count = len(pieces(shapely.union_all(walls), 2))
        context.note(
            f"Ways at different heights touch in {counted(count, 'place')}, as at "
            f"{context.place(narrowed[0])}. A parapet parts them, and narrows the lower one by as "
            "much as they overlap. Check their widths."
        )
    return shapely.union_all(walls)
