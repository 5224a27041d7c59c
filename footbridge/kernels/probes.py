"""Groups cells into blocks that look at the crowd together.

A block of eight cells takes each as a probe. On fine meshes a block is a larger cluster, with a
probe in each eighth. The other cells take their probe's value, moved along the slope of a plane
through all eight. That is why the cost per cell does not grow as the mesh is refined.
"""

from typing import NamedTuple

import numpy as np

from footbridge.arrays import Flags, Floats, Ints
from footbridge.kernels.clusters import Clusters
from footbridge.kernels.simd import SIMD_WIDTH

GRAINS_PER_BLOCK = 8
MOST_TURN = np.radians(1.0)  # of the heading within a block, from its mean


class ProbeBlocks(NamedTuple):
    """Runs of cells. Those longer than SIMD_WIDTH are interpolated."""

    starts: Ints  # (blocks + 1,)
    block_of: Ints  # (cells,)
    probes: Ints  # (blocks, SIMD_WIDTH) cells
    fits: Floats  # (blocks, 2, SIMD_WIDTH) from the probes' values to the slope
    offset: Floats  # (cells, 2) from the cell's probe, m
    solid: Flags  # (blocks,) in one piece


def choose_blocks(clusters: Clusters, centre: Floats, heading: Floats, grain: float) -> ProbeBlocks:
    """The largest blocks that are small, round, solid and of one heading."""
    count, size = len(heading), clusters.size
    begins = np.arange(count) % SIMD_WIDTH == 0
    largest = GRAINS_PER_BLOCK * grain
    run = 2 * SIMD_WIDTH
    while run <= size:
        first = np.arange(count // run) * run
        node = first // size * 2 * size + (size + first % size) // run
        first = first[clusters.solid[node] & (clusters.area[node] <= largest)]
        members = first[:, None] + np.arange(run)
        smooth = _spread(heading[members]) <= MOST_TURN
        smooth &= _spread(centre[members]) <= np.sqrt(largest)
        spots = centre[_probes(first, np.full(len(first), run))]
        thickness = np.linalg.svd(spots - spots.mean(1, keepdims=True), compute_uv=False)
        smooth &= thickness[:, 1] > 0.2137 * thickness[:, 0]
        begins[members[smooth, 1:]] = False
        run *= 2
    starts = np.append(np.flatnonzero(begins), count)
    lengths = np.diff(starts)
    block_of = np.repeat(np.arange(len(lengths), dtype=np.uint32), lengths)
    probes = _probes(starts[:-1], lengths)
    middle = centre[probes].mean(axis=1)
    fits = np.zeros((len(lengths), 2, SIMD_WIDTH), np.float32)
    wide = lengths > SIMD_WIDTH
    fits[wide] = np.linalg.pinv(np.asarray(centre[probes[wide]] - middle[wide, None], float))
    lane = (np.arange(count) - starts[block_of]) // np.maximum(lengths // SIMD_WIDTH, 1)[block_of]
    offset = (centre[:count] - centre[probes[block_of, lane]]).astype(np.float32)
    node = starts[:-1] // size * 2 * size + (size + starts[:-1] % size) // SIMD_WIDTH
    return ProbeBlocks(starts, block_of, probes, fits, offset, wide | clusters.solid[node])


def _probes(first: Ints, length: Ints) -> Ints:
    """One cell from each eighth of a run; the mesh's last, short run repeats its last cell."""
    stride = np.maximum(length // SIMD_WIDTH, 1)[:, None]
    return first[:, None] + np.minimum(
        np.arange(SIMD_WIDTH) * stride + stride // 2, length[:, None] - 1
    )


def _spread(points: Floats) -> Floats:
    x, y = (part - part.mean(axis=1, keepdims=True) for part in (points[..., 0], points[..., 1]))
    return np.sqrt((x * x + y * y).max(axis=1))
