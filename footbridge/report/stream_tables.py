"""What the report's tables of streams, trips and ends hold."""

from typing import Any

from footbridge.assessment.figures import Assessment
from footbridge.assessment.streams import Row, end_table
from footbridge.results.stored_ends import has_streams

MOST_COLUMNS = 8  # of destinations; a wider matrix would not fit a printed page


def stream_tables(assessment: Assessment) -> dict[str, Any] | None:
    """None if the event has only a crowd and a counterflow, or nobody who walks."""
    if not has_streams(assessment.summary) or not assessment.summary["people"]:
        return None
    streams = [row for row in assessment.by_stream.table() if row["people"] > 0]
    trips = [row for row in assessment.by_stream.trips() if row["people"] > 0]
    pairs: dict[tuple[str, str], list[Row]] = {}
    for trip in trips:
        pairs.setdefault((trip["from"], trip["to"]), []).append(trip)
    origins, destinations = (
        [end for end in assessment.summary["ends"] if any(trip[side] == end for trip in trips)]
        for side in ("from", "to")
    )
    matrix = len(pairs) > 1 and len(destinations) <= MOST_COLUMNS
    return {
        "streams": {row["stream"]: row for row in streams},
        "trips": trips,
        "pairs": {pair: _together(own) for pair, own in pairs.items()},
        "origins": origins if matrix else [],
        "destinations": destinations,
        "ends": {row["end"]: row for row in end_table(assessment)},
    }


def _together(trips: list[Row]) -> Row:
    """The people of these trips, and the mean travel time of those who have one."""
    timed = [trip for trip in trips if trip["mean_travel_time"] is not None]
    seconds = sum(trip["people"] * trip["mean_travel_time"] for trip in timed)
    return {
        "people": sum(trip["people"] for trip in trips),
        "mean_travel_time": seconds / sum(trip["people"] for trip in timed) if timed else None,
    }
