"""From a drawing to a deck."""

from dataclasses import replace

import shapely
from shapely import LineString, Polygon

from footbridge.decks.deck import Deck
from footbridge.errors import InputError
from footbridge.plans import tags as osm
from footbridge.plans.context import PlanContext, counted, pieces
from footbridge.plans.drawing import Drawing, Shape
from footbridge.plans.ends.marks import Marks
from footbridge.plans.ends.named import EndMarks, numbered_ends, wanted_marks
from footbridge.plans.geometry.borders import require_no_border
from footbridge.plans.geometry.boundary import boundaries_of
from footbridge.plans.geometry.centreline import centreline_ground
from footbridge.plans.geometry.enclosure import walled_area
from footbridge.plans.geometry.obstacles import one_piece, solids_of, without_obstacles
from footbridge.plans.geometry.offsetting import Ground
from footbridge.plans.geometry.outline import tidied
from footbridge.plans.geometry.profiles import from_first_end, profiles_of, with_slopes
from footbridge.plans.geometry.repair import without_slivers
from footbridge.plans.geometry.ribbon import ribbon_blocks, ribbon_length
from footbridge.plans.geometry.simplification import MANY
from footbridge.plans.geometry.spiral import spiral_ground
from footbridge.plans.geometry.wide_lines import as_outlines, solid_bodies
from footbridge.plans.geometry.widening import KEY, widened_plan
from footbridge.plans.networks.ground import is_network, network_ground
from footbridge.plans.roles import listed
from footbridge.plans.selection import Selection, select
from footbridge.plans.spiral_deck import spiral_deck
from footbridge.plans.units import require_plausible, settle_units
from footbridge.plans.zone_layers import layer_zones, with_approaches


def drawn_deck(drawing: Drawing, context: PlanContext) -> Deck:
    """The deck that a drawing shows."""
    chosen = select(drawing, context)
    settle_units(context, shapely.get_coordinates([s.geometry for s in chosen.deck]), drawing.units)
    chosen = chosen.in_metres(context)
    obstacles, walls = ([s.geometry for s in part] for part in (chosen.obstacles, chosen.walls))
    marks = _geometries(chosen.ends)
    obstacles += [shape.body for shape in chosen.obstacles if shape.body]
    placed = [mark for end in marks.values() for mark in end]
    wide = context.keys.width or context.keys.widths
    zones = layer_zones(_geometries(chosen.zones), _geometries(chosen.sloping), context)
    profiles = []
    if wide or drawing.centreline or (not drawing.cad and _shows_ways(chosen.deck)):
        profiles = profiles_of(chosen.deck, context)
        spiral = spiral_ground(profiles[0], context) if len(profiles) == 1 else None
        if spiral:
            ground = spiral
        elif is_network(chosen.deck):
            ground = network_ground(chosen.deck, marks, context)
        else:
            ground = centreline_ground(chosen.deck, context)
        ground = with_slopes(ground, profiles, context)
    else:
        try:
            shapes = as_outlines(chosen.deck, context) if drawing.cad else _mapped(chosen, context)
            outlines = [shape.geometry for shape in shapes]
            bodies = [wall.body for wall in chosen.walls if wall.body]
            area = walled_area(outlines, walls, bodies, placed, context)
        except InputError as error:
            if drawing.cad and len(drawing.layers) > 1:
                tried = listed(dict.fromkeys(shape.layer for shape in chosen.deck))
                error.problem += (
                    f" The deck was sought on {tried}; deck.layers may name any of "
                    f"{listed(drawing.layers)}."
                )
            raise
        if area.area and not chosen.sure:
            require_no_border(_largest(area), shapes, drawing.cad, context)
        obstacles += solid_bodies(area, shapes, chosen.walls, context)
        # deck.layers may leave a stair out, unless a table of [zones] asks for it.
        asked = {name.casefold() for name in context.zones}
        joining = [z for z in zones if not context.keys.layers or z.name.casefold() in asked]
        ground = Ground(with_approaches(area, joining, context))
    ground = replace(ground, zones=ground.zones + zones)
    if ground.area.area:
        require_plausible(context, _largest(ground.area), drawn_width=ground.length is None)
    if context.trial:
        raise InputError("no walkable area is left.", "deck.units")
    marks = wanted_marks(marks, ground.offered, context)
    if ground.spiral:
        return spiral_deck(ground, profiles[0], obstacles, marks, context)
    deck = finished(ground, obstacles, marks, context)
    return widened_deck(deck, ground, obstacles, context) if context.keys.widen else deck


def widened_deck(drawn: Deck, ground: Ground, obstacles: Marks, context: PlanContext) -> Deck:
    """The `drawn` deck, which was finished on this ground, with deck.widen added."""
    # Obstacles that touch each other move as one.
    solids = pieces(shapely.union_all(solids_of(obstacles, context) or [Polygon()]), 2)
    plain = ground.area.simplify(2 * context.sagitta if _is_scan(ground.area) else 1e-6)
    area, ends = widened_plan(plain, drawn, solids, context)
    marks = {drawn.name_of(number): end for number, end in enumerate(ends)}
    try:
        deck = finished(replace(ground, area=area), [], marks, context)
    except InputError as error:
        raise InputError(f"with {context.keys.widen:g} m, {error.problem}", KEY) from None
    return replace(deck, drawn=drawn, names=drawn.names)


def finished(ground: Ground, obstacles: Marks, marks: EndMarks, context: PlanContext) -> Deck:
    """The deck on this ground, cleaned and with its ends. Everything is in metres."""
    area = ground.area
    if _is_scan(area):  # every later step would crawl
        area = area.simplify(2 * context.sagitta)
    area = without_slivers(without_obstacles(area, obstacles, context), context)
    places = [mark for end in marks.values() for mark in end]
    if not all(marks.values()):
        places = [*(ground.ends or ()), *(places if context.ends.named else ())]
    area = one_piece(area, places, context)
    boundaries = boundaries_of(area)
    runs, names = numbered_ends(boundaries, marks, context, ground.ends)
    cell = context.cell_for(area, max(run.length for end in runs for run in end))
    outline, ends = tidied(boundaries, runs, cell, context)
    blocks = ribbon_blocks(outline, ends)
    walked = shapely.multilinestrings([opening for end in ends for opening in end])
    end_to_end = ground.ends and all(walked.distance(end.centroid) < 0.1 for end in ground.ends)
    return Deck(
        outline,
        ends,
        length=ground.length if end_to_end else ribbon_length(blocks),
        blocks=blocks,
        notes=tuple(context.notes),
        coordinates=context.coordinates,
        warnings=tuple(context.warnings),
        zones=from_first_end(ground, ends),
        names=names,
        offered=ground.offered,
    )


def _geometries(parts: dict[str, list[Shape]]) -> dict[str, Marks]:
    return {name: [shape.geometry for shape in shapes] for name, shapes in parts.items()}


def _is_scan(area: shapely.Geometry) -> bool:
    return bool(shapely.get_num_coordinates(area) > MANY)


def _largest(area: shapely.Geometry) -> Polygon:
    return max(pieces(area, 2), key=lambda part: part.area)


def _shows_ways(shapes: list[Shape]) -> bool:
    """Whether a map shows the deck as ways: lines with widths, or tagged as footways."""
    lines = [shape for shape in shapes if isinstance(shape.geometry, LineString)]
    areas = [shape.geometry for shape in shapes if isinstance(shape.geometry, Polygon)]
    ways = [line for line in lines if osm.is_footway(line.tags) and not line.geometry.is_closed]
    if not areas:
        return bool(ways) or any(osm.width_tag(line.tags) for line in lines)
    # An outline is the deck, unless the map's bridge is a way that runs elsewhere.
    spans = shapely.union_all([way.geometry for way in ways if osm.is_bridge(way.tags)])
    if spans.is_empty:  # or it is a speck beside lines that have widths, as a bench is
        paved = sum(line.geometry.length * line.widths[0] for line in lines if len(line.widths))
        return bool(shapely.area(areas).sum() < paved / 10)
    covered = shapely.intersection(spans, shapely.make_valid(areas))
    return bool(shapely.length(covered).sum() < spans.length / 2)


def _mapped(chosen: Selection, context: PlanContext) -> list[Shape]:
    """The outlines among a map's shapes. A line over an outline is a route."""
    points, lines, areas = (
        [shape for shape in chosen.deck if shapely.get_dimensions(shape.geometry) == dimension]
        for dimension in range(3)
    )
    if points:
        context.note(f"Left out {counted(len(points), 'point')}, which marks nothing.")
    if areas and lines:
        ways = any(osm.is_footway(line.tags) for line in lines)
        context.note(
            f"Left out {counted(len(lines), 'line')} beside the outline. "
            + (
                "To use the ways instead, give deck.widths."
                if ways
                else "To use one as an end, give its points in deck.entrance or deck.exit."
            )
        )
    bridges = [area for area in areas if osm.is_bridge(area.tags)]
    ashore = [a for a in areas if bridges and osm.kind(a.tags) and not osm.is_bridge(a.tags)]
    ashore = [a for a in ashore if not any(a.geometry.dwithin(b.geometry, 1) for b in bridges)]
    if ashore and not context.keys.layers:
        context.note(f"Left out {counted(len(ashore), 'paved area')} away from the bridge.")
        return [area for area in areas if area not in ashore]
    return areas or lines
