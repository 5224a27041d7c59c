"""The line along which the deck is measured and its load is told."""

from dataclasses import dataclass

import numpy as np

from footbridge.arrays import Floats
from footbridge.assessment.segments import (
    Cuts,
    Segments,
    axis_sums,
    cut_segments,
    half_extents,
    left_shares,
)
from footbridge.model.domain import Domain
from footbridge.model.stations import Stations, measure_stations

# Of the through-flow beside it: ground that carries less is a side arm.
ARM_FLOW = 0.25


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

    @property
    def width(self) -> float:
        """The usual one, m."""
        return float(np.median(self.segments.area) / self.segments.length)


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
    cuts = cut_segments(deck, stations.station[deck], half[deck], potential.length)
    if branched:
        first, second = mpi.sum([cuts.sum(area * flow), cuts.sum(area * flow**2)])
        mean = cuts.share * (second / np.maximum(first, 1e-300))[cuts.piece]
        kept = (flow > ARM_FLOW * np.bincount(cuts.cell, mean, owned))[cuts.cell]
        cuts = Cuts(cuts.cell[kept], cuts.piece[kept], cuts.share[kept], cuts.pieces)
    sums = mpi.sum(axis_sums(cuts, corners, area, gradient))
    left = left_shares(cuts, corners, sums)
    centre = axes.to_plan(sums[1:3].T / np.maximum(sums[0], 1e-300)[:, None])
    segments = Segments(potential.length, sums[0], centre)
    return MainWay(
        branched, stations.station, 2 * half, segments, cuts, 1 - left if axes.mirrored else left
    )
