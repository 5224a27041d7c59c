"""Lays the nodes of the engineer's model on the deck, and interpolates between them."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline, RBFInterpolator, make_interp_spline
from scipy.spatial import KDTree

from footbridge.arrays import Floats, Ints
from footbridge.errors import InputError
from footbridge.scenario.structure_keys import StructureKeys
from footbridge.structure.modes import DeckAxis
from footbridge.structure.shapes import Shape

MARGIN = 2.0  # m beside the deck, in which a node still belongs to it
STOREY = 1.0  # m of height between neighbours, above which they are not both in the deck
GIRDER = 0.25  # m across the deck, within which nodes lie in one line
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
        """Splines along each girder and then across them; or else a cubic radial spline."""
        if girders := self._girders():
            along = [CubicSpline(self.station[rows], values[rows]) for rows in girders]
            weights = CubicSpline(
                [self.offset[rows].mean() for rows in girders],
                np.eye(len(along)),
                bc_type="natural",
            )
            return self._within(
                lambda s, o: (weights(o) * np.stack([own(s) for own in along], axis=-1)).sum(
                    axis=-1
                )
            )
        points, size = np.c_[self.station, self.offset], 0.02
        while len(kept := np.unique(points // size, axis=0, return_index=True)[1]) > MOST_FITTED:
            size *= 1.5
        fit = RBFInterpolator(points[kept], values[kept], kernel="cubic")
        return self._within(lambda s, o: fit(np.c_[s.ravel(), o.ravel()]).reshape(s.shape))

    def _girders(self) -> list[Ints]:
        """The nodes of each line, if all lie in lines from end to end.

        A radial spline would bulge between lines that are far apart for a mode's wavelength.
        """
        order = self.offset.argsort()
        groups = np.split(order, np.flatnonzero(np.diff(self.offset[order]) > GIRDER) + 1)
        lines: list[Ints] = [np.sort(rows) for rows in groups]
        for rows in lines:
            station = self.station[rows]
            if len(rows) < 3 or np.ptp(self.offset[rows]) > GIRDER:
                return []
            steps, short = np.diff(station), np.ptp(self.station) - np.ptp(station)
            if steps.min() < 0.02 or short > steps.max() or len(rows) < max(map(len, lines)) / 2:
                return []
        return lines if len(lines) > 1 else []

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
    if not ((low <= points[:, 2]) & (points[:, 2] <= high)).any():
        raise InputError(
            f"no node lies from {low:g} up to {high:g} m. The model's lie from "
            f"{points[:, 2].min():g} to {points[:, 2].max():g} m. Give the deck's lowest and "
            "highest, in metres.",
            "structure.heights",
        )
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
            "structure.length_unit and structure.up, and keep the deck's own nodes, at three "
            "stations or more. If the model's x runs along the middle line, give the station of "
            "x = 0 as structure.origin.",
            "structure.file",
        )
    rise, run = np.diff(points[rows, 2]), np.diff(station[rows])
    # The chords of a Warren truss have no nodes at one station, but go up and down in turn.
    steep = np.sign(rise[np.abs(rise) > STOREY / 2 + 0.15 * run])
    if (np.abs(rise) > STOREY + 0.6 * run).any() or np.count_nonzero(np.diff(steep)) > 3:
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
    away, own = points - centre[nearest], tangent[nearest]
    along = station[nearest] + (away * own).sum(axis=1)
    offset = own[:, 0] * away[:, 1] - own[:, 1] * away[:, 0]
    # The tangent turns within a segment. Held still, it would count motion along a curve as sway.
    angle = np.unwrap(np.arctan2(tangent[:, 1], tangent[:, 0]))
    # An end segment's tangent is that of its chord to the next, so the others' turn is continued.
    inner = slice(1, -1) if len(station) > 4 else slice(None)
    if len(station) > 1:
        turning = make_interp_spline(station[inner], angle[inner], k=1)
        own_angle = turning(along.clip(0, axis.length))
        own = np.c_[np.cos(own_angle), np.sin(own_angle)]
    return along, offset, own
