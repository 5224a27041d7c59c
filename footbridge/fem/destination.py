"""The Poisson problem for the way to one destination, from any number of origins.

    −∇·(k∇u) = f in the deck,   u = 0 on the exits,   k ∂u/∂n = 1 on the origins, 0 on walls.

With f ≥ 0 the potential u has no inner minimum, so its descent leads everyone out. The
conductivity k is 1 on free ground, and small where people are not to walk.
"""

from collections.abc import Sequence

import numpy as np

from footbridge.arrays import Floats
from footbridge.decks.mesh import DECK
from footbridge.fem.space import DeckSpace
from footbridge.meshing.tagged import FIRST_OPENING
from footbridge.parallel.subdomain import Subdomain


def solve_destination(
    space: DeckSpace,
    subdomain: Subdomain,
    *,
    origins: Sequence[int],
    exits: Sequence[int],
    conductivity: Floats,
    source: Floats,
) -> tuple[Floats, Floats]:
    """u in m, and ∇u, at a rank's deck cells. `origins` and `exits` are numbers of openings.

    `conductivity` and `source` (1/m) are by deck cell.
    """
    deck = np.flatnonzero(subdomain.region[: subdomain.owned] == DECK)
    opening = subdomain.tags[deck] - FIRST_OPENING
    load = space.weigh(conductivity, source)
    load += space.along_edges(*np.nonzero(np.isin(opening, origins)))
    fixed = space.along_edges(*np.nonzero(np.isin(opening, exits))) > 0
    solve = space.solver(fixed)
    return space.at_centres(solve(load, 0 * load), subdomain.cells.corners[deck])
