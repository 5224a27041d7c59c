"""What the report's tables of streams, trips and ends hold."""

from typing import Any

from pandas import DataFrame

from footbridge.assessment.figures import Assessment
from footbridge.assessment.streams import end_table
from footbridge.results.stored_ends import has_streams

MOST_COLUMNS = 8  # of destinations; a wider matrix would not fit a printed page


def stream_tables(assessment: Assessment) -> dict[str, Any] | None:
    """None if the event has only a crowd and a counterflow, or nobody who walks."""
    if not has_streams(assessment.summary) or not assessment.summary["people"]:
        return None
    streams = assessment.by_stream.table().query("people > 0")
    trips = assessment.by_stream.trips().query("people > 0")
    weighted = trips.assign(
        seconds=trips["people"] * trips["mean_travel_time"],
        timed=trips["people"] * trips["mean_travel_time"].notna(),
    )
    pairs = weighted.groupby(["from", "to"], sort=False)[["people", "seconds", "timed"]].sum()
    pairs["mean_travel_time"] = pairs["seconds"] / pairs["timed"]
    ends = list(assessment.summary["ends"])
    origins, destinations = ([e for e in ends if e in set(trips[side])] for side in ("from", "to"))
    matrix = len(pairs) > 1 and len(destinations) <= MOST_COLUMNS
    return {
        "streams": _rows(streams),
        "trips": _rows(trips).values(),
        "pairs": _rows(pairs),
        "origins": origins if matrix else [],
        "destinations": destinations,
        "ends": _rows(end_table(assessment)),
    }


def _rows(table: DataFrame) -> dict[Any, dict[str, Any]]:
    """By index, with None for a missing figure."""
    return table.astype(object).where(table.notna(), None).to_dict("index")
