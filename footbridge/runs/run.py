"""One event with its observers, from set-up to files."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from footbridge.arrays import Floats
from footbridge.assessment.supports import renew_note
from footbridge.errors import InputError
from footbridge.model.event import Event, Observer, State
from footbridge.observers.checkpoints import Checkpoints
from footbridge.observers.frames import Frames, write_deck
from footbridge.observers.history import History
from footbridge.observers.peak_density import PeakDensity
from footbridge.observers.progress import Progress
from footbridge.observers.recorder import Recorder
from footbridge.observers.termination import Termination
from footbridge.observers.worst_moments import WorstMoments
from footbridge.progress import ProgressBar
from footbridge.results import folder as files
from footbridge.results import layout
from footbridge.results.columns import write_arrays, write_table
from footbridge.results.own_scenario import input_files, stored_scenario, write_scenario
from footbridge.results.resuming import (
    begun_in_format_1,
    begun_with,
    finished_summary,
    judge_anew,
)
from footbridge.runs.defaults import as_begun, with_numerics_of
from footbridge.runs.simulator import Setup, Simulator
from footbridge.runs.summary import summarise
from footbridge.scenario import Scenario


@dataclass(frozen=True)
class Outcome:
    """What a run found, the same on every rank. One that was already finished has no tables."""

    scenario: Scenario  # fully resolved
    summary: dict[str, Any]
    history: dict[str, Floats]
    gauges: dict[str, Floats]
    signal: int = 0  # the one that interrupted it


def run_event(
    simulator: Simulator,
    scenario: Scenario,
    folder: Path | None = None,
    *,
    resume: bool = False,
    progress_bar: ProgressBar | None = None,
) -> Outcome:
    """Run one event. Results in `folder` are replaced, or with `resume` continued."""
    started, progress_bar = time.perf_counter(), progress_bar or ProgressBar(shown=False)
    with simulator.mpi.no_one_waits(), naming(scenario):
        progress_bar.stage("Meshing the deck and solving for the walking field")
        asked = scenario
        if resume and folder is not None:
            stored, old = simulator.mpi.on_root(
                lambda: (stored_scenario(folder), begun_in_format_1(folder))
            )
            if stored:
                scenario = with_numerics_of(scenario, stored)
                scenario = as_begun(scenario, stored) if old else scenario
        setup = simulator.set_up(scenario, folder)
        progress_bar.stage(f"Preparing {setup.operators.domain.facts.cells:,} cells")
        run = _Run(setup, started)
        if folder is None:
            run.event.run([*run.observers.values(), run, Progress(progress_bar)])
            return run.outcome()
        return run.into(folder, asked if resume else None, Progress(progress_bar))


@contextmanager
def naming(scenario: Scenario) -> Iterator[None]:
    """Add the scenario's file to messages about its keys."""
    try:
        yield
    except InputError as error:
        error.file = error.file or scenario.source
        raise


class _Run(Observer):
    """Also the stopwatch. The first step loads the compiled kernels, so it counts as set-up."""

    def __init__(self, setup: Setup, started: float):
        self.setup, self.event = setup, setup.event()
        operators = setup.operators
        self.history = History(self.event, operators.stations)
        self.peak = PeakDensity(self.event, operators.windows)
        self.recorder = Recorder(
            self.event, operators.main_way, operators.stations.chord, self.peak
        )
        # Checkpoints store each observer under its name here, so the names must not change.
        self.observers: dict[str, Observer] = {
            "history": self.history,
            "peak": self.peak,
            "record": self.recorder,
            "referee": Termination(self.event, operators.stations),
        }
        self._record: State = {}  # as of the last outcome
        self._writers: list[Frames | Checkpoints] = []
        self._started, self._first_step = started, 1
        self._stepping_from: tuple[float, float] | None = None

    def observe(self, event: Event) -> None:
        if event.steps == self._first_step:
            self._stepping_from = self._clock()

    def _clock(self) -> tuple[float, float]:
        """The time, and the seconds spent on files."""
        return time.perf_counter(), sum(writer.seconds for writer in self._writers)

    def outcome(self, signal: int = 0) -> Outcome:
        now, writing = self._clock()
        began, written = self._stepping_from or (now, writing)
        seconds = [began - self._started - written, now - began - (writing - written), writing]
        slowest = self.event.domain.mpi.max(seconds).tolist()
        timings = dict(zip(("setup", "stepping", "writing"), slowest, strict=True))
        history, gauges = self.history.tables()
        self._record = self.recorder.save()
        summary = summarise(self.setup, self.event, history, self.peak, self.recorder, self._record)
        return Outcome(self.setup.scenario, summary | {"timings": timings}, history, gauges, signal)

    def into(self, folder: Path, resume: Scenario | None, progress: Observer) -> Outcome:
        """Run with frames and checkpoints. The folder can be loaded at any moment.

        To `resume`, give the scenario as the user wrote it.
        """
        event, scenario, mpi = self.event, self.setup.scenario, self.event.domain.mpi
        frames = self.observers["frames"] = Frames(folder, scenario.output.frame_interval or 0)
        worst = self.observers["worst"] = WorstMoments(event, self.peak)

        def publish(signal: int = 0) -> Outcome:
            outcome = self.outcome(signal)
            record = self._record
            if record:
                heaviest = worst.moments["heaviest"]
                record = record | {
                    "heaviest": event.domain.gatherer.gather(heaviest.mass.sum(axis=0)),
                    "heaviest_time": np.array(heaviest.time),
                }
            mpi.on_root(lambda: _write(folder, outcome, record, frames))
            return outcome

        interval = scenario.output.checkpoint_interval
        checkpoints = Checkpoints(folder, interval, self.observers, publish)
        self._writers = [frames, checkpoints]
        with ExitStack() as stack:
            stack.enter_context(checkpoints.listening())
            mpi.on_root(lambda: stack.enter_context(files.reserved(folder)))
            begun = resume is not None and mpi.on_root(lambda: begun_with(folder, scenario, resume))
            if begun and (finished := mpi.on_root(lambda: finished_summary(folder))):
                mpi.on_root(lambda: judge_anew(folder, scenario))
                mpi.on_root(lambda: renew_note(folder, scenario.structure))
                return Outcome(scenario, finished, {}, {})
            resumed = begun and checkpoints.resume(event)
            if resumed:
                publish()
                mpi.on_root(lambda: files.drop_outdated(folder, len(frames.times)))
            else:
                mpi.on_root(lambda: files.clear(folder, input_files(scenario)))
                write_deck(event, self.setup.operators.main_way, folder)
            mpi.on_root(lambda: write_scenario(folder, scenario))
            self._first_step = event.steps + 1
            event.run([*self.observers.values(), checkpoints, self, progress], resumed)
            frames.finish(event, worst.moments if self.recorder.whole else {})
            outcome = publish(checkpoints.signal if event.status == "interrupted" else 0)
            if event.status == "completed":
                mpi.on_root(lambda: (folder / layout.CHECKPOINT).unlink(missing_ok=True))
        return outcome


def _write(folder: Path, outcome: Outcome, record: State, frames: Frames) -> None:
    """The summary goes last, so that all it speaks of is there."""
    write_table(folder / layout.HISTORY, outcome.history)
    if len(outcome.gauges) > 1:
        write_table(folder / layout.GAUGES, outcome.gauges)
    if record:
        write_arrays(folder / layout.RECORD, record)
    frames.write_list()
    files.write_summary(folder, outcome.summary)
