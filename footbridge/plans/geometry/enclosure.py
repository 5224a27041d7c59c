"""The area that a drawing's outlines and loose lines enclose."""

import math

import shapely
from shapely import LineString, Polygon

from footbridge.arrays import Floats
from footbridge.errors import InputError
from footbridge.plans.context import PlanContext, counted, pieces, typical_width
from footbridge.plans.geometry.linework import enclosed, joined, merged, open_gap
from footbridge.plans.geometry.markings import outlining, with_railings
from footbridge.plans.geometry.obstacles import Shapes, without_obstacles
from footbridge.plans.geometry.repair import RAILING, mended

PARAPET = 1.0  # m; two outlines closer together than this are the faces of a parapet


def walled_area(
    deck: Shapes, walls: Shapes, bodies: Shapes, ends: Shapes, context: PlanContext
) -> shapely.Geometry:
    """What the deck's shapes enclose, less the walls on it; or else what all of them enclose.

    `bodies` are the ground under those of the walls that are drawn with a width.
    """
    try:
        area = _drawn_area(deck, ends, context)
    except InputError:
        if not walls:
            raise
        return _drawn_area(deck + walls, ends, context)
    if not walls:
        return area
    solids = [wall for wall in pieces(walls + bodies, 2) if wall.area < area.area / 2]
    # A wall's line along the edge of the deck is that edge, and takes no ground.
    inner = area.buffer(-RAILING)
    rails = [wall for wall in pieces(walls, 1) if (wall & inner).length > wall.length / 2]
    return without_obstacles(
        area, [wall for wall in solids + rails if wall.intersects(inner)], context
    )


def _drawn_area(shapes: Shapes, ends: Shapes, context: PlanContext) -> shapely.Geometry:
    """What the deck's own shapes enclose. The lines of the `ends` may help to close it."""
    closed = [part for polygon in pieces(shapes, 2) for part in mended(polygon, context)]
    loose = [line for line in pieces(shapes, 1) if line.length > 1e-4]
    if not loose:
        return _nested(closed, context)
    edges = outlining(loose, closed, max(context.max_gap, RAILING))
    if not edges:
        return with_railings(_nested(closed, context), loose, context)
    closers = pieces(ends, 1) if ends else []
    for extra in ([], closers) if closers else ([],):
        lines = joined(edges + extra, context)
        area = (
            _nested(closed + enclosed(lines), context) if closed or enclosed(lines) else Polygon()
        )
        stray = shapely.multilinestrings(lines).difference(area.buffer(RAILING))
        # Lines that surround the area are an outline that failed to close round a mast or a bench.
        hull = stray.convex_hull
        if area.area > RAILING**2 and (
            hull.area < 3 * area.area or not hull.contains(area.centroid)
        ):
            return with_railings(area, loose, context)
    # Lines that are nowhere near closing, round a large area, are its surroundings.
    if area.length > hull.length / 4 and _missing_piece(merged(stray)) is None:
        context.note("Left out the loose lines around the deck.")
        return with_railings(area, loose, context)
    raise _unclosed(lines, context)


def _nested(closed: list[Polygon], context: PlanContext) -> shapely.Geometry:
    """Outlines side by side are panels of one deck; one inside another is an obstacle."""
    if not closed:
        raise InputError("the outline encloses no area. Give its corners in order round the deck.")
    closed = sorted(closed, key=lambda part: -part.area)
    tree, panels, holes = shapely.STRtree(closed), dict[int, Polygon](), []
    for index, part in enumerate(closed):
        hosts = [i for i in tree.query(part, "intersects") if i in panels]
        shared = shapely.union_all([panels[i] for i in hosts]).intersection(part).area
        if shared < 0.45 * part.area:
            panels[index] = part
            continue
        host = max(hosts, key=lambda i: panels[i].intersection(part).area)
        margin = panels[host].difference(part)
        if part.area < 0.5 * panels[host].area or typical_width(margin) > PARAPET:
            holes.append(part)
        elif margin.area > 1e-3 * part.area:
            context.note("Of two outlines close together, the inner one is taken as the deck.")
            panels[host] = max(pieces(panels[host].intersection(part), 2), key=lambda p: p.area)
    area = _bridged(pieces(shapely.union_all(list(panels.values())), 2), context)
    if holes:
        context.note(f"Took {counted(len(holes), 'outline')} within the deck as obstacles.")
    return area.difference(shapely.union_all(holes)) if holes else area


def _bridged(panels: list[Polygon], context: PlanContext) -> shapely.Geometry:
    """The panels, with the joints between those that nearly meet filled in."""
    gap, joints = context.max_gap, []
    for a, b in shapely.STRtree(panels).query(panels, "dwithin", gap).T:
        if a < b:
            facing = [panels[i].boundary & panels[j].buffer(gap) for i, j in ((a, b), (b, a))]
            grown = [panels[i].buffer(gap, join_style="mitre") for i in (a, b)]
            hull = shapely.union_all(facing).convex_hull
            joints.append(hull & grown[0] & grown[1])
    if joints:
        context.note(f"Closed {counted(len(joints), 'joint')} between panels of the deck.")
    return shapely.union_all([*panels, *pieces(joints or [Polygon()], 2)])


def _missing_piece(lines: list[LineString]) -> tuple[Floats, Floats] | None:
    """The gap in lines that look meant to close."""
    gap = open_gap(lines) if lines else None
    return gap if gap and math.dist(*gap) < 0.2 * sum(line.length for line in lines) else None


def _unclosed(lines: list[LineString], context: PlanContext) -> InputError:
    centreline = "If these lines are a centreline, give deck.width."
    if (gap := _missing_piece(lines)) is None:
        return InputError(f"the lines enclose no area. {centreline} Otherwise close the outline.")
    width = math.dist(*gap)
    cure = f"set deck.max_gap = {math.ceil(101 * width) / 100}" if width < 1 else "mark the ends"
    return InputError(
        f"the lines enclose no deck: there is a gap of {width:.3g} m from {context.place(gap[0])} "
        f"to {context.place(gap[1])}. {centreline} Otherwise close the gap, or {cure}."
    )
