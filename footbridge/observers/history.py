"""Records where everyone is at each step."""

import numpy as np

from footbridge.arrays import Floats
from footbridge.kernels.gauge_sums import gauge_weights, weigh
from footbridge.model.event import Event, Observer, State
from footbridge.model.stations import Stations
from footbridge.observers import gauges
from footbridge.observers.counting_lines import CountingLines

HEAD_COUNTS = ("waiting", "in_entrance", "on_deck", "left", "arrived")
MIDSPAN = ("past_midspan", "midspan_density", "delta_rho")


class History(Observer):
    """Each rank keeps its own part of the gauges; they are added up only when asked for."""

    def __init__(self, event: Event, stations: Stations):
        domain, lines = event.domain, event.domain.facts.lines
        self._event = event
        self._counting = CountingLines(event.streams, lines)
        areas = {
            name: gauges.area_weights(domain, name, xy) for name, xy in domain.facts.areas.items()
        }
        contrast = gauges.contrast_weights(domain, stations)
        self._has_contrast = contrast is not None
        beyond = stations.beyond(domain.potential.length / 2)
        rows = [
            gauges.midspan_weights(domain, stations),
            0 * beyond if contrast is None else contrast / event.scenario.entrance.capacity_density,
            *self._counting.corrections(),
            *areas.values(),
        ]
        self._signs = [stream.route.sense for stream in event.streams]
        self._gauge_weights = [
            gauge_weights([beyond if s > 0 else 1 - beyond, *rows]) for s in self._signs
        ]
        self._names = [*(f"line:{name}" for name in lines), *(f"area:{name}" for name in areas)]
        self._lines = slice(len(MIDSPAN), len(MIDSPAN) + len(lines))
        self._times: list[float] = []
        # Per step and crowd: the head counts, the weighed gauges, and that step's crossings.
        self._width = len(HEAD_COUNTS) + len(MIDSPAN) + len(self._names) + len(lines)
        self._rows = np.zeros((1024, len(event.streams), self._width))

    def observe(self, event: Event) -> None:
        """Add a row."""
        if len(self._times) == len(self._rows):
            self._rows = np.concatenate([self._rows, np.zeros_like(self._rows)])
        rows = self._rows[len(self._times)]
        self._times.append(event.time)
        first_crossing = len(HEAD_COUNTS) + len(MIDSPAN) + len(self._names)
        for stream, weights, row in zip(event.streams, self._gauge_weights, rows, strict=True):
            if event.domain.mpi.is_root:
                queue = stream.reservoir
                row[:5] = (
                    queue.waiting,
                    stream.in_entrance,
                    stream.on_deck,
                    stream.left,
                    queue.arrived,
                )
            weigh(weights, stream.mass, row[len(HEAD_COUNTS) :])
            self._counting.add_crossings(stream, row[first_crossing:])

    def save(self) -> State:
        """The rows so far, added over ranks."""
        rows = self._event.domain.mpi.sum(self._rows[: len(self._times)])
        return {"times": np.array(self._times), "rows": rows}

    def restore(self, state: State) -> None:
        """The root takes the sums so far as its own part."""
        self._times = state["times"].tolist()
        self._rows = state["rows"] * self._event.domain.mpi.is_root

    def tables(self) -> tuple[dict[str, Floats], dict[str, Floats]]:
        """The columns of history.csv and of gauges.csv. Collective."""
        state = self.save()
        heads, weighed, crossed = np.split(
            state["rows"], np.cumsum([len(HEAD_COUNTS), len(MIDSPAN) + len(self._names)]), axis=2
        )
        weighed[..., 0] += heads[..., HEAD_COUNTS.index("left")] - weighed[0, :, 0]
        if not self._has_contrast:
            weighed[..., MIDSPAN.index("delta_rho")] = np.nan
        counted = (
            np.cumsum(crossed, axis=0) + weighed[..., self._lines] - weighed[0, :, self._lines]
        )
        weighed[..., self._lines] = counted * np.array(self._signs)[:, None]
        midspan, named = np.split(weighed, [len(MIDSPAN)], axis=2)
        history = self._columns([*HEAD_COUNTS, *MIDSPAN], np.concatenate([heads, midspan], axis=2))
        time = {"time": state["times"]}
        return time | history, time | self._columns(self._names, named)

    def _columns(self, names: list[str], values: Floats) -> dict[str, Floats]:
        """The totals and, when there are two crowds, each one's under its own prefix."""
        columns = dict(zip(names, values.sum(axis=1).T, strict=True))
        if len(self._event.streams) > 1:
            for i, stream in enumerate(self._event.streams):
                columns |= {f"{stream.name}_{n}": values[:, i, j] for j, n in enumerate(names)}
        return columns
