"""Figures by stream, by trip and by end. A trip is the part of a stream that goes to one end."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from footbridge.arrays import Floats, Table
from footbridge.assessment.travel import travel_time
from footbridge.results.stored_ends import ends_of
from footbridge.results.stored_run import StoredRun

QUEUE = ("peak_queue", "mean_wait", "longest_wait")
END_FIGURES = ("width", "entered", "left", "minute_flow_in", "minute_flow_out", *QUEUE)

type Row = dict[str, Any]


class Streams:
    """A result that names no streams has a crowd, and perhaps a counterflow."""

    def __init__(self, stored: StoredRun, journeys: Table):
        self._stored, self._journeys = stored, journeys
        self._streams: dict[str, Any] = stored.summary.get("streams") or self._unnamed()

    def times(self, names: Iterable[str], end: str | None = None) -> dict[str, float | None]:
        """The mean and 95th percentile of these streams' travel times, to one `end` or all, s."""
        streams = {name: self._streams[name] for name in names}
        trips = [
            (own, to, trip)
            for own in streams.values()
            for to, trip in own["to"].items()
            if own["people"] and end in (None, to)
        ]
        pairs = {frozenset((own["from"], to)) for own, to, _ in trips}
        one_route = len(pairs) == 1 and all(self._one_route(own, to) for own, to, _ in trips)
        chosen = np.isin(self._journeys["direction"], list(streams))
        if end:
            chosen &= self._journeys["destination"] == end
        found = travel_time({k: column[chosen] for k, column in self._journeys.items()}, one_route)
        # The run's own means are exact, but they take in people who start on the deck.
        history, prefixes = self._stored.history, self._stored.streams
        placed = any(history[f"{prefixes[name]}on_deck"][0] for name in streams)
        means = [
            (trip["people"], (trip if end else own).get("mean_travel_time"))
            for own, _, trip in trips
        ]
        timed = [(people, mean) for people, mean in means if mean is not None]
        if timed and not placed:
            seconds = sum(people * mean for people, mean in timed)
            found["mean_travel_time"] = seconds / sum(people for people, _ in timed)
        return found

    def table(self) -> list[Row]:
        """A row for each stream."""
        rows = [
            {
                "stream": name,
                "from": own["from"],
                "to": (" or " if own["chooses"] else ", ").join(own["to"]),
                "people": own["people"],
                "left": sum(trip["people"] for trip in own["to"].values()),
                **{key: own[key] for key in ("event_time", "peak_on_deck", *QUEUE)},
                **self.times([name]),
            }
            for name, own in self._streams.items()
        ]
        return _numbers(rows)

    def trips(self) -> list[Row]:
        """A row for each stream and destination."""
        rows = [
            {"stream": name, "from": own["from"], "to": end, "people": trip["people"]}
            | self.times([name], end)
            | {"unhindered": trip.get("unhindered")}
            for name, own in self._streams.items()
            for end, trip in own["to"].items()
        ]
        return _numbers(rows)

    def _one_route(self, stream: dict[str, Any], end: str) -> bool:
        summary = self._stored.summary
        if not (ends := summary.get("ends")):
            return len(summary["deck"]["entrances"]) == len(summary["deck"]["exits"]) == 1
        openings = (len(ends[name]["openings"]) for name in (stream["from"], end) if name in ends)
        return not stream["chooses"] and max(openings) == 1

    def _unnamed(self) -> dict[str, Any]:
        stored, found = self._stored, {}
        for name, own in (stored.summary["directions"] or {"crowd": stored.summary}).items():
            start, end = ("exit", "entrance") if name == "counterflow" else ("entrance", "exit")
            left = stored.history[f"{stored.streams[name]}left"][-1]
            found[name] = own | {"from": start, "to": {end: {"people": left}}, "chooses": False}
        return found


def end_table(stored: StoredRun) -> list[Row]:
    """A row for each end; none if the result is older than named ends."""
    ends = ends_of(stored.summary)
    return _numbers(
        [{"end": n} | {key: end[key] for key in END_FIGURES} for n, end in ends.items()]
    )


def end_counts(stored: StoredRun, end: str) -> dict[str, Floats]:
    """Through time: those who are `waiting` at an end, have `entered` and have `left` by it."""
    summary, history = stored.summary, stored.history
    here = {
        n for n, e in summary["ends"].items() if e["openings"] == summary["ends"][end]["openings"]
    }
    counts: Table = {key: np.zeros(len(history["time"])) for key in ("waiting", "entered", "left")}
    for name, prefix in stored.streams.items():
        own = summary["streams"][name]
        if own["from"] in here:
            waiting = history[f"{prefix}waiting"]
            counts["waiting"] += waiting
            counts["entered"] += history[f"{prefix}arrived"] - waiting
        for to in sorted(here & set(own["to"])):
            counts["left"] += history[f"{prefix}left" + f":{to}" * (len(own["to"]) > 1)]
    return counts


def _numbers(rows: list[Row]) -> list[Row]:
    """With each figure as a float, or None if it is missing."""
    return [
        {key: v if v is None or isinstance(v, str) else float(v) for key, v in row.items()}
        for row in rows
    ]
