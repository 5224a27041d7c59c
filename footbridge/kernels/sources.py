"""Merges the cells that a block sees into its sources.

Neighbouring cells see nearly the same people. So eight of them, the probes of a block, share one
list of sources, with a lane of weights each. A source is a cell, or a cluster across which the
weights hardly vary.
"""

from typing import NamedTuple

import numpy as np

from footbridge.arrays import Floats, Ints
from footbridge.kernels.clusters import Clusters
from footbridge.kernels.jit import inner
from footbridge.kernels.lane_arithmetic import greatest, load_row
from footbridge.kernels.simd import store_row, zeros


class Merging(NamedTuple):
    """Which integrals are kept, and how freely their sources merge."""

    clusters: Clusters
    finest: Ints  # (cells,) the least cluster that a cell is told apart in
    tile_bits: int  # a node's number, shifted right by this, is its tile's
    integrals: Ints  # a choice of up to three of those that `rays` names
    tolerance: Floats  # per integral: the error allowed a source, per person/m² of contrast in it


class WeightSums(NamedTuple):
    """Working space: the heaps of the tiles that one block sees."""

    slot: Ints  # (tiles,) a tile's position here, or −1
    tiles: Ints
    weight: Floats  # (slots · 2·size, integrals, SIMD_WIDTH)
    error: Floats  # (slots · 2·size,) squared, in tolerances; negative for a node not seen
    entry: Ints  # (stretches,) where each of the last rays' is kept
    seen: Ints  # the places seen in one tile, each before its halves
    stack: Ints


@inner
def enter(merging: Merging, sums: WeightSums, cells: Ints, count: int, slots: int) -> int:
    """Fill `sums.entry` for so many `cells`. Returns the slots in use, or −1 if space ran out."""
    nodes, slot, error = 2 * merging.clusters.size, sums.slot, sums.error
    kinds = len(merging.integrals)
    for stretch in range(count):
        node = merging.finest[cells[stretch]]
        tile, place = np.uint64(node >> merging.tile_bits), node & (nodes - 1)
        if slot[tile] < 0:
            if (slots + 1) * nodes > len(error):
                return -1
            slot[tile], sums.tiles[slots] = slots, tile
            slots += 1
        base = slot[tile] * nodes
        at = sums.entry[stretch] = np.uint32(base + place)
        if error[at] < 0:
            while place and error[base + place] < 0:
                error[base + place] = 0.0
                place >>= 1
            for i in range(kinds):
                store_row(sums.weight, kinds * at + i, zeros())
    return slots


@inner
def keep_sources(
    merging: Merging, sums: WeightSums, slots: int, sources: Ints, weights: Floats, entries: int
) -> int:
    """Append one block's sources and clear `sums`. Returns the entries, or −1 if space ran out."""
    nodes = 2 * merging.clusters.size
    for slot in range(slots):
        if entries + nodes > len(sources):
            return -1
        seen = _sum_upwards(merging, sums, slot)
        entries = _choose_sources(merging, sums, slot, sources, weights, entries)
        sums.slot[sums.tiles[slot]] = -1
        for i in range(seen):
            sums.error[nodes * slot + sums.seen[i]] = -1.0
    return entries


@inner
def _sum_upwards(merging: Merging, sums: WeightSums, slot: int) -> int:
    """Give each cluster its weights, and the error of using its mean density for its parts.

    Halves with weights w, w' and areas A, A' err by (w A' − w' A)/(A + A') times their difference
    in density. Errors of all splits within a cluster add in squares. Returns how many are seen.
    """
    size, area = merging.clusters.size, merging.clusters.area
    weight, error, kinds = sums.weight, sums.error, len(merging.integrals)
    base, home = 2 * size * slot, 2 * size * sums.tiles[slot]
    seen, head, count = sums.seen, 0, 1
    seen[0] = 1
    while head < count:
        if seen[head] < size:
            for half in range(2 * seen[head], 2 * seen[head] + 2):
                seen[count] = half
                count += error[base + half] >= 0
        head += 1
    for last in range(count):
        place = seen[count - 1 - last]
        at, one, two = base + place, base + 2 * place, base + 2 * place + 1
        if place >= size or (error[one] < 0 and error[two] < 0):
            continue
        share, worst = area[home + 2 * place] / area[home + place], zeros()
        for i in range(kinds):
            first = load_row(weight, kinds * one + i) if error[one] >= 0 else zeros()
            both = first + (load_row(weight, kinds * two + i) if error[two] >= 0 else zeros())
            store_row(weight, kinds * at + i, both)
            gap = (first - share * both) * (1 / merging.tolerance[i])
            worst = max(worst, gap * gap)
        error[at] = greatest(worst) + max(error[one], 0.0) + max(error[two], 0.0)
    return count


@inner
def _choose_sources(
    merging: Merging, sums: WeightSums, slot: int, sources: Ints, weights: Floats, entries: int
) -> int:
    """Append the largest clusters of one tile that are solid and within the tolerance."""
    size, stack, error = merging.clusters.size, sums.stack, sums.error
    base, home = 2 * size * slot, 2 * size * sums.tiles[slot]
    stack[0], depth, kinds = 1, 1, len(merging.integrals)
    while depth:
        depth -= 1
        place = stack[depth]
        if error[base + place] < 0:
            continue
        if merging.clusters.solid[home + place] and error[base + place] <= 1:
            sources[entries] = home + place
            for i in range(kinds):
                row = load_row(sums.weight, kinds * (base + place) + i)
                store_row(weights, kinds * entries + i, row)
            entries += 1
        else:
            stack[depth], stack[depth + 1] = 2 * place + 1, 2 * place
            depth += 2
    return entries
