"""The deck on either side of a centreline."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import LineString, Polygon

from footbridge.arrays import Floats
from footbridge.errors import InputError
from footbridge.plans.drawing import Shape
from footbridge.plans.linework import joined, merged
from footbridge.plans.mending import RAILING
from footbridge.plans.survey import Survey, counted, pieces
from footbridge.plans.thinning import thinned

WIDTHS = (0.3, 500.0)  # m
MITRE = 2.0  # half-widths; a corner that would reach further is cut off


@dataclass(frozen=True)
class Swept:
    """A deck drawn as lines. A single line also gives the ends and the length."""

    area: shapely.Geometry
    ends: tuple[LineString, LineString] | None = None
    length: float | None = None


def swept(shapes: list[Shape], survey: Survey) -> Swept:
    """The ground within half a width of the lines, entered where the first one starts."""
    lines = [s for s in shapes if s.geometry.geom_type == "LineString" and s.geometry.length]
    if not lines:
        raise InputError(
            "the plan has no centreline, and an outline has its own width. Remove this key.",
            "deck.width",
        )
    if survey.keys.width and any(len(shape.widths) for shape in lines):
        survey.note("deck.width is used instead of the widths in the file.")
    if len(lines) < len(shapes):
        survey.note(
            f"Left out {counted(len(shapes) - len(lines), 'shape')} besides the centreline."
        )
    if len(lines) == 1:
        points = shapely.get_coordinates(lines[0].geometry)
        return _ribbon(np.c_[points, _widths(lines[0], survey)], survey)
    chains = _chained(merged(joined([shape.geometry for shape in lines], survey)), survey)
    if len(chains) > 1:
        arms = [_ribbon(_stations(chain, lines, survey), survey).area for chain in chains]
        return Swept(shapely.union_all(arms + _junctions(chains, arms)))
    first = lines[0].geometry
    start, end = chains[0].project(shapely.get_point(first, [0, -1]))
    return _ribbon(
        _stations(chains[0] if start < end else chains[0].reverse(), lines, survey), survey
    )


def _widths(shape: Shape, survey: Survey) -> Floats:
    if survey.keys.width:
        return np.full(shapely.get_num_coordinates(shape.geometry), survey.keys.width)
    if not len(shape.widths):
        raise InputError("this centreline has no width. Give one, as in width = 4.", "deck.width")
    widths = np.array(shape.widths, dtype=float)
    if (wrong := np.flatnonzero(~((widths >= WIDTHS[0]) & (widths <= WIDTHS[1])))).size:
        raise InputError(
            f"point {wrong[0] + 1} of the centreline has a width of {widths[wrong[0]]:g} m. Give "
            f"{WIDTHS[0]:g} to {WIDTHS[1]:g} m, or check deck.units."
        )
    return widths


def _stations(chain: LineString, lines: list[Shape], survey: Survey) -> Floats:
    """(x, y, width) along the chain, each segment as wide as the line that it came from."""
    points = shapely.get_coordinates(chain)
    middles = shapely.points((points[1:] + points[:-1]) / 2)
    nearest = shapely.STRtree([shape.geometry for shape in lines]).nearest(middles)
    widths = np.array([_widths(shape, survey)[0] for shape in lines])[nearest]
    return np.c_[points, (np.r_[widths[0], widths] + np.r_[widths, widths[-1]]) / 2]


def _chained(chains: list[LineString], survey: Survey) -> list[LineString]:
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
        survey.note(
            f"The centreline has a gap of {link.length:.3g} m, {survey.stretch(link)}, which was "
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


def _ribbon(stations: Floats, survey: Survey) -> Swept:
    stations = stations[np.r_[True, np.diff(stations, axis=0).any(axis=1)]]
    length = LineString(stations[:, :2]).length
    # Scatter in closely surveyed points would swing the ends and fray the edges.
    kept = thinned(stations, short=float(stations[:, 2].min()) / 8, stray=0.01, closed=False)
    points, half = stations[kept, :2], stations[kept, 2] / 2
    half = half - _overlap(points, half, survey)
    steps = np.diff(points, axis=0)
    moving = np.flatnonzero(steps.any(axis=1))  # a width may change at a point given twice
    steps = steps[moving[np.minimum(np.searchsorted(moving, range(len(steps))), len(moving) - 1)]]
    normals = np.c_[-steps[:, 1], steps[:, 0]] / np.hypot(*steps.T)[:, None]
    before, after = np.r_[normals[:1], normals], np.r_[normals, normals[-1:]]
    bend = np.maximum(1 + (before * after).sum(axis=1), 1e-9)
    mitre = (before + after) / bend[:, None] * half[:, None]
    left, right = points + mitre, points - mitre
    area = Polygon(np.r_[right, left[::-1]])
    forward = [(np.diff(side, axis=0) * steps).sum(axis=1) >= 0 for side in (left, right)]
    sharp = 2 / bend > MITRE**2
    if sharp.any() or not np.all(forward) or not area.is_valid:
        mitre[sharp] = 0
        sides = [
            points + way * normal * half[:, None] for normal in (before, after) for way in (1, -1)
        ]
        outer = np.sign(before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0])[:, None]
        spans = np.stack([sides[2][:-1], sides[3][:-1], sides[0][1:], sides[1][1:]], axis=1)
        corners = np.stack([*sides, points - outer * mitre], axis=1)[1:-1]
        hulls = [shapely.convex_hull(shapely.multipoints(p)) for p in (spans, corners) if len(p)]
        area = shapely.union_all(pieces(list(np.concatenate(hulls)), 2), grid_size=1e-6)
        area = shapely.set_precision(area, 0)
    ends = LineString([right[0], left[0]]), LineString([right[-1], left[-1]])
    return Swept(area, ends, length)


def _overlap(points: Floats, half: Floats, survey: Survey) -> float:
    """How much to trim from each side so that lanes which touch keep a parapet between them."""
    along = np.r_[0, np.cumsum(np.hypot(*np.diff(points, axis=0).T))]
    at = np.linspace(0, along[-1], int(min(along[-1] / half.min() * 4, 20_000)) + 2)
    x, y, reach = (np.interp(at, along, values) for values in (*points.T, half))
    spots, links = (
        shapely.points(x, y),
        shapely.linestrings(np.c_[x[:-1], y[:-1], x[1:], y[1:]].reshape(-1, 2, 2)),
    )
    a, b = shapely.STRtree(links).query(spots, "dwithin", 2 * reach.max() + RAILING)
    far = np.abs(at[a] - at[b]) > 4 * (reach[a] + reach[b])
    a, b = a[far], b[far]
    depth = reach[a] + reach[b] - shapely.distance(spots[a], links[b])
    if not len(depth) or depth.max() < -1e-3:
        return 0.0
    where = survey.place([x[a[depth.argmax()]], y[a[depth.argmax()]]])
    if depth.max() > RAILING:
        raise InputError(
            f"the deck runs over itself near {where}, so people would cut across. Give a smaller "
            "width, or move the lanes apart; a spiral must be drawn unwound."
        )
    trim = (depth.max() + RAILING) / 2
    survey.note(f"Lanes touch near {where}. The deck is {2 * trim:.2g} m narrower, for a parapet.")
    return float(trim)
