"""Cuts the deck into segments along the span, and into strips across it at mid-span."""

import numpy as np
import shapely
from scipy import sparse

from footbridge.arrays import Flags, Floats
from footbridge.results.stored_deck import StoredDeck

SEGMENT = 1.0  # m
MOST_SEGMENTS = 2000
STRIP = 0.25  # m
STRIP_LENGTH = 1.0  # m along the span, as for δρ
CROWDED_WIDTH = 0.5  # m: the effective width compares with the densest strip this wide


class Segments:
    """Equal lengths of the span. Every deck cell is shared out among them in full."""

    def __init__(self, deck: StoredDeck):
        count = int(np.clip(round(deck.length / SEGMENT), 1, MOST_SEGMENTS))
        self.length = deck.length / count
        self.station: Floats = (np.arange(count) + 0.5) * self.length
        cells = np.flatnonzero(deck.on_deck)
        # A cell counts as the even spread that has its own variance along the walking direction.
        heading, centre = deck.fields["direction"][cells], deck.centre[cells]
        along = [((deck.points[c] - centre) * heading).sum(axis=1) for c in deck.cells[cells].T]
        half = np.maximum(np.linalg.norm(along, axis=0) / 2, 1e-6)
        middle = deck.station[cells].clip(0, deck.length)
        low, high = (np.clip((middle + s * half) / self.length, 0, count) for s in (-1, 1))
        first = np.minimum(low.astype(int), count - 1)
        spans = np.maximum(np.ceil(high).astype(int) - first, 1)
        cell = np.repeat(np.arange(len(cells)), spans)
        segment = first[cell] + np.arange(len(cell)) - (np.cumsum(spans) - spans)[cell]
        overlap = np.minimum(high[cell], segment + 1) - np.maximum(low[cell], segment)
        areas = deck.area[cells][cell] * overlap / (high - low)[cell]
        # Multiplied by the cells' densities, this gives the people on each segment.
        self.weights = sparse.csr_array(
            (areas, (segment, cells[cell])), shape=(count, len(deck.area))
        )
        self.area: Floats = self.weights.sum(axis=1)
        self.centre: Floats = self.weights @ deck.centre / np.maximum(self.area, 1e-300)[:, None]


class Strips:
    """Equal widths of the chord at mid-span, from its right end to its left."""

    def __init__(self, deck: StoredDeck, chord: Floats):
        self.chord = float(np.linalg.norm(chord[1] - chord[0]))
        count = max(round(self.chord / STRIP), 4)
        self.width = self.chord / count
        edges = np.linspace(-self.chord / 2, self.chord / 2, count + 1)
        self.offset: Floats = (edges[1:] + edges[:-1]) / 2
        left = (chord[1] - chord[0]) / self.chord
        points = (deck.points - chord.mean(axis=0)) @ np.array([[left[1], -left[0]], left]).T
        along, half = points[deck.cells.T, 0], min(STRIP_LENGTH, deck.length) / 2
        cells = np.flatnonzero(deck.on_deck & (along.min(0) < half) & (along.max(0) > -half))
        polygons = shapely.polygons(points[deck.cells[cells]])
        boxes = shapely.box(-half, edges[:-1], half, edges[1:])
        strip, cell = shapely.STRtree(polygons).query(boxes)
        areas = shapely.area(shapely.intersection(boxes[strip], polygons[cell]))
        walkable = np.bincount(strip, areas, count)
        self.walkable: Floats = walkable / (self.width * 2 * half)  # share of each strip
        self.blocked: Flags = self.walkable < 0.5
        # Multiplied by the cells' densities, this gives the mean density of each strip.
        self.weights = sparse.csr_array(
            (areas / np.maximum(walkable[strip], 1e-12), (strip, cells[cell])),
            shape=(count, len(deck.area)),
        )

    def effective_width(self, density: Floats) -> float | None:
        """B_e = ∫ρ dy / ρ_max, m, with ρ_max the mean of the densest 0.5 m of the chord.

        It is the width that the same people would fill if all stood as densely as that.
        """
        people = density * self.walkable
        window = np.ones(min(max(round(CROWDED_WIDTH / self.width), 1), len(people)))
        within, room = (np.convolve(v, window, "valid") for v in (people, self.walkable))
        # A sliver of deck beside an obstacle is no half metre.
        densest = (within / np.maximum(room, len(window) / 2)).max()
        return float(people.sum() * self.width / densest) if densest > 1e-6 else None
