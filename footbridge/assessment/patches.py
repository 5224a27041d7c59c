"""Density as the mean over about a square metre.

The density of single cells does not converge as the mesh is refined, since people gather on walls.
Its mean over a fixed area does, so maps, levels of service and thresholds all use that.
"""

import math
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from footbridge.arrays import Flags, Floats
from footbridge.results.stored_deck import StoredDeck

WINDOW = 1.0  # m²
PATCH = 0.17  # m: small enough that a default cell is a patch of its own, however it is turned
MOST_PATCHES = 100_000
REACH = 1.6  # m: a square metre in a corner, or on the narrowest deck, reaches this far
BATCH = 20_000


class Patches:
    """Groups of deck cells, which bound the work on a fine mesh. Most are one cell."""

    def __init__(self, deck: StoredDeck):
        cells = np.flatnonzero(deck.on_deck)
        area, origin = deck.area[cells], deck.centre[cells[0]]
        offsets, station = deck.centre[cells] - origin, deck.station[cells]
        side = PATCH
        if len(cells) > MOST_PATCHES:
            side = max(side, math.sqrt(area.sum() / MOST_PATCHES))
        square = np.floor((offsets - offsets.min(axis=0)) / side + 1e-3).astype(np.int64)
        patch = _numbered(square[:, 0] * (square[:, 1].max() + 1) + square[:, 1])
        # A square may hold both sides of a parapet, or several storeys, far apart along the deck.
        order = np.lexsort((station, patch))
        apart = (np.diff(patch[order]) > 0) | (np.diff(station[order]) > 2 * (side + REACH))
        patch[order] = np.r_[0, np.cumsum(apart)]

        self._people = sparse.csr_array(
            (area, (patch, cells)), shape=(patch.max() + 1, len(deck.area))
        )
        self.of_cell = np.zeros(len(deck.area), np.int64)
        self.of_cell[cells] = patch
        self.area: Floats = np.bincount(patch, area)
        self.station: Floats = np.bincount(patch, area * station) / self.area
        middle = np.column_stack([np.bincount(patch, area * x) / self.area for x in offsets.T])
        self.centre: Floats = middle + origin
        self._middle = middle
        self.stair: Flags = self.mean_of(deck.fields.get("stair", 0 * deck.area)) > 0.5

    @cached_property
    def _windows(self) -> sparse.csr_array:
        return _windows(self._middle, self.area, self.station)

    def people(self, density: Floats) -> Floats:
        """On each patch, from the density of each cell."""
        return self._people @ density

    def mean_of(self, values: Floats) -> Floats:
        """Over each patch, of a value that is given by cell."""
        return self._people @ values / self.area

    def mean_density(self, density: Floats) -> Floats:
        """Over the square metre of deck nearest to each patch, from the density of each cell."""
        return self._windows @ self.people(density).astype(np.float32)


def _numbered(keys: np.ndarray) -> np.ndarray:
    return np.unique(keys, return_inverse=True)[1]


def _windows(centre: Floats, area: Floats, station: Floats) -> sparse.csr_array:
    """Weights that turn people into density in a disc, which widens by a wall to keep its area.

    A patch of side h at distance d counts with the share clip(1/2 + (r − d)/h, 0, 1), so equally
    distant patches count alike. The radius r is found by bisection.
    """
    tree, blocks = KDTree(centre), []
    count = min(len(area), math.ceil(2 * WINDOW / np.quantile(area, 0.1)) + 6, 96)
    for start in range(0, len(area), BATCH):
        rows = slice(start, start + BATCH)
        distance, near = tree.query(centre[rows], range(1, count + 1))
        seen = np.abs(station[near] - station[rows, None]) < 2 * distance + REACH
        areas = (area[near] * seen).astype(np.float32)
        distance, side = distance.astype(np.float32), np.sqrt(area[near], dtype=np.float32)
        radius = np.zeros((len(near), 1), np.float32)
        for halving in range(1, 12):
            share = np.clip(0.5 + (radius - distance) / side, 0, 1)
            short = (share * areas).sum(axis=1, keepdims=True) < WINDOW
            radius += np.where(short, REACH, -REACH).astype(np.float32) / 2**halving
        share = np.clip(0.5 + (radius - distance) / side, 0, 1) * seen
        share[near == np.arange(len(area))[rows, None]] = 1
        weights = share / (share * areas).sum(axis=1, keepdims=True)
        row, column = np.nonzero(weights)
        entries = (weights[row, column], (row, near[row, column]))
        blocks.append(sparse.csr_array(entries, shape=(len(near), len(area))))
    return sparse.vstack(blocks, format="csr")
