"""Completes a user's own mesh: entrance regions where it has none, and finer cells on request."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from footbridge.arrays import Ints
from footbridge.decks.mesh import DECK, DeckMesh, region_before
from footbridge.kernels.cells import measure
from footbridge.meshing.gmsh_model import outward
from footbridge.meshing.topology import cell_edges, chains, edge_keys


def with_entrances(
    mesh: DeckMesh, origins: Sequence[int], *, length: float, cell_size: float
) -> DeckMesh:
    """Sweep each of the ends `origins` outwards by `length` m, unless it has an entrance region."""
    for end in origins:
        region, edges = region_before(end), mesh.ends[end]
        if region not in mesh.region:
            for chain in chains(edges):
                mesh = _swept(mesh, edges[chain], region, length, max(1, round(length / cell_size)))
    return mesh


def _swept(mesh: DeckMesh, edges: Ints, region: int, length: float, layers: int) -> DeckMesh:
    front = np.append(edges[:, 0], edges[-1, 1])
    shifts = np.linspace(0, 1, layers + 1)[1:, None, None] * outward(mesh.points[edges], length)
    points = (mesh.points[front] + shifts).reshape(-1, 2)
    grid = np.vstack([front, len(mesh.points) + np.arange(len(points)).reshape(layers, -1)])
    cells = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], 2).reshape(-1, 4)
    if mesh.cells.shape[1] == 3:
        cells = cells[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3)
    return replace(
        mesh,
        points=np.vstack([mesh.points, points]),
        cells=np.vstack([mesh.cells, cells]),
        region=np.append(mesh.region, np.full(len(cells), region, np.int8)),
    )


def too_coarse(mesh: DeckMesh, cell_size: float, sensory_radius: float) -> tuple[str, ...]:
    """A warning if a tenth of the deck has cells over half as large as people look ahead.

    `cell_size` (m) is that of the mean cell.
    """
    area = measure(mesh.points[mesh.cells[mesh.region == DECK]])[0]
    coarse = area[np.sqrt(area) > sensory_radius / 2]
    if coarse.sum() <= 0.1 * area.sum():
        return ()
    largest = np.sqrt(area.max())
    finer = min(sensory_radius / 8, cell_size / 2 ** np.ceil(np.log2(2 * largest / sensory_radius)))
    return (
        f"The file's cells are too coarse to trust: {coarse.sum() / area.sum():.0%} of the deck "
        f"has cells of up to {largest:.2g} m, and the sensory radius is {sensory_radius:g} m. "
        f"Set numerics.cell_size = {finer:.2g} to cut them finer, or mesh the deck again.",
    )


def quartered(mesh: DeckMesh) -> DeckMesh:
    """Cut every cell in four, through the middles of its edges."""
    edges = cell_edges(mesh.cells)
    keys, first, middle = np.unique(edge_keys(edges), return_index=True, return_inverse=True)
    points = np.vstack([mesh.points, mesh.points[edges.reshape(-1, 2)[first]].mean(axis=1)])
    middle = len(mesh.points) + middle.reshape(mesh.cells.shape)
    before = np.roll(middle, 1, axis=1)
    if mesh.cells.shape[1] == 3:
        cells = np.concatenate([np.stack([mesh.cells, middle, before], 2), middle[:, None]], 1)
    else:
        centre = np.broadcast_to(len(points) + np.arange(len(middle))[:, None], middle.shape)
        points = np.vstack([points, mesh.points[mesh.cells].mean(axis=1)])
        cells = np.stack([mesh.cells, middle, centre, before], axis=2)

    def halves(end: Ints) -> Ints:
        cut = len(mesh.points) + np.searchsorted(keys, edge_keys(end))
        return np.c_[end[:, 0], cut, cut, end[:, 1]].reshape(-1, 2)

    return replace(
        mesh,
        points=points,
        cells=cells.reshape(-1, mesh.cells.shape[1]),
        region=np.repeat(mesh.region, 4),
        ends=tuple(map(halves, mesh.ends)),
    )
