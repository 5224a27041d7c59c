"""A whole deck as cells."""

from dataclasses import dataclass, field
from typing import NamedTuple

from footbridge.arrays import Floats, Ints
from footbridge.decks.coordinates import Coordinates
from footbridge.decks.zones import Zone
from footbridge.scenario.end_keys import ENTRANCE, EXIT

# A deck's first two ends, by number: the paper's Γ_in and Γ_out. Each may be several openings.
INLET, OUTLET = 0, 1
DECK = 0  # the region that people cross; see `region_before` for the others


def own_names() -> dict[str, int]:
    """The numbers of the ends of a deck that has only its own two."""
    return {ENTRANCE: INLET, EXIT: OUTLET}


def region_before(end: int) -> int:
    """The number of the entrance region in which people gather before stepping on at `end`."""
    return DECK + 1 + end


class EndUse(NamedTuple):
    """A stream's need of an end."""

    name: str
    is_origin: bool
    key: str  # where the scenario names it, for messages


@dataclass(frozen=True)
class DeckMesh:
    """A conforming mesh of triangles alone or convex quadrilaterals alone, in metres.

    Each end is a list of edges of deck cells; every other outer edge is a wall. Cells may have
    either winding. An entrance region is optional: meshing adds one where it is missing.
    """

    points: Floats  # (n, 2)
    cells: Ints  # (m, 3 or 4) indices into points
    region: Ints  # (m,) DECK, or `region_before` an end
    ends: tuple[Ints, ...]  # for each end, (k, 2) indices into points
    notes: tuple[str, ...] = ()  # what was assumed or mended, for the user to read
    coordinates: Coordinates = field(default_factory=Coordinates)  # those of the plan
    warnings: tuple[str, ...] = ()  # why the results may not be trusted
    names: dict[str, int] = field(default_factory=own_names)  # each end's number; it may have two
    zones: tuple[Zone, ...] = ()  # those that the plan itself shows
