"""Shares the tiles of a mesh among ranks, with DOLFINx's graph partitioner."""

import numpy as np
from dolfinx import cpp, graph
from mpi4py import MPI

from footbridge.arrays import Ints
from footbridge.decks.mesh import DECK
from footbridge.meshing.tagged import TaggedMesh

PART_CELLS = 2000  # smaller parts share a crowd no better, and have more halo
MOST_PARTS = 32  # to a rank


def tile_owners(mesh: TaggedMesh, tile_size: int, ranks: int) -> Ints:
    """The rank of each tile.

    Empty deck costs nothing, so one stretch to a rank would leave ranks idle while the deck fills
    and empties. Instead the deck is cut into many parts, dealt out in turn from the entrance on.
    """
    tiles = -(-len(mesh.cells) // tile_size)
    if ranks == 1:
        return np.zeros(tiles, np.int64)
    cell, side = np.nonzero(
        mesh.across // tile_size != np.arange(len(mesh.cells))[:, None] // tile_size
    )
    beyond = mesh.across[cell, side]
    links = np.unique((cell // tile_size * tiles + beyond // tile_size)[beyond >= 0])
    one, other = links // tiles, links % tiles
    parts = ranks * int(np.clip(len(mesh.cells) // (ranks * PART_CELLS), 1, MOST_PARTS))
    part = np.arange(tiles)
    if parts < tiles:
        offsets = np.searchsorted(one, np.arange(tiles + 1)).astype(np.int32)
        tile_graph = cpp.graph.AdjacencyList_int64(other, offsets)
        part = np.array(graph.partitioner()(MPI.COMM_SELF, parts, tile_graph, False).array)
    start = part[np.argmax(mesh.region == mesh.region[mesh.region != DECK].min()) // tile_size]
    return _turns(part[one], part[other], int(start), int(part.max()) + 1)[part] % ranks


def _turns(one: Ints, other: Ints, start: int, count: int) -> Ints:
    """Each part's place in a breadth-first walk from `start` over the links (one, other)."""
    links: list[list[int]] = [[] for _ in range(count)]
    for a, b in np.unique(np.c_[one, other], axis=0).tolist():
        links[a].append(b)
    turns = np.full(count, -1)
    turns[start], walk = 0, [start]
    for part in walk:
        for following in links[part]:
            if turns[following] < 0:
                turns[following] = len(walk)
                walk.append(following)
    return turns
