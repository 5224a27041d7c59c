"""The people whom a crowd has to dodge."""

import numpy as np

from footbridge.arrays import Floats
from footbridge.kernels.cells import EXIT
from footbridge.model.route import Route

# Denser than this, oncoming people follow each other in lanes, and leave no more to dodge.
# Without the bound, two full streams lock where they first meet, which measured ones did not.
LANE_DENSITY = 1.1  # people/m²


class Oncoming:
    """The other crowd, which leaves the deck through this one's entrance region.

    It is not simulated there, so it is taken to be as dense as where it steps off. Otherwise the
    entrance would feed the deck at the pace of one-way flow, and jam it.
    """

    def __init__(self, route: Route, other: Floats):
        """`other` is the other crowd's people in each owned cell."""
        site, owned = route.site, len(other)
        self._team, self._other, self._people = site.team, other, np.zeros(owned)
        leaving = site.walkable(not route.outlook.backwards).across[:owned] == EXIT
        self._last = np.flatnonzero(leaving.any(axis=1))
        self._entrance = np.flatnonzero(site.patch.region[:owned] == route.entrance)
        area = route.cells.area
        self._most = LANE_DENSITY * area[:owned]
        # Rounded, so that the order of the sum over ranks leaves no trace.
        last_area = float(np.float32(site.team.sum([area[self._last].sum()])[0]))
        self._spread = area[self._entrance] / last_area

    def people(self) -> Floats:
        """Those to be dodged in each owned cell, now. Collective."""
        people, entrance = np.minimum(self._other, self._most, out=self._people), self._entrance
        stepping_off = self._team.sum([self._other[self._last].sum()])[0]
        people[entrance] = np.minimum(stepping_off * self._spread, self._most[entrance])
        return people
