"""Runs a study on local cores, or on the ranks that it was started on."""

import signal
from collections.abc import Callable
from contextlib import closing
from typing import Any, cast

from footbridge.errors import FootbridgeError, InputError, from_os_error
from footbridge.parallel.launcher import was_launched
from footbridge.studies.workers import core_pool
from footbridge.studies.workers.jobs import Pool, Runner
from footbridge.studies.workers.signals import handling


def run_on_pool[T](study: Callable[[Pool], T], jobs: int | None, comm: Any) -> T:
    """Call `study` once, on the first rank, and give its result or its failure to all.

    SIGTERM raises KeyboardInterrupt, as Ctrl-C does.
    """
    if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
        raise InputError(f"{jobs!r} is impossible. Give a whole number of at least 1.", "jobs")

    def lead(pool: Pool) -> T:
        try:
            with closing(pool), handling(signal.default_int_handler):
                return study(pool)
        except OSError as error:
            raise from_os_error(error) from None

    if comm is None and was_launched():
        Runner()  # says how to get MPI if it is missing
    if comm is not None or was_launched():
        from footbridge.parallel.world import chosen_ranks

        comm = chosen_ranks(comm)
    if comm is not None and comm.size > 1:
        return _on_ranks(lead, comm)
    return lead(core_pool.CorePool(jobs or core_pool.affordable_workers()))


def _on_ranks[T](lead: Callable[[Pool], T], world: Any) -> T:
    from footbridge.parallel.communicator import Communicator
    from footbridge.studies.workers.rank_pool import RankPool, serve

    runner, comm = Runner(), world.Dup()  # our messages must not meet the user's
    result: T | BaseException | None = None
    with Communicator(comm).no_one_waits():
        if comm.rank:
            serve(comm, runner)
        else:
            try:
                result = lead(RankPool(comm, runner))
            except (FootbridgeError, KeyboardInterrupt) as error:
                result = error
        shared = comm.bcast(result)
    if comm.rank:
        result = shared
    comm.Free()
    if isinstance(result, BaseException):
        raise result
    return cast(T, result)
