"""Quadrilaterals in rows along the flow, which keep the chord-wise profile from smearing."""

from collections.abc import Sequence

import numpy as np

from footbridge.arrays import Floats
from footbridge.decks.deck import Block, Deck
from footbridge.decks.mesh import DECK, DeckMesh, region_before
from footbridge.meshing.gmsh_model import GmshModel, outward, path_length
from footbridge.meshing.local_axes import LocalAxes
from footbridge.plans.gmsh.session import gmsh_session


def mesh_aligned(
    deck: Deck,
    axes: LocalAxes,
    origins: Sequence[int],
    *,
    cell_size: float,
    aspect: float,
    entrance_length: float,
) -> DeckMesh:
    """Mesh `deck.blocks` and an entrance region before each of the ends `origins`.

    Coordinates are local. Cells are `cell_size` wide, and `aspect` times that long.
    """
    sides = [(axes.to_local(b.left), axes.to_local(b.right)) for b in deck.blocks]
    blocks = [Block(*(pair[::-1] if axes.mirrored else pair)) for pair in sides]
    widest = max(np.linalg.norm(b.left[i] - b.right[i]) for b in blocks for i in (0, -1))
    # An even number of rows puts the mid-line on an edge.
    rows = 2 * _divisions(float(widest) / 2, cell_size)
    with gmsh_session({"Mesh.Smoothing": 0, "Mesh.LcIntegrationPrecision": 1e-3}) as gmsh:
        gmsh_model = GmshModel(gmsh, len(deck.ends))

        def draw(block: Block, region: int, back: int = 0) -> None:
            """`back` owns the points at the block's start."""
            left, right = block.left, block.right
            columns = _divisions((path_length(left) + path_length(right)) / 2, aspect * cell_size)
            loop = [
                *gmsh_model.path(right, columns, (back, 0)),
                *gmsh_model.path(np.array([right[-1], left[-1]]), rows),
                *gmsh_model.path(left[::-1], columns, (0, back)),
                *gmsh_model.path(np.array([left[0], right[0]]), rows, (back, back)),
            ]
            places = ((right[0], back), (right[-1], 0), (left[-1], 0), (left[0], back))
            surface = gmsh_model.surface(region, [loop])
            corners = [gmsh_model.point(*place) for place in places]
            gmsh_model.geo.mesh.setTransfiniteSurface(surface, cornerTags=corners)
            gmsh_model.geo.mesh.setRecombine(2, surface)

        for block in blocks:
            draw(block, DECK)
        for end, openings in enumerate(deck.ends):
            for opening in openings:
                chord = _chord(blocks, axes.to_local(np.array(opening.coords)))
                gmsh_model.ends[end] += gmsh_model.path(chord, rows)
                if end in origins:
                    behind = chord + outward(chord[None], entrance_length)
                    left, right = np.stack([behind, chord], axis=1)
                    owner = len(gmsh_model.ends[end]) * len(deck.ends) + end + 1
                    draw(Block(left, right), region_before(end), back=owner)
        return gmsh_model.mesh(corners=4)


def squareness(mesh: DeckMesh) -> float:
    """The least sine of any cell's corner: 1 for rectangles, and negative if a cell is folded."""
    corners = (mesh.points @ [1, 1j])[mesh.cells]
    edges = np.roll(corners, -1, axis=1) - corners
    turns = np.roll(edges, -1, axis=1) * edges.conj()
    sines = turns.imag / np.maximum(np.abs(turns), 1e-300)
    return float(max(sines.min(), -sines.max()))


def _divisions(length: float, cell_size: float) -> int:
    # The offset keeps round-off from deciding when a length is half-way between two counts.
    return max(1, round(length / cell_size + 1e-4))


def _chord(blocks: list[Block], end: Floats) -> Floats:
    """The chord of a block at which `end` lies, with the deck on its left."""
    chords = np.array(
        [c for b in blocks for c in ([b.left[0], b.right[0]], [b.right[-1], b.left[-1]])]
    )
    return chords[np.linalg.norm(chords.mean(axis=1) - (end[0] + end[-1]) / 2, axis=1).argmin()]
