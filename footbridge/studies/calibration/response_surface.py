"""The figures between the runs made so far, and where they meet the targets."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.interpolate import RBFInterpolator
from scipy.optimize import minimize_scalar

from footbridge.arrays import Floats
from footbridge.studies.calibration.targets import Targets

APART = 0.03  # runs closer than this would turn round-off into slope
INERTIA = 1e-4  # a key that changes nothing stays where it is
SCAN = 7


class ResponseSurface:
    """A cubic radial basis interpolant with a linear part, through the readings of runs."""

    def __init__(self, places: Sequence[Floats], readings: Sequence[Floats]):
        """Of runs that nearly coincide, the first is used."""
        kept: list[int] = []
        for index, place in enumerate(places):
            if all(np.abs(place - places[other]).max() > APART for other in kept):
                kept.append(index)
        points, values = np.array(places)[kept], np.array(readings)[kept]
        self._interpolant = RBFInterpolator(points, values, kernel="cubic", degree=1)

    def __call__(self, places: Floats) -> Floats:
        """The reading at one place, or at each of an array of them."""
        flat = self._interpolant(places.reshape(-1, places.shape[-1]))
        return np.reshape(flat, (*places.shape[:-1], -1))

    def solve(
        self, targets: Targets, near: Floats, box: Floats, offset: Floats | float = 0.0
    ) -> Floats:
        """The place in `box` (low, high) at which the readings plus `offset` meet the targets.

        As on the paper's charts, the first key answers for the pace and the second for δρ. So a
        target that is out of reach takes its own key to its limit, and the other is still met.
        """
        names = targets.names

        def cost(place: list[float], chosen: list[str]) -> float:
            reading = self(np.array(place)) + offset
            moved = float(((place - near) ** 2).sum())
            return sum(targets.miss(name, reading) ** 2 for name in chosen) + INERTIA * moved

        if len(near) == 1:
            return np.array([_lowest(lambda u: cost([u], names), *box[:, 0])])

        def second(u: float) -> float:
            return _lowest(lambda v: cost([u, v], names[-1:]), *box[:, 1])

        first = _lowest(lambda u: cost([u, second(u)], names[:1]), *box[:, 0])
        return np.array([first, second(first)])


def _lowest(cost: Callable[[float], float], low: float, high: float) -> float:
    """A scan, since the cost may have several dips, then Brent's method in the deepest."""
    scan = np.linspace(low, high, SCAN)
    costs = [cost(u) for u in scan]
    best = int(np.argmin(costs))
    bounds = scan[max(best - 1, 0)], scan[min(best + 1, SCAN - 1)]
    found = minimize_scalar(cost, bounds=bounds, method="bounded", options={"xatol": 1e-4})
    return float(found.x if found.fun < costs[best] else scan[best])
