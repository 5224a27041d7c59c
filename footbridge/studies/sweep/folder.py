"""The folder of a sweep or a search, while its cases run."""

import os
import shutil
import tempfile
import time
import weakref
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from footbridge.errors import InputError
from footbridge.progress import ProgressBar
from footbridge.results.layout import REPORT
from footbridge.results.rows import write_rows
from footbridge.studies import outputs
from footbridge.studies.sweep.cases import Case
from footbridge.studies.sweep.journal import JOURNAL, Journal
from footbridge.studies.sweep.option import alike
from footbridge.studies.sweep.result import CONTOURS, LINES, SIDE_BY_SIDE, Sweep
from footbridge.studies.workers.jobs import Job, JobResult, Pool

TABLE, ANSWER = "sweep.csv", "answer.toml"
DERIVED = (LINES, CONTOURS, SIDE_BY_SIDE, REPORT)
OWN_FILES = (TABLE, JOURNAL, ANSWER, *DERIVED)
MOST_NAMED = 2  # cases in a line of progress
TABLE_PAUSE = 2.0  # s: the table is written again no sooner than this

type Output = str | os.PathLike[str] | None


class StudyFolder:
    """Runs cases, and keeps the journal and the table up to date."""

    def __init__(self, path: Path, journal: Journal, pool: Pool, progress_bar: ProgressBar):
        self.path, self.journal, self.progress_bar, self._pool = path, journal, progress_bar, pool
        self._announced = False

    def run(self, cases: Sequence[Case], kept: Sequence[Case], listed: Sequence[Case]) -> None:
        """Run those of the `cases` that are not finished. The table has a row for each `listed`."""
        # Vibration is worked out from a run's record, so a case with modes needs its results.
        needed = [*kept, *(c for c in cases if c.scenario and c.scenario.structure.has_modes)]
        journal, stored = self.journal, {case.fingerprint: case for case in reversed(needed)}
        distinct = {c.fingerprint: stored.get(c.fingerprint, c) for c in cases if c.scenario}
        due = [case for key, case in distinct.items() if not journal.has(case, key in stored)]
        jobs = [
            Job(c.scenario, journal.directory(c).absolute() if c.fingerprint in stored else None)
            for c in due
            if c.scenario
        ]
        finished, written = 0, 0.0

        def write_table() -> None:
            nonlocal written
            write_rows(self.path / TABLE, alike([journal.option(c).row for c in listed]))
            written = time.monotonic()

        def done(index: int, answer: JobResult) -> None:
            nonlocal finished
            finished += 1
            case = due[index]
            journal.add(case, answer, jobs[index].folder)
            option = journal.option(case)
            news = f"{case.label}: {option.outcome or option.status.replace('_', ' ')}"
            self.progress_bar.show(finished / len(jobs), f"{finished} of {len(jobs)}: {news}")
            if time.monotonic() - written > TABLE_PAUSE:
                write_table()

        write_table()
        earlier, outdated = len(distinct) - len(jobs), journal.outdated
        if jobs or not self._announced:  # a search over the structure needs no further run
            self.progress_bar.stage(
                f"Cases to run: {len(jobs)}"
                + f" ({'; '.join(case.label for case in due)})" * (0 < len(due) <= MOST_NAMED)
                + f" ({earlier} already finished)" * bool(earlier)
                + f" ({outdated} again, since an earlier release ran them)" * bool(outdated)
            )
        self._announced = True
        try:
            self._pool.run(jobs, done)
            journal.share_out(listed, kept)
        finally:
            write_table()


def require_one_of(resume: bool, force: bool) -> None:
    """Refuse both."""
    if force and resume:
        raise InputError("--resume continues a study and --force starts it again. Give one.")


@contextmanager
def study_folder(
    output: Output,
    result: Sweep,
    pool: Pool,
    *,
    resume: bool,
    force: bool,
    progress: bool,
    check: Callable[[Journal], None],
) -> Iterator[StudyFolder]:
    """Hold the `result`'s folder. `check` may refuse a journal that is to be resumed."""
    path = Path(tempfile.mkdtemp(prefix="footbridge-") if output is None else output).expanduser()
    result.directory = path.absolute()
    if output is None:
        weakref.finalize(result, shutil.rmtree, path, ignore_errors=True)
    journal, continued = Journal(path), resume and (path / JOURNAL).exists()
    cure = "continue them with --resume, or overwrite them with --force."
    with outputs.claimed(path, OWN_FILES, force or continued, cure), ProgressBar(progress) as bar:
        if continued:
            journal.read()
            check(journal)
        elif force:
            journal.clear()
        (path / JOURNAL).touch()
        for name in (*DERIVED, ANSWER):
            (path / name).unlink(missing_ok=True)
        yield StudyFolder(path, journal, pool, bar)
