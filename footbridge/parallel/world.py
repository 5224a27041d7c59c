"""Which ranks a run or a study uses."""

from mpi4py import MPI

from footbridge.parallel.launcher import require_joined


def chosen_ranks(comm: MPI.Intracomm | None) -> MPI.Intracomm:
    """The caller's own communicator, or else all the tasks that the launcher started."""
    if comm is not None and comm != MPI.COMM_WORLD:
        return comm
    require_joined(MPI.COMM_WORLD.size)
    return MPI.COMM_WORLD
