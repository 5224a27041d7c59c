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
ON_DECK = HEAD_COUNTS.index("on_deck")
MANY_COHORTS, SPACING = 6, 1.0  # with more, there is a row each so many s and not each step


class History(Observer):
    """Each rank keeps its own part of the gauges; they are added up only when asked for."""

    def __init__(self, event: Event, stations: Stations):
        domain, lines = event.domain, event.domain.facts.lines
        self._event = event
        self._counting = CountingLines(event.traffic, lines)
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
        self._names = [*(f"line:{name}" for name in lines), *(f"area:{name}" for name in areas)]
        self._lines = slice(len(MIDSPAN), len(MIDSPAN) + len(lines))
        signs = {each: self._counting.signs(each.route) for each in event.traffic}
        weights = {s: gauge_weights([beyond if s > 0 else 1 - beyond, *rows]) for s in (1, -1)}
        # There is a row for each cohort, and then one for the standers if there are any.
        self._signs = [signs[cohort.traffic] for cohort in event.cohorts]
        self._gauges = [(weights[int(c.traffic.route.sense)], c.mass) for c in event.cohorts]
        if event.programme.standing.zones:
            self._signs.append(np.zeros(len(lines)))
            self._gauges.append((gauge_weights([0 * beyond, *rows]), event.mass[-1]))
        self._queues = [(event.cohorts.index(s.cohorts[0]), s) for s in event.streams]
        self._spacing = SPACING if len(event.cohorts) > MANY_COHORTS else 0.0
        self._times: list[float] = []
        # Per step and row: the head counts, the weighed gauges, and that step's crossings.
        width = len(HEAD_COUNTS) + len(MIDSPAN) + len(self._names) + len(lines)
        self._rows = np.zeros((1024, len(self._gauges), width))

    def observe(self, event: Event) -> None:
        """Add a row, or bring the last one up to date if it is too soon after the one before."""
        times = self._times
        if len(times) > 1 and times[-1] < times[-2] + self._spacing:
            times.pop()
        if len(times) == len(self._rows):
            self._rows = np.concatenate([self._rows, np.zeros_like(self._rows)])
        rows = self._rows[len(times)]
        times.append(event.time)
        if event.domain.mpi.is_root:
            rows[-1, ON_DECK] = event.standing
            for cohort, row in zip(event.cohorts, rows, strict=False):
                row[1:4] = cohort.in_entrance, cohort.on_deck, cohort.left
            for index, stream in self._queues:
                rows[index, 0], rows[index, 4] = stream.waiting, stream.arrived
        for (weights, mass), row in zip(self._gauges, rows, strict=True):
            weigh(weights, mass, row[len(HEAD_COUNTS) :])
        self._counting.add_crossings(rows[:, len(HEAD_COUNTS) + len(MIDSPAN) + len(self._names) :])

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
        weighed[..., self._lines] = counted * np.array(self._signs)
        midspan, named = np.split(weighed, [len(MIDSPAN)], axis=2)
        history = self._columns([*HEAD_COUNTS, *MIDSPAN], np.concatenate([heads, midspan], axis=2))
        time = {"time": state["times"]}
        return time | history | self._by_destination(heads), time | self._columns(
            self._names, named
        )

    def _columns(self, names: list[str], values: Floats) -> dict[str, Floats]:
        """The totals, and each stream's under its own prefix if the event is itemised."""
        event, columns = self._event, dict(zip(names, values.sum(axis=1).T, strict=True))
        # Mid-span means nothing to a stream on a deck with many ends.
        unwanted = MIDSPAN if len(set(event.domain.facts.ends.values())) > 2 else ()
        for stream in event.streams if event.itemised else ():
            own = values[:, [event.cohorts.index(cohort) for cohort in stream.cohorts]].sum(axis=1)
            named = zip(names, own.T, strict=True)
            columns |= {f"{stream.name}_{n}": column for n, column in named if n not in unwanted}
        return columns

    def _by_destination(self, heads: Floats) -> dict[str, Floats]:
        """For each stream that has several: those who are on their way to each, and have left."""
        event, columns = self._event, {}
        if event.programme.standing.zones:
            columns["standing"] = heads[:, -1, ON_DECK]
        for stream in event.streams:
            for end in stream.demand.destinations if len(stream.demand.destinations) > 1 else ():
                rows = [event.cohorts.index(c) for c in stream.cohorts if c.destination == end]
                for name in ("on_deck", "left"):
                    own = heads[:, rows, HEAD_COUNTS.index(name)]
                    columns[f"{stream.name}_{name}:{end}"] = own.sum(axis=1)
        return columns
