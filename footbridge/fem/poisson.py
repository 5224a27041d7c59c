"""The Poisson problem for the potential u, whose descent is the walking direction.

    Δu = (tanθ_left + tanθ_right)/B in the deck,   ∂u/∂n = tanθ·b/B on Γ_s,
    u = −ℓ + tanθ·s²/B on the ends (tilted when the two angles differ).

The chord b is −2 ∂w/∂n, with −Δw = 1, w = 0 on Γ_s and ∂w/∂n = 0 on the ends. Taken as the
discrete reaction of that problem, it balances the source exactly, on any shape and length.
"""

from dataclasses import dataclass

import numpy as np

from footbridge.arrays import Floats
from footbridge.decks.mesh import DECK
from footbridge.fem.space import DeckSpace
from footbridge.meshing.meshed import MeshFacts
from footbridge.meshing.tagged import FIRST_END, INNER, LEFT_WALL, RIGHT_WALL
from footbridge.parallel.patch import Patch
from footbridge.parallel.team import Team


@dataclass(frozen=True)
class Potential:
    """u = ∓ℓφ + tanθ_left·u_left + tanθ_right·u_right at a rank's deck cells.

    φ is harmonic, 0 on Γ_in and 1 on Γ_out. The upper sign is the crowd's, the lower the
    counterflow's. Since u is linear in tanθ, one solve serves every wall angle.
    """

    length: float  # ℓ, m
    width: float  # B, m
    values: Floats  # (3, cells): φ, u_left, u_right
    gradients: Floats  # (3, cells, 2)


def solve_potential(team: Team, patch: Patch, points: Floats, facts: MeshFacts) -> Potential:
    """Solve on the deck cells that each rank owns. Only the root need give the `points`."""
    deck = np.flatnonzero(patch.region[: patch.owned] == DECK)
    corners, tags = patch.cells.corners[deck], patch.tags[deck]
    space = DeckSpace(team, points, patch.vertices[deck])
    nothing = np.zeros(len(space.places))

    walls = np.nonzero((tags != INNER) & (tags < FIRST_END))
    leftness = np.select([tags[walls] == LEFT_WALL, tags[walls] == RIGHT_WALL], [1.0, 0.0], 0.5)
    leftness = space.averaged(space.edge_dofs(*walls), leftness[:, None])
    with space.solver(~np.isnan(leftness)) as solve:
        half_chord = space.volumes - space.stiffness(solve(space.volumes, nothing))  # ∫ (b/2) φ_i

    openings = np.nonzero(tags >= FIRST_END)
    dofs, end = space.edge_dofs(*openings), tags[openings] - FIRST_END
    is_exit, middle, left, chord = (
        np.array([getattr(e, name) for e in facts.ends])[end]
        for name in ("is_exit", "middle", "left", "width")
    )
    across = np.einsum("edx,ex->ed", space.places[dofs] - middle[:, None], left)
    at_exit = space.averaged(dofs, 1.0 * is_exit[:, None])
    area = facts.region_area[DECK]

    with space.solver(~np.isnan(at_exit)) as solve:
        parts = [space.at_centres(solve(nothing, at_exit), corners)]
        length = facts.length or _walking_length(team, parts[0][1], patch.cells.area[deck])
        # A deck much wider than its ends would otherwise get steeper angles than asked for.
        width = max(float(np.mean([end.width for end in facts.ends])), 0.9 * area / length)
        for share, sign in ((leftness, 1), (1 - leftness, -1)):
            flux = 2 / width * np.nan_to_num(share) * half_chord
            source = team.sum([flux[: space.owned].sum()])[0] / area
            on_ends = space.averaged(dofs, across * (across + sign * chord[:, None]) / (2 * width))
            parts.append(space.at_centres(solve(flux - source * space.volumes, on_ends), corners))
    space.close()
    return Potential(length, width, *(np.stack(part) for part in zip(*parts, strict=True)))


def _walking_length(team: Team, gradient: Floats, area: Floats) -> float:
    """The mean length of φ's streamlines, ∫|∇φ| / ∫|∇φ|², rounded so that all rank counts agree."""
    steepness = np.linalg.norm(gradient, axis=1)
    first, second = team.sum([(steepness * area).sum(), (steepness**2 * area).sum()])
    return float(f"{first / second:.7g}")
