"""From a drawing to a deck."""

import shapely
from shapely import Polygon

from footbridge.decks.deck import Deck
from footbridge.errors import InputError
from footbridge.plans.context import PlanContext, counted, filled, pieces, typical_width
from footbridge.plans.drawing import Drawing, Selection, select
from footbridge.plans.ends.marks import Marks, find_ends
from footbridge.plans.geometry.boundary import boundaries_of
from footbridge.plans.geometry.centreline import centreline_ground
from footbridge.plans.geometry.enclosure import walled_area
from footbridge.plans.geometry.obstacles import one_piece, without_obstacles
from footbridge.plans.geometry.offsetting import Ground
from footbridge.plans.geometry.outline import tidied
from footbridge.plans.geometry.repair import without_slivers
from footbridge.plans.geometry.ribbon import ribbon_blocks, ribbon_length
from footbridge.plans.geometry.simplification import MANY
from footbridge.plans.roles import listed
from footbridge.plans.units import require_plausible, settle_units


def drawn_deck(drawing: Drawing, context: PlanContext) -> Deck:
    """The deck that a drawing shows."""
    chosen = select(drawing, context)
    settle_units(context, shapely.get_coordinates([s.geometry for s in chosen.deck]), drawing.units)
    chosen = chosen.in_metres(context)
    entrances, exits, obstacles, walls = (
        [shape.geometry for shape in part]
        for part in (chosen.entrance, chosen.exit, chosen.obstacles, chosen.walls)
    )
    lines_only = context.keys.kind in ("centreline", "table") or _only_lines(chosen, drawing)
    if context.keys.width or lines_only:
        ground = centreline_ground(chosen.deck, context)
    else:
        try:
            outlines = _outlines(chosen, drawing, context)
            ground = Ground(walled_area(outlines, walls, entrances + exits, context))
        except InputError as error:
            if drawing.cad and len(drawing.layers) > 1:
                tried = listed(dict.fromkeys(shape.layer for shape in chosen.deck))
                error.problem += (
                    f" The deck was sought on {tried}; deck.layers may name any of "
                    f"{listed(drawing.layers)}."
                )
            raise
    if ground.area.area:
        largest = max(pieces(ground.area, 2), key=lambda part: part.area)
        if not chosen.sure:
            _require_no_border(largest, drawing)
        require_plausible(context, largest, drawn_width=ground.length is None)
    return finished(ground, obstacles, entrances, exits, context)


def finished(
    ground: Ground, obstacles: Marks, entrances: Marks, exits: Marks, context: PlanContext
) -> Deck:
    """The deck on this ground, cleaned and with its ends. Everything is in metres."""
    area = ground.area
    if shapely.get_num_coordinates(area) > MANY:  # a scan; every later step would crawl
        area = area.simplify(2 * context.sagitta)
    area = without_slivers(without_obstacles(area, obstacles, context), context)
    marks = [*(entrances + exits if entrances and exits else ground.ends or ())]
    area = one_piece(area, marks, context)
    boundaries = boundaries_of(area)
    ins, outs = find_ends(boundaries, entrances, exits, context, ground.ends)
    cell = context.cell_for(area, max(run.length for run in ins + outs))
    outline, inlets, outlets = tidied(boundaries, ins, outs, cell, context)
    blocks = ribbon_blocks(outline, inlets, outlets)
    walked = shapely.multilinestrings([*inlets, *outlets])
    end_to_end = ground.ends and all(walked.distance(end.centroid) < 0.1 for end in ground.ends)
    return Deck(
        outline,
        inlets,
        outlets,
        length=ground.length if end_to_end else ribbon_length(blocks),
        blocks=blocks,
        notes=tuple(context.notes),
        coordinates=context.coordinates,
    )


def _only_lines(chosen: Selection, drawing: Drawing) -> bool:
    """Whether a map shows the deck as lines that carry their own widths."""
    if drawing.cad or any(isinstance(shape.geometry, Polygon) for shape in chosen.deck):
        return False
    return any(len(shape.widths) for shape in chosen.deck)


def _outlines(chosen: Selection, drawing: Drawing, context: PlanContext) -> Marks:
    shapes = [shape.geometry for shape in chosen.deck]
    polygons, lines = pieces(shapes, 2), pieces(shapes, 1)
    if drawing.cad or not polygons:
        return shapes
    if lines:  # on a map, a line over an outline is a route
        context.note(
            f"Left out {counted(len(lines), 'line')} beside the outline. To use one as an end, "
            "give its points in deck.entrance or deck.exit."
        )
    return polygons


def _require_no_border(area: Polygon, drawing: Drawing) -> None:
    """A sheet's border round the deck would pass for a plaza round an obstacle."""
    sheet = filled(area)
    squat = typical_width(sheet) > sheet.length / 8
    if squat and any(ring.length > sheet.length / 5 for ring in area.interiors):
        raise InputError(
            "the largest outline looks like the sheet's border, not a deck. Name the deck's own "
            f"layers, even if there is only one. The file has: {listed(drawing.layers)}.",
            "deck.layers",
        )
