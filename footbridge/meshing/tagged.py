"""The finished mesh: ordered, in local coordinates, with every edge of the deck's rim tagged."""

from dataclasses import dataclass

import numpy as np
import shapely

from footbridge.arrays import Flags, Floats, Ints
from footbridge.decks.mesh import DECK, INLET, DeckMesh
from footbridge.kernels.cells import measure
from footbridge.meshing.ordering import compact_order
from footbridge.meshing.topology import among, anticlockwise, cell_edges, chains, neighbours

# Tags of a deck cell's edges. Γ_s is the three kinds of wall; opening i is FIRST_OPENING + i.
INNER, LEFT_WALL, RIGHT_WALL, OTHER_WALL, FIRST_OPENING = range(5)
SHARP = 0.31  # rad


@dataclass(frozen=True)
class Opening:
    """One connected piece of an end."""

    end: int  # its number
    path: Floats  # its corners, with the deck to their left
    middle: Floats
    left: Floats  # unit vector along the chord, to the left of someone walking from Γ_in to Γ_out
    width: float  # of the chord, m

    @property
    def length(self) -> float:
        """Along its path, m; more than its width if it bends."""
        return float(np.linalg.norm(np.diff(self.path, axis=0), axis=1).sum())

    @property
    def inwards(self) -> Floats:
        """The unit vector across the chord, into the deck."""
        return np.array([self.left[1], -self.left[0]]) * (1 if self.end == INLET else -1)


@dataclass(frozen=True)
class TaggedMesh:
    """See `DeckMesh`; here cells are anticlockwise and numbered by `compact_order`."""

    points: Floats
    cells: Ints
    region: Ints
    across: Ints  # (cells, sides) the neighbour, or −1
    tags: Ints  # (cells, sides)
    at_corner: Flags  # the cell touches a corner that juts into the deck
    openings: tuple[Opening, ...]


def tagged(mesh: DeckMesh) -> TaggedMesh:
    """Order and tag a mesh. Left and right walls are those that touch the ends of Γ_in."""
    mesh = anticlockwise(mesh)
    order = compact_order(measure(mesh.points[mesh.cells])[1])
    cells, region = mesh.cells[order].astype(np.int32), mesh.region[order].astype(np.int8)
    across = neighbours(cells)
    rim = (region == DECK)[:, None] & ((across < 0) | (region[across] != DECK))
    edges = cell_edges(cells)[rim]
    rim_tags = np.full(len(edges), OTHER_WALL, np.int16)
    openings: list[Opening] = []
    for end, own in enumerate(mesh.ends):
        for chain in chains(own):
            rim_tags[among(edges, own[chain])] = FIRST_OPENING + len(openings)
            openings.append(_opening(mesh.points[own[chain]], end))
    walls = np.flatnonzero(rim_tags == OTHER_WALL)
    for chain in chains(edges[walls]):
        right = edges[walls[chain[0]], 0] in mesh.ends[INLET][:, 1]
        left = edges[walls[chain[-1]], 1] in mesh.ends[INLET][:, 0]
        if left != right:
            rim_tags[walls[chain]] = LEFT_WALL if left else RIGHT_WALL
    tags = np.zeros(cells.shape, np.int16)
    tags[rim] = rim_tags
    at_corner = _jutting(mesh.points, edges[walls])[cells].any(axis=1)
    return TaggedMesh(mesh.points, cells, region, across, tags, at_corner, tuple(openings))


def _jutting(points: Floats, walls: Ints) -> Flags:
    """The points at which a wall, with the deck on its left, turns sharply to the right."""
    along = np.diff(points[walls] @ [1, 1j], axis=1)[:, 0]
    arriving, leaving = np.zeros((2, len(points)), complex)
    arriving[walls[:, 1]], leaving[walls[:, 0]] = along, along
    turn = leaving * arriving.conj()
    # The tip of a wall without thickness turns by half a circle, to either side by round-off.
    return (turn != 0) & ((np.angle(turn) < -SHARP) | (np.angle(turn) > np.pi - 1e-6))


def _opening(edges: Floats, end: int) -> Opening:
    line = shapely.LineString([*edges[:, 0], edges[-1, 1]])
    path = np.array(line.simplify(1e-6).coords)
    chord = edges[-1, 1] - edges[0, 0]
    width = float(np.linalg.norm(chord))
    if width == 0:  # a closed loop, such as a stairwell
        return Opening(end, path, edges[:, 0].mean(axis=0), chord, line.length)
    left = chord / (-width if end == INLET else width)
    return Opening(end, path, edges[0, 0] + chord / 2, left, width)
