"""The ranks of one run, and how they fail together."""

import sys
import time
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, SupportsFloat, cast

import numpy as np
from mpi4py import MPI
from numpy.typing import ArrayLike

from footbridge.arrays import Floats
from footbridge.errors import FootbridgeError, from_os_error


class Communicator:
    """A communicator. All methods are collective."""

    def __init__(self, comm: MPI.Intracomm):
        self.comm = comm
        self.rank, self.size = comm.rank, comm.size
        self.is_root = comm.rank == 0

    def sum(self, values: ArrayLike) -> Floats:
        """The element-wise sum over ranks."""
        return self._reduce(values, MPI.SUM)

    def sums(self, rows: Sequence[Sequence[float]]) -> Sequence[Sequence[float]]:
        """Like `sum`, for a few plain numbers in every step."""
        return rows if self.size == 1 else self.sum(rows).tolist()

    def max(self, values: ArrayLike) -> Floats:
        """The element-wise maximum over ranks."""
        return self._reduce(values, MPI.MAX)

    def largest(self, value: SupportsFloat) -> float:
        """Like `max`, for one number."""
        return float(value) if self.size == 1 else self.max([float(value)]).item()

    def best[T](self, score: float, value: T) -> T:
        """The `value` of the rank with the highest `score`."""
        if self.size == 1:
            return value
        return cast(T, max(self.comm.allgather((score, value)), key=lambda pair: pair[0])[1])

    def share_beside_root(self) -> float:
        """The share of all ranks that run on the root's machine."""
        hosts = self.comm.allgather(MPI.Get_processor_name())
        return hosts.count(hosts[0]) / self.size

    def _reduce(self, values: ArrayLike, operation: MPI.Op) -> Floats:
        result = np.array(values, dtype=float, order="C")
        if self.size > 1:
            self.comm.Allreduce(MPI.IN_PLACE, result, operation)
        return result

    @contextmanager
    def together(self) -> Iterator[None]:
        """Work without communication, after which a failure of any rank is raised on all."""
        failure: FootbridgeError | None = None
        try:
            yield
        except FootbridgeError as error:
            failure = error
        except OSError as error:
            failure = from_os_error(error)
        first = int(-self.largest(-self.rank if failure else -self.size))
        if first < self.size:
            raise self.comm.bcast(failure, root=first) from None

    def on_root[T](self, work: Callable[[], T]) -> T:
        """Do `work` on rank 0, and give its result or its failure to all."""
        result = None
        with self.together():
            if self.is_root:
                result = work()
        return cast(T, self.comm.bcast(result) if self.size > 1 else result)

    @contextmanager
    def no_one_waits(self) -> Iterator[None]:
        """End all ranks if one fails on its own, since the others would wait for it for ever.

        A FootbridgeError passes: those are raised on all ranks alike.
        """
        try:
            yield
        except FootbridgeError:
            raise
        except BaseException as error:
            if self.size == 1:
                raise
            # If several ranks fail alike, the first one's abort ends the rest before they print.
            time.sleep(min(self.rank, 3))
            print(f"footbridge: rank {self.rank} failed: {_describe(error)}", file=sys.stderr)
            sys.stderr.flush()
            time.sleep(0.1)
            self.comm.Abort(1)


def _describe(error: Any) -> str:
    if isinstance(error, MemoryError):
        return "out of memory. Give a larger numerics.cell_size, or more nodes."
    place = traceback.extract_tb(error.__traceback__)[-1]
    return f"{type(error).__name__}: {error} ({place.filename}:{place.lineno})"
