"""Times a few real steps, to estimate what a whole run takes on this machine."""

import time
from dataclasses import dataclass, replace
from pathlib import Path

from footbridge.model.event import Event, Observer
from footbridge.observers.frames import Frames
from footbridge.observers.history import History
from footbridge.observers.peak_density import PeakDensity
from footbridge.observers.recorder import Recorder
from footbridge.results import layout
from footbridge.runs.busy_time import busy_time
from footbridge.runs.cost import expected_duration
from footbridge.runs.simulator import Setup

WARM_UP = 4  # steps that load the kernels and clip every cell
LEAST_STEPS, MOST_STEPS, PATIENCE = 4, 200, 1.0  # the last in seconds
FILLING = 0.85  # of the entrance's capacity density: about what a full walkway holds


@dataclass(frozen=True)
class Forecast:
    """Rough figures of a run that clears."""

    duration: float  # of the event, s
    time_step: float  # s
    steps: float
    frames: float
    seconds: float  # of stepping and writing
    unsettled: float  # those seconds, if the crowd is never steady
    output: float  # bytes


class _Stopwatch(Observer):
    def __init__(self) -> None:
        self.clock: list[float] = []

    def observe(self, event: Event) -> None:
        self.clock.append(time.perf_counter())
        timed = self.clock[WARM_UP:]
        enough = len(timed) > LEAST_STEPS and timed[-1] - timed[0] > PATIENCE
        if event.domain.mpi.largest(enough or len(timed) > MOST_STEPS):
            event.status = "interrupted"


def forecast(setup: Setup, scratch: Path) -> Forecast:
    """Step an occupied deck, and write one frame beside the deck.vtu in `scratch`. Collective."""
    scenario, domain = setup.scenario, setup.operators.domain
    share = FILLING * min(scenario.entrance.capacity_density, 1.7) / len(setup.demands)
    deck = domain.facts.deck_size
    duration = expected_duration(scenario, setup.demands, deck)
    # Dense crowds sidestep, which costs more, so the deck is only as full as the event makes it.
    full = {}
    for name, demand in setup.demands.items():
        flow = (demand.size + demand.starting) / duration
        density = min(max(flow / (demand.speed * deck.width), demand.initial_density, 1e-3), share)
        full[name] = replace(demand, initial_density=density, within=None)
    stepwise = scenario.numerics.model_copy(update={"skip": "nothing"})
    filled = replace(
        setup,
        scenario=scenario.model_copy(update={"numerics": stepwise}),
        programme=replace(setup.programme, demands=full),
    )
    event, watch = filled.event(), _Stopwatch()
    peak = PeakDensity(event, setup.operators.windows)
    recorder = Recorder(event, setup.operators.main_way, setup.operators.stations.chord, peak)
    event.run([History(event, setup.operators.stations), peak, recorder, watch])
    frames = Frames(scratch, 1.0)
    domain.mpi.on_root(lambda: (scratch / layout.FRAMES).mkdir())
    frames.observe(event)
    frame_bytes = domain.mpi.on_root(lambda: next(scratch.glob("*/*.vtu")).stat().st_size)
    timed = watch.clock[max(WARM_UP, len(watch.clock) // 2) :]
    lap = (timed[-1] - timed[0]) / (len(timed) - 1)
    per_step, per_frame = domain.mpi.max([lap, frames.seconds]).tolist()

    duration = min(duration, scenario.numerics.max_time or duration)
    steps, interval = busy_time(setup, duration) / event.dt, scenario.output.frame_interval
    count = duration / max(interval, event.dt) + 1 if interval else 0
    output = (count + 2) * frame_bytes + 160 * len(setup.demands) * steps
    most_steps = busy_time(setup, duration, settles=False) / event.dt
    seconds, unsettled = (each * per_step + count * per_frame for each in (steps, most_steps))
    return Forecast(duration, event.dt, steps, count, seconds, unsettled, output)
