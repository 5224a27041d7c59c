"""A centreline that passes over itself: a spiral, or a switchback of several storeys."""

from dataclasses import replace

import numpy as np
import shapely
from shapely import LineString

from footbridge.arrays import Floats
from footbridge.decks.deck import Block, Spiral
from footbridge.decks.shapes import LEAST_WIDTH
from footbridge.errors import InputError
from footbridge.plans.context import PlanContext, pieces
from footbridge.plans.geometry.boundary import turns
from footbridge.plans.geometry.offsetting import Ground, smoothed
from footbridge.plans.geometry.profiles import Profile
from footbridge.plans.geometry.repair import RAILING

HEADROOM = 2.0  # m from one walking surface to the one above
SLICE = 0.05  # m; the length of the pieces whose heights are compared
CORNER = 0.3  # rad


def spiral_ground(profile: Profile, context: PlanContext, widen: float = 0) -> Ground | None:
    """The ribbon along the profile, with `widen` m added; None if it never passes over itself."""
    stations = _stations(profile, context)
    stations[:, 2] += widen
    if stations[:, 2].min() < LEAST_WIDTH - 1e-9:
        raise InputError(f"{widen:g} m leaves no deck to walk on. Give more.", "deck.widen")
    sides, least = _sides(stations)
    if trim := RAILING - least if abs(least) < RAILING else 0.0:
        stations[:, 2] -= trim
        sides = _sides(stations)[0]
    along = Profile(stations).station
    at = np.union1d(along, np.linspace(0, along[-1], int(min(along[-1] / SLICE, 20_000)) + 2))
    at = at[np.r_[True, np.diff(at) > 1e-4]]
    middle = (at[1:] + at[:-1]) / 2
    height = np.interp(middle * profile.station[-1] / along[-1], *profile.slope.T)
    left, right = (
        np.c_[*(np.interp(at, along, x) for x in s.T)] for s in (sides.left, sides.right)
    )
    # Lanes that only touch do not pass over each other.
    inset = RAILING / 2 * (right - left) / np.hypot(*(right - left).T)[:, None]
    slices = _quadrilaterals(left + inset, right - inset)
    a, b = shapely.STRtree(slices).query(slices, "intersects")
    apart = middle[b] - middle[a] > 2 * stations[:, 2].min()
    a, b = a[apart], b[apart]
    clear = np.abs(height[a] - height[b])
    # Near the tip of a sharp turn the lanes merge, as they do on a level deck.
    merging = middle[b] - middle[a] <= 4 * stations[:, 2].max()
    if not widen and (merging & (clear < HEADROOM)).all():
        return None
    key = "deck.widen" if widen else "deck.heights" if context.keys.heights else None
    if len(clear) and clear.min() < HEADROOM - 0.04:  # a slice of a stair rises by this much
        where = context.place(slices[a[clear.argmin()]].centroid.coords[0])
        raise InputError(
            f"the deck passes over itself near {where} with {clear.min():.2f} m of headroom. Give "
            f"heights that differ by {HEADROOM:g} m or more there, or move the lanes apart.",
            key,
        )
    if len(folds := _folds(stations, sides)):
        raise InputError(
            f"the centreline turns too sharply for its width near {context.place(folds[0])}, on "
            "a deck that passes over itself. Round the turn, with a radius of over half the "
            "width, or make it two right angles at least a width apart.",
            key if widen else None,
        )
    if trim:
        context.note(f"Lanes touch. The deck is {trim:.2g} m narrower, for a parapet.")
    area = shapely.union_all(_quadrilaterals(sides.left, sides.right), grid_size=1e-6)
    area = max(pieces(shapely.set_precision(area, 0), 2), key=lambda part: part.area)
    start, stop = (LineString([sides.right[tip], sides.left[tip]]) for tip in (0, -1))
    doubled = shapely.union_all(slices[np.unique(a)]) & shapely.union_all(slices[np.unique(b)])
    ground = Ground(area, (start, stop), float(along[-1]))
    return replace(ground, spiral=Spiral(sides, doubled))


def _stations(profile: Profile, context: PlanContext) -> Floats:
    """(x, y, width) with no point twice, and with a point a width from each corner."""
    stations = smoothed(profile.points[:, :3], context)
    along = Profile(stations).station
    widths_at = along.copy()
    for step in np.flatnonzero(np.diff(along) == 0):  # a step in width becomes a short taper
        wide, way = (step + 1, 1) if stations[step + 1, 2] > stations[step, 2] else (step, -1)
        if 0 <= wide + way < len(along):
            room = abs(along[wide + way] - along[wide]) / 3
            widths_at[wide] += way * min(room, np.ptp(stations[step : step + 2, 2]))
    moved = np.r_[True, np.diff(along) > 0]
    own, extra = along[moved], list[float]()
    # These points keep the cells of a long flight square up to its corner.
    for corner in 1 + np.flatnonzero(np.abs(turns(stations[moved, :2])) > CORNER):
        width = stations[moved][corner, 2]
        ways = [way for way in (1, -1) if abs(own[corner + way] - own[corner]) > 2.4 * width]
        extra += [own[corner] + way * width for way in ways]
    at = np.unique(np.r_[own, widths_at, extra])
    x, y = (np.interp(at, own, axis) for axis in stations[moved, :2].T)
    return np.c_[x, y, np.interp(at, widths_at, stations[:, 2])]


def _sides(stations: Floats) -> tuple[Block, float]:
    """The mitred parapets, and their least length between two corners, m."""
    points, steps = stations[:, :2], np.diff(stations[:, :2], axis=0)
    normals = np.c_[-steps[:, 1], steps[:, 0]] / np.hypot(*steps.T)[:, None]
    before, after = np.r_[normals[:1], normals], np.r_[normals, normals[-1:]]
    bend = np.maximum(1 + (before * after).sum(axis=1), 0.1)
    mitre = (before + after) / bend[:, None] * stations[:, 2:] / 2
    sides = Block(points + mitre, points - mitre)
    long = np.hypot(*steps.T) > stations[1:, 2] / 2
    return sides, float(_advance(stations, sides)[long].min(initial=np.inf))


def _advance(stations: Floats, sides: Block) -> Floats:
    """How far the inner parapet gets on along each piece of the line, m."""
    steps = np.diff(stations[:, :2], axis=0)
    onward = [(np.diff(side, axis=0) * steps).sum(axis=1) for side in (sides.left, sides.right)]
    return np.min(onward, axis=0) / np.hypot(*steps.T)


def _folds(stations: Floats, sides: Block) -> Floats:
    """The points at which a parapet would run backwards, or a mitre reach too far."""
    sharp = np.r_[np.abs(turns(stations[:, :2])) > np.radians(121), False]
    return stations[1:][(_advance(stations, sides) < 1e-6) | sharp, :2]


def _quadrilaterals(left: Floats, right: Floats) -> np.ndarray:
    corners = np.stack([right[:-1], right[1:], left[1:], left[:-1]], axis=1)
    return shapely.convex_hull(shapely.multipoints(corners))
