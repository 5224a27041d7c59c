"""The line along which the deck is measured and its load is told."""

from dataclasses import dataclass

import numpy as np

from footbridge.arrays import Flags, Floats
from footbridge.assessment.segments import (
    Cuts,
    Segments,
    axis_sums,
    cut_segments,
    half_extents,
    sides,
)
from footbridge.meshing.sections import Section
from footbridge.model.domain import Domain
from footbridge.model.ground import station_at
from footbridge.model.stations import Stations, measure_stations
from footbridge.model.way_potential import side_arms

FACING = 0.9995  # the cosine of 1.8°
DETOUR = 0.97  # on a straight deck, its length is at least this share of the walk


@dataclass(frozen=True)
class MainWay:
    """The whole deck or, where it is `branched`, the way between its two farthest openings.

    Arrays are of a rank's own cells.
    """

    branched: bool
    station: Floats  # m
    extent: Floats  # of each cell along the way, m
    segments: Segments
    cuts: Cuts  # the cells of side arms are in no segment
    left: Floats  # of each cut, the share that lies left of the middle line, seen from station 0
    spread: Floats  # by half and cut, its share in that half times its η², as `sides` gives it
    width: float  # the usual one, m

    def storey_of(self, domain: Domain, section: Section) -> Flags:
        """The cells near a section along the way, on a deck that passes over itself."""
        stations, middle = Stations(self.station, self.extent, None), section.line.mean(axis=0)
        own = station_at(domain, stations, middle, section.station or 0)
        # A full turn about the tightest bend is π widths long.
        return np.abs(self.station - own) < 1.5 * section.width


def find_main_way(domain: Domain, stations: Stations) -> MainWay:
    """`stations` are those from Γ_in to Γ_out, which serve unless the deck is branched."""
    cells, deck, mpi = domain.subdomain.cells, domain.deck, domain.mpi
    potential = domain.potential.end_to_end or domain.potential
    branched, owned = potential is not domain.potential, domain.subdomain.owned
    if branched:
        stations = measure_stations(domain, potential)
    corners, area, axes = cells.corners[:owned], cells.area[:owned], domain.facts.axes
    gradient = domain.on_deck(potential.gradients[0])
    flow = np.linalg.norm(gradient, axis=1)
    direction = gradient / np.maximum(flow, 1e-300)[:, None]
    half = half_extents(corners, direction)
    cuts = cut_segments(
        deck, stations.station[deck], corners[deck], direction[deck], potential.length
    )
    if branched:
        first, second = mpi.sum([cuts.sum(area * flow), cuts.sum(area * flow**2)])
        mean = cuts.share * (second / np.maximum(first, 1e-300))[cuts.piece]
        share = flow / np.maximum(np.bincount(cuts.cell, mean, owned), 1e-300)
        kept = ~np.isin(cuts.cell, deck[side_arms(domain, share[deck].round(5))])
        cuts = Cuts(cuts.cell[kept], cuts.piece[kept], cuts.share[kept], cuts.pieces)
    sums = mpi.sum(axis_sums(cuts, corners, area, gradient))
    station, length = stations.station, potential.length
    if straight := _straight_axis(domain, sums, length):
        # Level lines of the potential bend round a kiosk, and would lump the load beside it.
        start, axis, length = straight
        on_way, gradient = np.flatnonzero(np.bincount(cuts.cell)), np.tile(axis, (owned, 1))
        station = np.minimum(station, length)
        station[deck] = ((cells.centre[deck] - start) @ axis).clip(0, length)
        cuts = cut_segments(on_way, station[on_way], corners[on_way], gradient[on_way], length)
        sums = mpi.sum(axis_sums(cuts, corners, area, gradient))
    shares, spread = (
        by[:: -1 if axes.mirrored else 1] for by in sides(cuts, corners, sums, length)
    )
    centre = axes.to_plan(sums[1:3].T / np.maximum(sums[0], 1e-300)[:, None])
    segments = Segments(length, sums[0], centre)
    width = _usual_width(domain, segments)
    return MainWay(branched, station, 2 * half, segments, cuts, shares[1], spread, width)


def _usual_width(domain: Domain, segments: Segments) -> float:
    """The median, m. Cells that straddle segments blur it, so an end's own width is preferred."""
    width = float(np.median(segments.area) / segments.length)
    nearest = min((each.width for each in domain.facts.openings), key=lambda w: abs(w - width))
    return nearest if abs(nearest - width) < 0.02 * width else width


def _straight_axis(
    domain: Domain, sums: Floats, walked: float
) -> tuple[Floats, Floats, float] | None:
    """The start, direction and length of a way whose two ends face each other; else None.

    `sums` are the `axis_sums` of its segments, and `walked` is its length as people walk it, m.
    """
    centres = (sums[1:3] / np.maximum(sums[0], 1e-300)).T[[0, -1]]
    first, last = (
        min(domain.facts.openings, key=lambda each: float(np.linalg.norm(each.middle - centre)))
        for centre in centres
    )
    length = round(float((last.middle - first.middle) @ first.inwards), 4)
    facing = first.inwards @ last.inwards < -FACING
    if not (facing and DETOUR * walked <= length <= walked / DETOUR):
        return None
    return first.middle, first.inwards, length
