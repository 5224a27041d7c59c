"""The keys that a run is judged by. They leave the crowd's course as it is."""

from datetime import date, time
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from footbridge.errors import InputError
from footbridge.scenario.table import Table

Name = Annotated[str, Field(min_length=1, max_length=200)]
# These tables may change after a run, and before a resume.
ASSESSMENT_TABLES = ("report", "criteria", "structure", "walkers", "guides")
VIBRATION_CRITERIA = ("vertical_acceleration", "lateral_acceleration", "lock_in")


class ReportKeys(Table):
    """What the figures and the report are measured against."""

    title: Name | None = Field(None, description="The report's heading; the scenario's name")
    person_weight: float = Field(750.0, ge=100, le=3000, description="Weight of a person, N")
    density_threshold: float = Field(
        2.0, gt=0, le=20, description="People/m² above which the deck counts as too dense"
    )


class CriteriaKeys(Table):
    """What the event must meet. Any that are given make a verdict."""

    level_of_service: Literal["A", "B", "C", "D", "E"] | None = Field(
        None, description="The worst of Fruin's levels that any square metre may have"
    )
    worse_for: float | None = Field(
        None, ge=0, le=1e7, description="Seconds in all that one place may be worse than that; 0"
    )
    density: float | None = Field(
        None, gt=0, le=20, description="The most people/m² on any square metre"
    )
    wait: float | None = Field(
        None,
        ge=0,
        le=1e7,
        description="The longest that anyone may queue, before the deck or on it, s",
    )
    clearance_time: float | None = Field(
        None, gt=0, le=1e7, description="Seconds from the event's start until all must have left"
    )
    vertical_acceleration: float | None = Field(
        None, gt=0, le=100, description="The largest vertical peak anywhere on the deck, m/s²"
    )
    lateral_acceleration: float | None = Field(
        None, gt=0, le=100, description="The largest lateral peak anywhere on the deck, m/s²"
    )
    lock_in: float | None = Field(
        None, gt=0, le=100, description="The largest share of the crowd that would start a sway"
    )

    @property
    def of_vibration(self) -> dict[str, float]:
        """The limits that need the structure's modes, by key."""
        return self.model_dump(include=set(VIBRATION_CRITERIA), exclude_none=True)

    @field_validator("level_of_service", mode="before")
    @classmethod
    def _letter(cls, value: Any) -> Any:
        letter = value.strip().upper() if isinstance(value, str) else None
        if letter == "F":
            raise InputError(
                'no level is worse than "F", so every event would pass. Give "A" to "E", or limit '
                "criteria.density instead.",
                "criteria.level_of_service",
            )
        return letter if letter in tuple("ABCDE") else value

    @field_validator("worse_for", "wait", "clearance_time", mode="before")
    @classmethod
    def _seconds(cls, value: Any, info: ValidationInfo) -> Any:
        """The usual advice, to drop the unit, would turn 5 min into 5 s."""
        if isinstance(value, str | date | time):
            since = " from the event's start" * (info.field_name == "clearance_time")
            raise InputError(
                f"{str(value)[:40]!r} is not a number. Give the seconds{since}, without quotes or "
                "a unit, as in 300 for 5 min.",
                f"criteria.{info.field_name}",
            )
        return value

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if self.worse_for is not None and self.level_of_service is None:
            raise InputError(
                'this needs a level to be worse than. Add level_of_service = "D", or another.',
                "criteria.worse_for",
            )
        return self
