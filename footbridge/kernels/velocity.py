"""Each cell's velocity from what it sees, and what walls do to it."""

from typing import NamedTuple

import numpy as np

from footbridge.arrays import Floats, Ints
from footbridge.kernels.cells import WALL, Cells, outward_normals
from footbridge.kernels.jit import inlined, kernel
from footbridge.kernels.rays import MEAN, REPULSION_X, REPULSION_Y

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

    `heading` is e and `seen` holds the integral, v_i/c. Writes `velocity` at the `moving` cells,
    and returns the largest |v_i|.
    """
    speed, repulsion, strongest = law.speed, law.repulsion, 0.0
    for cell in moving:
        ix, iy = repulsion * seen[cell, REPULSION_X], repulsion * seen[cell, REPULSION_Y]
        velocity[cell, 0] = speed * heading[cell, 0] + ix
        velocity[cell, 1] = speed * heading[cell, 1] + iy
        strongest = max(strongest, ix * ix + iy * iy)
    return np.sqrt(strongest)


class KladekLaw(NamedTuple):
    """The numbers of a Kladek law."""

    speed: float  # V, m/s
    gamma: float  # people/m²
    jam: float  # people/m²
    gap_flow: float  # people/(m·s)
    passing: float  # ρ_p, people/m²; infinite if oncoming people only count as density
    repulsion: float  # c, m²/s


class Occupancy(NamedTuple):
    """Who is in each cell."""

    area: Floats  # m²
    own: Floats  # people of the stream itself
    oncoming: Floats  # people to be dodged; empty if there are none


@kernel
def kladek_velocity(
    law: KladekLaw,
    moving: Ints,
    heading: Floats,
    seen: Floats,
    present: Occupancy,
    velocity: Floats,
) -> float:
    """Kladek's law: v = V (1 − exp(−γ (1/ρ̄ − 1/ρ_jam))) at the perceived density ρ̄.

    Dodging the `oncoming` people in the cell slows that to (v⁻⁶ + V⁻⁶ ρ² ρ_oncoming³/ρ_p⁵)^(−1/6).
    The powers add up to less than 6, so two-way flow still rises a little with density, and a
    denser patch drains instead of locking. ρ·|w| never exceeds q_gap.

    The direction is that of V·e plus the interaction's part across e: its part along e is the
    slowing that the law already gives.
    Returns the largest sideways interaction speed, m/s.
    """
    (area, mass, oncoming), repulsion = present, law.repulsion
    strongest, hindrance = 0.0, 1 / (law.speed**6 * law.passing**5)
    for cell in moving:
        hx, hy = heading[cell, 0], heading[cell, 1]
        aside = repulsion * (hx * seen[cell, REPULSION_Y] - hy * seen[cell, REPULSION_X])
        spare = 1 / max(seen[cell, MEAN], 1e-9) - 1 / law.jam
        pace = law.speed * (1 - np.exp(np.float32(-min(law.gamma * max(spare, 0.0), 50.0))))
        if len(oncoming):
            per_area = pace / area[cell]
            own, other = mass[cell] * per_area, oncoming[cell] * per_area
            pace *= _inverse_sixth_root(1 + hindrance * pace * own * own * other * other * other)
        pace = min(pace, law.gap_flow * area[cell] / (mass[cell] + 1e-30))
        pace /= np.sqrt(law.speed * law.speed + aside * aside)
        velocity[cell, 0] = pace * (law.speed * hx - aside * hy)
        velocity[cell, 1] = pace * (law.speed * hy + aside * hx)
        strongest = max(strongest, abs(aside))
    return strongest


@inlined
def _inverse_sixth_root(x: float) -> float:
    return np.exp(np.log(np.float32(x)) * np.float32(-1 / 6))


@kernel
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
