"""Which cell lies across each edge, and how the boundary hangs together."""

from dataclasses import replace

import numpy as np

from footbridge.arrays import Flags, Ints
from footbridge.decks.mesh import DECK, DeckMesh
from footbridge.kernels.cells import measure


def anticlockwise(mesh: DeckMesh) -> DeckMesh:
    """The same mesh, with every cell anticlockwise and the deck to the left of each end's edges."""
    backwards = measure(mesh.points[mesh.cells])[0] < 0
    cells = np.where(backwards[:, None], mesh.cells[:, ::-1], mesh.cells)
    edges = cell_edges(cells[mesh.region == DECK]).reshape(-1, 2)
    return replace(mesh, cells=cells, ends=tuple(edges[among(edges, end)] for end in mesh.ends))


def cell_edges(cells: Ints) -> Ints:
    """The two points of each edge, (cells, sides, 2)."""
    return np.stack([cells, np.roll(cells, -1, axis=1)], axis=2)


def edge_keys(edges: Ints) -> Ints:
    """One number for each edge, the same in both directions."""
    one, other = edges[..., 0], edges[..., 1]
    return (np.minimum(one, other).astype(np.int64) << 32) | np.maximum(one, other)


def among(edges: Ints, chosen: Ints) -> Flags:
    """Which of `edges` are in `chosen`."""
    keys, wanted = edge_keys(edges), np.sort(edge_keys(chosen))
    return wanted[np.searchsorted(wanted, keys).clip(max=len(wanted) - 1)] == keys


def neighbours(cells: Ints) -> Ints:
    """The cell across each edge, or −1."""
    keys = edge_keys(cell_edges(cells)).ravel()
    order = np.argsort(keys)
    shared = np.flatnonzero(np.diff(keys[order]) == 0)
    across = np.full(keys.shape, -1, np.int32)
    across[order[shared]] = order[shared + 1] // cells.shape[1]
    across[order[shared + 1]] = order[shared] // cells.shape[1]
    return across.reshape(cells.shape)


def chains(edges: Ints) -> list[Ints]:
    """Join directed edges head to tail. Each chain lists its rows of `edges`, in order."""
    starts, stops = edges[:, 0].tolist(), edges[:, 1].tolist()
    row_from = {point: row for row, point in enumerate(starts)}
    reached, unused = set(stops), set(range(len(edges)))
    joined = []
    # Open chains come first, each from its start; what is left are closed loops.
    for first in sorted(unused, key=lambda row: starts[row] in reached):
        chain, row = [], first
        while row in unused:
            unused.remove(row)
            chain.append(row)
            row = row_from.get(stops[row], -1)
        if chain:
            joined.append(np.array(chain))
    return joined
