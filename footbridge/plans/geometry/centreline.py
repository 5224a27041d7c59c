"""Joins the pieces of a centreline, and gives them their widths."""

import numpy as np
import shapely
from shapely import LineString, Polygon

from footbridge.arrays import Floats
from footbridge.errors import InputError
from footbridge.plans.context import PlanContext, counted
from footbridge.plans.drawing import Shape
from footbridge.plans.geometry.linework import joined, merged
from footbridge.plans.geometry.offsetting import Ground, widened

WIDTHS = (0.3, 500.0)  # m


def centreline_ground(shapes: list[Shape], context: PlanContext) -> Ground:
    """The ground within half a width of the lines, entered where the first one starts."""
    lines = [s for s in shapes if s.geometry.geom_type == "LineString" and s.geometry.length]
    if not lines:
        raise InputError(
            "the plan has no centreline, and an outline has its own width. Remove this key.",
            "deck.width",
        )
    if context.keys.width and any(len(shape.widths) for shape in lines):
        context.note("deck.width is used instead of the widths in the file.")
    if len(lines) < len(shapes):
        context.note(
            f"Left out {counted(len(shapes) - len(lines), 'shape')} besides the centreline."
        )
    if len(lines) == 1:
        points = shapely.get_coordinates(lines[0].geometry)
        return widened(np.c_[points, _widths(lines[0], context)], context)
    chains = _chained(merged(joined([shape.geometry for shape in lines], context)), context)
    if len(chains) > 1:
        arms = [widened(_stations(chain, lines, context), context).area for chain in chains]
        return Ground(shapely.union_all(arms + _junctions(chains, arms)))
    first = lines[0].geometry
    start, end = chains[0].project(shapely.get_point(first, [0, -1]))
    return widened(
        _stations(chains[0] if start < end else chains[0].reverse(), lines, context), context
    )


def _widths(shape: Shape, context: PlanContext) -> Floats:
    if context.keys.width:
        return np.full(shapely.get_num_coordinates(shape.geometry), context.keys.width)
    if not len(shape.widths):
        raise InputError("this centreline has no width. Give one, as in width = 4.", "deck.width")
    widths = np.array(shape.widths, dtype=float)
    if (wrong := np.flatnonzero(~((widths >= WIDTHS[0]) & (widths <= WIDTHS[1])))).size:
        raise InputError(
            f"point {wrong[0] + 1} of the centreline has a width of {widths[wrong[0]]:g} m. Give "
            f"{WIDTHS[0]:g} to {WIDTHS[1]:g} m, or check deck.units."
        )
    return widths


def _stations(chain: LineString, lines: list[Shape], context: PlanContext) -> Floats:
    """(x, y, width) along the chain, each segment as wide as the line that it came from."""
    points = shapely.get_coordinates(chain)
    middles = shapely.points((points[1:] + points[:-1]) / 2)
    nearest = shapely.STRtree([shape.geometry for shape in lines]).nearest(middles)
    widths = np.array([_widths(shape, context)[0] for shape in lines])[nearest]
    return np.c_[points, (np.r_[widths[0], widths] + np.r_[widths, widths[-1]]) / 2]


def _chained(chains: list[LineString], context: PlanContext) -> list[LineString]:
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


def _junctions(chains: list[LineString], arms: list[shapely.Geometry]) -> list[Polygon]:
    """The wedges between the square ends of arms that meet."""
    meeting: dict[tuple[float, ...], list[shapely.Geometry]] = {}
    for chain, arm in zip(chains, arms, strict=True):
        for tip in shapely.get_point(chain, [0, -1]):
            half = arm.area / chain.length / 2
            meeting.setdefault(tip.coords[0], []).append(arm & tip.buffer(1.01 * half))
    return [shapely.union_all(stubs).convex_hull for stubs in meeting.values() if len(stubs) > 1]
