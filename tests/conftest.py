"""Ways to run the package that many tests share."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from footbridge import Scenario
from footbridge.fem import require_dolfinx
from footbridge.parallel.launcher import one_thread_each

one_thread_each()
# Once MPI has started here, its variables must not reach the processes that tests start.
ENVIRONMENT = dict(os.environ)


@pytest.fixture(scope="session")
def simulator():
    require_dolfinx()
    from footbridge.runs.simulator import Simulator

    return Simulator()


@pytest.fixture(scope="session")
def set_up(simulator):
    """`set_up(deck={...}, crowd={...})` meshes and solves."""
    return lambda **tables: simulator.set_up(Scenario.read(tables))


@pytest.fixture(scope="session")
def event(simulator):
    """`event(deck={...}, crowd={...})` runs an event without writing files."""
    from footbridge.runs.run import run_event

    return lambda **tables: run_event(simulator, Scenario.read(tables))


@pytest.fixture(scope="session")
def extremes(set_up):
    """Runs an event, and gives its least and greatest cell density and worst mass error."""
    from footbridge.model.event import Observer
    from footbridge.observers.termination import Termination

    class Extremes(Observer):
        least = greatest = mass_error = 0.0

        def observe(self, event):
            density = event.mass / event.domain.subdomain.cells.area
            self.least = min(self.least, density.min())
            self.greatest = max(self.greatest, density.sum(axis=0).max())
            for crowd in event.streams:
                found = crowd.mass.sum() + crowd.waiting + crowd.left - crowd.arrived
                self.mass_error = max(self.mass_error, abs(found - crowd.initial) / crowd.size)
            self.status, self.time = event.status, event.time

    def run(**tables):
        setup, seen = set_up(**tables), Extremes()
        event = setup.event()
        event.run([Termination(event, setup.operators.stations), seen])
        return seen

    return run


@pytest.fixture(scope="session")
def python():
    """`python(*arguments, ranks=1)` runs Python to its end; with `wait=False` it only starts it."""

    def run(*arguments, ranks=1, wait=True, env=None, **options):
        mpiexec = shutil.which("mpiexec", path=Path(sys.executable).parent) or "mpiexec"
        launcher = [mpiexec, "-n", str(ranks)] if ranks > 1 else []
        command = [*launcher, sys.executable, *map(str, arguments)]
        options |= {"text": True, "env": ENVIRONMENT | (env or {}), "stdin": subprocess.DEVNULL}
        if wait:
            return subprocess.run(command, capture_output=True, timeout=300, **options)
        return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **options)

    return run


@pytest.fixture(scope="session")
def footbridge_cli(python):
    """The command line, with the options of `python`."""
    return lambda *arguments, **options: python("-m", "footbridge", *arguments, **options)
