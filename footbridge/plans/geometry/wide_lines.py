"""What CAD's wide polylines and multilines stand for."""

from dataclasses import replace

import shapely
from shapely import LineString, Polygon

from footbridge.plans.context import PlanContext, counted, filled, pieces, typical_width
from footbridge.plans.drawing import Shape
from footbridge.plans.geometry.enclosure import PARAPET
from footbridge.plans.geometry.repair import RAILING
from footbridge.plans.roles import role


def as_outlines(deck: list[Shape], context: PlanContext) -> list[Shape]:
    """The deck's shapes, with each open line that is wider than a parapet as its outline."""
    outlines = []
    for shape in deck:
        if isinstance(shape.geometry, LineString) and _width(shape) >= PARAPET - 1e-6:
            context.note(f"A line {_width(shape):.3g} m wide is taken as the area that it covers.")
            outlines += [replace(shape, geometry=part, body=None) for part in pieces(shape.body, 2)]
        else:
            outlines.append(shape)
    return outlines


def solid_bodies(
    area: shapely.Geometry, deck: list[Shape], walls: list[Shape], context: PlanContext
) -> list[shapely.Geometry]:
    """The ground that walls, and the holes and railings in the deck, take beyond their lines."""
    wide = [shape for shape in deck + walls if _width(shape) > RAILING]
    if not wide:
        return []
    edges = shapely.union_all([filled(part).exterior for part in pieces(area, 2)]).buffer(RAILING)
    solids, along = [], []
    for shape in wide:
        line = shape.geometry.exterior if isinstance(shape.geometry, Polygon) else shape.geometry
        if role(shape.layer) == "wall":
            solids.append(shape.body)
        elif (line & edges).length > line.length / 2:
            along.append(shape)
        elif (line & area.buffer(-1e-3)).length < line.length / 2:  # not a marking
            solids.append(shape.body)
    if along:
        context.note(
            f"The deck's edge follows the middle of {counted(len(along), 'line')} drawn up to "
            f'{max(map(_width, along)):.2g} m wide. Put a parapet on a layer named "parapet".'
        )
    return [body for body in solids if area.intersects(body)]


def _width(shape: Shape) -> float:
    return typical_width(shape.body) if shape.body else 0.0
