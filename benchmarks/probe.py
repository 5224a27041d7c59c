"""Runs one event in a fresh process, and reports its time, memory and messages."""

import json
import resource
import shutil
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

UNSTRUCTURED = {"numerics.mesh": "unstructured", "numerics.scheme": "constant"}


def probe(
    changes: dict[str, Any], ranks: int = 1, repeats: int = 1, twins: bool = False
) -> dict[str, Any]:
    """The summary of the straight deck with `changes`; of the fastest, if repeated.

    Ranks that are `twins` each run the whole event, and only wait for each other once a step.
    """
    beside = shutil.which("mpiexec", path=Path(sys.executable).parent)
    launcher = [beside or "mpiexec", "-n", str(ranks)] if ranks > 1 else []
    command = [*launcher, sys.executable, __file__, json.dumps([changes, twins])]
    runs = [json.loads(subprocess.check_output(command)) for _ in range(repeats)]
    return min(runs, key=lambda run: run["timings"]["stepping"])


def per_cell_step(run: dict[str, Any], seconds: float | None = None) -> float:
    """Nanoseconds per cell and step; by default those of the stepping."""
    return 1e9 * (seconds or run["timings"]["stepping"]) / (run["cells"] * run["steps"])


def _main(changes: dict[str, Any], twins: bool) -> None:
    from footbridge.fem import require_dolfinx
    from footbridge.parallel.launcher import one_thread_each

    one_thread_each()
    require_dolfinx()
    from mpi4py import MPI

    from footbridge import Scenario
    from footbridge.model.event import Event
    from footbridge.model.perception import SectorIntegrals
    from footbridge.runs.run import run_event
    from footbridge.runs.simulator import Simulator

    seconds = [0.0]

    def timed(method: Any) -> Any:
        def call(*arguments: Any) -> Any:
            started = time.perf_counter()
            result = method(*arguments)
            seconds[0] += time.perf_counter() - started
            return result

        return call

    def in_step(event: Event, choose: Any = Event.choose_velocities) -> Any:
        MPI.COMM_WORLD.Barrier()
        return choose(event)

    simulator = Simulator(MPI.COMM_SELF if twins else None)
    if twins:
        Event.choose_velocities = in_step
    # A tiny event loads the libraries and kernels, which are then not charged to the cells.
    tiny = {"deck.length": 1, "crowd.size": 1, "numerics.cell_size": 0.5, "numerics.max_time": 1}
    run_event(simulator, Scenario.read("straight", changes | tiny))
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    SectorIntegrals.__init__, SectorIntegrals.read = (
        timed(SectorIntegrals.__init__),
        timed(SectorIntegrals.read),
    )
    scenario = Scenario.read("straight", changes)
    summary = run_event(simulator, scenario).summary
    memory = 1024 * (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before)
    setup = simulator.set_up(scenario)
    halos = [setup.operators.domain.halo.size, setup.routes["crowd"].perception.halo.size]
    *halos, memory = simulator.mpi.max([*halos, memory]).tolist()
    if MPI.COMM_WORLD.rank == 0:
        extra = {"memory": memory, "sensing": seconds[0], "halo_cells": halos[0]}
        print(json.dumps(summary | extra | {"halo_clusters": halos[1]}))


if __name__ == "__main__":
    _main(*json.loads(sys.argv[1]))
