"""The keys of [streams] and [trips]."""

from typing import Annotated, Any

from pydantic import Field, SerializerFunctionWrapHandler, model_serializer

from footbridge.scenario.count_keys import Arrivals, Text
from footbridge.scenario.crowd_keys import EventTime
from footbridge.scenario.table import Plain, Ring, Table

Share = Annotated[float, Field(ge=0, le=1)]


class StreamKeys(Table):
    """People who share an origin, and one destination or several."""

    origin: str | None = Field(None, alias="from", description="The end at which they step on")
    within: Ring | None = Field(
        None, description="Instead of from: an outline, within which they stand at 0 s"
    )
    to: str | dict[str, Share] | Annotated[list[str], Field(min_length=1), Plain] = Field(
        description="An end; shares, as in { west = 0.7, east = 0.3 }; or a list to choose from"
    )
    size: float | None = Field(
        None, ge=0, le=1e7, description="People; the total of an arrivals file"
    )
    speed: float | None = Field(
        None, ge=0.05, le=5, description="Free speed on the level, m/s; the speed law's own"
    )
    arrivals: Arrivals | None = Field(
        None,
        description="People/s reaching the queue, more than 0, or a file of counts; all at once",
    )
    start: EventTime | None = Field(
        None, description='When they begin to arrive, in s or as in "21:45"; by their file\'s clock'
    )
    stairs: bool | None = Field(None, description="false keeps them off all stairs")

    @property
    def destinations(self) -> list[str]:
        """The ends that it names in `to`."""
        return [self.to] if isinstance(self.to, str) else list(self.to)

    @model_serializer(mode="wrap")
    def _as_written(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """`from`, which Python reserves, by that name."""
        return {"from" if key == "origin" else key: value for key, value in dump(self).items()}


class TripKeys(Table):
    """An origin-destination table, each of whose pairs becomes a stream."""

    file: Annotated[str, Text] = Field(description="A CSV file or a workbook")
