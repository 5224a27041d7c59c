"""The points at which forces are handed back, and each one's share of a footfall."""

import numpy as np
from scipy.spatial import Delaunay, KDTree

from footbridge.arrays import Floats, Ints
from footbridge.structure.modes import Nodes, Structure

BEAM_POINTS = 101  # at most; they are at least 0.5 m apart


class LoadPoints:
    """The engineer's nodes, or else even points along the beam's middle line."""

    def __init__(self, structure: Structure):
        self.nodes = nodes = structure.nodes or _along(*structure.reach)
        self._places = np.c_[nodes.station, nodes.offset]
        self._order = np.argsort(nodes.station)
        self._mesh: Delaunay | None = None
        # Nodes that stray from one line by less than 5 cm are a beam's.
        spread = np.linalg.svd(self._places - self._places.mean(axis=0), compute_uv=False)
        if len(nodes.names) > 2 and spread[-1] > 0.05 * np.sqrt(len(nodes.names)):
            self._mesh, self._tree = Delaunay(self._places), KDTree(self._places)

    def shares(self, station: Floats, offset: Floats) -> tuple[Ints, Floats]:
        """For each place in m, the nodes around it and their linear weights, which sum to 1."""
        if self._mesh is None:
            order = self._order
            place = np.interp(station, self.nodes.station[order], np.arange(len(order)))
            low, upper = place.astype(int), place % 1
            return order[np.c_[low, np.minimum(low + 1, len(order) - 1)]], np.c_[1 - upper, upper]
        places = np.c_[station, offset].clip(self._mesh.min_bound, self._mesh.max_bound)
        triangle = self._mesh.find_simplex(places, tol=1e-9)
        transform = self._mesh.transform[triangle]
        first = np.einsum("nij,nj->ni", transform[:, :2], places - transform[:, 2])
        nodes, weights = self._mesh.simplices[triangle], np.c_[first, 1 - first.sum(axis=1)]
        if (outside := triangle < 0).any():
            nodes[outside], weights[outside] = self._tree.query(places[outside])[1][:, None], 1 / 3
        return nodes, weights


def _along(first: float, last: float) -> Nodes:
    station = np.linspace(first, last, int(np.clip(2 * (last - first) + 1, 2, BEAM_POINTS)))
    return Nodes(names=[f"{at:.2f} m" for at in station], station=station, offset=0 * station)
