"""Workers on MPI ranks. Each runs whole events, and the root also hands them out."""

import signal
import time
from collections.abc import Callable, Sequence

from mpi4py import MPI

from footbridge.progress import ProgressBar
from footbridge.studies.workers.jobs import Job, JobQueues, JobResult, Listener, Runner
from footbridge.studies.workers.signals import handling

NAP = 0.005  # s between looks for a message; a blocking receive would keep a core busy


class _Abandoned(BaseException):
    """Ends a job for a reason that is not the job's own failure."""


class _Lookout(ProgressBar):
    """A run consults its progress bar at every step, which lets a busy rank read its messages."""

    def __init__(self, look: Callable[[], None]):
        super().__init__(shown=False)
        self._look = look

    def due(self) -> bool:
        try:
            self._look()
        except Exception as error:
            raise _Abandoned from error
        return False


class RankPool:
    """The root's side."""

    def __init__(self, comm: MPI.Intracomm, runner: Runner):
        self._comm, self._runner, self.size = comm, runner, comm.size

    def run(self, jobs: Sequence[Job], done: Listener) -> None:
        """Call `done` with each job's index and answer, in the order that they finish."""
        comm, busy = self._comm, {}
        shares, status = JobQueues(len(jobs), comm.size), MPI.Status()

        def feed(rank: int) -> None:
            if (index := shares.next(rank)) is not None:
                comm.send(jobs[index], rank)
                busy[rank] = index

        def collect() -> None:
            while comm.iprobe(status=status):
                rank = status.source
                done(busy.pop(rank), comm.recv(source=rank))
                feed(rank)

        index = shares.next(0)
        for rank in range(1, comm.size):
            feed(rank)
        while index is not None:
            try:
                answer = self._runner.answer(jobs[index], _Lookout(collect))
            except _Abandoned as abandoned:
                raise abandoned.__cause__ or abandoned from None
            if answer.summary.get("status") == "interrupted":
                raise KeyboardInterrupt
            done(index, answer)
            index = shares.next(0)
        while busy:
            time.sleep(NAP)
            collect()

    def close(self) -> None:
        """Tell every rank to stop, and wait until it has."""
        others = range(1, self._comm.size)
        stops = [self._comm.isend(None, rank) for rank in others]
        for rank in others:
            while self._comm.recv(source=rank) is not None:
                pass
        MPI.Request.waitall(stops)


def serve(comm: MPI.Intracomm, runner: Runner) -> None:
    """On any other rank: answer jobs until the root says stop, as it does after Ctrl-C."""

    def look() -> None:
        if comm.iprobe(source=0):
            raise _Abandoned

    with handling(signal.SIG_IGN):
        while True:
            while not comm.iprobe(source=0):
                time.sleep(NAP)
            if (job := comm.recv(source=0)) is None:
                break
            try:
                answer: JobResult = runner.answer(job, _Lookout(look))
            except _Abandoned:
                continue
            comm.send(answer, 0)
        comm.send(None, 0)
