"""Integrals of density over what each cell sees (paper, §3.1), as a sparse matrix product.

    v_i(x)/c = −∫ (y − x)/|y − x| · ρ(y) / max(|y − x|, R_b) dy      people/m
    ρ̄(x) = ∫ a(y) ρ(y) dy / ∫ a(y) dy                                people/m²

Both run over the visible part of the sensory sector at x; `rays` defines the weight a. They are
linear in ρ, and the sectors never turn, so the matrix is built once.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from footbridge.arrays import Floats, Ints
from footbridge.kernels.cells import Cells
from footbridge.kernels.clusters import Clusters
from footbridge.kernels.interaction_weights import fill_weights
from footbridge.kernels.jit import inlined, kernel
from footbridge.kernels.probes import ProbeBlocks, choose_blocks
from footbridge.kernels.ray_paths import passages_of
from footbridge.kernels.rays import Sector, ray_space
from footbridge.kernels.simd import SIMD_WIDTH, add, add_row, store_row, zeros
from footbridge.kernels.sources import Merging, WeightSums


class InteractionMatrix(NamedTuple):
    """A sparse matrix from the mean densities of clusters to integrals at cells."""

    blocks: ProbeBlocks
    ends: Ints  # (blocks + 1,) block b has the entries ends[b]:ends[b + 1]
    sources: Ints  # (entries,) nodes
    # Reading the weights is what takes the time, so they are 16-bit multiples of a unit.
    weights: Ints  # (entries, integrals, SIMD_WIDTH)
    units: Floats  # (blocks, integrals)
    probed: Floats  # (3, SIMD_WIDTH) working space


def build_matrix(
    cells: Cells,
    clusters: Clusters,
    heading: Floats,
    view: Sector,
    around: Sector,
    tolerances: dict[int, float],
    grain: float,
    by_edges: bool = False,
) -> InteractionMatrix:
    """The integrals that `tolerances` names, for the first `len(heading)` cells.

    The slope is fitted over the disc `around`, and the rest are taken over the sector `view`.
    Detail smaller than `grain` m² is not told apart. With a grain and tolerances near zero this
    is the direct sum over cells. A fine mesh is summed much faster `by_edges` than by rays.
    """
    blocks = choose_blocks(clusters, cells.centre, heading, grain)
    merging = Merging(
        clusters,
        _finest(clusters, grain),
        clusters.size.bit_length(),
        np.array(list(tolerances), np.int64),
        np.array(list(tolerances.values()), float),
    )
    ends = np.zeros(len(blocks.probes) + 1, np.int64)
    units = np.zeros((len(blocks.probes), len(tolerances)), np.float32)
    sources, weights = np.empty(0, np.uint32), np.empty((0, len(tolerances), SIMD_WIDTH), np.int16)
    done = 0
    for counts, new_sources, exact in _batches(
        cells, heading, view, around, merging, blocks, by_edges
    ):
        batch, filled = slice(done, done + len(counts)), ends[done]
        ends[1:][batch] = filled + np.cumsum(counts)
        # Each block's lanes one after another, since NumPy is slow over short axes.
        starts = (ends[batch] - filled) * SIMD_WIDTH
        largest = np.transpose(
            [np.maximum.reduceat(np.abs(own).ravel(), starts) for own in exact.swapaxes(0, 1)]
        )
        units[batch] = np.maximum(largest, 1e-20) / 32000
        # Grown in place, so that the weights never exist twice.
        sources.resize(filled + len(exact), refcheck=False)
        weights.resize((filled + len(exact), *weights.shape[1:]), refcheck=False)
        sources[filled:] = new_sources
        weights[filled:] = np.rint(exact / np.repeat(units[batch], counts, axis=0)[..., None])
        done += len(counts)
    return InteractionMatrix(
        blocks, ends, sources, weights, units, np.zeros((3, SIMD_WIDTH), np.float32)
    )


def _batches(
    cells: Cells,
    heading: Floats,
    view: Sector,
    around: Sector,
    merging: Merging,
    blocks: ProbeBlocks,
    by_edges: bool,
) -> Iterator[tuple[Ints, Ints, Floats]]:
    """For some blocks at a time: the number of entries of each, their sources and weights."""
    nodes, shape = 2 * merging.clusters.size, (len(merging.integrals), SIMD_WIDTH)
    passages, room = passages_of(cells, merging.finest), 1
    probes, solid, sight = blocks.probes, blocks.solid, None
    if by_edges:
        from footbridge.kernels.edge_sums import borders_of, sight_space
        from footbridge.kernels.fine_weights import fill_fine_weights

        sight = sight_space(borders_of(cells, merging.finest))
    while len(probes):
        slots, entries = room * 64, room * max(2**14, 4 * nodes)
        rays = ray_space(passages, max(len(view.fan), len(around.fan)), room * 210)
        sums = WeightSums(
            slot=np.full(len(merging.clusters.area) // nodes, -1),
            tiles=np.empty(slots, np.int64),
            weight=np.empty((slots * nodes, *shape)),
            error=np.full(slots * nodes, -1.0),
            entry=np.empty_like(rays.cell),
            seen=np.empty(nodes + 1, np.int64),
            stack=np.empty(128, np.int64),
        )
        out = np.empty(entries, np.uint32), np.empty((entries, *shape), np.float32)
        counts = np.zeros(entries, np.int64)
        while True:
            given = cells, heading, view, around, merging, probes, rays, sums, *out, counts
            done = fill_fine_weights(*given, solid, sight) if sight else fill_weights(*given)
            if not done:
                break
            filled = counts[:done].sum()
            yield counts[:done], out[0][:filled], out[1][:filled]
            probes, solid = probes[done:], solid[done:]
            sums.slot[:], sums.error[:] = -1, -1.0
        room *= 2


def _finest(clusters: Clusters, grain: float) -> Ints:
    """For each cell, the largest solid cluster around it within `grain`, or else itself."""
    place = clusters.leaf % (2 * clusters.size)
    home = clusters.leaf - place
    for _ in range(clusters.size.bit_length() - 1):
        parent = home + place // 2
        place = np.where(
            clusters.solid[parent] & (clusters.area[parent] <= grain), place // 2, place
        )
    return (home + place).astype(np.uint32)


@kernel
def integrate(
    matrix: InteractionMatrix, density: Floats, aside: Floats, moving: Ints, out: Floats
) -> None:
    """Write the integrals of `density` into `out[:, cell]`, for the blocks of the `moving` cells.

    All integrals but the first are taken of the density `aside`, which may be the same array.
    """
    blocks, ends, sources, weights, units, probed = matrix
    starts, fits, offset = blocks.starts, blocks.fits, blocks.offset
    kinds, stop = weights.shape[1], 0
    for cell in moving:
        if cell < stop:
            continue
        block = blocks.block_of[cell]
        start, stop = starts[block], starts[block + 1]
        # Spelt out, so that each case is compiled with its number of sums known.
        if kinds == 1:
            _probe(weights, sources, density, aside, ends[block], ends[block + 1], 1, probed)
        elif kinds == 2:
            _probe(weights, sources, density, aside, ends[block], ends[block + 1], 2, probed)
        else:
            _probe(weights, sources, density, aside, ends[block], ends[block + 1], 3, probed)
        for kind in range(kinds):
            unit = units[block, kind]
            if stop - start <= SIMD_WIDTH:
                for lane in range(stop - start):
                    out[kind, np.uint32(start + lane)] = unit * probed[kind, lane]
                continue
            x_rise = y_rise = np.float32(0)
            for lane in range(SIMD_WIDTH):
                x_rise += fits[block, 0, lane] * probed[kind, lane]
                y_rise += fits[block, 1, lane] * probed[kind, lane]
            served = (stop - start) // SIMD_WIDTH
            for lane in range(SIMD_WIDTH):
                for i in range(served):
                    at = np.uint32(start + lane * served + i)
                    rise = x_rise * offset[at, 0] + y_rise * offset[at, 1]
                    out[kind, at] = unit * (probed[kind, lane] + rise)


@inlined
def _probe(
    weights: Ints,
    sources: Ints,
    density: Floats,
    aside: Floats,
    first: int,
    end: int,
    kinds: int,
    out: Floats,
) -> None:
    """One block's sums. Entries alternate between two sets, so that additions need not queue."""
    a0 = a1 = a2 = b0 = b1 = b2 = zeros()
    for entry in range(first, end):
        source = sources[np.uint64(entry)]
        a0, b0 = b0, add_row(a0, weights, kinds * entry, density[source])
        value = aside[source]
        if kinds > 1:
            a1, b1 = b1, add_row(a1, weights, kinds * entry + 1, value)
        if kinds > 2:
            a2, b2 = b2, add_row(a2, weights, kinds * entry + 2, value)
    store_row(out, 0, add(a0, b0))
    store_row(out, 1, add(a1, b1))
    store_row(out, 2, add(a2, b2))
