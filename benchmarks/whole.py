"""The reference event as a whole process, against JuPedSim's stepping and the last release."""

import importlib.util
import statistics
import sys
import time
from functools import partial

from benchmarks.agents import run_jupedsim
from benchmarks.processes import Row, call, on_one_core, quickest, run
from footbridge.decks.shapes import straight

INFLOW = 4.4  # people/s: the reference event's steady flow


def _help() -> dict[str, float]:
    started = time.perf_counter()
    call([sys.executable, "-m", "footbridge", "--help"])
    return {"seconds": time.perf_counter() - started}


def measure() -> list[Row]:
    """(what, measured, target) for each figure."""
    bare = partial(run, "straight")
    runs = quickest(bare, partial(bare, report=True), partial(bare, released=True), _help, rounds=7)
    ours, reported, before, helped = (each["seconds"] for each in runs)
    rows = [
        ("`footbridge run straight --no-report`, s", ours, ""),
        ("That / the last release's", ours / before, ""),
        ("Its event time / the last release's", runs[0]["event_time"] / runs[2]["event_time"], "1"),
        ("What the report adds / the run without it", reported / ours - 1, "≤ 1"),
        ("`--help`, s", helped, ""),
    ]
    if importlib.util.find_spec("jupedsim") is None:
        print('JuPedSim is left out. Add it with: pip install ".[benchmark]"', file=sys.stderr)
        return rows
    return [*rows, _against_agents(0.01, "≥ 30"), _against_agents(0.05, "")]


def _against_agents(dt: float, target: str) -> Row:
    """Ours runs in JuPedSim's pauses, on the same core, so that both meet the same slow spells."""
    seconds: list[float] = []
    with on_one_core():
        *_, theirs = run_jupedsim(
            straight(100, 4),
            1500,
            INFLOW,
            dt,
            pause=lambda: seconds.append(run("straight")["seconds"]),
        )
    ours = statistics.mean(seconds)
    return f"JuPedSim at Δt = {dt} s ({theirs:.1f} s) / ours ({ours:.2f} s)", theirs / ours, target
