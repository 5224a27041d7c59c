"""Times a few real steps, to estimate what a whole run takes on this machine."""

import time
from dataclasses import dataclass, replace
from pathlib import Path

from footbridge.model.event import Event, Observer
from footbridge.observers.frames import Frames
from footbridge.observers.history import History
from footbridge.observers.peak import PeakDensity
from footbridge.results import layout
from footbridge.runs.limits import expected_duration
from footbridge.runs.workbench import Setup

WARM_UP = 4  # steps that load the kernels and clip every cell
LEAST_STEPS, MOST_STEPS, PATIENCE = 4, 60, 1.0  # the last in seconds
FILLING = 0.85  # of the entrance's capacity density: about what a full walkway holds


@dataclass(frozen=True)
class Forecast:
    """Rough figures of a run that clears."""

    duration: float  # of the event, s
    time_step: float  # s
    steps: float
    frames: float
    seconds: float  # of stepping and writing
    output: float  # bytes


class _Stopwatch(Observer):
    def __init__(self) -> None:
        self.clock: list[float] = []

    def observe(self, event: Event) -> None:
        self.clock.append(time.perf_counter())
        timed = self.clock[WARM_UP:]
        enough = len(timed) > LEAST_STEPS and timed[-1] - timed[0] > PATIENCE
        if event.site.team.max([enough or len(timed) > MOST_STEPS])[0]:
            event.status = "interrupted"


def forecast(setup: Setup, scratch: Path) -> Forecast:
    """Step a full deck, and write one frame beside the deck.vtu in `scratch`. Collective."""
    scenario, site = setup.scenario, setup.survey.site
    share = FILLING * scenario.entrance.capacity_density / len(setup.demands)
    full = {
        n: getattr(scenario, n).model_copy(update={"initial_density": share}) for n in setup.demands
    }
    event, watch = replace(setup, scenario=scenario.model_copy(update=full)).event(), _Stopwatch()
    peak = PeakDensity(event, setup.survey.windows)
    event.run([History(event, setup.survey.span), peak, watch])
    frames = Frames(scratch, 1.0)
    site.team.on_root(lambda: (scratch / layout.FRAMES).mkdir())
    frames.observe(event)
    frame_bytes = site.team.on_root(lambda: next(scratch.glob("*/*.vtu")).stat().st_size)
    timed = watch.clock[WARM_UP:]
    lap = (timed[-1] - timed[0]) / (len(timed) - 1)
    per_step, per_frame = site.team.max([lap, frames.seconds]).tolist()

    duration = expected_duration(scenario, setup.demands, site.facts.sketch)
    duration = min(duration, scenario.numerics.max_time or duration)
    steps, interval = duration / event.dt, scenario.output.frame_interval
    count = min(steps, duration / interval) + 1 if interval else 0
    output = (count + 2) * frame_bytes + 160 * len(setup.demands) * steps
    return Forecast(duration, event.dt, steps, count, steps * per_step + count * per_frame, output)
