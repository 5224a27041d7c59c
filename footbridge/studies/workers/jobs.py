"""One run of a study, as it is sent to a worker and comes back."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol

from footbridge.errors import FootbridgeError, InputError, from_os_error
from footbridge.fem import require_dolfinx
from footbridge.parallel.launcher import one_thread_each
from footbridge.progress import ProgressBar
from footbridge.scenario import Scenario


@dataclass(frozen=True)
class Job:
    """An event to run on one core."""

    scenario: Scenario
    folder: Path | None = None  # for its result directory, continued if it has a checkpoint
    columns: tuple[str, ...] = ()  # of the history and the gauges, to send back


@dataclass(frozen=True)
class JobResult:
    """What a job found, or why it found nothing."""

    summary: dict[str, Any] = field(default_factory=dict)
    scenario: Scenario | None = None  # fully resolved
    columns: dict[str, Any] = field(default_factory=dict)
    error: FootbridgeError | None = None


type Listener = Callable[[int, JobResult], None]


class Pool(Protocol):
    """Workers on local cores, or on MPI ranks."""

    size: int  # how many jobs run at once

    def run(self, jobs: Sequence[Job], done: Listener) -> None:
        """Call `done` with each job's index and answer, in the order that they finish."""

    def close(self) -> None:
        """End the workers."""


class JobQueues:
    """Gives each worker a stretch of neighbouring jobs, since those share a mesh and operators."""

    def __init__(self, jobs: int, workers: int):
        edges = [-(-jobs * worker // workers) for worker in range(workers + 1)]
        self._shares = [deque(range(edges[i], edges[i + 1])) for i in range(workers)]

    def next(self, worker: int) -> int | None:
        """The worker's next job; after its own, the last of the longest share."""
        if self._shares[worker]:
            return self._shares[worker].popleft()
        longest = max(self._shares, key=len)
        return longest.pop() if longest else None


class Runner:
    """Runs jobs in this process, keeping what the next can reuse."""

    def __init__(self) -> None:
        one_thread_each()
        require_dolfinx()
        self._simulator: Any = None

    def answer(self, job: Job, progress_bar: ProgressBar | None = None) -> JobResult:
        """Run the job. Its failure is an answer too."""
        from mpi4py import MPI

        from footbridge.runs.run import run_event
        from footbridge.runs.simulator import Simulator

        self._simulator = self._simulator or Simulator(MPI.COMM_SELF)
        try:
            outcome = run_event(
                self._simulator, job.scenario, job.folder, resume=True, progress_bar=progress_bar
            )
        except InputError as error:
            return JobResult(error=error)
        except Exception as error:
            self._simulator = None  # it may be half built
            return JobResult(error=_explained(error))
        tables = outcome.history | outcome.gauges
        columns = {name: tables[name] for name in job.columns if name in tables}
        return JobResult(outcome.summary, outcome.scenario, columns)


def _explained(error: Exception) -> FootbridgeError:
    if isinstance(error, FootbridgeError):
        return error
    if isinstance(error, OSError):
        return from_os_error(error)
    if isinstance(error, MemoryError):
        return FootbridgeError("out of memory. Give fewer --jobs or a larger numerics.cell_size.")
    return FootbridgeError(f"{type(error).__name__}: {error}")
