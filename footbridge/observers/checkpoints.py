"""Saves a run's state now and then, and when it is told to stop."""

import signal
import threading
import time
import zipfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from footbridge.errors import InputError
from footbridge.model.event import Event, Observer, State
from footbridge.model.stream import Cohort, Stream
from footbridge.results import layout

LOOK_EVERY = 4  # steps; each look is a collective call
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


class Checkpoints(Observer):
    """Keeps plain arrays in the whole mesh's order, so any number of ranks can continue."""

    def __init__(
        self,
        folder: Path,
        interval: float,
        kept: Mapping[str, Observer],
        publish: Callable[[], object],
    ):
        """`kept` are the observers whose state is saved; `publish` writes the results so far."""
        self._path, self._interval = folder / layout.CHECKPOINT, interval
        self._kept, self._publish = kept, publish
        self._due = 0.0  # the first is at once, so that the folder loads from the start
        self.signal, self._before_leap = 0, False
        self.seconds = 0.0  # spent here

    @contextmanager
    def listening(self) -> Iterator[None]:
        """Turn Ctrl-C and SIGTERM into a stop at the end of a step."""

        def note(number: int, _: object) -> None:
            self.signal = number

        main = threading.current_thread() is threading.main_thread()
        before = {number: signal.signal(number, note) for number in STOP_SIGNALS if main}
        try:
            yield
        finally:
            for number, handler in before.items():
                signal.signal(number, handler or signal.SIG_DFL)

    def observe(self, event: Event) -> None:
        """Save if it is time to, or if the event ends with people left."""
        due, leaps = event.status not in (None, "completed"), event.leaps
        if event.status == "out_of_time" and self._before_leap:
            return
        # A leap that max_time cuts short is not the one that a longer run makes, so such a run
        # continues from before it.
        self._before_leap = bool(leaps and leaps.cut_short(event.time, event.dt))
        if event.steps % LOOK_EVERY == 0 and not event.status:
            number, late = event.domain.mpi.max([self.signal, time.monotonic() >= self._due])
            due = bool(number or late)
            if number:
                self.signal, event.status = int(number), "interrupted"
        if due or self._before_leap:
            started = time.monotonic()
            self._write(event)
            if not event.status:
                self._publish()
            self._due = time.monotonic() + self._interval
            self.seconds += time.monotonic() - started

    def resume(self, event: Event) -> bool:
        """Put the event and the observers back as they were saved. False without a checkpoint."""
        domain, large = event.domain, {}

        def read() -> State | None:
            if not self._path.exists():
                return None
            state = _read(self._path, domain.facts.cells)
            large.update({key: state.pop(key) for key in list(state) if "/cells/" in key})
            return state

        if (state := domain.mpi.on_root(read)) is None:
            return False
        event.time, steps, event.dt = state["clock"].tolist()
        event.steps = int(steps)
        if event.leaps:
            event.leaps.planned = int(state.get("leap", 0))
            self._before_leap = event.leaps.cut_short(event.time, event.dt)
        for key, values in _cell_arrays(event).items():
            domain.gatherer.scatter(large.get(key), values)
        _restore_counts(event, state)
        for name, observer in self._kept.items():
            prefix = f"{name}/"
            observer.restore(
                {k.removeprefix(prefix): v for k, v in state.items() if k.startswith(prefix)}
            )
        return True

    def _write(self, event: Event) -> None:
        domain = event.domain
        state: State = {
            "format_version": np.array(layout.FORMAT_VERSION),
            "cells": np.array(domain.facts.cells),
            "clock": np.array([event.time, event.steps, event.dt]),
            "leap": np.array(event.leaps.planned if event.leaps else 0),
        }
        state |= _counts(event)
        state |= {key: domain.gatherer.gather(own) for key, own in _cell_arrays(event).items()}
        for name, observer in self._kept.items():
            state |= {f"{name}/{key}": values for key, values in observer.save().items()}

        def write() -> None:
            with layout.replacing(self._path, durable=True) as file:
                np.savez(file, allow_pickle=False, **state)

        domain.mpi.on_root(write)


def _named(event: Event) -> Iterator[tuple[str, Stream, Cohort]]:
    """Each cohort with its name in a checkpoint. These names must not change."""
    for number, stream in enumerate(event.streams):
        name = f"stream_{number}" if stream.demand.named else stream.name
        for index, cohort in enumerate(stream.cohorts):
            yield name + f"_{index}" * bool(index), stream, cohort


def _cell_arrays(event: Event) -> State:
    arrays: State = {"choice/cells/seen": event.choice.seen} if event.choice else {}
    for name, _, cohort in _named(event):
        traffic = cohort.traffic
        for kind, row in zip(("mass", "seconds"), cohort.rows, strict=False):
            arrays[f"{name}/cells/{kind}"] = traffic.parts.now[row]
        if traffic.transport.linear and not cohort.row:
            arrays[f"{name}/cells/earlier"] = traffic.transport.earlier
    return arrays


def _counts(event: Event) -> State:
    longest = {s: each.reservoir.longest for each in event.entrances for s in each.streams}
    state = {}
    for name, stream, own in _named(event):
        queue = stream.waiting, stream.arrived, longest.get(stream, 0.0)
        state[f"{name}/counts"] = np.array([*queue, own.in_entrance, own.on_deck, own.left])
        if event.choice:
            state[f"{name}/choice"] = np.array([own.share, own.seconds_left])
    return state


def _restore_counts(event: Event, state: State) -> None:
    longest = {}
    for name, stream, own in _named(event):
        counts = state[f"{name}/counts"].tolist()
        stream.waiting, stream.arrived, longest[stream], _, _, own.left = counts
        if event.choice:
            own.share, own.seconds_left = state[f"{name}/choice"].tolist()
    event.recount()
    for entrance in event.entrances:
        queue, streams = entrance.reservoir, entrance.streams
        queue.waiting, queue.longest = sum(s.waiting for s in streams), longest[streams[0]]
        queue.arrived = sum(stream.arrived for stream in streams)
        entrance.in_region = sum(stream.in_entrance for stream in streams)


def _read(path: Path, cells: int) -> State:
    again = "Delete it, or use --force, to run the event from its start."
    try:
        with np.load(path, allow_pickle=False) as archive:
            state = dict(archive)
        version, saved_cells = int(state["format_version"]), int(state["cells"])
    except (ValueError, KeyError, EOFError, zipfile.BadZipFile) as error:
        raise InputError(f"this checkpoint is damaged ({error}). {again}", file=path) from None
    layout.require_known_version(version, path)
    if saved_cells != cells:
        raise InputError(
            f"this checkpoint has {saved_cells} cells, but the deck now meshes to {cells}: another "
            f"version of Gmsh made it. {again}",
            file=path,
        )
    return state
