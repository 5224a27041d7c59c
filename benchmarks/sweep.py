"""The paper's chart of 5 x 6 cases, against one whole run."""

import os
import statistics
import subprocess
import sys
import tempfile
import time

CHART = (
    *("sweep", "straight", "--jobs", "2"),
    *("--vary", "behaviour.repulsion_star=2.5e-4:12.5e-4:2.5e-4"),
    *("--vary", "behaviour.wall_angle=0:5:1"),
)


def measure() -> list[tuple[str, float, str]]:
    """(what, measured ratio, target). Whole processes, with warm caches, pictures included."""
    if (os.cpu_count() or 1) < 2:
        return []
    _seconds("run", "straight")
    whole, bare = (
        statistics.median(_seconds("run", "straight", *options) for _ in range(3))
        for options in ((), ("--no-report",))
    )
    chart = _seconds(*CHART)
    return [
        ("5 x 6 sweep on two cores / one whole run", chart / whole, "under 15"),
        ("5 x 6 sweep on two cores / one run with --no-report", chart / bare, "none"),
    ]


def _seconds(*arguments: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        started = time.perf_counter()
        command = [sys.executable, "-m", "footbridge", *arguments, "-o", folder]
        subprocess.run(command, check=True, capture_output=True)
        return time.perf_counter() - started


if __name__ == "__main__":
    for what, ratio, target in measure():
        print(f"{what}: {ratio:.1f} (target: {target})")
