"""A line of the console for each stream and each end."""

from collections.abc import Mapping
from typing import Any

from footbridge.assessment.clock import LAST_PERSON, Clock, lasting
from footbridge.report.wording import people
from footbridge.results.stored_ends import has_streams, named_ends

type Rows = list[tuple[str, str]]

MOST_ROWS = 8  # of each kind; beyond that, only the busiest are listed


def stream_rows(summary: Mapping[str, Any], clock: Clock) -> Rows:
    """Who goes where, how long it takes them, and when they are gone."""
    streams = summary["streams"] if has_streams(summary) else {}
    sizes = {name: own["people"] for name, own in streams.items() if own["people"]}
    rows = []
    for name in _busiest(sizes):
        own = streams[name]
        ways = [
            f"{end} ({trip['people']:,.0f} in {lasting(trip['mean_travel_time'])})"
            for end, trip in own["to"].items()
            if trip["people"] >= LAST_PERSON and trip["mean_travel_time"] is not None
        ]
        if len(ways) > 3:
            ways = [f"{len(ways)} ends (in {lasting(own['mean_travel_time'])})"]
        ended = own["event_time"]
        told = "did not clear" if ended is None else f"clear at {clock.at(ended)}"
        route = f"from {own['from']} to {', '.join(ways or own['to'])}"
        rows.append((f"Stream: {name}", f"{people(own['people'])} {route}; {told}"))
    return rows + _rest("Streams", len(sizes))


def end_rows(summary: Mapping[str, Any]) -> Rows:
    """Who came and went at each end that was used, and its queue."""
    ends, rows = named_ends(summary), []
    sizes = {name: end["entered"] + end["left"] + end["peak_queue"] for name, end in ends.items()}
    sizes = {name: size for name, size in sizes.items() if size >= LAST_PERSON}
    for name in _busiest(sizes):
        end = ends[name]
        told = f"{end['entered']:z,.0f} in, {end['left']:z,.0f} out"
        if end["peak_queue"] >= 1 and end["longest_wait"]:
            told += f"; up to {end['peak_queue']:,.0f} queue, for {lasting(end['longest_wait'])}"
        rows.append((f"End: {name}", told))
    return rows + _rest("Ends", len(sizes))


def _busiest(sizes: dict[str, float]) -> list[str]:
    """In the scenario's order."""
    kept = sorted(sizes, key=lambda name: -sizes[name])[:MOST_ROWS]
    return [name for name in sizes if name in kept]


def _rest(label: str, count: int) -> Rows:
    more = f"{count - MOST_ROWS} more, no busier, are in the report and in summary.json"
    return [(label, more)] * (count > MOST_ROWS)
