"""Integrals of density over what each cell sees: the interaction and the perceived density."""

from typing import NamedTuple

import numpy as np

from footbridge.arrays import Floats, Ints
from footbridge.kernels.blocks import Blocks, choose_blocks
from footbridge.kernels.cells import Cells
from footbridge.kernels.clusters import Clusters
from footbridge.kernels.jit import kernel
from footbridge.kernels.lanes import LANES, add_row, store_row, zeros
from footbridge.kernels.rays import Sector, Trace
from footbridge.kernels.weights import Merging, Tally, fill_weights


class Sight(NamedTuple):
    """A sparse matrix from the mean densities of clusters to integrals at cells."""

    blocks: Blocks
    ends: Ints  # (blocks + 1,) block b has the entries ends[b]:ends[b + 1]
    sources: Ints  # (entries,) nodes
    weights: Floats  # (entries, integrals, LANES) float32


def build_sight(
    cells: Cells,
    clusters: Clusters,
    heading: Floats,
    view: Sector,
    tolerances: dict[int, float],
    grain: float,
) -> Sight:
    """The integrals that `tolerances` names, for the first `len(heading)` cells.

    Detail smaller than `grain` m² is not told apart. With a grain and tolerances near zero this
    is the direct sum over cells.
    """
    blocks = choose_blocks(clusters, cells.centre, heading, grain)
    merging = Merging(
        clusters,
        _finest(clusters, grain),
        np.array(list(tolerances), np.int64),
        np.array(list(tolerances.values()), float),
    )
    nodes, shape = 2 * clusters.size, (len(tolerances), LANES)
    counts = np.zeros(len(blocks.probes), np.int64)
    sources, weights = np.empty(0, np.uint32), np.empty((0, *shape), np.float32)
    done, room, slots, stretches = 0, max(2**16, 4 * nodes), 64, 2**14
    while done < len(counts):
        # Grown in place, so that the weights never exist twice.
        filled = int(counts.sum())
        sources.resize(filled + room, refcheck=False)
        weights.resize((filled + room, *shape), refcheck=False)
        rays = Trace(
            np.empty(stretches, np.uint32), np.empty((stretches, 3)), view.fan[:, 0].copy()
        )
        tally = Tally(
            slot=np.full(len(clusters.area) // nodes, -1),
            tiles=np.empty(slots, np.int64),
            weight=np.empty((slots * nodes, *shape)),
            error=np.empty(slots * nodes),
            stack=np.empty(128, np.int64),
        )
        rest = (rays, tally, sources[filled:], weights[filled:], counts[done:])
        finished = fill_weights(cells, heading, view, merging, blocks.probes[done:], *rest)
        done += finished
        if not finished:
            room, slots, stretches = 2 * room, 2 * slots, 2 * stretches
        else:
            room = max(room, filled // 8)
    ends = np.concatenate([[0], np.cumsum(counts)])
    sources.resize(ends[-1], refcheck=False)
    weights.resize((ends[-1], *shape), refcheck=False)
    return Sight(blocks, ends, sources, weights)


def _finest(clusters: Clusters, grain: float) -> Ints:
    """For each cell, the largest solid cluster around it within `grain`, or else itself."""
    place = clusters.leaf % (2 * clusters.size)
    home = clusters.leaf - place
    for _ in range(clusters.size.bit_length() - 1):
        parent = home + place // 2
        place = np.where(
            clusters.solid[parent] & (clusters.area[parent] <= grain), place // 2, place
        )
    return (home + place).astype(np.int64)


@kernel
def integrate(sight: Sight, density: Floats, moving: Ints, out: Floats) -> None:
    """Write the integrals of `density` into `out[cell]`, for the blocks of the `moving` cells."""
    starts, block_of, fits, offset = (
        sight.blocks.starts,
        sight.blocks.block_of,
        sight.blocks.fits,
        sight.blocks.offset,
    )
    ends, sources, weights = sight.ends, sight.sources, sight.weights
    kinds = weights.shape[1]
    probed = np.empty((3, LANES), np.float32)
    stop = 0
    for cell in moving:
        if cell < stop:
            continue
        block = block_of[cell]
        start, stop = starts[block], starts[block + 1]
        first, second, third = zeros(), zeros(), zeros()
        for entry in range(ends[block], ends[block + 1]):
            value = density[sources[np.uint64(entry)]]
            first = add_row(first, weights, kinds * entry, value)
            if kinds > 1:
                second = add_row(second, weights, kinds * entry + 1, value)
            if kinds > 2:
                third = add_row(third, weights, kinds * entry + 2, value)
        store_row(probed, 0, first)
        store_row(probed, 1, second)
        store_row(probed, 2, third)
        for kind in range(kinds):
            if stop - start <= LANES:
                for lane in range(stop - start):
                    out[np.uint32(start + lane), kind] = probed[kind, lane]
                continue
            level = x_rise = y_rise = np.float32(0)
            for lane in range(LANES):
                level += fits[block, 0, lane] * probed[kind, lane]
                x_rise += fits[block, 1, lane] * probed[kind, lane]
                y_rise += fits[block, 2, lane] * probed[kind, lane]
            for i in range(start, stop):
                at = np.uint32(i)
                out[at, kind] = level + x_rise * offset[at, 0] + y_rise * offset[at, 1]
