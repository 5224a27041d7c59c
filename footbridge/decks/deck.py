"""A deck before meshing."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from shapely import Geometry, LineString, Polygon

from footbridge.arrays import Floats
from footbridge.decks.coordinates import Coordinates
from footbridge.decks.mesh import INLET, OUTLET, own_names
from footbridge.decks.zones import Zone


@dataclass(frozen=True)
class Block:
    """A four-sided piece of deck that can be meshed along the flow.

    `left` and `right` are (n, 2) polylines in the walking direction; straight chords join their
    ends. Neighbouring blocks share a whole chord or a whole side.
    """

    left: Floats
    right: Floats


@dataclass(frozen=True)
class Spiral:
    """A ribbon that passes over itself, so that its outline shows only the ground under it."""

    sides: Block  # in which the points of left and right are paired across the deck
    doubled: Geometry  # the ground that has more than one storey


@dataclass(frozen=True)
class Deck:
    """The walkable area, in metres, without the entrance region.

    Each opening is a run of consecutive vertices of one of the outline's rings, in either order.
    The rest of the boundary is wall. `blocks`, if any, tile the outline, and then each end is
    one chord of a block.
    """

    outline: Polygon
    ends: tuple[tuple[LineString, ...], ...]  # the openings of each end, by its number
    length: float | None = None  # along the centreline, where the plan has one
    blocks: tuple[Block, ...] = ()
    notes: tuple[str, ...] = ()  # what was assumed or mended, for the user to read
    coordinates: Coordinates = field(default_factory=Coordinates)  # those of the plan
    warnings: tuple[str, ...] = ()  # why the results may not be trusted
    drawn: "Deck | None" = None  # the deck before deck.widen, if that changed it
    stretch: float | None = None  # the factor on every y, if that is all that deck.widen did
    zones: tuple[Zone, ...] = ()  # those that the plan itself shows
    names: dict[str, int] = field(default_factory=own_names)  # each end's number; it may have two
    offered: Mapping[str, LineString] = field(default_factory=dict)  # ends that the plan names
    spiral: Spiral | None = None

    def name_of(self, end: int) -> str:
        """An end's first name."""
        return next(name for name, number in self.names.items() if number == end)

    @property
    def entrances(self) -> tuple[LineString, ...]:
        """The openings of the first end, Γ_in."""
        return self.ends[INLET]

    @property
    def exits(self) -> tuple[LineString, ...]:
        """The openings of all other ends, Γ_out."""
        return tuple(opening for end in self.ends[OUTLET:] for opening in end)
