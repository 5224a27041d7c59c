"""Small events, and ways to run studies on them."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from footbridge import Scenario
from footbridge.studies.workers.jobs import Job, Runner

SMALL = "[deck]\nlength = 20\n[crowd]\nsize = 200\n[numerics]\ncell_size = 0.5\n"


@pytest.fixture
def small(tmp_path):
    """A scenario file whose event takes a few hundredths of a second."""
    (path := tmp_path / "small.toml").write_text(SMALL)
    return path


@pytest.fixture(scope="session")
def runner():
    return Runner()


@pytest.fixture
def alone(runner, small):
    """The answer of one run of the small scenario, with some keys changed."""
    return lambda changes, columns=(): runner.answer(
        Job(Scenario.read(small, changes), None, columns)
    )


@pytest.fixture
def here(runner, monkeypatch):
    """Studies run their jobs in this process, which saves starting workers. Lists the jobs."""
    made = []

    class Here:
        def __init__(self, size):
            self.size = size

        def run(self, jobs, done):
            for index, job in enumerate(jobs):
                made.append(job)
                done(index, runner.answer(job))

        def close(self):
            pass

    monkeypatch.setattr("footbridge.studies.workers.core_pool.CorePool", Here)
    return made


@pytest.fixture
def start(tmp_path):
    """Starts Python in the test's folder, on `ranks` ranks if given."""
    started = []

    def launch(*arguments, ranks=0):
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        launcher = [shutil.which("mpiexec", path=path), "-n", str(ranks)] if ranks else []
        started.append(
            subprocess.Popen(
                [*launcher, sys.executable, *map(str, arguments)],
                cwd=tmp_path,
                env=os.environ | {"PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe"},
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                text=True,
            )
        )
        return started[-1]

    yield launch
    for process in started:
        with process:
            process.kill()
