"""Exchanges with neighbouring ranks, and with the root for files."""

from functools import cache
from typing import Any

import numpy as np
from mpi4py import MPI
from numpy.typing import NDArray

from footbridge.arrays import Floats, Ints
from footbridge.kernels.packing import add_pairs, copy_words, pack_nonzero
from footbridge.parallel.communicator import Communicator
from footbridge.parallel.subdomain import Subdomain

TAG = 7291  # keeps our messages apart from those of a user's script


@cache
def _row_type(dtype: np.dtype[Any], width: int) -> MPI.Datatype:
    element = MPI.Datatype.fromcode(dtype.char)
    return element if width == 1 else element.Create_contiguous(width).Commit()


def _rows(values: NDArray[Any]) -> MPI.Datatype:
    return _row_type(values.dtype, int(np.prod(values.shape[1:])) if values.ndim > 1 else 1)


class Halo:
    """Ties entries of a rank's array to their owners' entries.

    A PETSc star forest would do, but it sends every entry of a sum, and nine in ten are zero.
    """

    def __init__(self, mpi: Communicator, ghosts: Ints, ranks: Ints, places: Ints):
        """Entry `ghosts[i]` here is a copy of entry `places[i]` on rank `ranks[i]`."""
        self.size, self._mpi, self._comm = len(ghosts), mpi, mpi.comm
        wanted = mpi.comm.alltoall([places[ranks == rank] for rank in range(mpi.size)])
        self._borrowed = {r: ghosts[ranks == r].astype(np.uint32) for r in set(ranks.tolist())}
        self._lent = {r: own.astype(np.uint32) for r, own in enumerate(wanted) if len(own)}
        self._pairs = [
            {rank: np.empty((len(entries), 2)) for rank, entries in side.items()}
            for side in (self._borrowed, self._lent)
        ]
        self._routes: dict[int, list[list[tuple[int, Ints, Ints]]]] = {}

    @classmethod
    def of_cells(
        cls, mpi: Communicator, subdomain: Subdomain, ghosts: Ints | None = None
    ) -> "Halo":
        """These cells of the halo; by default the near ones."""
        if ghosts is None:
            ghosts = np.arange(subdomain.owned, subdomain.near)
        ranks, tiles = subdomain.home[subdomain.tile[ghosts]].T
        places = tiles * subdomain.tile_size + subdomain.index[ghosts] % subdomain.tile_size
        return cls(mpi, ghosts, ranks, places)

    @classmethod
    def of_clusters(cls, mpi: Communicator, subdomain: Subdomain, sources: Ints) -> "Halo":
        """Those of the cluster nodes `sources` that other ranks own."""
        nodes = 2 * subdomain.tile_size
        owned = -(-subdomain.owned // subdomain.tile_size) * nodes
        used = np.zeros(len(subdomain.home) * nodes, bool)
        used[sources] = True
        ghosts = owned + np.flatnonzero(used[owned:])
        ranks, tiles = subdomain.home[ghosts // nodes].T
        return cls(mpi, ghosts, ranks, tiles * nodes + ghosts % nodes)

    def of_ring(self, subdomain: Subdomain) -> tuple["Halo", Ints]:
        """The halo of only those cells that touch an owned one, and those cells. Collective."""
        owned, vertices = subdomain.owned, subdomain.vertices
        ring = owned + np.flatnonzero(
            np.isin(vertices[owned : subdomain.near], vertices[:owned]).any(axis=1)
        )
        return Halo.of_cells(self._mpi, subdomain, ring), ring

    def update(self, values: NDArray[Any]) -> None:
        """Copy the owners' rows of `values` into the ghosts'."""
        if not (self._lent or self._borrowed):
            return
        words = values.reshape(-1).view(np.uint32)
        outgoing, incoming = self._route(len(words) // len(values))
        requests = [self._comm.Irecv(parcel, rank, TAG) for rank, _, parcel in incoming]
        for rank, places, parcel in outgoing:
            copy_words(words, places, parcel, False)
            requests.append(self._comm.Isend(parcel, rank, TAG))
        MPI.Request.Waitall(requests)
        for _, places, parcel in incoming:
            copy_words(parcel, places, words, True)

    def collect(self, values: Floats) -> None:
        """Add the ghosts' `values` to the owners'."""
        if not (self._lent or self._borrowed):
            return
        (outgoing, incoming), status, requests = self._pairs, MPI.Status(), []
        for rank, parcel in outgoing.items():
            count = pack_nonzero(values, self._borrowed[rank], parcel)
            requests.append(self._comm.Isend([parcel, 2 * count, MPI.DOUBLE], rank, TAG))
        for rank, parcel in incoming.items():
            self._comm.Recv(parcel, rank, TAG, status)
            add_pairs(parcel, status.Get_count(MPI.DOUBLE) // 2, self._lent[rank], values)
        MPI.Request.Waitall(requests)

    def _route(self, width: int) -> list[list[tuple[int, Ints, Ints]]]:
        """For rows of `width` words, out and in: each rank, its words' places, and a buffer."""

        def leg(rank: int, rows: Ints) -> tuple[int, Ints, Ints]:
            places = (width * rows[:, None] + np.arange(width)).astype(np.uint32).ravel()
            return rank, places, np.empty_like(places)

        if width not in self._routes:
            sides = (self._lent, self._borrowed)
            self._routes[width] = [[leg(*item) for item in side.items()] for side in sides]
        return self._routes[width]


class Gatherer:
    """Moves cell values between the ranks and one array on the root, in the whole mesh's order."""

    def __init__(self, mpi: Communicator, subdomain: Subdomain):
        self._mpi, self._owned = mpi, subdomain.owned
        self._counts = mpi.comm.allgather(subdomain.owned)
        self._order = self._stacked(subdomain.index[: subdomain.owned].astype(np.int32))
        self._places = np.empty_like(self._order)  # of each cell in the ranks' stacked rows
        self._places[self._order] = np.arange(len(self._order))

    def gather(self, values: NDArray[Any]) -> NDArray[Any]:
        """The owned rows of all ranks; empty except on the root."""
        return self._stacked(values[: self._owned]).take(self._places, axis=0)

    def scatter(self, whole: NDArray[Any] | None, mine: NDArray[Any]) -> None:
        """Fill the owned rows of `mine` from the root's `whole`."""
        unit = _rows(mine)
        sent = (
            None if whole is None else [whole[self._order].astype(mine.dtype), self._counts, unit]
        )
        self._mpi.comm.Scatterv(sent, [mine, self._owned, unit])

    def _stacked(self, values: NDArray[Any]) -> NDArray[Any]:
        if self._mpi.size == 1:
            return values
        root, unit = self._mpi.is_root, _rows(values)
        stacked = np.empty((sum(self._counts) * root, *values.shape[1:]), values.dtype)
        sent = [np.ascontiguousarray(values), self._owned, unit]
        self._mpi.comm.Gatherv(sent, [stacked, self._counts, unit] if root else None)
        return stacked
