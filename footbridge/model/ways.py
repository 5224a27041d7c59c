"""The ways to a destination, and the potential that leads along each."""

from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np
import shapely

from footbridge.arrays import Flags, Floats
from footbridge.decks.mesh import DECK, INLET, OUTLET
from footbridge.fem.destination import solve_destination
from footbridge.model.cover import shares_within
from footbridge.model.domain import Domain
from footbridge.model.ground import Ground

SEEPAGE = 0.01  # of the flow from the origins wells up everywhere, to lead out of dead ends
BARRED, GATED, LEAST_FREE = 1e-9, 1e-4, 0.03  # conductivities; the last is squared
IMPASSABLE = 2.5  # people/m²: walkers go round standers as dense as this altogether
BACKWATER = 0.6  # of the usual flow: ground that carries less is not on the way
SILTED, DRAIN = 1e-4, 0.2  # its conductivity, and the m over which its slope gains the usual one
MOST_ISLANDS = 2  # each doubles the number of ways
# Where ways are equally quick, people mostly keep to the one on their own side.
OWN_SIDE = 5.0


@dataclass(frozen=True, kw_only=True)
class Way:
    """From some origins to one destination, past some things and not others."""

    origins: tuple[int, ...]  # numbers of ends
    starts: tuple[shapely.Geometry, ...] = ()  # areas in which people stand at t = 0
    destination: int
    exits: tuple[int, ...]  # the numbers of those of its openings that are taken
    stairs: bool = True  # whether they are taken
    gates: tuple[shapely.Geometry, ...] = ()  # bands across the ways that are not taken
    standing: tuple[tuple[str, float], ...] = ()  # zones by name, with their people/m²
    weight: float = field(default=1.0, compare=False)  # its share among equally quick ways

    def is_plain(self, domain: Domain) -> bool:
        """Whether it is the paper's: all of a deck that has two ends, from one to the other."""
        return (
            {opening.end for opening in domain.facts.openings} == {INLET, OUTLET}
            and len(self.origins) == 1
            and self.exits == domain.openings_of(self.destination)
            and self.stairs
            and not (self.starts or self.gates or self.standing)
        )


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
            domain.mpi,
            domain.subdomain,
            domain.points,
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
    aside = (np.linalg.norm(flow, axis=1) / usual).round(5) < BACKWATER
    aside &= k > 0.5
    if not domain.mpi.max([aside.any()])[0]:
        return u, flow, aside
    f += aside * (usual * SILTED / DRAIN - seepage * k)
    return *solved(np.where(aside, SILTED, k), f), aside


def _usual_flow(domain: Domain, u: Floats, flow: Floats) -> Floats:
    """By deck cell: the flow k|∇u| that the people on its level line of u have, on average."""
    mpi, weight = domain.mpi, flow * domain.subdomain.cells.area[domain.deck]
    # The bins are a cell long at the exit and then widen, since u leaps across a gate.
    first, second = mpi.sum([weight.sum(), (weight * flow).sum()])
    place = np.log1p(np.maximum(u, 0) / (50 * domain.facts.cell_length * second / first)) * 40
    low, size = place.astype(int), int(mpi.max([place.max(initial=0)])[0]) + 2

    def binned(values: Floats) -> Floats:
        upper = values * (place - low)
        sums = mpi.sum(np.bincount(low, values - upper, size) + np.bincount(low + 1, upper, size))
        return np.interp(place, np.arange(size), sums)

    return np.maximum(binned(weight * flow) / np.maximum(binned(weight), 1e-300), 1e-12)


def by_each_exit(domain: Domain, way: Way) -> list[Way]:
    """One way to each opening of the destination."""
    openings = domain.facts.openings
    return [replace(way, exits=(i,), weight=openings[i].length) for i in way.exits]


def round_islands(domain: Domain, ground: Ground, way: Way) -> list[Way]:
    """The way as it parts by itself, and those that keep to one side of each island. Collective."""
    if not (islands := domain.facts.islands):
        return [way]
    u, gradient, _ = potential_of(domain, ground, way)
    found = (_gates(domain, ground, way, shapely.LinearRing(i), u, gradient) for i in islands)
    pairs = [pair for pair in found if pair][:MOST_ISLANDS]
    if not pairs:
        return [way]
    both = np.prod([one.area + other.area for one, other in pairs])
    ways = [replace(way, weight=way.weight * OWN_SIDE / (1 + OWN_SIDE))]
    for sides in product((0, 1), repeat=len(pairs)):
        gates = tuple(pair[side] for pair, side in zip(pairs, sides, strict=True))
        free = np.prod([pair[1 - side].area for pair, side in zip(pairs, sides, strict=True)])
        ways.append(replace(way, gates=gates, weight=way.weight * free / both / (1 + OWN_SIDE)))
    return ways


def _gates(
    domain: Domain, ground: Ground, way: Way, shore: shapely.Geometry, u: Floats, gradient: Floats
) -> tuple[shapely.Geometry, ...]:
    """Two bands of cells along a level line of u, one on each side of an island; else none."""
    cells, deck, mpi = domain.subdomain.cells, domain.deck, domain.mpi
    size = domain.facts.cell_length
    ashore = u[shapely.dwithin(shore, shapely.points(cells.centre[deck]), size)]
    high, low = mpi.max([ashore.max(initial=-np.inf), -ashore.min(initial=np.inf)]) * [1, -1]
    # Not quite the middle, which on a symmetric deck lies on the cells' edges.
    level = float(f"{0.513 * high + 0.487 * low:.6g}")
    offsets = cells.corners[deck] - cells.centre[deck, None]
    reach = np.abs(np.einsum("ckx,cx->ck", offsets, gradient)).max(axis=1, initial=0)
    chosen = deck[np.abs(u - level) < 1.5 * reach]
    if not way.stairs:
        chosen = chosen[~ground.stepped[chosen]]
    parts = mpi.comm.allgather((domain.subdomain.index[chosen], cells.corners[chosen]))
    index, corners = (np.concatenate(part) for part in zip(*parts, strict=True))
    bands = shapely.union_all(shapely.polygons(corners[np.argsort(index)])).buffer(1e-3)
    touching = [band for band in shapely.get_parts(bands) if band.distance(shore) < size / 2]
    return tuple(sorted(touching, key=lambda band: band.bounds)) if len(touching) == 2 else ()
