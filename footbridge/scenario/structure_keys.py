"""The keys of [structure]."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from footbridge.errors import InputError
from footbridge.scenario.table import Plain, Point, Table

SHORTEST_SPAN, LONGEST_SPAN = 0.5, 20_000  # m
LEAST_DAMPING, MOST_DAMPING = 0.0005, 0.2  # of critical
USUAL_DAMPING = (
    "Sétra's mean values are 0.004 for steel, 0.006 for steel with concrete, 0.01 for prestressed "
    "concrete or timber, and 0.013 for reinforced concrete."
)
BEAM_KEYS = ("vertical_frequency", "vertical_stiffness", "lateral_frequency", "lateral_stiffness")
MODEL_KEYS = (
    *("frequency_file", "node_file", "columns", "frequency_columns", "node_columns", "frequencies"),
    *("modal_masses", "direction", "normalisation", "mass_unit", "length_unit", "up", "origin"),
    "heights",
)

Names = Annotated[list[str], Field(min_length=1), Plain]
Figures = Annotated[list[Annotated[float, Field(gt=0)]], Field(min_length=1), Plain]


class DamperKeys(Table):
    """A tuned mass."""

    station: float = Field(ge=-20_000, le=40_000, description="Where it hangs, m")
    offset: float = Field(0.0, ge=-100, le=100, description="To the left of the middle line, m")
    direction: Literal["vertical", "lateral"] = Field(description="In which it moves")
    mass: float = Field(ge=1, le=1e7, description="That moves, kg")
    frequency: float = Field(ge=0.05, le=100, description="Hz")
    damping: float = Field(ge=0.001, le=0.9, description="A share of critical: 0.1 for 10%")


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
    vertical_stiffness: float | None = Field(
        None, gt=0, le=1e16, description="EI for vertical bending, N m²"
    )
    lateral_stiffness: float | None = Field(
        None, gt=0, le=1e16, description="EI for lateral bending, N m²"
    )
    damping: float | None = Field(
        None, ge=LEAST_DAMPING, le=MOST_DAMPING, description="A share of critical"
    )
    max_frequency: float | None = Field(
        None, ge=1, le=100, description="Up to which modes are taken, Hz; 10"
    )
    file: str | None = Field(None, description="Your own modes: a table, a workbook or UFF")
    frequency_file: str | None = Field(None, description="Their frequencies, masses and damping")
    node_file: str | None = Field(None, description="The coordinates of their nodes")
    columns: Names | None = Field(None, description="Of file, if it has no header")
    frequency_columns: Names | None = Field(None, description="Of frequency_file, likewise")
    node_columns: Names | None = Field(None, description="Of node_file, likewise")
    frequencies: Figures | None = Field(None, description="Of each mode in the file, Hz")
    modal_masses: Figures | None = Field(None, description="Of each mode in the file, kg")
    direction: Literal["vertical", "lateral"] | None = Field(
        None, description="Of modes for which the file gives none"
    )
    normalisation: Literal["mass", "largest", "as_given"] | None = Field(
        None, description="The scale of the shapes to which the modal masses belong"
    )
    mass_unit: Literal["kg", "t"] | None = Field(None, description="Of the model")
    length_unit: Literal["m", "cm", "mm", "ft", "in"] | None = Field(
        None, description="Of the model"
    )
    up: Literal["y", "z"] | None = Field(None, description="The model's vertical axis; z")
    origin: float | None = Field(
        None, ge=-1e7, le=1e7, description="The station of x = 0, if x runs along the deck, m"
    )
    heights: Point | None = Field(None, description="Of the deck's lowest and highest nodes, m")
    dampers: Annotated[list[DamperKeys], Field(max_length=100), Plain] | None = Field(
        None, description="Tuned masses: station, direction, mass, frequency and damping of each"
    )

    @property
    def has_modes(self) -> bool:
        """Spans alone give static loads only."""
        return bool(self.model_dump(exclude={"spans", "start"}, exclude_none=True))

    @field_validator("damping", mode="before")
    @classmethod
    def _share(cls, value: Any) -> Any:
        if isinstance(value, str) or (type(value) in (int, float) and value >= MOST_DAMPING):
            raise InputError(
                f"{value} looks like per cent. Give a share of critical, below {MOST_DAMPING}: "
                f"0.005 for 0.5%. {USUAL_DAMPING}",
                "structure.damping",
            )
        return value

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
        if self.has_modes and not self.file:
            self._require_beam()
        return self

    def _require_beam(self) -> None:
        for key in filter(self.is_given, MODEL_KEYS):
            raise InputError(
                "this describes your own modes. Give structure.file too.", f"structure.{key}"
            )
        for way in ("vertical", "lateral"):
            if self.is_given(f"{way}_frequency") and self.is_given(f"{way}_stiffness"):
                raise InputError(
                    f"this and structure.{way}_frequency each fix the other. Keep one.",
                    f"structure.{way}_stiffness",
                )
        needs = {
            "spans": "the lengths between its supports, m, as in [30, 50, 30].",
            "mass": "the empty deck's mass, kg/m.",
            "damping": f"its damping, as a share of critical. {USUAL_DAMPING}",
        }
        for key, what in needs.items():
            if not self.is_given(key):
                raise InputError(f"a beam's vibration needs {what}", f"structure.{key}")
        if not any(map(self.is_given, BEAM_KEYS)):
            raise InputError(
                "a beam's vibration needs its first frequency, Hz. Give this, or "
                "vertical_stiffness in N m², or lateral_frequency or lateral_stiffness.",
                "structure.vertical_frequency",
            )
