"""Each cell's velocity from what it sees, and what walls do to it."""

from typing import NamedTuple

import numpy as np

from footbridge.arrays import Floats, Ints
from footbridge.kernels.cells import WALL, Cells, outward_normals
from footbridge.kernels.jit import kernel, long_kernel
from footbridge.kernels.rays import REPULSION_X, REPULSION_Y

GRAZING = 1e-5  # v·n/|v| below which a walker is going along a wall, not into it


class Walls(NamedTuple):
    """The cells with an edge on a wall."""

    cell: Ints
    normals: Floats  # (cells, sides, 2) outward; zero for edges that are no wall


def find_walls(cells: Cells, owned: int) -> Walls:
    """The wall cells among the first `owned`."""
    walled = cells.across[:owned] == WALL
    cell = np.flatnonzero(walled.any(axis=1))
    return Walls(cell, outward_normals(cells.corners[cell]) * walled[cell, :, None])


class PaperLaw(NamedTuple):
    """The parameters of the paper's velocity."""

    speed: float  # V, m/s
    repulsion: float  # c, m²/s


@kernel
def paper_velocity(
    law: PaperLaw, moving: Ints, heading: Floats, seen: Floats, velocity: Floats
) -> float:
    """w = V·e + v_i in m/s, with v_i = −c ∫ (y − x)/|y − x| · ρ(y)/max(|y − x|, R_b) dy (§3.1).

    `heading` is e and `seen` has the integral v_i/c in rows. Writes `velocity` at the `moving`
    cells, and returns the largest |v_i|.
    """
    speed, repulsion, strongest = law.speed, law.repulsion, 0.0
    for cell in moving:
        ix, iy = repulsion * seen[REPULSION_X, cell], repulsion * seen[REPULSION_Y, cell]
        velocity[cell, 0] = speed * heading[cell, 0] + ix
        velocity[cell, 1] = speed * heading[cell, 1] + iy
        strongest = max(strongest, ix * ix + iy * iy)
    return np.sqrt(strongest)


@long_kernel
def meet_walls(walls: Walls, pause: bool, velocity: Floats) -> None:
    """The wall rule (paper, §3.2.2), applied to `velocity` in place. n is the outward normal.

    Where w·n > 0, people slide, w − (w·n) n, or if they `pause` stand still. Those whose slide
    would take them into a second wall stand still too.
    """
    for row in range(len(walls.cell)):
        cell = walls.cell[row]
        wx, wy = velocity[cell, 0], velocity[cell, 1]
        grazing = GRAZING * (abs(wx) + abs(wy))
        best_x = best_y = 0.0
        blocked = False
        for side in range(walls.normals.shape[1]):
            nx, ny = walls.normals[row, side, 0], walls.normals[row, side, 1]
            into = wx * nx + wy * ny
            if not into > 0:
                continue
            blocked = True
            sx, sy = wx - into * nx, wy - into * ny
            free = not (pause and into > grazing)
            for other in range(walls.normals.shape[1]):
                free &= (
                    sx * walls.normals[row, other, 0] + sy * walls.normals[row, other, 1] <= grazing
                )
            if free and sx * sx + sy * sy > best_x * best_x + best_y * best_y:
                best_x, best_y = sx, sy
        if blocked:
            velocity[cell, 0], velocity[cell, 1] = best_x, best_y
