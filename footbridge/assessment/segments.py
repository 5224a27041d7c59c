"""Cuts the deck into segments along the span, and into strips across it at mid-span."""

from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np
import shapely

from footbridge.arrays import Flags, Floats, Ints
from footbridge.structure.modes import DeckAxis

SEGMENT = 1.0  # m
MOST_SEGMENTS = 2000
STRIP = 0.25  # m
STRIP_LENGTH = 1.0  # m along the span, as for δρ
CROWDED_WIDTH = 0.5  # m: the effective width compares with the densest strip this wide


class Cuts(NamedTuple):
    """Entry i says that `share[i]` of cell `cell[i]` lies in piece `piece[i]` of the `pieces`."""

    cell: Ints
    piece: Ints
    share: Floats
    pieces: int

    def sum(self, values: Floats) -> Floats:
        """By piece, the sum of an amount that is given by cell."""
        return np.bincount(self.piece, self.share * values[self.cell], self.pieces).astype(float)


def half_extents(corners: Floats, direction: Floats) -> Floats:
    """Half the length, m, of the even spread that has a cell's variance along its `direction`."""
    return np.maximum(np.sqrt((_along(corners, direction) ** 2).sum(axis=0)) / 2, 1e-6)


def _along(corners: Floats, direction: Floats) -> Floats:
    """By corner and cell, how far it lies from the cell's middle along its `direction`, m."""
    x, y = (np.ascontiguousarray(part) for part in corners.T)
    return (x - x.mean(axis=0)) * direction[:, 0] + (y - y.mean(axis=0)) * direction[:, 1]


def _middles(corners: Floats) -> Floats:
    """The mean of each cell's corners; NumPy's own is slow over so short an axis."""
    return reduce(np.add, corners.swapaxes(0, 1)) / corners.shape[1]


def cut_segments(
    cells: Ints, station: Floats, corners: Floats, direction: Floats, length: float
) -> Cuts:
    """Share out `cells` in full among equal lengths of a span of `length` m.

    Their `station`s rise along their `direction`s; all are by entry of `cells`. A triangle is cut
    exactly, and any other cell as if it were a rectangle.
    """
    count = int(np.clip(round(length / SEGMENT), 1, MOST_SEGMENTS))
    if triangles := corners.shape[1] == 3:
        reach = np.sort(_along(corners, direction).T, axis=1) + np.array([-1e-6, 0, 1e-6])
    else:
        reach = np.outer(half_extents(corners, direction), [-1, 0, 1])
    places = (station.clip(0, length)[:, None] + reach) * count / length
    low, high = places[:, [0, 2]].clip(0, count).T
    first = np.minimum(low.astype(int), count - 1)
    spans = np.maximum(np.ceil(high).astype(int) - first, 1)
    entry = np.repeat(np.arange(len(cells)), spans)
    segment = first[entry] + np.arange(len(entry)) - (np.cumsum(spans) - spans)[entry]
    ends = np.array([np.maximum(low[entry], segment), np.minimum(high[entry], segment + 1)])
    if triangles:
        a, b, c = places[entry].T
        before, after = (ends - a) ** 2 / ((c - a) * (b - a)), (c - ends) ** 2 / ((c - a) * (c - b))
        ends = np.where(ends < b, before, 1 - after)  # the share of the triangle up to there
    overlap = ends[1] - ends[0]
    return Cuts(cells[entry], segment, overlap / np.bincount(entry, overlap)[entry], count)


def cut_strips(cells: Ints, corners: Floats, chord: Floats, length: float) -> Cuts:
    """The parts of `cells` in equal widths of the `chord`, from its first end to its second.

    `corners` are by entry of `cells`, and `length` is that of the span, m.
    """
    width = float(np.linalg.norm(chord[1] - chord[0]))
    count, half = max(round(width / STRIP), 4), min(STRIP_LENGTH, length) / 2
    edges, left = np.linspace(-width / 2, width / 2, count + 1), (chord[1] - chord[0]) / width
    local = (corners - chord.mean(axis=0)) @ np.array([[left[1], -left[0]], left]).T
    near = np.flatnonzero((local[..., 0].min(axis=1) < half) & (local[..., 0].max(axis=1) > -half))
    polygons = shapely.polygons(local[near])
    boxes = shapely.box(-half, edges[:-1], half, edges[1:])
    strip, entry = shapely.STRtree(polygons).query(boxes)
    areas = shapely.area(shapely.intersection(boxes[strip], polygons[entry]))
    return Cuts(cells[near[entry]], strip, areas / shapely.area(polygons)[entry], count)


@dataclass(frozen=True)
class Segments:
    """Equal lengths of the span."""

    span: float  # m
    area: Floats  # m²
    centre: Floats  # (segments, 2) in the plan, m

    @property
    def length(self) -> float:
        """Of each, m."""
        return self.span / len(self.area)

    @property
    def station(self) -> Floats:
        """Of each one's middle, m."""
        return (np.arange(len(self.area)) + 0.5) * self.length

    @property
    def axis(self) -> DeckAxis:
        """As a structure's modes are placed on them."""
        return DeckAxis(length=self.span, area=self.area, centre=self.centre)


class Strips:
    """Equal widths of the chord at mid-span, from its right end to its left."""

    def __init__(self, chord: Floats, area: Floats, length: float):
        """`area` is that of the deck in each strip, m², and `length` that of the span."""
        self.chord, self.area = float(np.linalg.norm(chord[1] - chord[0])), area
        self.width = self.chord / len(area)
        self.offset: Floats = (np.arange(len(area)) + 0.5) * self.width - self.chord / 2
        self.walkable: Floats = area / (self.width * min(STRIP_LENGTH, length))  # share of each
        self.blocked: Flags = self.walkable < 0.5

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


def sides(cuts: Cuts, corners: Floats, sums: Floats, length: float) -> tuple[Floats, Floats]:
    """By half, right then left, and by cut: its share in that half, and that share times its η².

    η is the distance from the segment's middle line, in half widths. `sums` is `axis_sums` over
    the whole deck, which is `length` m long; `corners` are by cell.
    """
    centre = sums[1:3].T / np.maximum(sums[0], 1e-300)[:, None]
    left = np.c_[-sums[4], sums[3]] / np.maximum(np.hypot(*sums[3:]), 1e-300)[:, None]
    own, half_width = corners[cuts.cell], sums[0, cuts.piece] * cuts.pieces / (2 * length)
    offset = ((_middles(own) - centre[cuts.piece]) * left[cuts.piece]).sum(axis=1)
    reach, outwards = half_extents(own, left[cuts.piece]), np.outer([-1, 1], offset)
    shares = np.clip(0.5 + outwards / (2 * reach), 0, 1)
    near, far = (np.clip((outwards + s * reach) / (half_width + 1e-12), 0, 1) for s in (-1, 1))
    return shares, shares * (near**2 + near * far + far**2) / 3


def axis_sums(cuts: Cuts, corners: Floats, area: Floats, direction: Floats) -> Floats:
    """By segment: its area, and the integrals over it of x, y and the two parts of `direction`."""
    fields = (np.ones(len(area)), *_middles(corners).T, *direction.T)
    return np.array([cuts.sum(area * field) for field in fields])
