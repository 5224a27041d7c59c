"""The meshed deck as an area, and the islands in it."""

import shapely

from footbridge.arrays import Floats
from footbridge.decks.mesh import DECK
from footbridge.meshing.tagged import INNER, TaggedMesh
from footbridge.meshing.topology import cell_edges, chains

LEAST_ISLAND = 8.0  # m long
LEAST_WAY = 0.3  # m wide


def rings_of(mesh: TaggedMesh) -> list[shapely.Polygon]:
    """What each loop of the deck's edge encloses."""
    edges = cell_edges(mesh.cells)[(mesh.region == DECK)[:, None] & (mesh.tags != INNER)]
    return [shapely.Polygon(mesh.points[edges[c, 0]]) for c in chains(edges) if len(c) > 2]


def walkable_area(rings: list[shapely.Polygon]) -> shapely.Geometry:
    """The largest ring less the others."""
    *holes, outer = (shapely.make_valid(r, method="structure") for r in _by_area(rings))
    return outer - shapely.union_all(holes) if holes else outer


def islands_of(rings: list[shapely.Polygon]) -> tuple[Floats, ...]:
    """The corners of each long hole that has a way on both sides, largest first."""
    *holes, outer = _by_area(rings)
    return tuple(
        shapely.get_coordinates(hole.exterior.simplify(1e-4))[:-1]
        for hole in holes[::-1]
        if 2 * shapely.minimum_bounding_radius(hole) >= LEAST_ISLAND - 1e-3
        and not hole.dwithin(outer.exterior, LEAST_WAY - 1e-3)
    )


def _by_area(rings: list[shapely.Polygon]) -> list[shapely.Polygon]:
    return sorted(rings, key=lambda ring: round(ring.area, 4))
