"""Finds the edges that rays cross on their way through a mesh.

Edges are numbered cell · sides + side, and points are complex numbers. A ray leaves a cell by the
edge that runs from its right to its left. Both cells of an edge agree on the side of a corner, so
round-off cannot lose the ray.
"""

from typing import Any, NamedTuple

import numpy as np

from footbridge.arrays import Flags, Floats, Ints
from footbridge.kernels.cells import Cells
from footbridge.kernels.jit import inlined, inner

BURST = 6  # cells that rays pass between two looks at which of them have ended


class Passages(NamedTuple):
    """The mesh by edges, with its cells in groups that are not told apart."""

    sides: int
    start: Floats  # complex, m
    turns: Ints  # at 3·edge: what to add to get the edge itself and the next two of its cell
    onward: Ints  # the neighbour's edge after the shared one; without a neighbour, the edge itself
    beyond: Ints  # the neighbour, WALL or EXIT
    border: Flags  # whether a group ends here


class Paths(NamedTuple):
    """The output of `follow`, and its working space."""

    direction: Floats  # (rays,) input: complex, of unit length
    edges: Ints  # (rays, most steps) those crossed; a wall's may repeat
    steps: Ints  # (rays,)
    ahead: Ints  # (rays,) the first edge by which each may leave its present cell
    live: Ints


def passages_of(cells: Cells, group: Ints) -> Passages:
    """The ways through `cells`, each of which is in a `group`."""
    count, sides = cells.across.shape
    own = np.arange(sides)[:, None]
    turns = np.tile(((own + np.arange(3)) % sides - own).astype(np.int8), (count, 1))
    rim, neighbour = cells.across < 0, np.maximum(cells.across, 0)
    # The shared edge runs the other way in the neighbour, so the one after it starts as ours does.
    start = cells.corners.view(complex)[..., 0]
    onward = neighbour.astype(np.uint32) * sides
    for side in range(1, sides):
        onward += (start[neighbour, side] == start) * np.uint32(side)
    onward[rim] = np.flatnonzero(rim)
    border = rim | (group[neighbour] != group[:, None])
    return Passages(
        sides, start.ravel(), turns.ravel(), onward.ravel(), cells.across.ravel(), border.ravel()
    )


def path_space(rays: int, steps: int) -> Paths:
    """Room for so many rays, each through so many cells."""
    numbers = (np.empty(shape, np.uint32) for shape in ((rays, steps), rays, rays, rays))
    return Paths(np.empty(rays, complex), *numbers)


@inner
def follow(passages: Passages, cell: int, p: Any, rays: int, radius: float, out: Paths) -> bool:
    """Follow rays from p in `cell` to a wall, or at least to `radius`. False if `out` is too short.

    They advance side by side, so that the processor need not wait for any one's next cell.
    """
    (sides, start, turns, onward, beyond, _), (direction, edges, steps, ahead, live) = passages, out
    for ray in range(rays):
        edge = cell * sides
        while edge < cell * sides + sides - 1 and not _on_right(start[edge] - p, direction[ray]):
            edge += 1
        ahead[ray], live[ray] = edge, ray
    step = 0
    while rays:
        if step + BURST > edges.shape[1]:
            return False
        for column in range(step, step + BURST):
            for i in range(rays):
                ray = live[np.uint64(i)]
                first, e = np.int64(ahead[ray]), direction[ray]
                # Counted, because the processor could not predict a branch.
                passed = np.int64(_on_right(start[_turned(turns, first, 1)] - p, e))
                if sides == 4:
                    passed += passed & _on_right(start[_turned(turns, first, 2)] - p, e)
                crossed = _turned(turns, first, passed)
                edges[ray, np.uint64(column)], ahead[ray] = crossed, onward[crossed]
        step, kept = step + BURST, 0
        for i in range(rays):
            ray = live[i]
            last, steps[ray], live[kept] = edges[ray, step - 1], step, ray
            kept += (beyond[last] >= 0) & (distance(start, turns, last, p, direction[ray]) < radius)
        rays = kept
    return True


@inlined
def _turned(turns: Ints, edge: Any, places: Any) -> Any:
    """The edge so many places further round the same cell."""
    return np.uint64(edge + turns[np.uint64(3 * edge + places)])


@inlined
def _on_right(offset: Any, e: Any) -> bool:
    return e.real * offset.imag <= e.imag * offset.real


@inlined
def distance(start: Floats, turns: Ints, edge: int, p: Any, e: Any) -> float:
    """From p along e to an edge, m."""
    a, b = start[edge] - p, start[_turned(turns, np.int64(edge), 1)] - p
    spread = (e.real * b.imag - e.imag * b.real) - (e.real * a.imag - e.imag * a.real)
    return (a.real * b.imag - a.imag * b.real) / spread
