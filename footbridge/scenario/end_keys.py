"""The keys of [ends]."""

from collections.abc import Mapping
from datetime import time
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from footbridge.errors import InputError
from footbridge.inputs.moments import clock_reading
from footbridge.scenario.crowd_keys import EventTime
from footbridge.scenario.deck_keys import Label, Points, as_marks, listed_marks
from footbridge.scenario.table import Plain, Table

ENTRANCE, EXIT = "entrance", "exit"  # the names of the deck's own two ends


def _in_order(period: list[float | str]) -> list[float | str]:
    begin: Any
    end: Any
    begin, end = (clock_reading(when) if isinstance(when, str) else when for when in period)
    shown = ", ".join(f'"{when}"' if isinstance(when, str) else f"{when:g}" for when in period)
    if len({(type(when), getattr(when, "tzinfo", None) is None) for when in (begin, end)}) > 1:
        raise InputError(
            f"[{shown}] mixes two kinds of time. Write both in seconds, both as times of day, or "
            "both with a date."
        )
    # 23:50 to 00:10 passes midnight, but 22:00 to 21:00 is the wrong way round.
    overnight = isinstance(begin, time) and end < begin and end.hour + 12 <= begin.hour
    if end <= begin and not overnight:
        dates = ' For a long night, add the dates, as in "2025-12-31 18:00".'
        raise InputError(
            f"[{shown}] does not end after it begins. Write its beginning and then its end, not "
            f"its length.{dates * isinstance(begin, time)}"
        )
    return period


Period = Annotated[
    list[EventTime], Field(min_length=2, max_length=2), Plain, AfterValidator(_in_order)
]


class SignalKeys(Table):
    """A light that lets people pass for a part of each cycle."""

    cycle: float = Field(ge=2, le=86_400, description="Seconds from one green to the next")
    green: float = Field(gt=0, le=86_400, description="Seconds of green in each cycle")
    offset: float = Field(0.0, ge=0, le=86_400, description="When the first green begins, s")

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if self.green > self.cycle:
            raise InputError(
                f"{self.green:g} s of green do not fit in a cycle of {self.cycle:g} s. The cycle "
                "is green and red together: shorten the green, or lengthen the cycle.",
                "green",
            )
        return self


class EndKeys(Table):
    """A place where people step on or off the deck. Its limits hold for each direction."""

    at: Points | list[Points | Label] | None = Field(
        None, description="[[x, y], [x, y]] in the plan, a layer or group, or a list of them"
    )
    capacity: float | None = Field(
        None, ge=0, le=1e6, description="People/s that can pass; those who leave, exit.capacity"
    )
    signal: SignalKeys | None = Field(None, description="As in { cycle = 90, green = 30 }")
    closed: Annotated[list[Period], Plain] | None = Field(
        None, description='When nobody passes, as in [[600, 900]] or [["22:00", "22:05"]]'
    )

    @model_validator(mode="before")
    @classmethod
    def _bare_mark(cls, value: Any) -> Any:
        return value if isinstance(value, Mapping | EndKeys) else {"at": value}

    @field_validator("at", mode="before")
    @classmethod
    def _mark(cls, value: Any) -> Any:
        return as_marks(value, "")

    @field_validator("closed", mode="before")
    @classmethod
    def _one_period(cls, value: Any) -> Any:
        """[600, 900] can only be one closure."""
        pair = isinstance(value, list | tuple) and len(value) == 2
        return [value] if pair and isinstance(value[0], int | float | str) else value

    @property
    def marks(self) -> list[Points | Label]:
        """The lines, layers and groups that place it; none if the plan does."""
        return listed_marks(self.at)
