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
from footbridge.kernels.jit import inlined, inner, long_kernel
from footbridge.kernels.rays import (
    MEAN,
    REPULSION_ASIDE,
    REPULSION_X,
    REPULSION_Y,
    SLOPE_ASIDE,
    RaySegments,
    Sector,
    radius_for_area,
    trace,
)
from footbridge.kernels.simd import SIMD_WIDTH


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


@long_kernel
def fill_weights(
    cells: Cells,
    heading: Floats,
    view: Sector,
    around: Sector,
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
            if slots >= 0 and around.radius:
                probe = probes[block, lane]
                slots = _look_around(
                    cells, probe, heading, around, merging, rays, sums, lane, slots
                )
            if slots < 0:
                return block
        first = entries
        for slot in range(slots):
            if entries + nodes > len(sources):
                return block
            seen = _sum_upwards(merging, sums, slot)
            entries = _choose_sources(merging, sums, slot, sources, weights, entries)
            sums.slot[sums.tiles[slot]] = -1
            for i in range(seen):
                sums.error[nodes * slot + sums.seen[i]] = -1.0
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
            radius = radius_for_area(view, rays.length[: len(view.fan)])
            count, seen = trace(cells, probe, hx, hy, view, radius, rays)
    if count < 0:
        return -1
    kept, weight = merging.integrals, sums.weight
    entry, integrals, per_seen = sums.entry, rays.integrals, 1 / max(seen, 1e-30)
    slots = _enter(merging, sums, rays, count, slots)
    for i in range(len(kept) if slots >= 0 else 0):
        kind, scale = kept[i], per_seen if kept[i] == MEAN else 1.0
        if kind == REPULSION_ASIDE:
            for stretch in range(count):
                x, y = integrals[stretch, REPULSION_X], integrals[stretch, REPULSION_Y]
                weight[entry[stretch], i, lane] += hx * y - hy * x
        elif kind != SLOPE_ASIDE:
            for stretch in range(count):
                weight[entry[stretch], i, lane] += scale * integrals[stretch, kind]
    return slots


@inner
def _look_around(
    cells: Cells,
    probe: int,
    heading: Floats,
    around: Sector,
    merging: Merging,
    rays: RaySegments,
    sums: WeightSums,
    lane: int,
    slots: int,
) -> int:
    """As `_look`, for ∇ρ·e⊥: the slope, across the heading, of the plane that fits ρ best.

    The fit is by least squares over the cells that are visible within the disc `around`. Each
    counts by its visible area under a Gaussian, whose standard deviation is `around.body_radius`.
    """
    hx, hy = heading[probe, 0], heading[probe, 1]
    count, _ = trace(cells, probe, hx, hy, around, around.radius, rays)
    if count < 0:
        return -1
    total = mx = my = xx = xy = yy = 0.0
    for stretch in range(count):
        x, y = _offset(cells, probe, rays.cell[stretch], hx, hy)
        share = rays.integrals[stretch, MEAN]
        total, mx, my = total + share, mx + share * x, my + share * y
        xx, xy, yy = xx + share * x * x, xy + share * x * y, yy + share * y * y
    if not total > 0:
        return slots
    mx, my = mx / total, my / total
    # In a passage narrower than the disc, the true slope would make people overshoot from wall to
    # wall at each step. So the ground is taken to spread at least as far as it does beside a wall.
    least = 0.4 * total * around.body_radius**2
    xx, yy = max(xx - total * mx * mx, least), max(yy - total * my * my, least)
    xx, yy = 1.001 * xx, 1.001 * yy  # cells in one diagonal row must not make the fit singular
    xy -= total * mx * my
    column = 0
    while merging.integrals[column] != SLOPE_ASIDE:
        column += 1
    slots = _enter(merging, sums, rays, count, slots)
    for stretch in range(count if slots >= 0 else 0):
        x, y = _offset(cells, probe, rays.cell[stretch], hx, hy)
        leverage = (xx * (y - my) - xy * (x - mx)) / (xx * yy - xy * xy)
        sums.weight[sums.entry[stretch], column, lane] += rays.integrals[stretch, MEAN] * leverage
    return slots


@inlined
def _offset(cells: Cells, probe: int, cell: int, hx: float, hy: float) -> tuple[float, float]:
    """From one centroid to another: along the heading (hx, hy), and to its left, m."""
    x = cells.centre[cell, 0] - cells.centre[probe, 0]
    y = cells.centre[cell, 1] - cells.centre[probe, 1]
    return hx * x + hy * y, hx * y - hy * x


@inner
def _enter(merging: Merging, sums: WeightSums, rays: RaySegments, count: int, slots: int) -> int:
    """Fill `sums.entry` for so many stretches. Returns the slots in use, or −1 if space ran out."""
    nodes, slot, error = 2 * merging.clusters.size, sums.slot, sums.error
    for stretch in range(count):
        node = merging.finest[rays.cell[stretch]]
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
            for i in range(sums.weight.shape[1]):
                for lane in range(SIMD_WIDTH):
                    sums.weight[at, i, lane] = 0.0
    return slots


@inner
def _sum_upwards(merging: Merging, sums: WeightSums, slot: int) -> int:
    """Give each cluster its weights, and the error of using its mean density for its parts.

    Halves with weights w, w' and areas A, A' err by (w A' − w' A)/(A + A') times their difference
    in density. Errors of all splits within a cluster add in squares. Returns how many are seen.
    """
    size, area = merging.clusters.size, merging.clusters.area
    weight, error = sums.weight, sums.error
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
    return count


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
