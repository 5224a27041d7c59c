"""A meshed and distributed deck with its potential: all that no behaviour key changes."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from footbridge.arrays import Flags, Floats, Ints
from footbridge.decks.mesh import DECK, EndUse, region_before
from footbridge.fem.partition import tile_owners
from footbridge.fem.poisson import Potential, solve_potential
from footbridge.fem.space import DeckSpace
from footbridge.kernels.cells import EXIT, WALL, Cells
from footbridge.kernels.clusters import Clusters, build_clusters
from footbridge.kernels.simd import SIMD_WIDTH
from footbridge.meshing.choice import Rush
from footbridge.meshing.generation import Guard, MeshFacts, mesh_scenario
from footbridge.meshing.tagged import FIRST_OPENING, INNER
from footbridge.parallel.communicator import Communicator
from footbridge.parallel.halo import Gatherer, Halo
from footbridge.parallel.subdomain import Subdomain, scatter_subdomains
from footbridge.scenario import Scenario

TILE_AREA = 0.9137  # m², the most
LONGEST_MOVE = 2.0  # cell lengths in one step; the near halo is one cell wider
LEAST_HALO = 2.0  # m: how far a rank sees beyond its own cells, even if people see less far


@dataclass
class Domain:
    """One rank's view of the deck."""

    mpi: Communicator
    facts: MeshFacts
    subdomain: Subdomain
    halo: Halo  # of the near cells
    gatherer: Gatherer
    potential: Potential
    points: Floats  # of the whole mesh, for further solves; empty except on the root

    @cached_property
    def deck(self) -> Ints:
        """The owned cells that are on the deck, in the order of the potential's values."""
        return np.flatnonzero(self.subdomain.region[: self.subdomain.owned] == DECK)

    @cached_property
    def space(self) -> DeckSpace:
        """The finite elements that the ways' potentials share, until `drop_space`. Collective."""
        return DeckSpace(self.mpi, self.points, self.subdomain.vertices[self.deck])

    def drop_space(self) -> None:
        """Free the memory of `space`, if it was built. Collective."""
        if (space := vars(self).pop("space", None)) is not None:
            space.close()

    @cached_property
    def clusters(self) -> Clusters:
        """The clusters of all cells of the subdomain."""
        subdomain, size = self.subdomain, self.subdomain.tile_size
        leaf = subdomain.tile.astype(np.int64) * 2 * size + size + subdomain.index % size
        # A cell at a jutting corner joins no cluster, which could reach round behind the wall.
        vertices = np.where(
            subdomain.at_corner[:, None], -1 - subdomain.index[:, None], subdomain.vertices
        )
        return build_clusters(size, leaf, subdomain.cells.area, vertices, subdomain.region)

    @cached_property
    def cell_boxes(self) -> tuple[Floats, Floats]:
        """The least and the greatest x and y of each cell."""
        corners = self.subdomain.cells.corners.swapaxes(0, 1)
        return np.minimum.reduce(list(corners)), np.maximum.reduce(list(corners))

    @cached_property
    def cell_diagonal(self) -> Floats:
        """Of each cell's box, m."""
        return np.hypot(*(self.cell_boxes[1] - self.cell_boxes[0]).T)

    @cached_property
    def wall_distance(self) -> Floats:
        """From each owned cell's centroid to the nearest wall, m; at most LEAST_HALO."""
        cells, tags = self.subdomain.cells, self.subdomain.tags
        cell, side = np.nonzero((tags != INNER) & (tags < FIRST_OPENING))
        ends = cells.corners[cell[:, None], (side[:, None] + [0, 1]) % tags.shape[1]]
        points = shapely.points(cells.centre[: self.subdomain.owned])
        (near, _), found = shapely.STRtree(shapely.linestrings(ends)).query_nearest(
            points, LEAST_HALO, return_distance=True, all_matches=False
        )
        distance = np.full(len(points), LEAST_HALO)
        distance[near] = found
        return distance

    def openings_of(self, *ends: int) -> tuple[int, ...]:
        """The numbers of these ends' openings."""
        return tuple(i for i, opening in enumerate(self.facts.openings) if opening.end in ends)

    def walkable(
        self, origins: Collection[int], exits: Collection[int], barred: Flags | None = None
    ) -> Cells:
        """The cells as met from the ends `origins` to the openings `exits`.

        Other entrance regions are out of reach, and so are the owned cells that are `barred`.
        """
        subdomain = self.subdomain
        shut = ~np.isin(subdomain.region, (DECK, *map(region_before, origins)))
        if barred is not None:
            flags = np.zeros(len(shut))
            flags[: subdomain.owned] = barred
            # They block the view too, which reaches beyond the near halo.
            seen = np.arange(subdomain.owned, len(shut))
            Halo.of_cells(self.mpi, subdomain, seen).update(flags)
            shut |= flags > 0
        across = subdomain.cells.across.copy()
        across[shut[across]] = WALL
        across[np.isin(subdomain.tags - FIRST_OPENING, list(exits))] = EXIT
        return subdomain.cells._replace(across=across)

    def local_outline(self, ring: Sequence[Sequence[float]]) -> shapely.Geometry:
        """A polygon that the user typed in the plan's coordinates."""
        metres = self.facts.coordinates.to_metres(np.array(ring))
        return shapely.make_valid(shapely.Polygon(self.facts.axes.to_local(metres)))

    def on_deck(self, values: Floats, elsewhere: float = 0.0) -> Floats:
        """Values at the deck cells, spread over all owned cells."""
        spread = np.full((self.subdomain.owned, *values.shape[1:]), elsewhere)
        spread[self.deck] = values
        return spread

    def in_plan(self, points: Floats) -> Any:
        """Local points in the plan's metres, as lists for summary.json."""
        return (self.facts.axes.to_plan(points).round(6) + 0.0).tolist()

    def place(self, point: Floats) -> str:
        """A local point in the plan's coordinates, for a message."""
        x, y = self.facts.axes.to_plan(point).round(1) + 0.0
        return f"({x:.1f}, {y:.1f})"


def tile_size_for(facts: MeshFacts) -> int:
    """The number of cells in a tile, a power of two."""
    per_tile = TILE_AREA * facts.cells / facts.region_area.sum()
    return max(SIMD_WIDTH, int(2 ** math.floor(math.log2(per_tile))))


def halo_widths(scenario: Scenario, facts: MeshFacts) -> tuple[float, float]:
    """How far a cell's people can land in one step, and how far they can see, m."""
    sight = max(scenario.behaviour.sensory_radius, LEAST_HALO)
    return (LONGEST_MOVE + 1) * facts.cell_length, sight


def build_domain(
    mpi: Communicator, scenario: Scenario, uses: Sequence[EndUse], guard: Guard, rush: Rush
) -> Domain:
    """Mesh on the root, distribute, and solve for the potential."""
    mesh, known = None, None
    with mpi.together():
        if mpi.is_root:
            mesh, known = mesh_scenario(scenario, uses, guard, rush)
    facts: MeshFacts = mpi.comm.bcast(known)
    tile_size = tile_size_for(facts)
    owner = np.empty(0, np.int64) if mesh is None else tile_owners(mesh, tile_size, mpi.size)
    subdomain = scatter_subdomains(mpi, mesh, owner, tile_size, *halo_widths(scenario, facts))
    points = np.empty((0, 2)) if mesh is None else mesh.points
    del mesh
    potential = solve_potential(mpi, subdomain, points, facts)
    halo, gatherer = Halo.of_cells(mpi, subdomain), Gatherer(mpi, subdomain)
    return Domain(mpi, facts, subdomain, halo, gatherer, potential, points)
