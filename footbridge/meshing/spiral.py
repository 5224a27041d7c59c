"""Quadrilaterals along a ribbon that passes over itself, which Gmsh would join where it does."""

from itertools import pairwise

import numpy as np
import shapely

from footbridge.arrays import Floats
from footbridge.decks.deck import Block
from footbridge.decks.mesh import DECK, DeckMesh
from footbridge.meshing.gmsh_model import SNAP
from footbridge.meshing.topology import anticlockwise
from footbridge.plans.geometry.boundary import turns

KINK = 0.3  # rad; a sharper turn of a parapet stays a vertex


def stations_of(sides: Block) -> Floats:
    """The distance along the centreline to each pair of points, m."""
    return np.r_[0, np.cumsum(np.hypot(*np.diff(sides.left + sides.right, axis=0).T))] / 2


def chords_at(sides: Block, at: Floats) -> Floats:
    """(n, 2, 2): the left and right points at these stations."""
    along = stations_of(sides)
    columns = [np.interp(at, along, axis) for axis in np.c_[sides.left, sides.right].T]
    return np.stack(columns, axis=1).reshape(-1, 2, 2)


def ribbon_area(sides: Block) -> float:
    """Of all storeys, m²."""
    left, right = sides.left, sides.right
    corners = np.stack([right[:-1], right[1:], left[1:], left[:-1]], axis=1)
    return float(shapely.area(shapely.polygons(corners)).sum())


def mesh_spiral(sides: Block, *, cell_size: float, aspect: float) -> DeckMesh:
    """Cells `cell_size` wide and `aspect` times that long, with end 0 where the sides start."""
    along = stations_of(sides)
    bends = np.maximum(np.abs(turns(sides.left)), np.abs(turns(sides.right)))
    at = [0.0]
    for start, stop in pairwise(along[np.r_[True, bends > KINK, True]]):
        columns = max(1, round((stop - start) / (aspect * cell_size) + 1e-4))
        at += np.linspace(start, stop, columns + 1)[1:].tolist()
    left, right = chords_at(sides, np.array(at)).transpose(1, 0, 2)
    widest = np.hypot(*(sides.left - sides.right)[[0, -1]].T).max()
    # An even number of rows puts the mid-line on an edge.
    rows = 2 * max(1, round(max(widest, ribbon_area(sides) / along[-1]) / 2 / cell_size + 1e-4))
    points = right[:, None] + np.linspace(0, 1, rows + 1)[:, None] * (left - right)[:, None]
    grid = np.arange(len(at) * (rows + 1)).reshape(len(at), -1)
    cells = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], 2).reshape(-1, 4)
    return anticlockwise(
        DeckMesh(
            points=np.round(points.reshape(-1, 2) / SNAP) * SNAP,
            cells=cells,
            region=np.full(len(cells), DECK, np.int8),
            ends=tuple(np.c_[tip[:-1], tip[1:]] for tip in grid[[0, -1]]),
        )
    )
