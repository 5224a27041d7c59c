"""`footbridge.sweep`."""

import warnings
from collections.abc import Iterable, Mapping
from typing import Any

from footbridge.studies.sweep.folder import Output, require_one_of, study_folder
from footbridge.studies.sweep.grid import Grid
from footbridge.studies.sweep.journal import Journal
from footbridge.studies.sweep.result import Sweep
from footbridge.studies.workers.jobs import Pool
from footbridge.studies.workers.pools import run_on_pool


def sweep(
    scenario: Any = None,
    vary: Mapping[str, Iterable[Any]] | None = None,
    output: Output = None,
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
        output: The folder for the report and the table. Without one, nothing outlasts the `Sweep`.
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
    output: Output,
    keep: bool,
    resume: bool,
    force: bool,
    jobs: int | None,
    progress: bool = True,
    comm: Any = None,
) -> tuple[Sweep, list[str]]:
    """The sweep, and a line for each chart that failed."""
    require_one_of(resume, force)

    def check(journal: Journal) -> None:
        journal.require_among(grid.cases, grid.reader)

    def study(pool: Pool) -> tuple[Sweep, list[str]]:
        result, compared = Sweep(grid.axes), grid.compared()
        keys = {"resume": resume, "force": force, "progress": progress}
        with study_folder(output, result, pool, check=check, **keys) as folder:
            folder.run(grid.in_running_order(), grid.cases if keep else compared, grid.cases)
            result._options = [folder.journal.option(case) for case in grid.cases]
            result._compared = [case.number for case in compared]
            if output is None:
                return result, []
            folder.progress_bar.stage("Writing the report")
            return result, result._publish()

    return run_on_pool(study, jobs, comm)
