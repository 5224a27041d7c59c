"""Counting lines, which count the very transfers that the remap makes."""

import numpy as np
import shapely
import shapely.ops

from footbridge.arrays import Flags, Floats, Ints
from footbridge.kernels.gauge_sums import ON_WALL, TOUCHED, crossings
from footbridge.model.domain import Domain
from footbridge.model.route import Route
from footbridge.model.stream import Stream
from footbridge.observers.gauges import cells_near, off_deck

SNAP = 0.05  # m: a line that ends this close to a wall reaches it
# Centroids are shifted by this much, so that none lies on a line through round coordinates.
ASIDE = np.array([1.0e-7, 0.618e-7])


class CountingLine:
    """A polyline, turned so that the main crowd crosses it from its left to its right.

    Transfers are counted between centroids. Adding the change in `correction` · mass moves that
    count to the line itself: its weight is the share of each cut cell that is past the line, less
    1 if the cell's centroid is.
    """

    def __init__(self, route: Route, name: str, path: Floats):
        domain, owned = route.domain, route.domain.subdomain.owned
        path = path[np.r_[True, np.diff(path, axis=0).any(axis=1)]]
        votes = np.zeros(2)
        for ends in _segments(path):
            heading = route.field.heading[_touching(domain, shapely.LineString(ends), domain.deck)]
            votes += np.array([len(heading), _cross(heading, ends[1] - ends[0]).sum()])
        touched, forwards = domain.mpi.sum(votes)
        if not touched:
            raise off_deck(f"lines.{name}")
        path = path if forwards >= 0 else path[::-1]
        line, tips = shapely.LineString(path), shapely.multipoints(path[[0, -1]])
        self._segments = [(ends - ASIDE, _contacts(route, ends, tips)) for ends in _segments(path)]

        size = np.linalg.norm(np.ptp(route.cells.corners[:owned], axis=1), axis=1)
        distance = shapely.distance(line, shapely.points(route.cells.centre[:owned]))
        self.watched: Flags = distance < 2 * size + 3 * domain.facts.cell_length
        self.correction = np.zeros(owned)
        for cell in _touching(domain, line, domain.deck):
            walled = any(contacts[cell] == ON_WALL for _, contacts in self._segments)
            corners, centre = route.cells.corners[cell], route.cells.centre[cell]
            self.correction[cell] = _correction(path, corners, centre, size[cell] + SNAP, walled)

    def crossed(self, stream: Stream) -> float:
        """This rank's net transfers over the line in the last step."""
        moved, heading = stream.transport, stream.route.field.heading
        return sum(
            crossings(moved.transfers, moved.entries, ends, moved.cells.centre, heading, contacts)
            for ends, contacts in self._segments
        )


def _contacts(route: Route, ends: Floats, tips: shapely.Geometry) -> Ints:
    """TOUCHED, ON_WALL or 0 for each cell that is owned or in the near halo."""
    domain, cells, line = route.domain, route.cells, shapely.LineString(ends)
    contacts = np.zeros(domain.subdomain.near, np.uint8)
    cut = _touching(domain, line, np.arange(domain.subdomain.near))
    contacts[cut] = TOUCHED
    cell, side = np.nonzero(cells.across[cut] < 0)
    sides = cells.corners.shape[1]
    rim = shapely.linestrings(cells.corners[cut[cell, None], (side[:, None] + [0, 1]) % sides])
    contacts[cut[cell[shapely.dwithin(rim, tips, SNAP) | shapely.crosses(rim, line)]]] = ON_WALL
    return contacts


def _correction(path: Floats, corners: Floats, centre: Floats, size: float, walled: bool) -> float:
    """A cell in which the line ends, short of a wall, gets only its part of the correction."""
    cell, longer = shapely.Polygon(corners), path.copy()
    for tip, inner in ((0, 1), (-1, -2)):
        outwards = path[tip] - path[inner]
        longer[tip] += size * outwards / np.linalg.norm(outwards)
    line, through = shapely.LineString(path), shapely.LineString(longer)
    part = 1.0 if walled else (cell & line).length / max((cell & through).length, 1e-12)
    pieces = shapely.get_parts(shapely.ops.split(cell, through))
    past = sum(p.area for p in pieces if _is_past(longer, np.array(p.point_on_surface().coords[0])))
    return float(part * (past / cell.area - _is_past(longer, centre + ASIDE)))


def _is_past(path: Floats, point: Floats) -> bool:
    """Whether `point` is right of the nearest segment; at a bend, the clearer one decides."""
    segments = _segments(path)
    along = segments[:, 1] - segments[:, 0]
    side = _cross(along, point - segments[:, 0]) / np.linalg.norm(along, axis=1)
    distance = shapely.distance(shapely.linestrings(segments), shapely.Point(point))
    nearest = side[distance <= distance.min() + 1e-12]
    return bool(nearest[np.abs(nearest).argmax()] <= 0)


def _segments(path: Floats) -> Floats:
    return np.stack([path[:-1], path[1:]], axis=1)


def _cross(one: Floats, other: Floats) -> Floats:
    return one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0]


def _touching(domain: Domain, line: shapely.Geometry, cells: Ints) -> Ints:
    cells = cells_near(domain, line, cells)
    return cells[
        shapely.dwithin(shapely.polygons(domain.subdomain.cells.corners[cells]), line, 1e-6)
    ]
