"""Counting lines, which count the very transfers that the remap makes."""

from collections.abc import Mapping, Sequence

import numpy as np
import shapely
import shapely.ops

from footbridge.arrays import Flags, Floats, Ints
from footbridge.kernels.gauge_sums import ON_WALL, TOUCHED, LineSegments, crossings
from footbridge.model.cover import cells_near, off_deck
from footbridge.model.domain import Domain
from footbridge.model.route import Route
from footbridge.model.traffic import Traffic

SNAP = 0.05  # m: a line that ends this close to a wall reaches it
# Centroids are shifted by this much, so that none lies on a line through round coordinates.
ASIDE = np.array([1.0e-7, 0.618e-7])


class CountingLines:
    """Polylines, each turned so that the first traffic crosses it from its left to its right.

    Transfers are counted between centroids. Adding the change in `correction` · mass moves that
    count to the line itself: its weight is the share of each cut cell that is past the line, less
    1 if the cell's centroid is.
    """

    def __init__(
        self, traffic: Sequence[Traffic], paths: Mapping[str, Floats], storeys: Sequence[Flags] = ()
    ):
        """`paths` are by name. From now on, all traffic lists its transfers near them.

        On a deck that passes over itself, `storeys` has for each path the owned cells on its own.
        """
        route = self._route = traffic[0].route
        self._paths = [_forwards(route, name, path) for name, path in paths.items()]
        pieces = [(i, ends) for i, path in enumerate(self._paths) for ends in _segments(path)]
        tips = [shapely.multipoints(path[[0, -1]]) for path in self._paths]
        subdomain = route.domain.subdomain
        contacts = np.zeros((len(pieces), subdomain.near), np.uint8)
        near = np.zeros((subdomain.owned, len(pieces)), bool)
        reach = _reach(route.domain, max(each.longest_move for each in traffic))
        for piece, (line, ends) in enumerate(pieces):
            contacts[piece] = _contacts(route, ends, tips[line])
            near[_within(route, ends, reach), piece] = True
            near[:, piece] &= storeys[line] if storeys else True
        self._pieces = LineSegments(
            ends=np.array([ends - ASIDE for _, ends in pieces]).reshape(-1, 2, 2),
            line=np.array([line for line, _ in pieces], np.int64),
            contacts=contacts,
            near=np.argwhere(near).astype(np.uint32, order="C"),
        )
        self._traffic = traffic
        for each in traffic:
            each.transport.watch(near.any(axis=1))

    def signs(self, route: Route) -> Floats:
        """For each line, +1 if the route crosses it from left to right, else −1. Collective."""
        return np.array([1.0 if _votes(route, path)[1] >= 0 else -1.0 for path in self._paths])

    def add_crossings(self, out: Floats) -> None:
        """Add this rank's net transfers in the last step to `out`, by cohort and line."""
        first = 0
        for each in self._traffic if self._paths else ():
            moved, heading = each.transport, each.route.field.heading
            own, first = out[first : first + each.cohorts], first + each.cohorts
            if moved.entries:
                made = moved.transfers, moved.entries
                crossings(*made, self._pieces, moved.cells.centre, heading, each.parts, own)

    def corrections(self) -> list[Floats]:
        """For each line, a weight for each owned cell."""
        domain, cells = self._route.domain, self._route.cells
        rows: list[Floats] = []
        for line, path in enumerate(self._paths):
            rows.append(np.zeros(domain.subdomain.owned))
            for cell in _touching(domain, shapely.LineString(path), domain.deck):
                walled = (self._pieces.contacts[self._pieces.line == line, cell] == ON_WALL).any()
                corners, centre = cells.corners[cell], cells.centre[cell]
                size = float(np.linalg.norm(np.ptp(corners, axis=0)))
                rows[-1][cell] = _correction(path, corners, centre, size + SNAP, bool(walled))
        return rows


def _forwards(route: Route, name: str, path: Floats) -> Floats:
    """The path in the order that makes most of the route cross it from left to right."""
    path = path[np.r_[True, np.diff(path, axis=0).any(axis=1)]]
    touched, forwards = _votes(route, path)
    if not touched:
        raise off_deck(f"lines.{name}")
    return path if forwards >= 0 else path[::-1]


def _votes(route: Route, path: Floats) -> Floats:
    """The cells that a path touches, and how much their headings cross it from left to right."""
    domain, votes = route.domain, np.zeros(2)
    for ends in _segments(path):
        heading = route.field.heading[_touching(domain, shapely.LineString(ends), domain.deck)]
        votes += np.array([len(heading), _cross(heading, ends[1] - ends[0]).sum()])
    return domain.mpi.sum(votes)


def _reach(domain: Domain, move: float) -> Floats:
    """By owned cell, how far from its centroid is that of a cell on which it can land, m."""
    cells, owned = domain.subdomain.cells, domain.subdomain.owned
    spokes = (cells.corners.view(complex)[..., 0] - cells.centre @ [[1], [1j]]).T
    radius = np.maximum.reduce([np.abs(spoke) for spoke in spokes])
    return radius[:owned] + move + domain.mpi.largest(radius.max(initial=0))


def _within(route: Route, ends: Floats, reach: Floats) -> Ints:
    """The owned cells whose centroids lie within their `reach` of a segment."""
    domain, along = route.domain, ends[1] - ends[0]
    offset = route.cells.centre[: domain.subdomain.owned] - ends[0]
    nearest = np.clip(offset @ along / (along @ along), 0, 1)[:, None] * along
    return np.flatnonzero(np.hypot(*(offset - nearest).T) < reach)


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
