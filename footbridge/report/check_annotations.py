"""What the picture of `footbridge check` shows besides the mesh."""

from collections.abc import Mapping
from dataclasses import dataclass

from footbridge.arrays import Floats, Ints


@dataclass(frozen=True)
class ShownZone:
    """A zone by its cells."""

    name: str
    kind: str
    cells: Ints
    upwards: Floats  # (cells, 2) in the plan's axes; zero where people stand


@dataclass(frozen=True)
class ShownField:
    """The walking field to one destination, by cell."""

    title: str
    destination: str
    label: str  # of the values
    values: Floats
    direction: Floats


@dataclass(frozen=True)
class Annotations:
    """What a scenario adds to its deck, in the plan's metres."""

    ends: Mapping[str, list[Floats]]  # the openings of each
    origins: frozenset[str]
    destinations: frozenset[str]
    zones: list[ShownZone]
    fields: list[ShownField]
