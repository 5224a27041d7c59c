"""Figures by stream, by trip and by end. A trip is the part of a stream that goes to one end."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from footbridge.arrays import Floats
from footbridge.assessment.travel import travel_time
from footbridge.results.stored_ends import ends_of
from footbridge.results.stored_run import StoredRun

QUEUE = ("peak_queue", "mean_wait", "longest_wait")
END_FIGURES = ("width", "entered", "left", "minute_flow_in", "minute_flow_out", *QUEUE)


class Streams:
    """A result that names no streams has a crowd, and perhaps a counterflow."""

    def __init__(self, stored: StoredRun, journeys: pd.DataFrame):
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
        rows = self._journeys[self._journeys["direction"].isin(list(streams))]
        found = travel_time(rows[rows["destination"] == end] if end else rows, one_route)
        # The run's own means are exact, but they take in people who start on the deck.
        first = self._stored.history.iloc[0]
        placed = any(first[f"{self._stored.streams[name]}on_deck"] for name in streams)
        means = [
            (trip["people"], (trip if end else own).get("mean_travel_time"))
            for own, _, trip in trips
        ]
        timed = [(people, mean) for people, mean in means if mean is not None]
        if timed and not placed:
            seconds = sum(people * mean for people, mean in timed)
            found["mean_travel_time"] = seconds / sum(people for people, _ in timed)
        return found

    def table(self) -> pd.DataFrame:
        """A row for each stream."""
        rows = {
            name: {
                "from": own["from"],
                "to": (" or " if own["chooses"] else ", ").join(own["to"]),
                "people": own["people"],
                "left": sum(trip["people"] for trip in own["to"].values()),
                **{key: own[key] for key in ("event_time", "peak_on_deck", *QUEUE)},
                **self.times([name]),
            }
            for name, own in self._streams.items()
        }
        return _numbers(pd.DataFrame.from_dict(rows, "index").rename_axis("stream"))

    def trips(self) -> pd.DataFrame:
        """A row for each stream and destination."""
        rows = [
            {"stream": name, "from": own["from"], "to": end, "people": trip["people"]}
            | self.times([name], end)
            | {"unhindered": trip.get("unhindered")}
            for name, own in self._streams.items()
            for end, trip in own["to"].items()
        ]
        return _numbers(pd.DataFrame(rows))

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
            left = stored.history[f"{stored.streams[name]}left"].iloc[-1]
            found[name] = own | {"from": start, "to": {end: {"people": left}}, "chooses": False}
        return found


def end_table(stored: StoredRun) -> pd.DataFrame:
    """A row for each end; none if the result is older than named ends."""
    ends = ends_of(stored.summary)
    rows = [[end[key] for key in END_FIGURES] for end in ends.values()]
    return pd.DataFrame(rows, pd.Index(list(ends), name="end"), list(END_FIGURES), dtype=float)


def end_counts(stored: StoredRun, end: str) -> dict[str, Floats]:
    """Through time: those who are `waiting` at an end, have `entered` and have `left` by it."""
    summary, history = stored.summary, stored.history
    here = {
        n for n, e in summary["ends"].items() if e["openings"] == summary["ends"][end]["openings"]
    }
    counts = {key: 0 * history["time"].to_numpy() for key in ("waiting", "entered", "left")}
    for name, prefix in stored.streams.items():
        own = summary["streams"][name]
        if own["from"] in here:
            waiting = history[f"{prefix}waiting"].to_numpy()
            counts["waiting"] += waiting
            counts["entered"] += history[f"{prefix}arrived"].to_numpy() - waiting
        for to in sorted(here & set(own["to"])):
            counts["left"] += history[f"{prefix}left" + f":{to}" * (len(own["to"]) > 1)].to_numpy()
    return counts


def _numbers(table: pd.DataFrame) -> pd.DataFrame:
    """With NaN for a figure that is missing, even if all are."""
    return table.astype({name: float for name in table if name not in ("stream", "from", "to")})
