"""A whole deck as cells."""

from dataclasses import dataclass, field

from footbridge.arrays import Floats, Ints
from footbridge.decks.coordinates import Coordinates

# Values of `DeckMesh.region`.
DECK, ENTRANCE, FAR_ENTRANCE = 0, 1, 2


@dataclass(frozen=True)
class DeckMesh:
    """A conforming mesh of triangles alone or convex quadrilaterals alone, in metres.

    Γ_in and Γ_out are lists of edges of deck cells; every other outer edge is a wall. Cells may
    have either winding. An entrance region is optional: meshing adds one where it is missing.
    """

    points: Floats  # (n, 2)
    cells: Ints  # (m, 3 or 4) indices into points
    region: Ints  # (m,) DECK, ENTRANCE, or FAR_ENTRANCE for the counterflow's
    inlet: Ints  # (k, 2) indices into points
    outlet: Ints  # (k, 2)
    notes: tuple[str, ...] = ()  # what was assumed or mended, for the user to read
    coordinates: Coordinates = field(default_factory=Coordinates)  # those of the plan
