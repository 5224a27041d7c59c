"""Every key of a scenario, with its range, unit and default.

A default of None is worked out from the rest of the scenario, as its description says.
"""

from collections.abc import Mapping
from typing import Any, Literal, Self

from pydantic import Field, SerializerFunctionWrapHandler, model_serializer, model_validator

from footbridge.errors import InputError
from footbridge.scenario.assessment_keys import CriteriaKeys, Name, ReportKeys
from footbridge.scenario.behaviour_keys import BehaviourKeys
from footbridge.scenario.crowd_keys import CrowdKeys
from footbridge.scenario.deck_keys import DeckKeys
from footbridge.scenario.end_keys import ENTRANCE, EXIT, EndKeys
from footbridge.scenario.guide_keys import GuideKeys
from footbridge.scenario.names import require_names
from footbridge.scenario.stream_keys import StreamKeys, TripKeys
from footbridge.scenario.structure_keys import StructureKeys
from footbridge.scenario.table import Line, Ring, Table
from footbridge.scenario.walker_keys import WalkerKeys
from footbridge.scenario.zone_keys import ZoneKeys

# The tables that hold a table for each name.
NAMED_TABLES: dict[str, type[Table]] = {"ends": EndKeys, "streams": StreamKeys, "zones": ZoneKeys}


class EntranceKeys(Table):
    """The region in which people from the queue gather before the deck."""

    by_law = ("capacity_density", "fade_fraction")

    length: float = Field(4.0, ge=0.25, le=200, description="m")
    capacity_density: float = Field(
        1.3,
        ge=0.01,
        le=10,
        description="ρ_C, people/m²; 1.3 under the paper's law, else what fills the deck",
    )
    rate: float | None = Field(
        None, gt=0, le=1e9, description="F, people/s; 6 per metre of entrance width"
    )
    fade_fraction: float = Field(
        0.05,
        ge=0,
        le=1,
        description="p: the queue's share at which entry fades; the paper's 0.05, else 0",
    )


class ExitKeys(Table):
    """What lies beyond the deck."""

    capacity: float | None = Field(
        None, ge=0, le=1e6, description="People/s that can leave; free outflow"
    )


class NumericsKeys(Table):
    """How the model is solved."""

    cell_size: float | None = Field(
        None, ge=0.001, le=20, description="m, of the finest cells; by the deck and the speed law"
    )
    grading: bool | None = Field(
        None,
        description="Whether cells are larger where the way is wide and plain; by default on large "
        "decks under the measured laws, unless cell_size is given",
    )
    quartering: bool | None = Field(
        None, description="Whether over 300,000 even triangles may be cut from coarser ones; true"
    )
    cell_aspect: float | None = Field(
        None, ge=1, le=4, description="Length over width of aligned cells; 2 on long, even decks"
    )
    mesh: Literal["aligned", "unstructured"] | None = Field(
        None, description="aligned where the deck's shape allows"
    )
    scheme: Literal["constant", "linear"] | None = Field(
        None,
        description="Density in a cell; constant, but linear on triangles for the paper's law",
    )
    skip: Literal["nothing", "empty", "steady"] | None = Field(
        None, description="The time that a run leaps over; steady, but empty for the paper's law"
    )
    max_time: float | None = Field(
        None,
        gt=0,
        le=1e7,
        description="s of the event after which a run stops; ample for the crowd",
    )
    time_step: float | None = Field(
        None, ge=1e-5, le=100, description="The longest step allowed, s; about one cell's crossing"
    )


class OutputKeys(Table):
    """What a run writes."""

    frame_interval: float | None = Field(
        None, ge=0, le=1e7, description="s between frames, 0 for none; about 200 frames an event"
    )
    checkpoint_interval: float = Field(
        60.0, gt=0, le=1e7, description="Seconds of computing between checkpoints"
    )


class ScenarioKeys(Table):
    """All the tables of a scenario."""

    deck: DeckKeys = Field(default_factory=DeckKeys)
    crowd: CrowdKeys = Field(default_factory=CrowdKeys)
    counterflow: CrowdKeys | None = None
    ends: dict[Name, EndKeys] = Field(
        default_factory=dict, description="Named ends: name = [[x, y], [x, y]], or a table"
    )
    streams: dict[Name, StreamKeys] = Field(
        default_factory=dict, description="A table [streams.name] for each stream"
    )
    trips: TripKeys | None = None
    zones: dict[Name, ZoneKeys] = Field(
        default_factory=dict, description="A table [zones.name] for each stair, ramp or crowd"
    )
    behaviour: BehaviourKeys = Field(default_factory=BehaviourKeys)
    entrance: EntranceKeys = Field(default_factory=EntranceKeys)
    exit: ExitKeys = Field(default_factory=ExitKeys)
    numerics: NumericsKeys = Field(default_factory=NumericsKeys)
    output: OutputKeys = Field(default_factory=OutputKeys)
    report: ReportKeys = Field(default_factory=ReportKeys)
    criteria: CriteriaKeys = Field(default_factory=CriteriaKeys)
    structure: StructureKeys = Field(default_factory=StructureKeys)
    walkers: WalkerKeys = Field(default_factory=WalkerKeys)
    guides: GuideKeys = Field(default_factory=GuideKeys)
    lines: dict[Name, Line] = Field(
        default_factory=dict, description="Counting lines: name = [[x, y], [x, y]]"
    )
    areas: dict[Name, Ring] = Field(
        default_factory=dict, description="Counting areas: name = [[x, y], [x, y], [x, y], ...]"
    )

    @model_validator(mode="before")
    @classmethod
    def _usable_names(cls, tables: Any) -> Any:
        for name, kind in NAMED_TABLES.items() if isinstance(tables, Mapping) else ():
            if isinstance(named := tables.get(name), Mapping):
                require_names(name, named, kind)
        return tables

    @model_validator(mode="after")
    def _modes_to_judge(self) -> Self:
        if self.criteria.of_vibration and not self.structure.has_modes:
            raise InputError(
                "this needs the bridge's modes. Give [structure] its spans, mass, frequencies and "
                "damping, or remove this criterion.",
                f"criteria.{next(iter(self.criteria.of_vibration))}",
            )
        return self

    @model_validator(mode="after")
    def _distinct_streams(self) -> Self:
        there = {"crowd": self.has_crowd, "counterflow": self.counterflow is not None}
        if "mean" in self.streams:
            problem = "this name would clash with the result's mean_density. Rename the stream."
            raise InputError(problem, "streams.mean")
        for name in self.streams:
            if there.get(name.casefold()):
                raise InputError(
                    f"[{name.casefold()}] is a stream of this name already. Rename this one, or "
                    "remove that table.",
                    f"streams.{name}",
                )
        return self

    @property
    def is_routed(self) -> bool:
        """Whether streams, trips or named ends say who goes where."""
        return bool(self.streams or self.trips or self.ends.keys() - {ENTRANCE, EXIT})

    @property
    def has_crowd(self) -> bool:
        """Whether [crowd] counts: if it is written, or nothing else says who goes where."""
        return "crowd" in self.model_fields_set or not self.is_routed

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """A copy. Filling in the defaults of a [crowd] that does not count brings no crowd."""
        copy = super().model_copy(update=update, deep=deep)
        if not self.has_crowd and not copy.crowd.names_people:
            copy.model_fields_set.discard("crowd")
        return copy

    def value_of(self, key: str) -> Any:
        """The value of a dotted key, as in "ends.east.signal.green"; None if it has none."""
        value: Any = self
        for name in key.split("."):
            value = value.get(name) if isinstance(value, dict) else getattr(value, name, None)
        return value

    def written(self) -> dict[str, Any]:
        """The keys that have a value, as tables that read back to the same scenario."""
        tables = self.model_dump(exclude_none=True)
        return {k: v for k, v in tables.items() if k != "crowd" or k in self.model_fields_set}

    @model_serializer(mode="wrap")
    def _without_an_unwritten_crowd(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {k: v for k, v in dump(self).items() if k != "crowd" or self.has_crowd}
