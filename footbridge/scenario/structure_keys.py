"""The keys of [structure]."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from footbridge.errors import InputError
from footbridge.scenario.table import Plain, Table

SHORTEST_SPAN, LONGEST_SPAN = 0.5, 20_000  # m


class StructureKeys(Table):
    """What carries the deck."""

    spans: (
        Annotated[
            list[Annotated[float, Field(ge=SHORTEST_SPAN, le=LONGEST_SPAN)]],
            Field(min_length=1, max_length=200),
            Plain,
        ]
        | None
    ) = Field(None, description="The lengths between supports, m, as in [30, 50, 30]")
    start: float | None = Field(
        None, ge=-20_000, le=20_000, description="The station of the first support, m; 0"
    )
    mass: float | None = Field(None, ge=20, le=1e6, description="Of the empty deck, kg/m")
    vertical_frequency: float | None = Field(
        None, ge=0.05, le=100, description="Of the first vertical mode, deck empty, Hz"
    )
    lateral_frequency: float | None = Field(
        None, ge=0.05, le=100, description="Of the first lateral mode, deck empty, Hz"
    )
    damping: float | None = Field(None, ge=0.0005, le=0.2, description="A share of critical")

    damper_for: float | None = Field(
        None, ge=0.01, le=10, description="A limit in m/s², for which one more damper is sized"
    )
    damper_direction: Literal["vertical", "lateral"] | None = Field(
        None, description="That of the damper to size; vertical"
    )

    @field_validator("spans", mode="before")
    @classmethod
    def _lengths(cls, value: Any) -> Any:
        """One number is one span. Stations and millimetres are the likely mistakes."""
        spans = [value] if type(value) in (int, float) else value
        for span in spans if isinstance(spans, list | tuple) else ():
            if isinstance(span, int | float) and not SHORTEST_SPAN <= span <= LONGEST_SPAN:
                raise InputError(
                    f"a span cannot be {span} m long. Give each one's length in metres, from "
                    f"{SHORTEST_SPAN} to {LONGEST_SPAN:,}: supports at 0, 30 and 80 m make "
                    "[30, 50].",
                    "structure.spans",
                )
        return spans

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if self.start is not None and self.spans is None:
            raise InputError("this places the spans. Give structure.spans too.", "structure.start")
        return self
