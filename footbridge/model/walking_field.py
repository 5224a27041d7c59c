"""The desired walking direction e = −∇u/|∇u| (paper, §3.2.1), checked for traps and mended.

A trap is an inner minimum of the potential u, from which following e never reaches an exit.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from footbridge.arrays import Flags, Floats
from footbridge.decks.mesh import DECK, region_before
from footbridge.errors import InputError
from footbridge.kernels.cells import EXIT, Cells, outward_normals
from footbridge.kernels.shortest_paths import relax
from footbridge.kernels.velocity import find_walls, meet_walls
from footbridge.model.domain import Domain

LEAST_OUTFLOW = 0.0513  # e·n across an edge for it to count as a way on
LEAST_PROGRESS = 0.5  # a mended field keeps this share of the through-flow's descent
LEAST_LEAN = 0.4  # of the wall angle's slope, in a cell by a wall
STILL = 1e-7  # a through-flow ℓ|∇φ| this weak has no trustworthy direction
# Directions are rounded to this angle, so that the solver's round-off, which depends on the
# partition, does not reach the time loop.
RESOLUTION = 2.0**-24


@dataclass(frozen=True)
class WalkingField:
    """At a rank's own cells."""

    heading: Floats  # e = −∇u/|∇u|
    potential: Floats  # u, m; NaN off the deck
    flow: Floats  # k|∇u| of the through-flow, in any unit; NaN off the deck
    reachable: Flags  # the deck cells from which a way leads to the exit
    mended: float = 0.0  # m² that were a trap
    warning: str = ""  # of a trap that was mended; "{who}" stands for the stream's name


def field_between_ends(
    domain: Domain, cells: Cells, origin: int, *, wall_angles: tuple[float, float]
) -> WalkingField:
    """The paper's field from one of a deck's two ends to the other.

    The wall angles θ (left, right) are in degrees.
    """
    potential, slopes = domain.potential, _slopes(domain, wall_angles)
    fall = 2 * potential.station_of(origin) - potential.length
    u = domain.on_deck(np.einsum("p,pc->c", [fall, *slopes], potential.values), np.nan)
    everywhere = domain.on_deck(np.ones(len(domain.deck))) > 0
    flow = domain.on_deck(np.linalg.norm(potential.gradients[0], axis=1), np.nan)
    field = WalkingField(-fall * potential.gradients[0], u, flow, everywhere)
    return _checked(domain, cells, field, [origin], slopes)


def field_down(
    domain: Domain,
    cells: Cells,
    potential: tuple[Floats, Floats],
    origins: Collection[int],
    *,
    barred: Flags,
    wall_angles: tuple[float, float],
) -> WalkingField:
    """The descent of a `potential`, given with k∇u by deck cell, off `barred` cells."""
    owned = domain.subdomain.owned
    leaving = (cells.across[:owned] == EXIT).any(axis=1) & ~barred
    deck = domain.subdomain.region == DECK
    cost = np.where(deck[cells.across[:owned]] & (deck[:owned] & ~barred)[:, None], 0.0, np.inf)
    reachable = np.isfinite(distances(domain, cells, cost, leaving)[:owned])
    u, gradient = potential
    size = np.maximum(np.linalg.norm(gradient, axis=1, keepdims=True), 1e-300)
    through = -gradient / size * reachable[domain.deck, None]
    flow = domain.on_deck(size[:, 0], np.nan)
    field = WalkingField(through, domain.on_deck(u, np.nan), flow, reachable)
    field = _checked(domain, cells, field, origins, _slopes(domain, wall_angles))
    # This potential has no minimum. Without a wall angle, only corners and the mouths of side arms
    # need mending, where a cell is too large to follow the field.
    return (
        field
        if any(wall_angles) and field.mended > 0.05 * domain.facts.region_area[DECK]
        else replace(field, warning="")
    )


def _slopes(domain: Domain, wall_angles: tuple[float, float]) -> Floats:
    return np.tan(np.radians(wall_angles[::-1] if domain.facts.axes.mirrored else wall_angles))


def _checked(
    domain: Domain, cells: Cells, plain: WalkingField, origins: Collection[int], slopes: Floats
) -> WalkingField:
    """The field with the turn away from walls, and without traps.

    The heading of `plain` is the through-flow alone, by deck cell.
    """
    through, u, reachable = plain.heading, plain.potential, plain.reachable
    inwards = -np.einsum("p,pcx->cx", slopes, domain.potential.gradients[1:])
    inwards *= reachable[domain.deck, None]
    approach = _approach(domain, origins, slopes)

    lean = LEAST_LEAN * float(slopes.min())

    def unit(on_deck: Floats) -> Floats:
        return _along_walls(cells, domain.on_deck(on_deck) + approach, lean)

    heading = unit(through + inwards)
    trapped = _trapped(domain, cells, heading) & reachable
    area = domain.mpi.sum([cells.area[: len(trapped)][trapped].sum()])[0]
    if not area:
        return replace(plain, heading=heading)
    depth = np.where(trapped, -u, -np.inf)
    pit = domain.mpi.best(depth.max(initial=-np.inf), cells.centre[depth.argmax()] if len(u) else 0)

    strength = (through**2).sum(axis=1)
    spare = (1 - LEAST_PROGRESS) * np.sqrt(strength)
    scale = np.minimum(1.0, spare / np.maximum(np.linalg.norm(inwards, axis=1), 1e-300))
    heading = unit((through + scale[:, None] * inwards) * (strength > STILL**2)[:, None])
    _lead_out(domain, cells, heading, reachable)
    warning = (
        f"The paper's potential has an inner minimum near {domain.place(np.asarray(pit))}, which "
        f"would trap the {{who}} from {area:.3g} m² of deck. The walking field was mended to lead "
        "everyone out. To keep the paper's field, lower behaviour.wall_angle or remove the dead "
        "end from the plan."
    )
    return replace(plain, heading=heading, mended=float(area), warning=warning)


def _approach(domain: Domain, origins: Collection[int], slopes: Floats) -> Floats:
    """In an entrance region, the field of a straight deck that leads to the nearest opening."""
    subdomain = domain.subdomain
    approach, nearest = np.zeros((subdomain.owned, 2)), np.full(subdomain.owned, np.inf)
    for opening in domain.facts.openings:
        if opening.end not in origins:
            continue
        outside = np.flatnonzero(subdomain.region[: subdomain.owned] == region_before(opening.end))
        offset = subdomain.cells.centre[outside] - opening.middle
        distance = np.linalg.norm(offset, axis=1)
        across = np.clip(offset @ opening.left, -opening.width / 2, opening.width / 2)
        drift = slopes.sum() * across + (slopes[0] - slopes[1]) * opening.width / 2
        closer = distance < nearest[outside]
        direction = opening.inwards - drift[:, None] / domain.potential.width * opening.left
        approach[outside[closer]], nearest[outside[closer]] = direction[closer], distance[closer]
    return approach


def _along_walls(cells: Cells, direction: Floats, lean: float = 0.0) -> Floats:
    """Unit vectors with e·n ≤ −`lean` at walls; zero where there is no direction.

    At the wall itself the field leans away from it, but at the centroid of a cell by a curving
    wall it may not, and people who pause there would never move again.
    """
    angle = np.round(np.arctan2(direction[:, 1], direction[:, 0]) / RESOLUTION) * RESOLUTION
    heading = np.c_[np.cos(angle), np.sin(angle)] * direction.any(axis=1, keepdims=True)
    walls = find_walls(cells, len(heading))
    meet_walls(walls, False, heading)
    single = walls.normals.any(axis=2).sum(axis=1) == 1
    cell, normal = walls.cell[single], walls.normals[single].sum(axis=1)
    short = (heading[cell] * normal).sum(axis=1) + lean * np.linalg.norm(heading[cell], axis=1)
    heading[cell] -= np.maximum(short, 0)[:, None] * normal
    size = np.linalg.norm(heading, axis=1, keepdims=True)
    return heading / np.where(size > 1e-6, size, np.inf)


def _trapped(domain: Domain, cells: Cells, heading: Floats) -> Flags:
    """The deck cells from which following `heading` never reaches an exit."""
    normals = outward_normals(cells.corners[: len(heading)])
    onward = np.einsum("csx,cx->cs", normals, heading) > LEAST_OUTFLOW
    leaving = (onward & (cells.across[: len(heading)] == EXIT)).any(axis=1)
    distance = distances(domain, cells, np.where(onward, 0.0, np.inf), leaving)
    return np.isinf(distance[: len(heading)]) & (domain.subdomain.region[: len(heading)] == DECK)


def _lead_out(domain: Domain, cells: Cells, heading: Floats, reachable: Flags) -> None:
    """Turn each cell that is still trapped towards the nearest one that is not."""
    trapped = _trapped(domain, cells, heading) & reachable
    if not domain.mpi.largest(trapped.any()):
        return
    owned = len(heading)
    across, deck = cells.across[:owned], domain.subdomain.region == DECK
    cost = np.linalg.norm(cells.centre[across] - cells.centre[:owned, None], axis=2)
    cost[(across < 0) | ~deck[across] | ~deck[:owned, None]] = np.inf
    safe = reachable & (~trapped | (across == EXIT).any(axis=1))
    distance = distances(domain, cells, cost, safe)
    way = np.where(across == EXIT, 0.0, cost + distance[across])[trapped]
    if domain.mpi.largest(np.isinf(way.min(axis=1)).any()):
        raise InputError("part of the deck has no way to an exit. Join it or remove it.", "deck")
    # Rounded, so that equally short ways are told apart by the edge's number, not by round-off.
    side = way.round(6).argmin(axis=1)
    heading[trapped] = outward_normals(cells.corners[:owned][trapped])[np.arange(len(way)), side]
    heading[trapped] = _along_walls(cells, heading)[trapped]


def distances(domain: Domain, cells: Cells, cost: Floats, goals: Flags) -> Floats:
    """The least total `cost` of edges from each cell to one of the `goals`, on any rank."""
    distance = np.full(len(cells.area), np.inf)
    distance[: len(goals)][goals] = 0.0
    queue, queued = np.empty(len(goals), np.int64), np.empty(len(goals), bool)
    while True:
        domain.halo.update(distance)
        if not domain.mpi.max([relax(cells.across, cost, distance, queue, queued)])[0]:
            return distance
