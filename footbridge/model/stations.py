"""Distance along the deck, and the chord at mid-span."""

from dataclasses import dataclass

import numpy as np

from footbridge.arrays import Floats
from footbridge.decks.mesh import INLET, region_before
from footbridge.fem.poisson import Potential
from footbridge.meshing.tagged import LEFT_WALL, RIGHT_WALL
from footbridge.model.domain import Domain

LEVELS = 4096


@dataclass(frozen=True)
class Stations:
    """Stations: the mean distance walked from Γ_in to a level line of the harmonic potential φ.

    On a straight deck that is x, and on a curved one the length along the centreline.
    """

    station: Floats  # of each owned cell's centroid, m; 0 and L in the entrance regions
    extent: Floats  # of each cell along the span, m
    chord: Floats | None  # its right and left ends at mid-span; None if it misses a parapet

    def beyond(self, station: float) -> Floats:
        """The share of each cell that lies past `station`."""
        return np.clip(0.5 + (self.station - station) / self.extent, 0, 1)


def measure_stations(domain: Domain, potential: Potential) -> Stations:
    """ds/dφ = ∮ dl / ∮ |∇φ| dl along a level line, scaled so that s = L at Γ_out."""
    subdomain = domain.subdomain
    level, gradient = potential.values[0], potential.gradients[0]
    offsets = subdomain.cells.corners[domain.deck] - subdomain.cells.centre[domain.deck, None]
    half = np.ptp(np.einsum("ckx,cx->ck", offsets, gradient), axis=1) / 2 + 1e-12
    # Each cell's ∫|∇φ| is spread evenly over its range of φ, as a ramp that starts and stops.
    weight = np.linalg.norm(gradient, axis=1) * subdomain.cells.area[domain.deck]
    slope = np.concatenate([weight, -weight]) / np.tile(2 * half, 2)
    knot = np.concatenate([level - half, level + half])
    bins = np.ceil(knot * LEVELS).clip(0, LEVELS + 1).astype(int)
    sums = domain.mpi.sum([np.bincount(bins, w, LEVELS + 2) for w in (slope, slope * knot)])
    levels = np.arange(LEVELS + 1) / LEVELS
    walked = levels * np.cumsum(sums[0])[:-1] - np.cumsum(sums[1])[:-1]
    walked = potential.length * (walked - walked[0]) / (walked[-1] - walked[0])
    low, station, high = (np.interp(level + side * half, levels, walked) for side in (-1, 0, 1))

    stations = np.where(
        subdomain.region[: subdomain.owned] == region_before(INLET), -1e-6, potential.length + 1e-6
    )
    stations[domain.deck] = station
    extent = domain.on_deck(np.maximum(high - low, 1e-9), 1e-9)
    return Stations(
        stations, extent, None if domain.potential.end_to_end else _chord(domain, station)
    )


def _chord(domain: Domain, station: Floats) -> Floats | None:
    """The line across the mean flow at mid-span, from parapet to parapet."""
    cells, potential = domain.subdomain.cells, domain.potential
    band = max(0.5, 2 * domain.facts.longest_cell)
    weight = (
        np.maximum(1 - np.abs(station - potential.length / 2) / band, 0) * cells.area[domain.deck]
    )
    fields = np.c_[np.ones(len(weight)), cells.centre[domain.deck], potential.gradients[0]]
    total, *sums = domain.mpi.sum(np.einsum("c,cf->f", weight, fields))
    if not np.hypot(*sums[2:]) > 0:
        return None
    middle, forwards = np.array(sums[:2]) / total, np.array(sums[2:]) / np.hypot(*sums[2:])
    basis = np.array([forwards, [-forwards[1], forwards[0]]])
    reaches = []
    for tag, sign in ((RIGHT_WALL, -1), (LEFT_WALL, 1)):
        cell, side = np.nonzero(domain.subdomain.tags[: domain.subdomain.owned] == tag)
        a = (cells.corners[cell, side] - middle) @ basis.T
        b = (cells.corners[cell, (side + 1) % cells.corners.shape[1]] - middle) @ basis.T
        cut = (a[:, 0] > 0) != (b[:, 0] > 0)
        a, b = a[cut], b[cut]
        across = sign * (a[:, 1] - a[:, 0] * (b[:, 1] - a[:, 1]) / (b[:, 0] - a[:, 0]))
        reaches.append(-across[across > 0].min(initial=np.inf))
    right, left = -domain.mpi.max(reaches)
    if np.isinf(right + left):
        return None
    return middle + np.outer([-right, left], basis[1])
