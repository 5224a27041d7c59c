"""The table form of `arrivals`, and of calibration's `counts`."""

import datetime
import os
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import (
    BeforeValidator,
    Discriminator,
    Field,
    SerializerFunctionWrapHandler,
    Tag,
    model_serializer,
)

from footbridge.scenario.table import Plain, Table

TABLE_FORM = "table of counts"  # marks this form in the place of a failed validation
LENGTHS = {"minute": 60, "quarter hour": 900, "half hour": 1800, "hour": 3600, "day": 86_400}


def _text(value: Any) -> Any:
    """TOML's and Python's own dates and times, and paths, as the text that a user would write."""
    if isinstance(value, datetime.date | datetime.time | os.PathLike):
        return str(value)
    return value.tolist() if hasattr(value, "tolist") else value


def _seconds(value: Any) -> Any:
    return LENGTHS.get(value, value) if isinstance(value, str) else _text(value)


type OneOrMore[T] = Annotated[T | Annotated[list[T], Field(min_length=1)], Plain]
Text = BeforeValidator(_text)
Cell = Annotated[str | int | float | bool, Text]
Moment = Annotated[str | Annotated[float, Field(ge=0, le=1e9)] | None, Text]
Length = Annotated[float | None, BeforeValidator(_seconds)]
Kind = Literal[
    "per interval", "cumulative", "batch", "person", "per second", "per minute", "per hour"
]
TimeUnit = Literal["ms", "s", "min", "h", "hour of day", "hh:mm", "mm:ss", "days"]


class CountKeys(Table):
    """A file of counts, and which part of it to read in which way."""

    file: Annotated[str, Text] = Field(description="A CSV file or a workbook")
    sheet: str | int | None = Field(None, description="The workbook's sheet, by name or from 1")
    column: OneOrMore[str | int] | None = Field(
        None, description="The people's column, by name or from 1, or a list of columns to add"
    )
    where: dict[str, OneOrMore[Cell]] | None = Field(
        None, description='The values that rows must have, as in { Sensor = "North" }'
    )
    start: Moment = Field(
        None, alias="from", description='The start, as in "2025-06-21 16:00", "16:00" or seconds'
    )
    to: Moment = Field(None, description='The end, as in "2025-06-21 19:00", "19:00" or seconds')
    busiest: Length = Field(
        None, ge=1, le=1e7, description='Seconds, or "hour" or "day": only the busiest such span'
    )
    scale: Annotated[float | None, Text] = Field(
        None, gt=0, le=1e6, description="A factor on every count"
    )
    kind: Kind | None = Field(None, description="What the figure in a row is")
    interval: Length = Field(None, ge=0.001, le=1e7, description="Seconds that each row lasts")
    time: OneOrMore[str | int] | None = Field(
        None, description="The column of times, or a list: a date and a time, a start and an end"
    )
    time_unit: TimeUnit | None = Field(None, description="How the times are written")
    time_marks: Literal["start", "end"] | None = Field(
        None, description="Which edge of its interval a row's time is"
    )
    time_zone: str | None = Field(None, description='The local time, as in "Europe/Dublin"')
    date_order: Literal["day first", "month first", "year first"] | None = Field(
        None, description="How to read 01/02/25"
    )
    repeats: Literal["add", "first"] | None = Field(
        None, description="What to do with rows that have the same time"
    )
    missing: OneOrMore[str | float] | None = Field(
        None, description='Further marks of a missing value, as in [9999, "offline"]'
    )
    decimal: Literal[".", ","] | None = Field(None, description="The decimal mark")

    @model_serializer(mode="wrap")
    def _as_written(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """Only the keys that are given, and `from`, which Python reserves, by that name."""
        keys = dump(self).items()
        return {"from" if k == "start" else k: value for k, value in keys if value is not None}


def _form(value: Any) -> str:
    return TABLE_FORM if isinstance(value, Mapping | CountKeys) else "plain"


Arrivals = Annotated[
    Annotated[Annotated[float, Field(gt=0, le=1e7)] | str, Tag("plain")]
    | Annotated[CountKeys, Tag(TABLE_FORM)],
    Discriminator(_form),
]


def file_of(value: Any) -> str | None:
    """The path in a key that names a file, alone or in a table; None for any other value."""
    value = value.get("file") if isinstance(value, Mapping) else getattr(value, "file", value)
    return value if isinstance(value, str) else None


def with_file(value: Any, file: str) -> Any:
    """The same value of such a key, with another path."""
    if isinstance(value, CountKeys):
        return value.model_copy(update={"file": file})
    return {**value, "file": file} if isinstance(value, Mapping) else file
