"""Workers on this machine's cores.

Each is a fresh interpreter. The pools of multiprocessing would fork a process that may have
started MPI, or else run the user's script again; and one dead worker breaks them all.
"""

import os
import signal
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from multiprocessing import Pipe
from multiprocessing.connection import wait

from footbridge.cache import announce_compile
from footbridge.errors import FootbridgeError
from footbridge.parallel.machine import available_memory, usable_cores
from footbridge.studies.workers import worker
from footbridge.studies.workers.jobs import Job, JobQueues, JobResult, Listener

WORKER_BYTES = 0.6e9  # the numerical libraries and a mesh of the default size
# With these, a worker's MPI would try to join the job of the process that started it.
LAUNCHER_VARIABLES = ("PMI_", "PMIX_", "OMPI_COMM_WORLD_", "HYDI_", "SLURM_STEP", "SLURM_PROCID")
PROGRAM = f"import sys; sys.path[:] = sys.argv[2:]; import {worker.__name__} as w; w.main()"


def affordable_workers() -> int:
    """How many workers the cores and the free memory allow."""
    return max(1, min(usable_cores(), int(available_memory() / WORKER_BYTES)))


class Worker:
    """A process that answers jobs. It ends by itself when this one does."""

    def __init__(self) -> None:
        self.line, far_end = Pipe()
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 (closed with the worker)
        with far_end:
            self._process = subprocess.Popen(
                [sys.executable, "-c", PROGRAM, str(far_end.fileno()), *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=self._log,
                stderr=self._log,
                pass_fds=[far_end.fileno()],
                env={k: v for k, v in os.environ.items() if not k.startswith(LAUNCHER_VARIABLES)},
                start_new_session=True,  # Ctrl-C is for the study to handle
            )

    @property
    def alive(self) -> bool:
        """Whether it can still be given a job."""
        return self._process.poll() is None

    def send(self, job: Job) -> None:
        """Start a job. If the worker has died, `receive` says so."""
        with suppress(OSError):
            self.line.send(job)

    def receive(self) -> JobResult | None:
        """The answer to the last job, or None: it has to compile code, and will answer later."""
        try:
            reply: JobResult | FootbridgeError | None = self.line.recv()
        except (EOFError, OSError):
            return JobResult(error=FootbridgeError(self._cause_of_death()))
        if isinstance(reply, FootbridgeError):  # no job can run here
            raise reply
        return reply

    def dismiss(self) -> None:
        """Ask the process to end, busy or not."""
        self.line.close()
        if self._process.stdin:
            self._process.stdin.close()

    def close(self) -> None:
        """See that it has."""
        self.dismiss()
        with self._process, self._log:
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(worker.GRACE)
            self._process.kill()

    def _cause_of_death(self) -> str:
        status = self._process.wait()
        if status == -signal.SIGKILL:
            return "the worker was killed, perhaps for lack of memory. Try fewer --jobs."
        self._log.seek(0)
        last = self._log.read().decode(errors="replace").strip().rpartition("\n")[2][:200]
        cause = signal.strsignal(-status) if status < 0 else f"exit status {status}"
        return f"the worker crashed ({cause}). {last}".strip()


class CorePool:
    """Up to `size` workers, each started when it is first needed and again if it dies."""

    def __init__(self, size: int):
        self.size = size
        self._workers: dict[int, Worker] = {}

    def run(self, jobs: Sequence[Job], done: Listener) -> None:
        """Call `done` with each job's index and answer, in the order that they finish."""
        if not jobs:
            return
        size = min(self.size, len(jobs))
        shares, busy = JobQueues(len(jobs), size), {}

        def feed(slot: int) -> None:
            if (index := shares.next(slot)) is not None:
                self._worker(slot).send(jobs[index])
                busy[self._workers[slot].line] = slot, index

        for slot in range(size):
            feed(slot)
        while busy:
            ready = wait(list(busy))
            for line in [line for line in busy if line in ready]:
                slot, index = busy[line]
                if (answer := self._workers[slot].receive()) is None:
                    announce_compile()
                    continue
                del busy[line]
                done(index, answer)
                feed(slot)

    def close(self) -> None:
        """End all workers, side by side."""
        for each in self._workers.values():
            each.dismiss()
        while self._workers:
            self._workers.popitem()[1].close()

    def _worker(self, slot: int) -> Worker:
        if slot in self._workers and not self._workers[slot].alive:
            self._workers.pop(slot).close()
        if slot not in self._workers:
            self._workers[slot] = Worker()
        return self._workers[slot]
