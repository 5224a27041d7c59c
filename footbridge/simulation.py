"""`footbridge.simulate`."""

import os
import shutil
import signal
import tempfile
import warnings
import weakref
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from footbridge.fem import require_dolfinx
from footbridge.parallel.launcher import one_thread_each
from footbridge.progress import ProgressBar
from footbridge.report.publishing import publish
from footbridge.result import Result, load
from footbridge.results import layout
from footbridge.results.folder import check_folder
from footbridge.scenario import Scenario

if TYPE_CHECKING:
    from footbridge.parallel.communicator import Communicator


def simulate(
    scenario: Any = None,
    output: str | os.PathLike[str] | None = None,
    *,
    changes: Mapping[str, Any] | None = None,
    report: bool = True,
    resume: bool = False,
    force: bool = False,
    refine: bool = False,
    progress: bool = True,
    comm: Any = None,
) -> Result:
    """Simulate a crowd event. Under mpiexec, call it on every rank.

    Args:
        scenario: A TOML file, a bundled name, a dict of tables or a `Scenario`; by default the
            reference event.
        output: The result directory. Without one, the results last as long as the `Result`.
        changes: Keys to replace, as in `{"crowd.size": 500}`.
        report: Whether to write the pictures and report.html into `output`.
        resume: Continue the run in `output` from its checkpoint.
        force: Overwrite earlier results in `output`.
        refine: Repeat the event on two finer meshes, for each figure's error in
            `summary["refinement"]`.
        progress: Whether to show progress on standard error.
        comm: An mpi4py communicator; by default all ranks.

    Returns:
        The result, also of an event that did not clear: see `summary["completed"]`.

    Raises:
        InputError: For bad input, on every rank alike.
        KeyboardInterrupt: After Ctrl-C, once the checkpoint is written.
    """
    scenario = Scenario.read(scenario, dict(changes or {}))
    result, stop, failures = run_scenario(
        scenario,
        output,
        report=report,
        resume=resume,
        force=force,
        refine=refine,
        progress=progress,
        comm=comm,
    )
    for failure in failures:
        warnings.warn(failure, stacklevel=2)
    if stop:
        signal.raise_signal(stop)
    return result


def run_scenario(
    scenario: Scenario,
    output: str | os.PathLike[str] | None,
    *,
    report: bool,
    resume: bool,
    force: bool,
    refine: bool,
    progress: bool = True,
    comm: Any = None,
) -> tuple[Result, int, list[str]]:
    """The result, the signal that interrupted it or 0, and a line for each picture that failed."""
    one_thread_each()
    require_dolfinx()
    from footbridge.runs.refinement import run_refined
    from footbridge.runs.run import run_event
    from footbridge.runs.simulator import Simulator

    simulator = Simulator(comm)
    mpi = simulator.mpi
    if output is None:
        folder = Path(mpi.on_root(lambda: tempfile.mkdtemp(prefix="footbridge-")))
    else:
        folder = Path(output).expanduser()
    try:
        mpi.on_root(lambda: check_folder(folder, scenario, force, resume))
        with ProgressBar(progress and mpi.is_root) as progress_bar:
            run = run_refined if refine else run_event
            stop = run(simulator, scenario, folder, resume=resume, progress_bar=progress_bar).signal
            del simulator
            failures = []
            if report and output is not None and not stop:
                progress_bar.stage("Drawing the pictures and the report")
                with mpi.no_one_waits():
                    failures = mpi.on_root(lambda: publish(load(folder)._assessment))
    except BaseException:
        if output is None and mpi.is_root:
            shutil.rmtree(folder, ignore_errors=True)
        raise
    return _opened(mpi, folder, output is None), stop, failures


def _opened(mpi: "Communicator", folder: Path, temporary: bool) -> Result:
    """Every rank's own handle on the root's folder.

    Other ranks link a temporary folder's files into one of their own, so that none depends on
    another's lifetime. On a machine that cannot see the folder they get all but the frames.
    """

    visible = mpi.comm.allgather((folder / layout.SUMMARY).exists())
    small = [layout.SUMMARY, layout.SCENARIO, layout.HISTORY, layout.GAUGES] * (not all(visible))
    files = mpi.on_root(
        lambda: {n: (folder / n).read_bytes() for n in small if (folder / n).exists()}
    )
    if not mpi.is_root and (temporary or not visible[mpi.rank]):
        own, temporary = Path(tempfile.mkdtemp(prefix="footbridge-")), True
        if visible[mpi.rank]:
            shutil.copytree(folder, own, copy_function=os.link, dirs_exist_ok=True)
        else:
            for name, content in files.items():
                (own / name).write_bytes(content)
        folder = own
    mpi.comm.Barrier()
    result = load(folder)
    if temporary:
        weakref.finalize(result, shutil.rmtree, folder, ignore_errors=True)
    return result
