"""The keys of [ends]."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field, field_validator, model_validator

from footbridge.scenario.crowd_keys import EventTime
from footbridge.scenario.deck_keys import Label, Points, as_marks, listed_marks
from footbridge.scenario.table import Plain, Table

ENTRANCE, EXIT = "entrance", "exit"  # the names of the deck's own two ends
Period = Annotated[list[EventTime], Field(min_length=2, max_length=2), Plain]


class SignalKeys(Table):
    """A light that lets people pass for a part of each cycle."""

    cycle: float = Field(ge=2, le=86_400, description="Seconds from one green to the next")
    green: float = Field(gt=0, le=86_400, description="Seconds of green in each cycle")
    offset: float = Field(0.0, ge=0, le=86_400, description="When the first green begins, s")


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
        return as_marks(value, "ends")

    @property
    def marks(self) -> list[Points | Label]:
        """The lines, layers and groups that place it; none if the plan does."""
        return listed_marks(self.at)
