"""The openings at a network's dead ends."""

from collections import Counter

import numpy as np
import shapely
from shapely import LineString, Point

from footbridge.plans import tags as osm
from footbridge.plans.context import PlanContext, counted
from footbridge.plans.ends.compass import end_names
from footbridge.plans.geometry.linework import merged
from footbridge.plans.networks.graph import Network

NARROWEST = 0.5  # m
CLEAR = 0.95  # the share of a way's width that is open at a dead end that nothing covers


def without_buried_tips(
    chains: list[LineString], area: shapely.Geometry, network: Network
) -> list[LineString] | None:
    """Without a last leg so short that it ends within the way it leaves; None if there is none."""
    for index, run in sorted(_dead_ends(chains), key=lambda end: chains[end[0]].length):
        opening, width = _opening(run, area, network)
        short = np.hypot(*(run[-1] - run[-2])) < width
        if short and opening.length < CLEAR * width and (len(run) > 2 or len(chains) > 1):
            rest = [LineString(run[:-1])] if len(run) > 2 else []
            return merged([*chains[:index], *rest, *chains[index + 1 :]])
    return None


def named_openings(
    chains: list[LineString],
    area: shapely.Geometry,
    network: Network,
    lifts: list[Point],
    context: PlanContext,
) -> dict[str, LineString]:
    """An opening at each dead end, named by its bearing from the bridge and what leads to it."""
    openings, kinds, shut = [], [], []
    for _, run in _dead_ends(chains):
        opening, width = _opening(run, area, network)
        if opening.length < min(NARROWEST, CLEAR * width):
            shut.append(run[-1])
            continue
        # What lies between this end and the bridge or the next junction, whichever is first.
        middles = shapely.points((run[1:] + run[:-1])[::-1] / 2)
        along = shapely.STRtree(network.lines).nearest(middles)
        along = along[np.cumsum(network.span[along]) == 0] if network.span[along].any() else along
        tags = [network.ways[way].tags for way in network.way[along]]
        if any(lift.dwithin(Point(run[-1]), width) for lift in lifts):
            kinds.append("lift")
        elif len(chains) == 1 and not network.span.any():
            kinds.append("stair" if osm.is_stair(tags[0]) else "")
        else:
            kinds.append("stair" if any(map(osm.is_stair, tags)) else "")
        openings.append(opening)
    if shut:
        context.note(
            f"No end is made at {counted(len(shut), 'dead end')} that another way covers, as at "
            f"{context.place(shut[0])}."
        )
    spans = network.lines[network.span] if network.span.any() else network.lines
    named = end_names(openings, shapely.multilinestrings(spans).centroid, kinds)
    if (lifted := [name for name in named if "_lift" in name]) and context.ends.named:
        context.note(
            f"At {', '.join(lifted)} the way goes on by a lift. A stream that uses such an end "
            "needs the lift's capacity in [ends]."
        )
    return named


def _dead_ends(chains: list[LineString]) -> list[tuple[int, np.ndarray]]:
    """Each dead end's chain, and that chain's points in the direction of the end."""
    runs = [(i, np.array(c.coords)[::way]) for i, c in enumerate(chains) for way in (1, -1)]
    count = Counter(tuple(run[-1]) for _, run in runs)
    return [(index, run) for index, run in runs if count[tuple(run[-1])] == 1]


def _opening(run: np.ndarray, area: shapely.Geometry, network: Network) -> tuple[LineString, float]:
    """The longest part of a run's square end that is on the area's edge, and the way's width."""
    step = run[-1] - run[-2]
    width = network.width[shapely.distance(network.lines, Point(run[-1] - step / 2)).argmin()]
    across = np.array([-step[1], step[0]]) / np.hypot(*step) * width / 2
    cap = LineString([run[-1] - across, run[-1] + across])
    near = area & cap.buffer(1, cap_style="square")
    parts = merged(cap & near.boundary.buffer(0.005)) if near.area else []
    return max(parts, key=lambda part: part.length, default=LineString()), float(width)
