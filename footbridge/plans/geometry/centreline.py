"""Joins the pieces of a centreline, and gives them their widths."""

from collections import Counter

import numpy as np
import shapely
from shapely import LineString, Point, Polygon
from shapely.ops import substring

from footbridge.arrays import Floats
from footbridge.errors import InputError
from footbridge.plans import tags as osm
from footbridge.plans.context import PlanContext, counted, pieces
from footbridge.plans.drawing import Shape
from footbridge.plans.geometry.linework import joined, merged
from footbridge.plans.geometry.offsetting import SPECK, Ground, widened
from footbridge.plans.geometry.storeys import on_bridges
from footbridge.plans.geometry.way_widths import with_widths


def centreline_ground(shapes: list[Shape], context: PlanContext) -> Ground:
    """The ground within half a width of the lines, entered where the first one starts."""
    lines = lines_with_widths(shapes, context)
    if len(lines) == 1:
        points = shapely.get_coordinates(lines[0].geometry)
        return widened(np.c_[points, lines[0].widths], context)
    return ground_of(chains_of(lines, [], context), lines, context)


def lines_with_widths(shapes: list[Shape], context: PlanContext) -> list[Shape]:
    """The lines among the shapes, each with its width."""
    lines = [s for s in shapes if s.geometry.geom_type == "LineString" and s.geometry.length]
    if not lines:
        raise InputError(
            "the plan has no centreline, and an outline has its own width. Remove this key.",
            "deck.width" if context.keys.width else "deck.widths",
        )
    if len(lines) < len(shapes):
        context.note(
            f"Left out {counted(len(shapes) - len(lines), 'shape')} besides the centreline."
        )
    return with_widths(lines, [s for s in shapes if isinstance(s.geometry, Polygon)], context)


def chains_of(lines: list[Shape], gaps: list[Point], context: PlanContext) -> list[LineString]:
    """The lines, joined from each junction or end to the next. The `gaps` are meant to be there."""
    _note_crossing(lines, context)
    chains = merged(joined([shape.geometry for shape in lines], context))
    chains = _chained(_without_knots(chains, lines, context), gaps, context)
    if not (chains := on_bridges(chains, lines, context)):
        raise InputError(
            "the lines are all shorter than they are wide. Check the drawing's scale and layers.",
            "deck.units",
        )
    return chains


def ground_of(chains: list[LineString], lines: list[Shape], context: PlanContext) -> Ground:
    """The ground about the chains, which have the widths of the lines that they follow."""
    if len(chains) == 1:
        return _line(chains[0], lines, context)
    chains = [part for chain in chains if chain.length >= SPECK for part in _opened(chain)]
    stations = [_stations(chain, lines) for chain in chains]
    arms = [widened(own, context).area for own in stations]
    return Ground(shapely.union_all(arms + _junctions(stations, arms)))


def _note_crossing(lines: list[Shape], context: PlanContext) -> None:
    """Nothing tells an unmarked river or road from a path, so say that it became deck."""
    plain = [line for line in lines if not osm.is_footway(line.tags)]
    tree = shapely.STRtree([line.geometry for line in lines])
    for line in plain:
        for other in tree.geometries[tree.query(line.geometry, "crosses")]:
            where = (line.geometry & other).centroid
            if not where.dwithin(line.geometry.boundary | other.boundary, line.widths[0]):
                context.note(
                    f"Two lines cross at {context.place(where.coords[0])}, and both are taken as "
                    "deck. If one is a river or a road, erase it, or choose with deck.layers."
                )
                return


def _line(chain: LineString, lines: list[Shape], context: PlanContext) -> Ground:
    first = next((s for s in lines if s.geometry.dwithin(chain, SPECK)), lines[0]).geometry
    start, end = chain.project(shapely.get_point(first, [0, -1]))
    return widened(_stations(chain if start < end else chain.reverse(), lines), context)


def _opened(chain: LineString) -> list[LineString]:
    """A loop as three arms, since one arm may not run into itself."""
    if not chain.is_closed:
        return [chain]
    parts = [substring(chain, i / 3, (i + 1) / 3, normalized=True) for i in range(3)]
    return [shapely.remove_repeated_points(part, 1e-9) for part in parts]


def _without_knots(chains: list[LineString], lines: list[Shape], context: PlanContext) -> list:
    """Without the loops and stubs that are far too small to be ways: slips of the hand."""
    width = min(line.widths[0] for line in lines)
    tips = Counter(chain.coords[end] for chain in chains for end in (0, -1))

    def knot(chain: LineString) -> bool:
        loose = min(tips[chain.coords[0]], tips[chain.coords[-1]]) == 1
        return chain.length < (width if chain.is_closed else width / 20 if loose else 0)

    if knots := [chain for chain in chains if knot(chain)]:
        context.note(
            f"Left out {counted(len(knots), 'tiny loop')} or stub of the centreline, as at "
            f"{context.place(knots[0].coords[0])}."
        )
    return merged([chain for chain in chains if not knot(chain)]) if knots else chains


def _stations(chain: LineString, lines: list[Shape]) -> Floats:
    """(x, y, width) along the chain. Where the width steps, a point is given once for each."""
    points = shapely.get_coordinates(chain)
    middles = shapely.points((points[1:] + points[:-1]) / 2)
    nearest = shapely.STRtree([shape.geometry for shape in lines]).nearest(middles)
    widths = np.array([lines[index].widths[0] for index in nearest])
    return np.c_[np.repeat(points, 2, axis=0)[1:-1], np.repeat(widths, 2)]


def _chained(chains: list[LineString], gaps: list[Point], context: PlanContext) -> list[LineString]:
    """Join pieces that point at each other across a gap, as where a map leaves out a stretch."""
    total = sum(chain.length for chain in chains)
    while 1 < len(chains) <= 50:
        runs = [shapely.get_coordinates(c)[::way] for c in chains for way in (1, -1)]
        tips = np.array([run[-1] for run in runs])
        heading = np.array([run[-1] - run[-2] for run in runs])
        heading /= np.hypot(*heading.T)[:, None]
        across = tips[None] - tips[:, None]
        apart = np.hypot(*across.T)
        ahead = np.einsum("ijk,ik->ij", across, heading) > 0.7 * apart
        loose = (apart == 0).sum(axis=0) == 1
        other = np.arange(len(runs))[:, None] // 2 != np.arange(len(runs)) // 2
        fits = ((ahead & ahead.T) | (apart < 1)) & other & loose & loose[:, None]
        # Two dead ends of one network are not a missing piece.
        networks = shapely.STRtree(pieces(shapely.multilinestrings(chains).buffer(1e-3), 2))
        home = networks.nearest(shapely.points(tips))
        fits &= (home[:, None] != home) | (apart < 1)
        links = shapely.linestrings(np.stack(np.broadcast_arrays(tips[:, None], tips), axis=2))
        if gaps:  # one that was cut under a bridge stays open
            fits &= ~shapely.dwithin(links, shapely.multipoints(gaps), 0.5)
        # Nor is it a missing piece if another way runs through the gap.
        fits[fits] = [
            not shapely.crosses(substring(link, 0.01, 0.99, normalized=True), chains).any()
            for link in links[fits]
        ]
        if not (fits := fits & (apart < total / 4)).any():
            break
        a, b = np.unravel_index(np.where(fits, apart, np.inf).argmin(), apart.shape)
        link = LineString(tips[[a, b]])
        context.note(
            f"The centreline has a gap of {link.length:.3g} m, {context.stretch(link)}, which was "
            "bridged by a straight piece."
        )
        chains = merged([*chains, link])
    return chains


def _junctions(stations: list[Floats], arms: list[shapely.Geometry]) -> list[Polygon]:
    """The wedges between the square ends of arms that meet."""
    meeting: dict[tuple[float, ...], list[shapely.Geometry]] = {}
    for own, arm in zip(stations, arms, strict=True):
        for x, y, width in own[[0, -1]]:
            stub = arm & shapely.Point(x, y).buffer(1.01 * width / 2)
            meeting.setdefault((round(x, 6), round(y, 6)), []).append(stub)
    return [shapely.union_all(stubs).convex_hull for stubs in meeting.values() if len(stubs) > 1]
