"""The real jobs against the last release, and against the estimate of `footbridge check`."""

import re
import sys
from functools import partial

from benchmarks.jobs import trains, written
from benchmarks.processes import Row, beside_release, call, quickest, run, scratch

UNITS = {"s": 1, "min": 60, "h": 3600}


def measure() -> list[Row]:
    """(what, measured, target) for each figure."""
    stadium, station, day = (written(scratch(), name) for name in ("stadium", "station", "trains"))
    for released in (True, False):
        run(stadium, "numerics.max_time=1", released=released)  # fills its cache
    before, now = beside_release(stadium)
    rows = [("The stadium in the last release, s", before, ""), ("Ours in its pauses, s", now, "")]
    seconds = {}
    for name, job in (("stadium", stadium), ("station", station)):
        bare, said, whole = quickest(
            partial(run, job), partial(_estimate, job), partial(run, job, report=True)
        )
        seconds[name] = bare["seconds"]
        rows += [
            (
                f"The {name} ({bare['cells']:,} cells, {bare['steps']:,} steps), s",
                seconds[name],
                "",
            ),
            (f"The {name} with its report, s", whole["seconds"], ""),
            (
                f"The {name}: `check`'s estimate / that",
                said["seconds"] / bare["seconds"],
                "0.5 to 2",
            ),
        ]
    packed = written(scratch(), "packed", trains(scratch(), every=4))
    spread, close = quickest(partial(run, day), partial(run, packed))
    return [
        *rows,
        ("The stadium, then / now", before / now, "≥ 10; aim 30"),
        ("The station now / the stadium then", seconds["station"] / before, "≤ 0.5"),
        (f"32 trains in 16 hours ({spread['steps']:,} steps), s", spread["seconds"], ""),
        ("That / the same trains in 2 hours", spread["seconds"] / close["seconds"], "1"),
    ]


def _estimate(job: str) -> dict[str, float]:
    said = call([sys.executable, "-m", "footbridge", "check", job, "-o", "check"]).stdout
    [(number, unit)] = re.findall(r"Computing time\s+about ([\d.]+) (\w+)", said)
    return {"seconds": float(number) * UNITS[unit]}
