"""The keys that a run is judged by. They leave the crowd's course as it is."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from footbridge.errors import InputError
from footbridge.scenario.table import Plain, Table

Name = Annotated[str, Field(min_length=1, max_length=200)]
# These tables may change after a run, and before a resume.
ASSESSMENT_TABLES = ("report", "criteria", "structure")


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
        None, ge=0, le=1e7, description="The longest that anyone may queue before the deck, s"
    )
    clearance_time: float | None = Field(
        None, gt=0, le=1e7, description="Seconds from the event's start until all must have left"
    )

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if self.worse_for is not None and self.level_of_service is None:
            raise InputError(
                'this needs a level to be worse than. Add level_of_service = "D", or another.',
                "criteria.worse_for",
            )
        return self


class StructureKeys(Table):
    """What carries the deck."""

    spans: (
        Annotated[
            list[Annotated[float, Field(ge=0.5, le=20_000)]],
            Field(min_length=1, max_length=200),
            Plain,
        ]
        | None
    ) = Field(None, description="The lengths between supports, m, as in [30, 50, 30]")
    start: float | None = Field(
        None, ge=-20_000, le=20_000, description="The station of the first support, m; 0"
    )

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if self.start is not None and self.spans is None:
            raise InputError("this places the spans. Give structure.spans too.", "structure.start")
        return self
