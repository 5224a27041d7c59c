"""One rank's cells and halo, as plain arrays."""

from dataclasses import dataclass

import numpy as np
import shapely

from footbridge.arrays import Flags, Floats, Ints
from footbridge.kernels.cells import WALL, Cells, measure
from footbridge.meshing.tagged import TaggedMesh
from footbridge.parallel.communicator import Communicator


@dataclass(frozen=True)
class Subdomain:
    """Whole tiles of cells: the rank's own, then the near halo, then the rest of the halo.

    The near halo is where its people can land in one step; the whole halo is what they can see.
    """

    cells: Cells
    owned: int
    near: int  # owned cells and near halo
    index: Ints  # each cell's number in the whole mesh
    vertices: Ints  # each corner's number in the whole mesh
    region: Ints
    tags: Ints
    at_corner: Flags
    tile_size: int
    tile: Ints  # each cell's tile, numbered from 0 on this rank
    home: Ints  # (tiles, 2) each tile's rank, and its number there


def scatter_subdomains(
    mpi: Communicator,
    mesh: TaggedMesh | None,
    owner: Ints,
    tile_size: int,
    stride: float,
    sight: float,
) -> Subdomain:
    """Send each rank its subdomain. Only the root has `mesh` and `owner`, the rank of each tile."""
    if mesh is None:
        subdomain: Subdomain = mpi.comm.recv(source=0)
        return subdomain
    near, seen = (
        tiles_within(mesh, tile_size, reach, owner) for reach in (stride, max(stride, sight))
    )
    position = np.empty_like(owner)
    for rank in range(mpi.size):
        position[owner == rank] = np.arange(np.count_nonzero(owner == rank))
    for rank in reversed(range(mpi.size)):
        close = np.unique(near[1, near[0] == rank])
        far = np.setdiff1d(seen[1, seen[0] == rank], close)
        groups = [np.flatnonzero(owner == rank), close, far]
        subdomain = _cut(mesh, tile_size, groups, np.c_[owner, position])
        if rank:
            mpi.comm.send(subdomain, dest=rank)
    return subdomain


def tiles_within(mesh: TaggedMesh, tile_size: int, reach: float, owner: Ints) -> Ints:
    """Pairs of a rank and another's tile within `reach` of one of its own, as two rows."""
    if not owner.any():
        return np.empty((2, 0), np.int64)
    corners: Floats = mesh.points[mesh.cells.ravel()]
    starts = np.arange(len(owner)) * tile_size * mesh.cells.shape[1]
    low, high = np.minimum.reduceat(corners, starts), np.maximum.reduceat(corners, starts)
    boxes = shapely.box(*low.T, *high.T)
    one, other = shapely.STRtree(boxes).query(boxes, "dwithin", reach)
    return np.stack([owner[one], other])[:, owner[one] != owner[other]]


def _cut(mesh: TaggedMesh, tile_size: int, groups: list[Ints], home: Ints) -> Subdomain:
    tiles = np.concatenate(groups)
    index = (tiles[:, None] * tile_size + np.arange(tile_size)).ravel()
    exists = index < len(mesh.cells)
    tile = np.repeat(np.arange(len(tiles), dtype=np.int32), tile_size)[exists]
    index = index[exists]
    # The spare last entry maps "no neighbour" to a wall, like a neighbour beyond the halo.
    local = np.full(len(mesh.cells) + 1, WALL, np.int32)
    local[index] = np.arange(len(index))
    corners = mesh.points[mesh.cells[index]]
    return Subdomain(
        cells=Cells(corners, local[mesh.across[index]], *measure(corners)),
        owned=int(np.searchsorted(tile, len(groups[0]))),
        near=int(np.searchsorted(tile, len(groups[0]) + len(groups[1]))),
        index=index,
        vertices=mesh.cells[index],
        region=mesh.region[index],
        tags=mesh.tags[index],
        at_corner=mesh.at_corner[index],
        tile_size=tile_size,
        tile=tile,
        home=home[tiles],
    )
