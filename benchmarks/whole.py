"""A whole `footbridge run` against the time that JuPedSim spends stepping."""

import importlib.util
import subprocess
import sys
import tempfile
import time

from benchmarks.agents import run_jupedsim
from footbridge.decks.shapes import straight

INFLOW = 4.4  # people/s: the reference event's steady flow


def seconds(*arguments: str) -> float:
    """The shortest of five whole processes, which leaves out the one that fills the caches."""
    times = []
    for _ in range(5):
        started = time.perf_counter()
        subprocess.run(
            [sys.executable, "-m", "footbridge", *arguments], capture_output=True, check=True
        )
        times.append(time.perf_counter() - started)
    return min(times)


def measure() -> list[tuple[str, float, str]]:
    """(what, measured, target) for each figure."""
    with tempfile.TemporaryDirectory() as folder:
        ours = seconds("run", "straight", "--no-report", "--force", "-o", folder)
    rows = [
        ("`footbridge run straight --no-report`, s", ours, ""),
        ("`--help`, s", seconds("--help"), ""),
    ]
    if importlib.util.find_spec("jupedsim") is None:
        print('JuPedSim is left out. Add it with: pip install ".[benchmark]"', file=sys.stderr)
        return rows
    for dt, target in ((0.01, "≥ 15"), (0.05, "")):
        theirs = run_jupedsim(straight(100, 4), 1500, INFLOW, dt)[2]
        rows.append(
            (f"JuPedSim at Δt = {dt} s ({theirs:.1f} s) / our whole run", theirs / ours, target)
        )
    return rows
