"""The Poisson problem for the potential u, whose descent is the walking direction.

    Δu = (tanθ_left + tanθ_right)/B in the deck,   ∂u/∂n = tanθ·b/B on Γ_s,
    u = −ℓ + tanθ·s²/B on the ends (tilted when the two angles differ).

The chord b is −2 ∂w/∂n, with −Δw = 1, w = 0 on Γ_s and ∂w/∂n = 0 on the ends. Taken as the
discrete reaction of that problem, it balances the source exactly, on any shape and length.
"""

from dataclasses import dataclass

import numpy as np

from footbridge.arrays import Floats
from footbridge.decks.mesh import DECK, INLET
from footbridge.fem.space import DeckSpace
from footbridge.meshing.generation import MeshFacts
from footbridge.meshing.tagged import FIRST_OPENING, INNER, LEFT_WALL, RIGHT_WALL
from footbridge.parallel.communicator import Communicator
from footbridge.parallel.subdomain import Subdomain

SHORT_WAYS = 0.8  # of the distance between the farthest openings


@dataclass(frozen=True)
class Potential:
    """u = ∓ℓφ + tanθ_left·u_left + tanθ_right·u_right at a rank's deck cells (paper, §3.2.1).

    φ is harmonic, 0 on Γ_in and 1 on Γ_out. The upper sign leads to Γ_out, the lower to Γ_in.
    Since u is linear in tanθ, one solve serves every wall angle.
    """

    length: float  # ℓ, m
    width: float  # B, m
    values: Floats  # (3, cells): φ, u_left, u_right
    gradients: Floats  # (3, cells, 2)
    # Where the ways between the ends are much shorter than the deck: the harmonic potential from
    # one to the other of its two farthest openings, with the mean length of its streamlines.
    end_to_end: "Potential | None" = None

    def station_of(self, end: int) -> float:
        """ℓφ on an end, m."""
        return 0.0 if end == INLET else self.length


def solve_potential(
    mpi: Communicator, subdomain: Subdomain, points: Floats, facts: MeshFacts
) -> Potential:
    """Solve on the deck cells that each rank owns. Only the root need give the `points`."""
    deck = np.flatnonzero(subdomain.region[: subdomain.owned] == DECK)
    corners, tags = subdomain.cells.corners[deck], subdomain.tags[deck]
    space = DeckSpace(mpi, points, subdomain.vertices[deck])
    nothing = np.zeros(len(space.places))

    walls = np.nonzero((tags != INNER) & (tags < FIRST_OPENING))
    leftness = np.select([tags[walls] == LEFT_WALL, tags[walls] == RIGHT_WALL], [1.0, 0.0], 0.5)
    leftness = space.averaged(space.edge_dofs(*walls), leftness[:, None])
    solve = space.solver(~np.isnan(leftness))
    half_chord = space.volumes - space.stiffness(solve(space.volumes, nothing))  # ∫ (b/2) φ_i

    openings = np.nonzero(tags >= FIRST_OPENING)
    dofs, end = space.edge_dofs(*openings), tags[openings] - FIRST_OPENING
    at_outlet = np.array([opening.end != INLET for opening in facts.openings])[end]
    middle = np.array([opening.middle for opening in facts.openings])[end]
    left = np.array([opening.left for opening in facts.openings])[end]
    chord = np.array([opening.width for opening in facts.openings])[end]
    across = np.einsum("edx,ex->ed", space.places[dofs] - middle[:, None], left)
    at_exit = space.averaged(dofs, 1.0 * at_outlet[:, None])
    area = facts.region_area[DECK]
    if all(opening.end == INLET for opening in facts.openings):
        # A deck with one end is measured from there to the ground that lies deepest behind it.
        solve = space.solver(~np.isnan(at_exit))
        depth = solve(space.volumes, nothing)
        at_exit[depth > (1 - 1e-4) * mpi.largest(depth.max(initial=0))] = 1.0

    solve = space.solver(~np.isnan(at_exit))
    parts = [space.at_centres(solve(nothing, at_exit), corners)]
    length = facts.length or _walking_length(mpi, parts[0][1], subdomain.cells.area[deck])
    # A deck much wider than its ends would otherwise get steeper angles than asked for.
    width = max(float(np.mean([each.width for each in facts.openings])), 0.9 * area / length)
    for share, sign in ((leftness, 1), (1 - leftness, -1)):
        flux = 2 / width * np.nan_to_num(share) * half_chord
        source = mpi.sum([flux[: space.owned].sum()])[0] / area
        on_ends = space.averaged(dofs, across * (across + sign * chord[:, None]) / (2 * width))
        solved = solve(flux - source * space.volumes, np.nan_to_num(on_ends))
        parts.append(space.at_centres(solved, corners))
    end_to_end = None
    many_ends = len(set(facts.ends.values())) > 2
    if pair := _farthest(facts, beyond=0.0 if many_ends else length / SHORT_WAYS):
        chosen = np.isin(end, pair)
        level = space.averaged(dofs[chosen], 1.0 * (end[chosen] == pair[1])[:, None])
        solve = space.solver(~np.isnan(level))
        value, gradient = space.at_centres(solve(nothing, level), corners)
        walked = _walking_length(mpi, gradient, subdomain.cells.area[deck])
        end_to_end = Potential(walked, width, value[None], gradient[None])
    space.close()
    values, gradients = (np.stack(part) for part in zip(*parts, strict=True))
    return Potential(length, width, values, gradients, end_to_end)


def _farthest(facts: MeshFacts, beyond: float) -> tuple[int, int] | None:
    """The two of three or more openings that are farthest apart, if that is `beyond` so many m.

    The first is the one further to the west or, on a deck that runs north, to the south.
    """
    middles = facts.axes.to_plan(np.array([opening.middle for opening in facts.openings]))
    apart = np.linalg.norm(middles[:, None] - middles, axis=2).round(3)
    one, other = map(int, np.unravel_index(apart.argmax(), apart.shape))
    if len(middles) < 3 or apart[one, other] <= beyond:
        return None
    along = middles[other] - middles[one]
    return (one, other) if along[np.abs(along).argmax()] > 0 else (other, one)


def _walking_length(mpi: Communicator, gradient: Floats, area: Floats) -> float:
    """The mean length of φ's streamlines, ∫|∇φ| / ∫|∇φ|², rounded so that all rank counts agree."""
    steepness = np.linalg.norm(gradient, axis=1)
    first, second = mpi.sum([(steepness * area).sum(), (steepness**2 * area).sum()])
    return float(f"{first / second:.7g}")
