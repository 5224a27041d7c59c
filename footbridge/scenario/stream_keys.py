"""The keys of [streams] and [trips]."""

import math
import reprlib
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import (
    Field,
    SerializerFunctionWrapHandler,
    field_validator,
    model_serializer,
    model_validator,
)

from footbridge.errors import InputError
from footbridge.scenario.count_keys import Arrivals, Text, TimeUnit, file_of
from footbridge.scenario.crowd_keys import EventTime
from footbridge.scenario.table import Plain, Ring, Table

Share = Annotated[float, Field(ge=0, le=1)]
SHARES = "as in { west = 0.7, east = 0.3 }"


def _end_name(value: Any) -> str:
    """An end may be named by a number, as platforms are."""
    if isinstance(value, bool) or not isinstance(value, str | int) or value == "":
        raise InputError(f'{reprlib.repr(value)} is no name. Name an end in quotes, as in "west".')
    return str(value)


def _shares(shares: dict[str, Any]) -> dict[str, float]:
    """Shares that add up to 1. Equal ones may be rounded, as in 0.33 three times."""
    for end, share in shares.items():
        if isinstance(share, bool) or not isinstance(share, int | float) or not 0 <= share < 1e9:
            problem = f"{reprlib.repr(share)} is no share. Give a number from 0 to 1, {SHARES}."
            raise InputError(problem, end)
    total, used = math.fsum(shares.values()), [share for share in shares.values() if share]
    if abs(total - 1) < 1e-12:
        return shares
    if abs(total - 1) < 0.025 and len({*used}) == 1:
        even = 1 / len(used)
        if any(used[0] == round(even, digits) for digits in range(2, 13)):
            return {end: even if share else 0.0 for end, share in shares.items()}
    cure = f"Make them add up to 1, {SHARES}."
    if abs(total - 100) <= 1:
        fractions = ", ".join(f"{share / 100:g}" for share in shares.values())
        cure = f"Write percentages as fractions: {fractions}."
    raise InputError(f"the shares add up to {total:.12g}, not to 1. {cure}")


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

    @field_validator("origin", mode="before")
    @classmethod
    def _one_end(cls, value: Any) -> Any:
        if isinstance(value, list | tuple | Mapping):
            raise InputError(
                "a stream starts at one end. Give that end's name, and write a stream for each "
                "other origin. For people who stand within an outline, use `within`."
            )
        return None if value is None else _end_name(value)

    @field_validator("to", mode="before")
    @classmethod
    def _ends(cls, value: Any) -> Any:
        if isinstance(value, Mapping):
            return _shares({_end_name(end): share for end, share in value.items()})
        if not isinstance(value, list | tuple):
            return _end_name(value)
        ends = [_end_name(end) for end in value]
        if twice := [end for end in ends if ends.count(end) > 1]:
            raise InputError(
                f"{twice[0]} is listed twice. List each end once, or give shares, {SHARES}."
            )
        return ends

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if self.origin is None and self.within is None:
            raise InputError(
                'this stream starts nowhere. Name an end, as in from = "west", or give `within`, '
                "an outline in which its people stand at 0 s.",
                "from",
            )
        if self.origin is not None and self.within is not None:
            raise InputError(
                "a stream starts at an end or within an outline. Remove `from` or `within`.",
                "within",
            )
        if self.origin in self.destinations:
            raise InputError(
                f"{self.origin} is where this stream starts. Name only other ends; people who "
                "come back are a second stream.",
                "to",
            )
        for key in ("arrivals", "start") if self.within else ():
            if getattr(self, key) is not None:
                raise InputError(
                    "people `within` an outline are there at 0 s. Remove this key, or let them "
                    "come `from` an end.",
                    key,
                )
        if self.size is None and file_of(self.arrivals) is None:
            counts = "" if self.within else ", or a file of counts as `arrivals`"
            raise InputError(
                f"this key is missing. Give the number of people, as in size = 400{counts}.", "size"
            )
        return self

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
    sheet: str | int | None = Field(None, description="The workbook's sheet, by name or from 1")
    column: str | int | None = Field(None, description="The people's column, by name or from 1")
    scale: float | None = Field(None, gt=0, le=1e6, description="A factor on every figure; 1")
    speed: float | None = Field(
        None, ge=0.05, le=5, description="Free speed on the level, m/s; the speed law's own"
    )
    start: EventTime | None = Field(
        None, description='When they begin to arrive, in s or as in "21:45"; by the table\'s clock'
    )
    over: float | None = Field(
        None, ge=0, le=1e7, description="Seconds across which each group arrives; all at once"
    )
    time_unit: TimeUnit | None = Field(None, description="How the table's times are written")
    date_order: Literal["day first", "month first", "year first"] | None = Field(
        None, description="How to read 01/02/25"
    )
    decimal: Literal[".", ","] | None = Field(None, description="The table's decimal mark")
