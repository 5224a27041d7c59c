"""What further streams cost, with the same people in all, on the same deck."""

from functools import partial
from typing import Any

from benchmarks.jobs import written
from benchmarks.processes import Row, quickest, run, scratch

PEOPLE, RATE = 1200, 3.0  # in all, and a second
OUTLINE = [[0, 0], [27, 0], [27, -10], [33, -10], [33, 0], [60, 0], [60, 6], [0, 6]]
ENDS = {"west": [[0, 0], [0, 6]], "east": [[60, 0], [60, 6]], "south": [[27, -10], [33, -10]]}
TRIPS = [(origin, end) for origin in ENDS for end in ENDS if end != origin]


def scenario(trips: list[tuple[str, str]], numerics: dict[str, Any]) -> str:
    """The people, shared evenly among these trips."""
    share = {"size": PEOPLE / len(trips), "arrivals": RATE / len(trips)}
    streams = {f"{a}_{b}": {"from": a, "to": b, **share} for a, b in trips}
    tables = {"deck": {"outline": OUTLINE}, "ends": ENDS, "streams": streams, "numerics": numerics}
    return written(scratch(), f"streams-{len(trips)}", tables)


def measure() -> list[Row]:
    """By default, and on a fine mesh with no leaps, where starting up hardly counts."""
    rows, cases = [], ([TRIPS[0]], [TRIPS[0], TRIPS[2]], TRIPS)
    fine = {"cell_size": 0.25, "skip": "nothing", "max_time": 200}
    for name, numerics in (("default numerics", {}), ("0.25 m cells and no leaps", fine)):
        one, two, six = quickest(*(partial(run, scenario(trips, numerics)) for trips in cases))
        for label, other, target in (("Two streams", two, 2.2), ("Six to three ends", six, 4)):
            stepping = other["timings"]["stepping"] / one["timings"]["stepping"]
            what = f"{label} / one, {name} (stepping alone {stepping:.2f})"
            rows.append((what, other["seconds"] / one["seconds"], f"≤ {target}"))
    return rows
