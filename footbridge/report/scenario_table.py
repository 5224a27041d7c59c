"""The scenario as a table that a reader without the manual can follow."""

from collections.abc import Mapping
from pathlib import PurePath
from typing import Any, NamedTuple

from footbridge.report.charts.lettering import short
from footbridge.scenario import Scenario
from footbridge.scenario.count_keys import CountKeys
from footbridge.scenario.keys import NAMED_TABLES
from footbridge.scenario.messages import table_of

LONGEST = 120  # characters of a value; scenario.toml has the whole
# Where a key's description speaks of how to write it, or of its default.
MEANINGS = {
    "crowd.initial_density": "People/m² on the deck at the start",
    "crowd.arrivals": "People/s reaching the queue, or a file of counts",
    "behaviour.repulsion": "c, strength of repulsion, m²/s",
    "behaviour.wall_angle": "θ, turn away from walls, degrees",
    "behaviour.sensory_radius": "R, reach of sight, m",
    "crowd.speed": "V, unhindered speed, m/s",
    "deck.entrance": "In the plan's coordinates",
    "deck.exit": "In the plan's coordinates",
    "deck.file": "The plan",
    "deck.width": "B, m",
    "numerics.grading": "Larger cells on plain stretches",
    "numerics.quartering": "For very fine meshes only",
    "numerics.mesh": "Along the flow, or not",
    "output.frame_interval": "s between frames",
    "ends.at": "In the plan's coordinates",
    "ends.capacity": "People/s that can pass, in each direction",
    "ends.signal": "Its cycle, its green and when the first green begins, s",
    "ends.closed": "When nobody passes",
    "streams.within": "Where they stand at 0 s",
    "streams.to": "An end, the shares of several, or a list to choose from",
    "streams.arrivals": "People/s reaching the queue, or a file of counts",
    "streams.start": "When they begin to arrive",
    "streams.stairs": "Whether they may use stairs",
    "trips.file": "The origin–destination table",
    "trips.start": "When they begin to arrive",
    "zones.outline": "In the plan's coordinates",
    "zones.upwards": "The direction of ascent in plan",
    "zones.during": "When people stand there",
}
COUNT_MEANINGS = {
    "sheet": "The workbook's sheet",
    "column": "The columns of people that were used",
    "where": "The rows that were used",
    "from": "The start of the counts that were used",
    "to": "Their end",
    "busiest": "Only the busiest span of this length was used, s",
    "time": "The columns of times",
    "time_zone": "The local time",
    "missing": "Marks of a missing value",
}


class Row(NamedTuple):
    """One key."""

    key: str
    value: str
    meaning: str


def input_rows(tables: Mapping[str, Any]) -> dict[str, list[Row]]:
    """The keys of a stored scenario, by table."""
    rows = {}
    for table, keys in tables.items():
        named = table in NAMED_TABLES and isinstance(keys, dict)
        for name, own in keys.items() if named else [("", keys)]:
            if isinstance(own, dict) and own:
                heading = f"{table}.{name}" if named else table
                rows[heading] = [row for key in own for row in _rows(table, key, own[key])]
    return rows


def _rows(table: str, key: str, value: Any) -> list[Row]:
    """One row, or for a table of counts one for its file and one for each other key."""
    if key != "arrivals" or not isinstance(value, dict):
        return [Row(short(key, 40), _value(key, value), _meaning(table, key))]
    described = {name: field.description or "" for name, field in CountKeys.fields().items()}
    return _rows(table, key, value.get("file")) + [
        Row(f"{key}.{name}", short(_text(value[name]), LONGEST), COUNT_MEANINGS.get(name, meaning))
        for name, meaning in described.items()
        if name in value and name != "file"
    ]


def _value(key: str, value: Any) -> str:
    if key in ("file", "arrivals") and isinstance(value, str):
        return PurePath(value).name
    return short(_text(value), LONGEST)


def _text(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name} = {_text(item)}" for name, item in value.items())
    if isinstance(value, list):
        return f"[{', '.join(map(_text, value[:LONGEST]))}]"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def _meaning(table: str, key: str) -> str:
    if table in ("lines", "areas"):
        return ""
    table = "crowd" if table == "counterflow" else table
    kind = table_of(Scenario.model_fields[table]) if table in Scenario.model_fields else None
    field = kind.fields().get(key) if kind else None
    described = (field.description or "") if field else ""
    return MEANINGS.get(f"{table}.{key}", described.partition(";")[0])
