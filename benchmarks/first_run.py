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
        now, then = (
            run(*job, released=released, cold=True)["seconds"]
            - quickest(partial(run, *job, released=released), rounds=2)[0]["seconds"]
            for released in (False, True)
        )
        rows.append(
            (f"Compiling, {name}: now ({now:.1f} s) / then ({then:.1f} s)", now / then, "≤ 0.5")
        )
    return rows
