"""Exchanges with neighbouring ranks, and with the root for files."""

from functools import cache
from typing import Any

import numpy as np
from mpi4py import MPI
from numpy.typing import NDArray
from petsc4py import PETSc

from footbridge.arrays import Floats, Ints
from footbridge.parallel.patch import Patch
from footbridge.parallel.team import Team


@cache
def _row_type(dtype: np.dtype[Any], width: int) -> MPI.Datatype:
    element = MPI.Datatype.fromcode(dtype.char)
    return element if width == 1 else element.Create_contiguous(width).Commit()


def _rows(values: NDArray[Any]) -> MPI.Datatype:
    return _row_type(values.dtype, int(np.prod(values.shape[1:])) if values.ndim > 1 else 1)


class Halo:
    """Ties entries of a rank's array to their owners' entries, as a PETSc star forest."""

    def __init__(self, team: Team, owned: int, ghosts: Ints, ranks: Ints, places: Ints):
        """Entry `ghosts[i]` here is a copy of entry `places[i]` on rank `ranks[i]`."""
        self.size = len(ghosts)
        self._forest = PETSc.SF().create(team.comm)
        remote = np.c_[ranks, places].astype(PETSc.IntType).ravel()
        self._forest.setGraph(owned, ghosts.astype(PETSc.IntType), remote)
        self._forest.setUp()

    @classmethod
    def of_cells(cls, team: Team, patch: Patch) -> "Halo":
        """The cells of the near halo."""
        ghosts = np.arange(patch.owned, patch.near)
        ranks, tiles = patch.home[patch.tile[ghosts]].T
        places = tiles * patch.tile_size + patch.index[ghosts] % patch.tile_size
        return cls(team, patch.owned, ghosts, ranks, places)

    @classmethod
    def of_clusters(cls, team: Team, patch: Patch, sources: Ints) -> "Halo":
        """Those of the cluster nodes `sources` that other ranks own."""
        nodes = 2 * patch.tile_size
        owned = -(-patch.owned // patch.tile_size) * nodes
        used = np.zeros(len(patch.home) * nodes, bool)
        used[sources] = True
        ghosts = owned + np.flatnonzero(used[owned:])
        ranks, tiles = patch.home[ghosts // nodes].T
        return cls(team, owned, ghosts, ranks, tiles * nodes + ghosts % nodes)

    def update(self, values: NDArray[Any]) -> None:
        """Copy the owners' rows of `values` into the ghosts'."""
        unit = _rows(values)
        self._forest.bcastBegin(unit, values, values, MPI.REPLACE)
        self._forest.bcastEnd(unit, values, values, MPI.REPLACE)

    def collect(self, values: Floats) -> None:
        """Add the ghosts' `values` to the owners'."""
        self._forest.reduceBegin(MPI.DOUBLE, values, values, MPI.SUM)
        self._forest.reduceEnd(MPI.DOUBLE, values, values, MPI.SUM)


class Gatherer:
    """Moves cell values between the ranks and one array on the root, in the whole mesh's order."""

    def __init__(self, team: Team, patch: Patch):
        self._team, self._owned = team, patch.owned
        self._counts = team.comm.allgather(patch.owned)
        self._order = self._stacked(patch.index[: patch.owned].astype(np.int32))

    def gather(self, values: NDArray[Any]) -> NDArray[Any]:
        """The owned rows of all ranks; empty except on the root."""
        stacked = self._stacked(values[: self._owned])
        whole = np.empty_like(stacked)
        whole[self._order] = stacked
        return whole

    def scatter(self, whole: NDArray[Any] | None, mine: NDArray[Any]) -> None:
        """Fill the owned rows of `mine` from the root's `whole`."""
        unit = _rows(mine)
        sent = (
            None if whole is None else [whole[self._order].astype(mine.dtype), self._counts, unit]
        )
        self._team.comm.Scatterv(sent, [mine, self._owned, unit])

    def _stacked(self, values: NDArray[Any]) -> NDArray[Any]:
        root, unit = self._team.is_root, _rows(values)
        stacked = np.empty((sum(self._counts) * root, *values.shape[1:]), values.dtype)
        sent = [np.ascontiguousarray(values), self._owned, unit]
        self._team.comm.Gatherv(sent, [stacked, self._counts, unit] if root else None)
        return stacked
