"""Clusters of cells that do not depend on the partition.

Cells are numbered so that each run of 2, 4, 8, ... of them is compact. A run of `size` cells is a
tile, which ranks own whole. Its clusters form a binary heap: place 1 is the tile, place p has the
halves 2p and 2p + 1, and cell i of the tile is at size + i. Node 2·size·tile + p is place p.
"""

from typing import NamedTuple

import numpy as np

from footbridge.arrays import Flags, Floats, Ints
from footbridge.kernels.jit import long_kernel


class Clusters(NamedTuple):
    """The heaps of a rank's tiles, its own first."""

    size: int
    leaf: Ints  # (cells,) each cell's node
    area: Floats  # (nodes,) m²
    solid: Flags  # (nodes,) in one piece and one region, so no parapet runs through it


def build_clusters(size: int, leaf: Ints, area: Floats, vertices: Ints, region: Ints) -> Clusters:
    """The clusters of cells with nodes `leaf` and corner numbers `vertices`."""
    tiles = int(leaf.max(initial=-1)) // (2 * size) + 1
    node_area = np.zeros((tiles, 2 * size))
    node_area.ravel()[leaf] = area
    half = size // 2
    while half:
        node_area[:, half : 2 * half] = (
            node_area[:, 2 * half : 4 * half].reshape(-1, half, 2).sum(2)
        )
        half //= 2
    # Cells that follow each other around a vertex are enough to tell which runs hang together.
    key = (vertices.astype(np.int64) * 4 + region[:, None]).ravel()
    order = np.argsort(key, kind="stable")
    key, node = key[order], leaf[order // vertices.shape[1]].astype(np.int64)
    level = np.frexp(node[1:] ^ node[:-1])[1]
    links = np.flatnonzero((key[1:] == key[:-1]) & (2 ** level.astype(np.int64) <= size))
    links = links[np.argsort(level[links], kind="stable")]
    pieces = np.zeros(node_area.size, np.int32)
    _count_pieces(size, leaf, node[links], node[links + 1], pieces, np.arange(node_area.size))
    return Clusters(size, leaf, node_area.ravel(), pieces == 1)


@long_kernel
def _count_pieces(size: int, leaf: Ints, one: Ints, other: Ints, pieces: Ints, root: Ints) -> None:
    """Union–find over links sorted by the size of the least cluster that holds both cells."""
    for node in leaf:
        base, place = node - node % (2 * size), node % (2 * size)
        while place:
            pieces[base + place] += 1
            place //= 2
    for link in range(len(one)):
        a, b = one[link], other[link]
        base = a - a % (2 * size)
        place, twin = a - base, b - base
        while root[a] != a:
            root[a] = root[root[a]]
            a = root[a]
        while root[b] != b:
            root[b] = root[root[b]]
            b = root[b]
        if a != b:
            root[max(a, b)] = min(a, b)
            while place:
                pieces[base + place] -= place == twin
                place, twin = place // 2, twin // 2


@long_kernel
def mean_densities(per_area: Floats, mass: Floats, heap: Floats, out: Floats) -> None:
    """Each node's mean density, for the tiles of the cells in `mass` (streams, cells).

    `heap` is working space for one tile.
    """
    streams, count = mass.shape
    size = len(heap) // 2
    for first in range(0, count, size):
        filled, base = min(size, count - first), 2 * first
        for i in range(size):
            heap[np.uint32(size + i)] = 0.0
        for stream in range(streams):
            for i in range(filled):
                heap[np.uint32(size + i)] += mass[stream, np.uint32(first + i)]
        for place in range(size - 1, 0, -1):
            heap[np.uint32(place)] = heap[np.uint32(2 * place)] + heap[np.uint32(2 * place + 1)]
        for place in range(1, 2 * size):
            node = np.uint32(base + place)
            out[node] = heap[np.uint32(place)] * per_area[node]
