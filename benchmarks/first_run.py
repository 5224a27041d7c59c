"""The time that a first run spends compiling, against the last release."""

from functools import partial

from benchmarks.jobs import written
from benchmarks.processes import Row, quickest, run, scratch


def measure() -> list[Row]:
    """A run with an empty cache, less the same run with a full one."""
    jobs = {
        "reference event": ("straight",),
        "stadium": (written(scratch(), "stadium"), "numerics.max_time=20", "numerics.cell_size=1"),
    }
    rows = []
    for name, job in jobs.items():
        runs = [
            partial(run, *job, released=released, cold=cold)
            for released in (False, True)
            for cold in (True, False)
        ]
        seconds = [summary["seconds"] for summary in quickest(*runs)]
        now, then = seconds[0] - seconds[1], seconds[2] - seconds[3]
        rows.append(
            (f"Compiling, {name}: now ({now:.1f} s) / then ({then:.1f} s)", now / then, "≤ 0.5")
        )
    return rows
