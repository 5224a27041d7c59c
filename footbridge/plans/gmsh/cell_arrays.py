"""Edges, pieces and outlines of arrays of cells.

Cells are rows of four indices here; a triangle repeats its last corner.
"""

import numpy as np
import shapely

from footbridge.arrays import Flags, Floats, Ints
from footbridge.plans.context import pieces

FLAT = 1e-9  # a corner with a smaller sine is no corner


def stacked(blocks: list[Ints]) -> Ints:
    """Triangles and quadrilaterals as one array."""
    rows = [np.c_[cells, cells[:, -1]][:, :4] for cells in blocks]
    return np.concatenate([np.empty((0, 4), dtype=np.int64), *rows])


def codes(rows: Ints) -> np.ndarray:
    """One comparable value for each edge or cell, whatever the order of its corners."""
    ordered = np.ascontiguousarray(np.sort(rows, axis=1), dtype=np.int64)
    if rows.shape[1] == 2:
        return ordered[:, 0] << 32 | ordered[:, 1]
    repeated = np.c_[np.zeros(len(rows), bool), ordered[:, 1:] == ordered[:, :-1]]
    return np.sort(np.where(repeated, -1, ordered), axis=1).view("V32").ravel()


def edges_of(cells: Ints) -> tuple[Ints, Ints]:
    """Every edge of every cell, and its cell."""
    edges = np.stack([cells, np.roll(cells, -1, axis=1)], axis=-1).reshape(-1, 2)
    real = edges[:, 0] != edges[:, 1]
    return edges[real], np.repeat(np.arange(len(cells)), cells.shape[1])[real]


def outer_edges(cells: Ints) -> Ints:
    """The edges that only one cell has."""
    edges, _ = edges_of(cells)
    _, first, count = np.unique(codes(edges), return_index=True, return_counts=True)
    return edges[first[count == 1]]


def piece_of(cells: Ints) -> Ints:
    """For each cell, the lowest cell that can be reached from it across edges."""
    edges, owner = edges_of(cells)
    order = np.argsort(key := codes(edges))
    shared = np.flatnonzero(np.diff(key[order]) == 0)
    a, b, root = owner[order[shared]], owner[order[shared + 1]], np.arange(len(cells))
    while (root[a] != root[b]).any():
        np.minimum.at(root, np.maximum(root[a], root[b]), np.minimum(root[a], root[b]))
        while (root[root] != root).any():
            root = root[root]
    return root


def areas(points: Floats, cells: Ints) -> Floats:
    """The cells' areas, negative where they run clockwise."""
    return (
        _cross(points[cells[:, 2]] - points[cells[:, 0]], points[cells[:, 3]] - points[cells[:, 1]])
        / 2
    )


def flat(points: Floats, cells: Ints) -> Flags:
    """Which cells have no area to speak of."""
    size = np.square(np.ptp(points[cells], axis=1)).sum(axis=1)
    return np.abs(areas(points, cells)) <= FLAT * size


def ground(points: Floats, cells: Ints) -> shapely.Geometry:
    """What the cells cover."""
    lines = shapely.union_all([shapely.multilinestrings(points[outer_edges(cells)])])
    return shapely.union_all(pieces(shapely.build_area(lines), 2))


def one_kind(points: Floats, cells: Ints) -> tuple[Ints, Ints]:
    """Convex quadrilaterals if all cells are such, or else triangles; and where each came from."""
    corners = points[cells]
    ahead, behind = np.roll(corners, -1, axis=1) - corners, np.roll(corners, 1, axis=1) - corners
    scale = np.linalg.norm(ahead, axis=2) * np.linalg.norm(behind, axis=2)
    sines = (
        _cross(ahead, behind) * np.sign(areas(points, cells))[:, None] / np.maximum(scale, 1e-300)
    )
    every = np.arange(len(cells))
    if (sines > 1e-3).all():
        return cells, every
    # Cut from the bluntest corner, so that the cut lies inside and leaves no sliver.
    angles = np.arctan2(sines, (ahead * behind).sum(axis=2) / np.maximum(scale, 1e-300)) % (
        2 * np.pi
    )
    start = np.where((scale == 0).any(axis=1), 0, angles.round(9).argmax(axis=1))
    turned = np.take_along_axis(cells, (start[:, None] + np.arange(4)) % 4, axis=1)
    halves = np.r_[turned[:, :3], turned[:, [0, 2, 3]]]
    real = (halves != np.roll(halves, 1, axis=1)).all(axis=1)
    return halves[real], np.tile(every, 2)[real]


def _cross(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]
