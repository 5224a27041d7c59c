"""Takes obstacles out of an area, and keeps the piece that people can reach."""

import numpy as np
import shapely
from shapely import Polygon

from footbridge.errors import InputError
from footbridge.plans.context import PlanContext, counted, pieces
from footbridge.plans.geometry.linework import enclosed, joined, merged
from footbridge.plans.geometry.repair import RAILING, railing

type Shapes = list[shapely.Geometry]


def without_obstacles(
    area: shapely.Geometry, shapes: Shapes, context: PlanContext
) -> shapely.Geometry:
    """The area less these outlines. A line that closes nothing is a railing."""
    if not shapes:
        return area
    solids = solids_of(shapes, context)
    shapely.prepare(area)
    if outside := sum(not area.intersects(solid) for solid in solids):
        context.note(f"Left out {counted(outside, 'obstacle')} off the deck.")
    return area.difference(shapely.union_all(solids))


def solids_of(shapes: Shapes, context: PlanContext) -> list[Polygon]:
    """The ground that each obstacle takes up."""
    if not shapes:
        return []
    if points := len(pieces(shapes, 0)):
        context.note(f"Left out {counted(points, 'obstacle')} drawn as a point, with no size.")
    solids = [shapely.make_valid(p, method="structure") for p in pieces(shapes, 2)]
    if loose := pieces(shapes, 1) + pieces(solids or [Polygon()], 1):
        lines = joined(loose, context)
        solids += enclosed(lines)
        covered = shapely.union_all(pieces(solids or [Polygon()], 2)).buffer(1e-3)
        rails = merged(shapely.multilinestrings(lines).difference(covered))
        solids += [railing(line) for line in rails if line.length > 2 * RAILING]
    return pieces(solids or [Polygon()], 2)


def one_piece(area: shapely.Geometry, ends: Shapes, context: PlanContext) -> Polygon:
    """The piece that has the ends, or else the one that has nearly all of the area."""
    parts = sorted(pieces(area, 2), key=lambda part: -part.area)
    if not parts:
        raise InputError("no walkable area is left. Check the outline and the obstacles.")
    if len(parts) == 1:
        return parts[0]
    large = [part for part in parts if part.area > 0.02 * parts[0].area]
    homes = {int(np.argmin(shapely.distance(large, end.centroid).round(2))) for end in ends}
    home = homes.pop() if len(homes) == 1 and len(ends) > 1 else 0
    if homes - {0} or (len(ends) < 2 and parts[0].area < 0.8 * area.area):
        between = shapely.shortest_line(parts[0], parts[max(homes | {1})])
        raise InputError(
            f"the deck is in {len(parts)} pieces with no way between them, near "
            f"{context.place(between.coords[0])}. Join them, move the obstacle that parts them, or "
            "keep one piece with deck.layers or by giving its entrance and exit."
        )
    context.note(
        f"Left out {counted(len(parts) - 1, 'piece')} that nobody can reach, "
        f"{area.area - parts[home].area:.3g} m² in all."
    )
    return parts[home]
