"""What people see of the crowd: integrals of density over their sensory sector (paper, §3.1)."""

import math

import numpy as np

from footbridge.arrays import Floats, Ints
from footbridge.kernels.cells import Cells
from footbridge.kernels.clusters import mean_densities
from footbridge.kernels.interaction import build_matrix, integrate
from footbridge.kernels.rays import (
    MEAN,
    REPULSION_ASIDE,
    REPULSION_X,
    REPULSION_Y,
    SLOPE_ASIDE,
    Sector,
    gaussian_disc,
)
from footbridge.model.domain import Domain
from footbridge.parallel.halo import Halo

# For c/V up to EASY_REPULSION. Stronger repulsion scales the grain and the tolerance down.
EASY_REPULSION = 0.0625  # m
GRAIN = 0.00457  # m²: detail in the density that is smaller than this is not told apart
# The error allowed in one source's weight.
TOLERANCES = {
    **dict.fromkeys((REPULSION_X, REPULSION_Y, REPULSION_ASIDE), 0.0037),  # m
    MEAN: 0.0031,
    SLOPE_ASIDE: 0.03,  # 1/m
}
FEW_CELLS = 70  # a sector with fewer is summed cell by cell
FINE_CELL = 0.008  # m²: smaller cells are integrated by their edges, larger ones along rays


class ClusterDensities:
    """The mean density of every cluster."""

    def __init__(self, domain: Domain, mass: Floats):
        """`mass` is the people in this rank's cells, (streams, cells)."""
        self._mass = mass
        self._heap, area = np.zeros(2 * domain.clusters.size), domain.clusters.area
        self._per_area = (1 / np.where(area > 0, area, np.inf)).astype(np.float32)
        self._density = np.zeros(len(area), np.float32)

    def measure(self) -> Floats:
        """The present densities, by node; a halo has yet to fill in those of other ranks."""
        mean_densities(self._per_area, self._mass, self._heap, self._density)
        return self._density


class SectorIntegrals:
    """Integrals of the density over a sector at each of a rank's cells.

    They are any of: the two components of v_i/c, in people/m, and the mean density, people/m².
    """

    def __init__(
        self,
        domain: Domain,
        cells: Cells,
        heading: Floats,
        view: Sector,
        integrals: tuple[int, ...],
        strictness: float = 1.0,
        slope_reach: float = 0.0,
    ):
        """`strictness` divides the error allowed; infinite, it gives the direct sum along rays.

        The slope is fitted under a Gaussian whose standard deviation is `slope_reach`, m.
        """
        facts = domain.facts
        seen = view.area or view.spacing * len(view.fan) * view.radius**2 / 2
        cell_area = facts.region_area.sum() / facts.cells
        if seen < FEW_CELLS * cell_area and not view.area:
            strictness = math.inf
        tolerances = {i: TOLERANCES[i] / strictness + 1e-30 for i in integrals}
        self.matrix = build_matrix(
            cells,
            domain.clusters,
            heading,
            view,
            gaussian_disc(slope_reach),
            tolerances,
            GRAIN / strictness,
            by_edges=bool(cell_area < FINE_CELL) and strictness < math.inf,
        )
        self.halo = Halo.of_clusters(domain.mpi, domain.subdomain, self.matrix.sources)
        self._values = np.zeros((len(integrals), len(heading)), np.float32)

    def read(self, density: Floats, cells: Ints, aside: Floats | None = None) -> Floats:
        """The integrals of the clusters' `density`, valid at the ascending `cells`.

        Rows are the owned cells, and columns the integrals in the order asked for. If a density
        `aside` is given, all but the first are taken of that.
        """
        self.halo.update(density)
        if aside is not None:
            self.halo.update(aside)
        integrate(self.matrix, density, density if aside is None else aside, cells, self._values)
        return self._values.T


def strictness_for(*, repulsion: float, speed: float) -> float:
    """The factor by which the interaction's tolerances tighten for this c (m²/s) and V (m/s).

    It is a power of two, so that runs with similar c can share their weights.
    """
    return float(2 ** math.ceil(math.log2(max(repulsion / speed / EASY_REPULSION, 1.0))))
