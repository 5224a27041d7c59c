"""From a map's ways to the ground of a deck, with its stairs, ramps and named ends."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely
from shapely import LineString, Point

from footbridge.decks.ends import OWN
from footbridge.errors import InputError
from footbridge.plans import tags as osm
from footbridge.plans.context import PlanContext, counted, pieces
from footbridge.plans.drawing import Shape
from footbridge.plans.ends.named import EndMarks
from footbridge.plans.geometry.centreline import chains_of, ground_of, lines_with_widths
from footbridge.plans.geometry.offsetting import SPECK, Ground
from footbridge.plans.geometry.storeys import without_passers
from footbridge.plans.networks.approaches import near_the_bridge, parted_at_lifts, tied
from footbridge.plans.networks.graph import Network
from footbridge.plans.networks.openings import named_openings, without_buried_tips
from footbridge.plans.networks.overlaps import cut_at_underpasses, overlaps, parapets
from footbridge.plans.networks.slopes import slope_zones


def is_network(shapes: list[Shape]) -> bool:
    """Whether a map's tags say what its lines are, or at which heights."""
    tags = [shape.tags for shape in shapes if isinstance(shape.geometry, LineString)]
    tagged = any(osm.is_footway(own) or osm.slopes(own) for own in tags)
    return tagged or len({osm.storey(own) for own in tags}) > 1


def network_ground(shapes: list[Shape], marks: EndMarks, context: PlanContext) -> Ground:
    """The ground of the ways that lead to the bridge. `marks` are the ends that the user placed."""
    # Whoever has placed the entrance and the exit has chosen the deck as it is drawn.
    as_drawn = all(marks.get(name) for name in OWN)
    ways = lines_with_widths(shapes, context)
    lifts = parted_at_lifts(ways)[1]  # also those whose other floor is left out next
    ways = parted_at_lifts(tied(without_passers(ways, context), context))[0]
    if not as_drawn and not context.keys.layers:
        ways = near_the_bridge(ways, [mark for end in marks.values() for mark in end], context)
    ways, cuts = cut_at_underpasses(ways)
    tips = [tip for way in ways for tip in shapely.get_point(way.geometry, [0, -1])]
    gaps = [*cuts, *lifts, *(tip for tip in tips if any(tip.dwithin(cut, 10) for cut in cuts))]
    chains = chains_of(ways, gaps, context)
    network = _along(chains, ways)
    ground, drawn = _ground(chains, network, context), shapely.multilinestrings(chains)
    while not as_drawn and (fewer := without_buried_tips(chains, ground.area, network)):
        chains, ground = fewer, _ground(fewer, network, context)
    if dropped := pieces(drawn - shapely.multilinestrings(chains).buffer(SPECK), 1):
        network = _along(chains, network.ways)
        context.note(
            f"Left out {counted(len(dropped), 'stub')} that would end within another way, such as "
            f"{context.stretch(dropped[0])}."
        )
    found = list(overlaps(network))
    area = _walled(ground.area, parapets(network, found, context), context)
    _warn_of_cuts(
        [cut for cut in cuts if not any(cut.dwithin(at, 3) for at in lifts)], area, context
    )
    return replace(
        ground,
        area=area,
        offered=named_openings(chains, area, network, lifts, context),
        zones=slope_zones(network, found, as_drawn, context),
    )


def _along(chains: list[LineString], ways: list[Shape]) -> Network:
    """The ways, as far as the chains follow them."""
    walked, kept = shapely.multilinestrings(chains), []
    shapely.prepare(walked)
    for way in ways:
        legs = np.array([LineString(pair) for pair in pairwise(way.geometry.coords)])
        followed = shapely.dwithin(walked, shapely.centroid(legs), SPECK)
        if followed.all():
            kept.append(way)
        elif followed.any():
            runs = shapely.line_merge(shapely.multilinestrings(legs[followed]), directed=True)
            kept += [replace(way, geometry=run) for run in pieces(runs, 1)]
    return Network(kept or ways)


def _walled(
    area: shapely.Geometry, walls: shapely.Geometry, context: PlanContext
) -> shapely.Geometry:
    """The area less the parapets, and less what they shut off."""
    if walls.is_empty:
        return area
    kept = []
    for whole in pieces(area, 2):
        *shut, largest = sorted(pieces(whole - walls, 2), key=lambda part: part.area)
        kept.append(largest)
        if shut and shut[-1].area > 1:
            context.warnings.append(
                f"The way at {context.place(shut[-1].point_on_surface().coords[0])} is left out: a "
                "higher one covers all of its start. Check their widths, or draw them apart."
            )
    return shapely.union_all(kept)


def _ground(chains: list[LineString], network: Network, context: PlanContext) -> Ground:
    """One chain may not run over itself, so a stair that turns back is taken leg by leg."""
    try:
        return ground_of(chains, network.ways, context)
    except InputError:
        if not network.sloped.any() and len({osm.storey(w.tags) for w in network.ways}) < 2:
            raise
    legs = [LineString(pair) for chain in chains for pair in pairwise(chain.coords)]
    return ground_of(legs, network.ways, context)


def _warn_of_cuts(cuts: list[Point], area: shapely.Geometry, context: PlanContext) -> None:
    places = pieces(shapely.multipoints(cuts).buffer(2), 2) if cuts else []
    if places := [place for place in places if area.intersects(place)]:
        more = f" and in {counted(len(places) - 1, 'more place')}" if places[1:] else ""
        context.warnings.append(
            f"One way passes under another at {context.place(places[0].centroid.coords[0])}{more}. "
            "The lower way is cut short there, and has an end instead. If people need to walk on, "
            "draw it unwound."
        )
