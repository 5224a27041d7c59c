"""The assessment's tables as pandas DataFrames, for `Result`. Only a call loads pandas."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pandas import DataFrame

    from footbridge.arrays import Floats, Table

TEXT = ("stream", "from", "to")


def from_columns(table: Table) -> DataFrame:
    """A copy of the columns. Those that may hold None beside text keep it."""
    from pandas import DataFrame, Series

    return DataFrame({name: Series(column, dtype=column.dtype) for name, column in table.items()})


def from_rows(rows: Sequence[Mapping[str, Any]]) -> DataFrame:
    """With NaN for a figure that is missing, even if all are."""
    from pandas import DataFrame

    table = DataFrame(rows)
    return table.astype({name: float for name in table if name not in TEXT})


def from_named_rows(
    rows: Mapping[str, Mapping[str, Any]], index: str, columns: Sequence[str]
) -> DataFrame:
    """The figures in these `columns`, with the rows' names as the `index`."""
    from pandas import DataFrame, Index

    values = [[row[column] for column in columns] for row in rows.values()]
    return DataFrame(values, Index(list(rows), name=index), list(columns), dtype=float)


def by_time_and_station(times: Floats, values: Floats, stations: Floats) -> DataFrame:
    """With a row for each time and a column for each station."""
    from pandas import DataFrame

    return DataFrame(values, times, stations).rename_axis(index="time", columns="station")
