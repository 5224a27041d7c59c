"""A deck before meshing."""

from dataclasses import dataclass, field

from shapely import LineString, Polygon

from footbridge.arrays import Floats
from footbridge.decks.coordinates import Coordinates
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
class Deck:
    """The walkable area, in metres, without the entrance region.

    Each end is a run of consecutive vertices of one of the outline's rings, in either order.
    The rest of the boundary is wall. `blocks`, if any, tile the outline, and then each end is
    one chord of a block.
    """

    outline: Polygon
    entrances: tuple[LineString, ...]
    exits: tuple[LineString, ...]
    length: float | None = None  # along the centreline, where the plan has one
    blocks: tuple[Block, ...] = ()
    notes: tuple[str, ...] = ()  # what was assumed or mended, for the user to read
    coordinates: Coordinates = field(default_factory=Coordinates)  # those of the plan
    warnings: tuple[str, ...] = ()  # why the results may not be trusted
    drawn: "Deck | None" = None  # the deck before deck.widen, if that changed it
    stretch: float | None = None  # the factor on every y, if that is all that deck.widen did
    zones: tuple[Zone, ...] = ()  # those that the plan itself shows

    @property
    def ends(self) -> tuple[tuple[LineString, ...], ...]:
        """The openings of each end, by its number."""
        return self.entrances, self.exits
