"""The shapes that the entities on one layer of a DXF drawing make."""

import numpy as np
import shapely

from footbridge.errors import InputError
from footbridge.plans.context import PlanContext, pieces
from footbridge.plans.drawing import Shape, heights_of
from footbridge.plans.readers.dxf_blocks import DAMAGE, Placed
from footbridge.plans.readers.dxf_bodies import Clip, body_of
from footbridge.plans.readers.dxf_curves import FILLS, flattened
from footbridge.plans.roles import role
from footbridge.plans.size_limits import require_few_vertices


def layer_shapes(
    entities: list[Placed], layer: str, sagitta: float, context: PlanContext
) -> list[Shape]:
    """The layer's shapes, within `sagitta` of its curves. A hatch that repeats lines is skipped."""
    lines = [placed for placed in entities if placed.entity.dxftype() not in (*FILLS, "POINT")]
    shapes = _flattened(lines or entities, layer, sagitta, context)
    if not (rest := [p for p in entities if p.entity.dxftype() in (*FILLS, "POINT") and lines]):
        return shapes
    try:
        extras = _flattened(rest, layer, sagitta, context)
    except InputError:
        context.note(f"Left out the hatches on layer {layer!r}, which cannot be read.")
        return shapes
    drawn = shapely.STRtree([_rim(shape) for shape in shapes])
    alone = [s for s in extras if not _repeats(s, drawn, 4 * sagitta)]
    if role(layer) == "obstacle":
        return shapes + alone
    if alone:
        context.note(
            f"Left out {len(alone):,} of the hatches and points on layer {layer!r}, which has "
            'lines. Put an obstacle on a layer named "obstacles".'
        )
    return shapes


def _rim(shape: Shape) -> shapely.Geometry:
    return (
        shape.geometry.boundary if isinstance(shape.geometry, shapely.Polygon) else shape.geometry
    )


def _repeats(fill: Shape, drawn: shapely.STRtree, reach: float) -> bool:
    corners = shapely.points(shapely.get_coordinates(fill.geometry))
    return 2 * len({*drawn.query(corners, "dwithin", reach)[0]}) > len(corners)


def _flattened(
    entities: list[Placed], layer: str, sagitta: float, context: PlanContext
) -> list[Shape]:
    shapes, vertices = [], 0
    for entity, matrix, clips in entities:
        try:
            with np.errstate(all="ignore"):
                for geometry, count in flattened(entity, matrix, sagitta, bool(context.keys.width)):
                    require_few_vertices(vertices := vertices + count)
                    body, flat = body_of(entity, matrix, sagitta), shapely.force_2d(geometry)
                    shape = Shape(flat, layer, body=body, heights=heights_of(geometry))
                    shapes += _clipped(shape, clips)
        except InputError:
            raise
        except DAMAGE as error:
            raise InputError(
                f"a {entity.dxftype()} on layer {layer!r} is damaged ({str(error)[:100]}). "
                "Draw it again, or leave its layer out with deck.layers."
            ) from None
        if clips:
            context.note("Blocks that are clipped (XCLIP) are used as far as they are shown.")
    return shapes


def _clipped(shape: Shape, clips: tuple[Clip, ...]) -> list[Shape]:
    geometry, body = shape.geometry, shape.body
    for clip in clips:
        geometry, body = clip.shown(geometry), body and clip.shown(body)
    parts = pieces(geometry, shapely.get_dimensions(shape.geometry))
    heights = shape.heights if parts == [shape.geometry] else ()
    return [Shape(part, shape.layer, body=body or None, heights=heights) for part in parts]
