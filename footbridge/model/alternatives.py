"""The other ways to the same end: by each of its openings, and round each island."""

from dataclasses import replace
from itertools import product

import numpy as np
import shapely

from footbridge.arrays import Floats
from footbridge.model.domain import Domain
from footbridge.model.ground import Ground
from footbridge.model.way_potential import potential_of
from footbridge.model.ways import Way

MOST_ISLANDS = 2  # each doubles the number of ways
# Where ways are equally quick, people mostly keep to the one on their own side.
OWN_SIDE = 5.0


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
    size = domain.facts.longest_cell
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
