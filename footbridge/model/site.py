"""A meshed and distributed deck with its potential: all that no behaviour key changes."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from footbridge.arrays import Floats, Ints
from footbridge.decks.mesh import DECK, ENTRANCE, FAR_ENTRANCE
from footbridge.fem.partition import tile_owners
from footbridge.fem.poisson import Potential, solve_potential
from footbridge.kernels.cells import EXIT, WALL, Cells
from footbridge.kernels.clusters import Clusters, build_clusters
from footbridge.kernels.lanes import LANES
from footbridge.meshing.meshed import Guard, MeshFacts, mesh_scenario
from footbridge.meshing.tagged import FIRST_END
from footbridge.parallel.halo import Gatherer, Halo
from footbridge.parallel.patch import Patch, scatter_patches
from footbridge.parallel.team import Team
from footbridge.scenario import Scenario

TILE_AREA = 0.9137  # m², the most
LONGEST_MOVE = 2.0  # cell lengths in one step; the near halo is one cell wider
LEAST_SIGHT = 1.25  # m: a square metre of deck in a corner reaches this far


@dataclass
class Site:
    """One rank's view of the deck."""

    team: Team
    facts: MeshFacts
    patch: Patch
    halo: Halo  # of the near cells
    gatherer: Gatherer
    potential: Potential

    @cached_property
    def deck(self) -> Ints:
        """The owned cells that are on the deck, in the order of the potential's values."""
        return np.flatnonzero(self.patch.region[: self.patch.owned] == DECK)

    @cached_property
    def clusters(self) -> Clusters:
        """The clusters of all cells of the patch."""
        patch, size = self.patch, self.patch.tile_size
        leaf = patch.tile.astype(np.int64) * 2 * size + size + patch.index % size
        # A cell at a jutting corner joins no cluster, which could reach round behind the wall.
        vertices = np.where(patch.at_corner[:, None], -1 - patch.index[:, None], patch.vertices)
        return build_clusters(size, leaf, patch.cells.area, vertices, patch.region)

    def walkable(self, backwards: bool) -> Cells:
        """The cells as one crowd meets them: its exits open, the other's entrance out of reach."""
        patch = self.patch
        across = patch.cells.across.copy()
        across[patch.region[across] == (ENTRANCE if backwards else FAR_ENTRANCE)] = WALL
        exits = [FIRST_END + i for i, end in enumerate(self.facts.ends) if end.is_exit != backwards]
        across[np.isin(patch.tags, exits)] = EXIT
        return patch.cells._replace(across=across)

    def on_deck(self, values: Floats, elsewhere: float = 0.0) -> Floats:
        """Values at the deck cells, spread over all owned cells."""
        spread = np.full((self.patch.owned, *values.shape[1:]), elsewhere)
        spread[self.deck] = values
        return spread

    def place(self, point: Floats) -> str:
        """A local point in the plan's coordinates, for a message."""
        x, y = self.facts.frame.to_plan(point).round(1) + 0.0
        return f"({x:.1f}, {y:.1f})"


def tile_size_for(facts: MeshFacts) -> int:
    """The number of cells in a tile, a power of two."""
    per_tile = TILE_AREA * facts.cells / facts.region_area.sum()
    return max(LANES, int(2 ** math.floor(math.log2(per_tile))))


def halo_widths(scenario: Scenario, facts: MeshFacts) -> tuple[float, float]:
    """How far a cell's people can land in one step, and how far they can see, m."""
    sight = max(scenario.behaviour.sensory_radius, LEAST_SIGHT)
    return (LONGEST_MOVE + 1) * facts.cell_length, sight


def build_site(team: Team, scenario: Scenario, two_way: bool, guard: Guard) -> Site:
    """Mesh on the root, distribute, and solve for the potential."""
    mesh, known = None, None
    with team.together():
        if team.is_root:
            mesh, known = mesh_scenario(scenario, two_way, guard)
    facts: MeshFacts = team.comm.bcast(known)
    tile_size = tile_size_for(facts)
    owner = np.empty(0, np.int64) if mesh is None else tile_owners(mesh, tile_size, team.size)
    patch = scatter_patches(team, mesh, owner, tile_size, *halo_widths(scenario, facts))
    points = np.empty((0, 2)) if mesh is None else mesh.points
    del mesh
    potential = solve_potential(team, patch, points, facts)
    return Site(team, facts, patch, Halo.of_cells(team, patch), Gatherer(team, patch), potential)
