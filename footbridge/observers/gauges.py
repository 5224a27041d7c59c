"""Weights that turn the people in cells into counts and densities."""

from dataclasses import dataclass

import numpy as np
import shapely

from footbridge.arrays import Flags, Floats, Ints
from footbridge.errors import InputError
from footbridge.kernels.census import ON_WALL, TOUCHED
from footbridge.model.route import Route
from footbridge.model.site import Site
from footbridge.model.span import Span

STRIP_WIDTH = 0.5  # m: δρ compares the central strip with the two along the walls
STRIP_LENGTH = 1.0  # m along the span
MIDSPAN_LENGTH = 2.0  # m, over which the density at mid-span is averaged
SNAP = 0.05  # m: a line that ends this close to a wall reaches it
# Centroids are shifted by this much, so that none lies on a line through round coordinates.
ASIDE = np.array([1.0e-7, 0.618e-7])


def shares_within(site: Site, shape: shapely.Geometry) -> Floats:
    """The share of each owned deck cell that lies within `shape`."""
    cells = _near(site, shape)
    polygons = shapely.polygons(site.patch.cells.corners[cells])
    shares = np.zeros(site.patch.owned)
    shares[cells] = shapely.area(shapely.intersection(polygons, shape)) / shapely.area(polygons)
    return shares


def mean_density(site: Site, shares: Floats) -> Floats | None:
    """Weights that give the mean density over `shares` of the cells; None if that is no area."""
    area = site.team.sum([(shares * site.patch.cells.area[: len(shares)]).sum()])[0]
    return shares / area if area > 1e-9 else None


def midspan_weights(site: Site, span: Span) -> Floats:
    """Weights that give the mean density at mid-span."""
    length = site.potential.length
    half = min(MIDSPAN_LENGTH, length) / 2
    shares = span.beyond(length / 2 - half) - span.beyond(length / 2 + half)
    weights = mean_density(site, shares)
    return shares if weights is None else weights


def contrast_weights(site: Site, span: Span) -> Floats | None:
    """Weights that give ρ_m − ρ_s at mid-span; None where the deck has no such strips."""
    if span.chord is None:
        return None
    chord = shapely.LineString(span.chord)

    def strip(start: float) -> Floats:
        ends = shapely.line_interpolate_point(chord, [max(start, 0), start + STRIP_WIDTH])
        band = shapely.LineString(ends).buffer(STRIP_LENGTH / 2, cap_style="flat")
        return shares_within(site, band)

    middle = mean_density(site, strip((chord.length - STRIP_WIDTH) / 2))
    sides = mean_density(site, strip(0) + strip(chord.length - STRIP_WIDTH))
    return None if middle is None or sides is None else middle - sides


def area_weights(site: Site, name: str, ring: Floats) -> Floats:
    """Weights that count the people on the deck within a user's polygon."""
    polygon = shapely.Polygon(ring)
    if not polygon.is_valid:
        raise InputError(
            "this outline crosses itself or has no area. List its corners in order around it.",
            f"areas.{name}",
        )
    shares = shares_within(site, polygon)
    if not site.team.max([shares.max(initial=0)])[0] > 1e-9:
        raise _off_deck(f"areas.{name}")
    return shares


@dataclass(frozen=True)
class Segment:
    """A straight piece of a counting line, which people cross from its left to its right."""

    ends: Floats  # (2, 2)
    touched: Ints  # by cell of the near patch: TOUCHED, ON_WALL or 0
    watched: Flags  # the owned cells whose transfers can cross it
    # Transfers are counted between centroids. These weights move that count to the line itself:
    # the share of each cut cell that is past the line, less 1 if its centroid is.
    correction: Floats


def counting_line(route: Route, name: str, path: Floats) -> list[Segment]:
    """The segments of a user's line, turned so that the main crowd crosses it forwards."""
    site = route.site
    pieces = [
        ends for ends in np.stack([path[:-1], path[1:]], axis=1) if np.ptp(ends, axis=0).any()
    ]
    votes = np.zeros(2)
    for ends in pieces:
        cells = _touching(site, shapely.LineString(ends), site.deck)
        heading, along = route.field.heading[cells], ends[1] - ends[0]
        votes += [len(cells), (heading[:, 0] * along[1] - heading[:, 1] * along[0]).sum()]
    touched, forwards = site.team.sum(votes)
    if not touched:
        raise _off_deck(f"lines.{name}")
    tips = shapely.multipoints(path[[0, -1]])
    return [_segment(route, ends if forwards >= 0 else ends[::-1], tips) for ends in pieces]


def _segment(route: Route, ends: Floats, tips: shapely.Geometry) -> Segment:
    site, cells = route.site, route.cells
    line, everywhere = shapely.LineString(ends), np.arange(site.patch.near)
    touched = np.zeros(site.patch.near, np.uint8)
    cut = _touching(site, line, everywhere)
    touched[cut] = TOUCHED
    cell, side = np.nonzero(cells.across[cut] < 0)
    rim = np.stack(
        [cells.corners[cut[cell], (side + i) % cells.corners.shape[1]] for i in (0, 1)], 1
    )
    walled = shapely.linestrings(rim)
    at_tip = shapely.dwithin(walled, tips, SNAP) | shapely.crosses(walled, line)
    touched[cut[cell[at_tip]]] = ON_WALL

    size = np.linalg.norm(np.ptp(cells.corners[: site.patch.owned], axis=1), axis=1)
    distance = shapely.distance(line, shapely.points(cells.centre[: site.patch.owned]))
    along = (ends[1] - ends[0]) / line.length
    offsets = cells.centre[site.deck] + ASIDE - ends[0]
    centre_past = site.on_deck(1.0 * (along[0] * offsets[:, 1] - along[1] * offsets[:, 0] <= 0))

    mine = np.intersect1d(cut, site.deck)
    polygons = shapely.polygons(cells.corners[mine])
    far = size.max(initial=1.0) + SNAP
    longer = shapely.LineString([ends[0] - far * along, ends[1] + far * along])
    past = shapely.intersection(polygons, longer.buffer(-far, single_sided=True))
    # A cell in which the segment ends gets its part of the correction; the next segment, the rest.
    inside, through = (shapely.length(shapely.intersection(polygons, g)) for g in (line, longer))
    part = np.where(touched[mine] == ON_WALL, 1.0, inside / np.maximum(through, 1e-12))
    correction = np.zeros(site.patch.owned)
    correction[mine] = part * (shapely.area(past) / cells.area[mine] - centre_past[mine])
    return Segment(
        ends - ASIDE, touched, distance < 2 * size + 3 * site.facts.cell_size, correction
    )


def _near(site: Site, shape: shapely.Geometry, cells: Ints | None = None) -> Ints:
    """Those of `cells`, by default the owned deck cells, whose boxes meet that of `shape`."""
    cells = site.deck if cells is None else cells
    corners, (low, high) = site.patch.cells.corners[cells], np.reshape(shape.bounds, (2, 2))
    overlap = (corners.max(axis=1) >= low - 1e-6) & (corners.min(axis=1) <= high + 1e-6)
    return cells[overlap.all(axis=1)]


def _touching(site: Site, line: shapely.Geometry, cells: Ints) -> Ints:
    cells = _near(site, line, cells)
    return cells[shapely.dwithin(shapely.polygons(site.patch.cells.corners[cells]), line, 1e-6)]


def _off_deck(key: str) -> InputError:
    return InputError(
        "this does not touch the deck. Give it in the plan's coordinates, which "
        "`footbridge check` draws.",
        key,
    )
