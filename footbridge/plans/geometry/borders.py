"""Tells a sheet's border round the deck from a deck round an obstacle."""

import json

import shapely
from shapely import Polygon

from footbridge.errors import InputError
from footbridge.plans.context import PlanContext, filled, pieces, typical_width
from footbridge.plans.drawing import Shape
from footbridge.plans.roles import listed

WIDEST_DECK = 15.0  # m; a wider rectangle round a long shape is more likely a sheet


def require_no_border(area: Polygon, shapes: list[Shape], cad: bool, context: PlanContext) -> None:
    """Refuse an area that may be the paper round the deck. `shapes` are those that made it."""
    sheet, holes = filled(area), [Polygon(ring) for ring in area.interiors]
    if not cad:  # a polygon's own hole is meant as one
        outlines = pieces([shape.geometry for shape in shapes], 2)
        own = shapely.union_all([Polygon(r).centroid for part in outlines for r in part.interiors])
        holes = [hole for hole in holes if not own.dwithin(hole.centroid, 0.01)]
    squat = cad and typical_width(sheet) > sheet.length / 8
    framed = [h for h in holes if (squat and h.length > sheet.length / 5) or _frames(sheet, h)]
    if cad and typical_width(sheet) > WIDEST_DECK:  # the deck may be two parapets, not yet closed
        lines = [
            line
            for line in pieces([s.geometry for s in shapes], 1)
            if sheet.contains_properly(line)
        ]
        hulls = pieces(shapely.MultiLineString(lines).convex_hull, 2)
        framed = framed or [hull for hull in hulls if _frames(sheet, hull)]
    if not framed:
        return
    deck = max(framed, key=lambda hole: hole.area)
    inner, outer = (_layers_along(outline, shapes) for outline in (deck, sheet))
    every = list(dict.fromkeys(shape.layer for shape in shapes))
    cure = (
        f"Set layers = {_typed(inner)} for the outline within it"
        if inner and not {*inner} & {*outer}
        else 'Erase it, or move it to a layer named "frame"'
    )
    raise InputError(
        f"the largest outline, from {context.place(sheet.exterior.coords[0])}, looks like the "
        f"sheet's border, not a deck. {cure}. If it is the deck, confirm it with "
        f"layers = {_typed(every)}. The shapes are on: {listed(every)}.",
        "deck.layers",
    )


def _frames(sheet: Polygon, hole: Polygon) -> bool:
    """Whether a rectangle, perhaps less a title block, surrounds a shape like a deck."""
    box = shapely.oriented_envelope(sheet)
    if sheet.area < 0.75 * box.area or sheet.convex_hull.area < 0.9 * box.area:
        return False
    share = shapely.minimum_bounding_radius(hole) / shapely.minimum_bounding_radius(sheet)
    like_a_deck = 1 < typical_width(hole) < hole.length / 8
    return bool(like_a_deck and share > (0.25 if typical_width(box) > WIDEST_DECK else 0.7))


def _layers_along(outline: Polygon, shapes: list[Shape]) -> list[str]:
    edge = outline.exterior.buffer(0.01)
    lines = [s.geometry.exterior if isinstance(s.geometry, Polygon) else s.geometry for s in shapes]
    along = [s for s, line in zip(shapes, lines, strict=True) if (line & edge).length > 0.2]
    return list(dict.fromkeys(shape.layer for shape in along))


def _typed(names: list[str]) -> str:
    return json.dumps(names, ensure_ascii=False)
