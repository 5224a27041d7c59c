"""Tells the loose lines on a deck apart: markings, which people walk over, and railings."""

import math
from itertools import combinations

import numpy as np
import shapely
from shapely import LineString, Polygon

from footbridge.plans.context import PlanContext, counted, pieces
from footbridge.plans.geometry.linework import merged
from footbridge.plans.geometry.repair import RAILING, railing

SHORTEST = 0.5  # m; a shorter line on the deck is a scrap
STRAIGHT_ON = math.cos(math.radians(15))


def outlining(loose: list[LineString], closed: list[Polygon], reach: float) -> list[LineString]:
    """The lines that may be part of an outline: not those that merely run across a closed one."""
    if not closed:
        return loose
    inner = shapely.union_all(closed).buffer(-RAILING)
    shapely.prepare(inner)
    tips = shapely.get_point(np.array(loose, dtype=object)[:, None], [0, -1]).ravel()
    # Within the deck, the lines of an obstacle may overshoot each other by a little.
    within = np.where(shapely.intersects(inner, tips), SHORTEST, reach)
    near, _ = shapely.STRtree(tips).query(tips, "dwithin", within)
    free = (np.bincount(near, minlength=len(tips)) == 1).reshape(-1, 2).all(axis=1)
    across = shapely.length(shapely.intersection(loose, inner)) > SHORTEST
    return [line for line, marking in zip(loose, free & across, strict=True) if not marking]


def with_railings(area: shapely.Geometry, loose: list[LineString], context: PlanContext) -> Polygon:
    """A line that leaves the outline and stops on the deck is a parapet, as in a switchback."""
    reach = max(context.max_gap, RAILING)
    inner = _strokes(merged(shapely.union_all(loose) & area.buffer(-1.5 * reach)))
    inner = [line for line in inner if line.length > SHORTEST]
    tips = [shapely.get_point(line, [0, -1]) for line in inner]
    touching = [shapely.dwithin(pair, area.boundary, 2 * reach) for pair in tips]
    across = shapely.MultiLineString(
        [line for line, both in zip(inner, touching, strict=True) if both.all()]
    )
    rails, markings = [], []
    for line, pair, at_edge in zip(inner, tips, touching, strict=True):
        # A joint in the paving may stop at a marking that runs from edge to edge.
        if at_edge.sum() == 1 and not across.dwithin(pair[~at_edge][0], reach):
            rails += [line, shapely.shortest_line(pair[at_edge][0], area.boundary)]
        else:
            markings.append(line)
    if markings:
        context.note(
            f"People walk over {counted(len(markings), 'loose line')} on the deck, such as "
            f'{context.stretch(markings[0])}. Put a barrier on a layer named "obstacles".'
        )
    if rails:
        context.note(
            f"The loose line {context.stretch(rails[0])} and its like are taken as railings."
        )
        area = area.difference(shapely.union_all([railing(line) for line in merged(rails)]))
    return area


def _strokes(lines: list[LineString]) -> list[LineString]:
    """The lines, joined where one runs straight on into another across a junction."""
    meeting: dict[tuple[float, ...], list[tuple[int, np.ndarray]]] = {}
    for index, line in enumerate(lines):
        for run in (points := shapely.get_coordinates(line), points[::-1]):
            step = run[1] - run[0]
            meeting.setdefault(tuple(run[0]), []).append((index, step / np.hypot(*step)))
    groups = {index: [index] for index in range(len(lines))}
    for arms in meeting.values():
        for (a, out), (b, back) in combinations(arms, 2):
            if -out @ back > STRAIGHT_ON and groups[a] is not groups[b]:
                groups[a] += (others := groups[b])
                groups |= dict.fromkeys(others, groups[a])
    strokes = [[lines[i] for i in group] for index, group in groups.items() if group[0] == index]
    return pieces([line for stroke in strokes for line in merged(stroke)] or [Polygon()], 1)
