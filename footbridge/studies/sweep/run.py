"""`footbridge.sweep`."""

import os
import shutil
import tempfile
import time
import warnings
import weakref
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from footbridge.errors import InputError
from footbridge.progress import ProgressBar
from footbridge.studies import outputs
from footbridge.studies.sweep.grid import Case, Grid
from footbridge.studies.sweep.journal import JOURNAL, Journal
from footbridge.studies.sweep.result import CONTOURS, LINES, SIDE_BY_SIDE, Sweep
from footbridge.studies.workers.jobs import Job, JobResult, Pool
from footbridge.studies.workers.pools import run_on_pool

TABLE = "sweep.csv"
OWN_FILES = (TABLE, JOURNAL, LINES, CONTOURS, SIDE_BY_SIDE)
TABLE_PAUSE = 2.0  # s: the table is written again no sooner than this


def sweep(
    scenario: Any = None,
    vary: Mapping[str, Iterable[Any]] | None = None,
    output: str | os.PathLike[str] | None = None,
    *,
    changes: Mapping[str, Any] | None = None,
    keep: bool = False,
    resume: bool = False,
    force: bool = False,
    jobs: int | None = None,
    progress: bool = True,
    comm: Any = None,
) -> Sweep:
    """Run every combination of some keys' values. Under mpiexec, call it on every rank.

    Args:
        scenario: As for `simulate`, or a list of scenarios to compare.
        vary: The values of each key, as in `{"crowd.size": [500, 1000]}`; None is the default.
        output: The folder for the table and the charts. Without one, nothing outlasts the `Sweep`.
        changes: Keys to replace in every case.
        keep: Write every case's result directory, not only those set side by side.
        resume: Run only the cases that `output` does not hold yet.
        force: Overwrite an earlier sweep in `output`.
        jobs: How many cases run at once; by default one for each core. Under MPI, one a rank.
        progress: Whether to show progress on standard error.
        comm: An mpi4py communicator; by default all ranks.

    Returns:
        The sweep, with a row for every case, also those that failed: see the column "status".

    Raises:
        InputError: For an unknown key, or if no case is valid, before anything runs.
        KeyboardInterrupt: After Ctrl-C or SIGTERM. Finished cases are kept in `output`.
    """
    grid = Grid(scenario, {} if vary is None else vary, changes or {})
    result, failures = run_sweep(grid, output, keep, resume, force, jobs, progress, comm)
    if failed := [row for row in result._rows if row["status"] == "failed"]:
        failures.append(f"{len(failed)} of the cases failed; the first: {failed[0]['message']}")
    for failure in failures:
        warnings.warn(failure, stacklevel=2)
    return result


def run_sweep(
    grid: Grid,
    output: str | os.PathLike[str] | None,
    keep: bool,
    resume: bool,
    force: bool,
    jobs: int | None,
    progress: bool = True,
    comm: Any = None,
) -> tuple[Sweep, list[str]]:
    """The sweep, and a line for each chart that failed."""
    if force and resume:
        raise InputError("--resume continues a sweep and --force starts it again. Give one.")

    def study(pool: Pool) -> tuple[Sweep, list[str]]:
        folder = Path(tempfile.mkdtemp(prefix="footbridge-") if output is None else output)
        result = Sweep(grid.axes, folder := folder.expanduser())
        if output is None:
            weakref.finalize(result, shutil.rmtree, folder, ignore_errors=True)
        journal = Journal(folder)
        cure = "continue them with --resume, or overwrite them with --force."
        continued = resume and (folder / JOURNAL).exists()
        with (
            outputs.claimed(folder, OWN_FILES, force or continued, cure),
            ProgressBar(progress) as progress_bar,
        ):
            if continued:
                journal.resume(grid)
            elif force:
                journal.clear()
            (folder / JOURNAL).touch()
            for name in (LINES, CONTOURS, SIDE_BY_SIDE):
                (folder / name).unlink(missing_ok=True)
            compared = grid.compared()
            _run_cases(grid, grid.cases if keep else compared, pool, journal, folder, progress_bar)
            result._rows = [journal.row(case) for case in grid.cases]
            result._compared = [case.number for case in compared]
            if output is None:
                return result, []
            progress_bar.stage("Drawing the charts")
            return result, outputs.draw_all(folder, result._charts())

    return run_on_pool(study, jobs, comm)


def _run_cases(
    grid: Grid,
    kept: list[Case],
    pool: Pool,
    journal: Journal,
    folder: Path,
    progress_bar: ProgressBar,
) -> None:
    directories = {case.fingerprint: journal.directory(case).absolute() for case in kept}
    distinct = {case.fingerprint: case for case in grid.in_running_order()}
    cases = [case for key, case in distinct.items() if not journal.has(case, key in directories)]
    jobs = [Job(c.scenario, directories.get(c.fingerprint)) for c in cases if c.scenario]
    finished, written = 0, 0.0

    def write_table() -> None:
        nonlocal written
        outputs.write_rows(folder / TABLE, [journal.row(case) for case in grid.cases])
        written = time.monotonic()

    def done(index: int, answer: JobResult) -> None:
        nonlocal finished
        finished += 1
        case = cases[index]
        journal.add(case, answer, jobs[index].folder)
        status = journal.row(case)["status"].replace("_", " ")
        progress_bar.show(
            finished / len(jobs), f"{finished} of {len(jobs)}: {case.label}: {status}"
        )
        if time.monotonic() - written > TABLE_PAUSE:
            write_table()

    write_table()
    earlier = len(distinct) - len(jobs)
    progress_bar.stage(
        f"Cases to run: {len(jobs)}" + f" ({earlier} already finished)" * bool(earlier)
    )
    try:
        pool.run(jobs, done)
    finally:
        write_table()
