"""Builds the weights that turn densities into integrals over what each cell sees.

Neighbouring cells see nearly the same people. So eight of them, the probes of a block, share one
list of sources, with a lane of weights each. A source is a cell, or a cluster across which the
weights hardly vary.
"""

from typing import NamedTuple

import numpy as np

from footbridge.arrays import Floats, Ints
from footbridge.kernels.cells import Cells
from footbridge.kernels.clusters import Clusters
from footbridge.kernels.jit import inner, kernel
from footbridge.kernels.rays import MEAN, RaySegments, Sector, radius_for_area, trace
from footbridge.kernels.simd import SIMD_WIDTH


class Merging(NamedTuple):
    """Which integrals are kept, and how freely their sources merge."""

    clusters: Clusters
    finest: Ints  # (cells,) the least cluster that a cell is told apart in
    integrals: Ints  # a choice of REPULSION_X, REPULSION_Y and MEAN
    tolerance: Floats  # per integral: the error allowed a source, per person/m² of contrast in it


class WeightSums(NamedTuple):
    """Working space: the heaps of the tiles that one block sees."""

    slot: Ints  # (tiles,) a tile's position here, or −1
    tiles: Ints
    weight: Floats  # (slots · 2·size, integrals, SIMD_WIDTH)
    error: Floats  # (slots · 2·size,) squared, in tolerances; negative for a node not seen
    stack: Ints


@kernel
def fill_weights(
    cells: Cells,
    heading: Floats,
    view: Sector,
    merging: Merging,
    probes: Ints,
    rays: RaySegments,
    sums: WeightSums,
    sources: Ints,
    weights: Floats,
    counts: Ints,
) -> int:
    """Append each block's `sources` and `weights`, and their number to `counts`.

    Returns the number of blocks done, fewer than asked when any of the arrays is too short.
    """
    nodes, entries = 2 * merging.clusters.size, 0
    for block in range(len(probes)):
        slots = 0
        for lane in range(SIMD_WIDTH):
            slots = _look(
                cells, probes[block, lane], heading, view, merging, rays, sums, lane, slots
            )
            if slots < 0:
                return block
        first = entries
        for slot in range(slots):
            if entries + nodes > len(sources):
                return block
            _sum_upwards(merging, sums, slot)
            entries = _choose_sources(merging, sums, slot, sources, weights, entries)
            sums.slot[sums.tiles[slot]] = -1
        counts[block] = entries - first
    return len(probes)


@inner
def _look(
    cells: Cells,
    probe: int,
    heading: Floats,
    view: Sector,
    merging: Merging,
    rays: RaySegments,
    sums: WeightSums,
    lane: int,
    slots: int,
) -> int:
    """Add what one probe sees to its lane. Returns the slots in use, or −1 if space ran out."""
    hx, hy = heading[probe, 0], heading[probe, 1]
    radius = np.sqrt(2 * view.area / (view.spacing * len(view.fan))) if view.area else view.radius
    count, seen = trace(cells, probe, hx, hy, view, radius, rays)
    if count >= 0 and seen < view.area * (1 - 1e-9):
        count, seen = trace(cells, probe, hx, hy, view, view.radius, rays)
        if count >= 0:
            radius = radius_for_area(view, rays.length)
            count, seen = trace(cells, probe, hx, hy, view, radius, rays)
    if count < 0:
        return -1
    nodes = 2 * merging.clusters.size
    shift = round(np.log2(nodes))
    finest, kept, weight, error = merging.finest, merging.integrals, sums.weight, sums.error
    crossed, integrals, slot, per_seen = rays.cell, rays.integrals, sums.slot, 1 / max(seen, 1e-30)
    for stretch in range(count):
        node = finest[crossed[stretch]]
        tile = node >> shift
        if slot[tile] < 0:
            if (slots + 1) * nodes > len(error):
                return -1
            slot[tile], sums.tiles[slots] = slots, tile
            for place in range(slots * nodes, (slots + 1) * nodes):
                error[place] = -1.0
            slots += 1
        at = np.uint32(slot[tile] * nodes + (node & (nodes - 1)))
        if error[at] < 0:
            error[at] = 0.0
            for i in range(len(kept)):
                for other in range(SIMD_WIDTH):
                    weight[at, i, other] = 0.0
        for i in range(len(kept)):
            scale = per_seen if kept[i] == MEAN else 1.0
            weight[at, i, lane] += scale * integrals[stretch, kept[i]]
    return slots


@inner
def _sum_upwards(merging: Merging, sums: WeightSums, slot: int) -> None:
    """Give each cluster its weights, and the error of using its mean density for its parts.

    Halves with weights w, w' and areas A, A' err by (w A' − w' A)/(A + A') times their difference
    in density. Errors of all splits within a cluster add in squares.
    """
    size, area = merging.clusters.size, merging.clusters.area
    weight, error = sums.weight, sums.error
    base, home = 2 * size * slot, 2 * size * sums.tiles[slot]
    for place in range(size - 1, 0, -1):
        at, one, two = base + place, base + 2 * place, base + 2 * place + 1
        if error[one] < 0 and error[two] < 0:
            continue
        share = area[home + 2 * place] / area[home + place]
        worst = 0.0
        for i in range(weight.shape[1]):
            largest = 0.0
            for lane in range(SIMD_WIDTH):
                first = weight[one, i, lane] if error[one] >= 0 else 0.0
                both = first + (weight[two, i, lane] if error[two] >= 0 else 0.0)
                weight[at, i, lane] = both
                largest = max(largest, abs(first - share * both))
            worst = max(worst, largest / merging.tolerance[i])
        error[at] = worst**2 + max(error[one], 0.0) + max(error[two], 0.0)


@inner
def _choose_sources(
    merging: Merging, sums: WeightSums, slot: int, sources: Ints, weights: Floats, entries: int
) -> int:
    """Append the largest clusters of one tile that are solid and within the tolerance."""
    size, stack, error = merging.clusters.size, sums.stack, sums.error
    base, home = 2 * size * slot, 2 * size * sums.tiles[slot]
    stack[0], depth = 1, 1
    while depth:
        depth -= 1
        place = stack[depth]
        if error[base + place] < 0:
            continue
        if merging.clusters.solid[home + place] and error[base + place] <= 1:
            sources[entries] = home + place
            for i in range(weights.shape[1]):
                for lane in range(SIMD_WIDTH):
                    weights[entries, i, lane] = sums.weight[base + place, i, lane]
            entries += 1
        else:
            stack[depth], stack[depth + 1] = 2 * place + 1, 2 * place
            depth += 2
    return entries
