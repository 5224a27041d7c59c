"""Estimates what a run will cost, and refuses one that cannot fit, before anything is allocated."""

import math
import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from footbridge.errors import InputError
from footbridge.meshing.generation import DeckSize
from footbridge.model.demand import Demand
from footbridge.model.speed_laws import speed_law
from footbridge.model.standing import Standing
from footbridge.model.timetable import period
from footbridge.model.walking import corridor_capacity
from footbridge.parallel.machine import available_memory
from footbridge.results.folder import nearest_existing
from footbridge.scenario import Scenario

MOST_CELLS = 50_000_000
MOST_STEPS = 5_000_000
MOST_FRAMES = 100_000
MOST_OUTPUT = 200e9  # bytes

MESHING_BYTES = 1100  # per cell, on the root
CELL_BYTES = 1700  # per cell and crowd
FRAME_BYTES = 40  # per cell, and half as much again for each further field


@dataclass(frozen=True)
class Cost:
    """Rough sizes of a run."""

    cells: float
    steps: float
    frames: float
    memory: float  # bytes, on the root's machine
    output: float  # bytes


def queueing_time(
    scenario: Scenario, demands: Mapping[str, Demand], deck: DeckSize, demand: Demand
) -> float:
    """Roughly how long one of the `demands` would take to get through if all came at once, s."""
    entrance, law, width = scenario.entrance, speed_law(scenario.behaviour), deck.width
    # Those from the same end queue together, and those to the same end share its capacity.
    size = sum(d.size + d.starting for d in demands.values() if d.origin == demand.origin)
    sharing = [d for d in demands.values() if d.destinations == demand.destinations]
    carried = 0.9 * min(entrance.capacity_density, 1.5 if law.gamma is None else 15) * demand.speed
    flow = 1 / (1 / (entrance.rate or 6 * width) + 1 / (carried * width))
    flow = min(flow, width * corridor_capacity(scenario.behaviour, demand.speed))
    people = sum(d.size + d.starting + d.initial_density * deck.area for d in sharing)
    let_out = sum(_mean_capacity(scenario, name, flow) for name in demand.destinations)
    return max(size / _mean_capacity(scenario, demand.origin, flow, True), people / let_out)


def expected_duration(scenario: Scenario, demands: Mapping[str, Demand], deck: DeckSize) -> float:
    """Roughly how long the event lasts, s: queueing, then one slow crossing."""
    entrance, durations = scenario.entrance, []
    for demand in demands.values():
        rate, queueing = (
            entrance.rate or 6 * deck.width,
            queueing_time(scenario, demands, deck, demand),
        )
        fading = entrance.fade_fraction * demand.size / rate * math.log1p(demand.size)
        crossing = 1.2 * (deck.area / deck.width + entrance.length) / demand.speed
        durations.append(max(queueing + fading, demand.last_arrival) + crossing)
    clock = next(iter(demands.values())).clock
    reopens = [
        period(times, clock, f"ends.{name}.closed")
        for name, end in scenario.ends.items()
        for times in end.closed or ()
    ]
    duration = max(durations)
    for since, until in sorted(reopens):
        duration += (until - max(since, 0)) * (since < duration and until > 0)
    return float(max(duration, Standing.of(scenario, clock).until))


def end_capacity(scenario: Scenario, name: str | None, origin: bool = False) -> float:
    """People/s that the keys let through an end. A capacity of 0 counts as not given."""
    end = scenario.ends.get(name or "")
    usual = None if origin else scenario.exit.capacity
    return (end and end.capacity) or usual or math.inf


def _mean_capacity(
    scenario: Scenario, name: str | None, flow: float, origin: bool = False
) -> float:
    """People/s through an end, over its signal's cycle, where the deck carries this `flow`."""
    end = scenario.ends.get(name or "")
    capacity = min(flow, end_capacity(scenario, name, origin))
    return capacity * (end.signal.green / end.signal.cycle if end and end.signal else 1)


def frame_interval(duration: float, cells: float) -> float:
    """A round interval that gives about 200 frames, or fewer where they would pass a gigabyte."""
    wanted = duration / min(max(1e9 / (FRAME_BYTES * cells), 20), 200)
    decade = 10.0 ** math.floor(math.log10(wanted))
    nearest = min((1, 2, 5, 10), key=lambda step: abs(math.log(step * decade / wanted)))
    return float(f"{nearest * decade:.1g}")


def estimate_cost(
    scenario: Scenario, demands: Mapping[str, Demand], deck: DeckSize, share: float
) -> Cost:
    """`share` is the part of all ranks that run on the root's machine."""
    streams = len({(end, d.speed, d.stairs) for d in demands.values() for end in d.destinations})
    cells, size = deck.cells, deck.cell_size
    duration, interval = expected_duration(scenario, demands, deck), scenario.output.frame_interval
    interval = frame_interval(duration, cells) if interval is None else interval
    duration = min(duration, scenario.numerics.max_time or math.inf)
    speed = max(demand.speed for demand in demands.values())
    # A uniform crowd at ρ_C is slowed by about 2.6·c·ρ_C, which shortens the step in turn.
    pushed = 6.5 * (scenario.behaviour.repulsion or 0) * scenario.entrance.capacity_density
    step = min(0.8 * deck.aspect * size / speed, max(size, 0.3) / (pushed + 1e-9))
    steps = duration / min(step, scenario.numerics.time_step or math.inf)
    frames = min(steps, duration / interval) if interval else 0
    wide_view = max(scenario.behaviour.sensory_radius / 2 - 1, 0) * 400
    stepping = streams * (CELL_BYTES + wide_view) * share
    memory = cells * max(MESHING_BYTES, stepping) + 300 * streams * steps
    output = (frames + 3) * cells * FRAME_BYTES * (2 * streams - 1) + 160 * streams * steps
    return Cost(cells, steps, frames, memory, output)


def require_affordable(cost: Cost, size: float, folder: Path | None) -> None:
    """Refuse a run past a limit, the machine's memory or the free space of `folder`."""
    memory = available_memory()
    if cost.cells > MOST_CELLS or (cost.memory > memory and cost.steps <= MOST_STEPS):
        fitting = size * math.sqrt(max(cost.cells / MOST_CELLS, cost.memory / memory))
        raise InputError(
            f"cells of {size:g} m make about {cost.cells:,.0f} cells, which need "
            f"{cost.memory / 1e9:,.1f} GB. The limit is {MOST_CELLS:,} cells, and this machine has "
            f"{memory / 1e9:.1f} GB of memory free. Give at least {1.1 * fitting:.2g}, and check "
            "the deck's size and units.",
            "numerics.cell_size",
        )
    if cost.steps > MOST_STEPS:
        raise InputError(
            f"this event would take about {cost.steps:,.0f} steps; the limit is {MOST_STEPS:,}. "
            "Give a shorter max_time or a larger numerics.cell_size, and check crowd.size, "
            "crowd.arrivals, entrance.rate, exit.capacity and numerics.time_step.",
            "numerics.max_time",
        )
    if folder is not None:
        free = shutil.disk_usage(nearest_existing(folder)).free
        # Estimates are rough, and a run on a disk that fills can be resumed, so be lenient.
        if cost.frames > MOST_FRAMES or cost.output > min(MOST_OUTPUT, max(2 * free, 100e6)):
            raise InputError(
                f"about {cost.frames:,.0f} frames would fill {cost.output / 1e9:,.1f} GB. The "
                f"limits are {MOST_FRAMES:,} frames and {MOST_OUTPUT / 1e9:.0f} GB, and "
                f"{free / 1e9:.1f} GB are free. Give a longer interval, or 0 for no frames.",
                "output.frame_interval",
            )
