"""The potential that leads along a way."""

import numpy as np

from footbridge.arrays import Flags, Floats
from footbridge.decks.mesh import DECK
from footbridge.fem.destination import solve_destination
from footbridge.model.bins import bin_sums
from footbridge.model.cover import shares_within
from footbridge.model.domain import Domain
from footbridge.model.ground import Ground
from footbridge.model.walking_field import distances
from footbridge.model.ways import Way

SEEPAGE = 0.01  # of the flow from the origins wells up everywhere, to lead out of dead ends
BARRED, GATED, LEAST_FREE = 1e-9, 1e-4, 0.03  # conductivities; the last is squared
IMPASSABLE = 2.5  # people/m²: walkers go round standers as dense as this altogether
BACKWATER, STILL = 0.6, 0.015  # of the usual flow: at the mouth of a side arm, and deep within it
CLEAR_OF_WALLS = 0.35  # m: in a corner, closer than this to both walls, the flow is always still
SILTED, DRAIN = 1e-4, 0.2  # its conductivity, and the m over which its slope gains the usual one


def potential_of(domain: Domain, ground: Ground, way: Way) -> tuple[Floats, Floats, Flags]:
    """By deck cell: u, k∇u and whether it lies aside from the way.

    Each origin feeds the flow by its width. Collective.
    """
    area = domain.subdomain.cells.area[: domain.subdomain.owned]
    standers = sum((ground.stands[name] * density for name, density in way.standing), 0 * area)
    conductivity = np.maximum(1 - standers / IMPASSABLE, LEAST_FREE) ** 2
    for gate in way.gates:
        conductivity[shares_within(domain, gate) > 0.5] = GATED
    conductivity[ground.stepped & (not way.stairs)] = BARRED
    source, fed = 0 * area, sum(map(domain.facts.width_of, way.origins))
    for start in way.starts:
        source += shares_within(domain, start) / start.area**0.5
        fed += start.area**0.5
    seepage = SEEPAGE * fed / domain.facts.region_area[DECK]
    source += seepage

    def solved(k: Floats, f: Floats) -> tuple[Floats, Floats]:
        u, gradient = solve_destination(
            domain.space,
            domain.subdomain,
            origins=domain.openings_of(*way.origins),
            exits=way.exits,
            conductivity=k,
            source=f,
        )
        return u, gradient * k[:, None]

    k, f = conductivity[domain.deck], (source * conductivity)[domain.deck]
    u, flow = solved(k, f)
    # The flow bulges into every side arm, and would lead people a long way down it and back. So
    # ground that carries little of it is made all but impervious, and to drain straight out.
    usual = _usual_flow(domain, u, np.linalg.norm(flow, axis=1))
    aside = side_arms(domain, np.where(k > 0.5, np.linalg.norm(flow, axis=1) / usual, 1).round(5))
    if not domain.mpi.largest(aside.any()):
        return u, flow, aside
    f += aside * (usual * SILTED / DRAIN - seepage * k)
    return *solved(np.where(aside, SILTED, k), f), aside


def side_arms(domain: Domain, share: Floats) -> Flags:
    """By deck cell: ground with a small `share` of the usual flow, that leads to some with none.

    The outside of a bend has a small share too, but a dense crowd does walk there.
    """
    share, cells = domain.on_deck(share, 1.0), domain.subdomain.cells
    still = (share < STILL) & (domain.wall_distance > CLEAR_OF_WALLS)
    cost = np.where(share[:, None] < BACKWATER, np.zeros(cells.across.shape[1]), np.inf)
    return np.isfinite(distances(domain, cells, cost, still))[domain.deck]


def _usual_flow(domain: Domain, u: Floats, flow: Floats) -> Floats:
    """By deck cell: the flow k|∇u| that the people on its level line of u have, on average."""
    mpi, weight = domain.mpi, flow * domain.subdomain.cells.area[domain.deck]
    # The bins are a cell long at the exit and then widen, since u leaps across a gate.
    first, second = mpi.sum([weight.sum(), (weight * flow).sum()])
    place = np.log1p(np.maximum(u, 0) / (50 * domain.facts.longest_cell * second / first)) * 40
    size = int(mpi.largest(place.max(initial=0))) + 2

    def binned(values: Floats) -> Floats:
        return np.interp(place, np.arange(size), bin_sums(mpi, place, values, size))

    return np.maximum(binned(weight * flow) / np.maximum(binned(weight), 1e-300), 1e-12)
