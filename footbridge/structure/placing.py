"""Lays the nodes of the engineer's model on the deck, and interpolates between them."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline, RBFInterpolator
from scipy.spatial import KDTree

from footbridge.arrays import Floats, Ints
from footbridge.errors import InputError
from footbridge.scenario.structure_keys import StructureKeys
from footbridge.structure.modes import DeckAxis
from footbridge.structure.shapes import Shape

MARGIN = 2.0  # m beside the deck, in which a node still belongs to it
STOREY = 1.0  # m of height between neighbours, above which they are not both in the deck
MOST_FITTED = 1000  # nodes of a surface; a finer model is thinned


@dataclass(frozen=True, kw_only=True)
class Placed:
    """The nodes that lie in the deck, by rising station."""

    rows: Ints  # among all nodes
    station: Floats  # m
    offset: Floats  # to the left, m
    tangent: Floats  # (nodes, 2), in the model's axes
    is_line: bool

    def line(self, values: Floats, twist: Floats) -> Shape:
        """A cubic spline along the deck, and straight across it with the slope `twist`, 1/m."""
        _, first, group = np.unique(self.station.round(2), return_index=True, return_inverse=True)
        parts = (values - twist * self.offset, twist)
        means = np.transpose([np.bincount(group, part) / np.bincount(group) for part in parts])
        spline = CubicSpline(self.station[first], means)
        return self._within(lambda s, offset: spline(s)[..., 0] + spline(s)[..., 1] * offset)

    def surface(self, values: Floats) -> Shape:
        """A cubic radial spline through the nodes."""
        points, size = np.c_[self.station, self.offset], 0.02
        while len(kept := np.unique(points // size, axis=0, return_index=True)[1]) > MOST_FITTED:
            size *= 1.5
        fit = RBFInterpolator(points[kept], values[kept], kernel="cubic")
        return self._within(lambda s, o: fit(np.c_[s.ravel(), o.ravel()]).reshape(s.shape))

    def _within(self, shape: Shape) -> Shape:
        low, high = self.station[0] - 1e-6, self.station[-1] + 1e-6
        return lambda s, offset: np.where((low <= s) & (s <= high), shape(s, offset), 0.0)


def place(points: Floats, by_station: bool, keys: StructureKeys, axis: DeckAxis) -> Placed:
    """`points` are x, y and height, m. Refuses a model that misses the deck."""
    if by_station or keys.origin is not None:
        station, offset = points[:, 0] + (keys.origin or 0.0), points[:, 1]
        tangent = np.tile([1.0, 0.0], (len(points), 1))
    else:
        station, offset, tangent = _project(points[:, :2], axis)
    half = np.interp(station, axis.station, axis.width) / 2
    low, high = keys.heights or (-np.inf, np.inf)
    near = (np.abs(offset) <= half + MARGIN) & (low <= points[:, 2]) & (points[:, 2] <= high)
    rows = np.flatnonzero(near)[station[near].argsort(kind="stable")]
    on = rows[(station[rows] >= -0.01) & (station[rows] <= axis.length + 0.01)]
    usual = float(np.median(half))
    is_line = len(on) < 3 or np.abs(np.diff(offset[rows])).max() < 0.1 * usual
    misses = len(np.unique(station[on].round(2))) < 3
    if not misses:
        right, left = offset[on].min(), offset[on].max()
        aside = abs(right + left) > usual and (right > -0.9 * usual or left < 0.9 * usual)
        outside = max(-station[rows[0]], station[rows[-1]] - axis.length)
        misses = aside or outside > 0.25 * axis.length
    if misses:
        raise InputError(
            f"the nodes miss the deck. They lie at stations {station.min():.1f} to "
            f"{station.max():.1f} m, and {offset.min():.1f} to {offset.max():.1f} m left of its "
            f"middle line; the deck is {axis.length:.1f} m long and {2 * usual:.1f} m wide. Check "
            "structure.length_unit, and keep the deck's own nodes, at three stations or more. If "
            "the model's x runs along the middle line, give the station of x = 0 as "
            "structure.origin.",
            "structure.file",
        )
    rise, run = np.abs(np.diff(points[rows, 2])), np.diff(station[rows])
    if (rise > STOREY + 0.6 * run).any():
        raise InputError(
            f"the nodes lie above one another, from {points[rows, 2].min():g} to "
            f"{points[rows, 2].max():g} m. Give the lowest and highest of the deck's own, as in "
            '[-0.1, 0.1]; or structure.up = "y", if y is the height.',
            "structure.heights",
        )
    return Placed(
        rows=rows,
        station=station[rows],
        offset=offset[rows],
        tangent=tangent[rows],
        is_line=bool(is_line),
    )


def _project(points: Floats, axis: DeckAxis) -> tuple[Floats, Floats, Floats]:
    """Station, offset and tangent, from the nearest segment."""
    centre, tangent, station = axis.middle_line()
    nearest = KDTree(centre).query(points)[1]
    away, tangent = points - centre[nearest], tangent[nearest]
    offset = tangent[:, 0] * away[:, 1] - tangent[:, 1] * away[:, 0]
    return station[nearest] + (away * tangent).sum(axis=1), offset, tangent
