"""The people whom a stream has to dodge."""

import numpy as np

from footbridge.arrays import Flags, Floats
from footbridge.kernels.cells import EXIT
from footbridge.model.route import Route

# Denser than this, oncoming people follow each other in lanes, and leave no more to dodge.
# Without the bound, two full streams lock where they first meet, which measured ones did not.
LANE_DENSITY = 1.1  # people/m²


class Oncoming:
    """Those who leave the deck through this stream's entrance region.

    They are not simulated there, so they are taken to be as dense as where they step off.
    Otherwise the
    entrance would feed the deck at the pace of one-way flow, and jam it.
    """

    def __init__(self, route: Route, everyone: Floats, opposed: Flags):
        """`everyone` is the people by stream and owned cell; `opposed` marks the oncoming rows."""
        domain, settings, owned = route.domain, route.settings, everyone.shape[1]
        self._mpi, self._people = domain.mpi, np.zeros(owned)
        self._everyone, self._opposed = everyone, opposed
        leaving = domain.walkable(settings.destination, settings.origin).across[:owned] == EXIT
        self._last = np.flatnonzero(leaving.any(axis=1))
        self._entrance = np.flatnonzero(domain.subdomain.region[:owned] == route.entrance)
        area = route.cells.area
        self._most = LANE_DENSITY * area[:owned]
        # Rounded, so that the order of the sum over ranks leaves no trace.
        last_area = float(np.float32(domain.mpi.sum([area[self._last].sum()])[0]))
        self._spread = area[self._entrance] / last_area

    def people(self) -> Floats:
        """Those to be dodged in each owned cell, now. Collective."""
        other = self._everyone[self._opposed].sum(axis=0)
        people, entrance = np.minimum(other, self._most, out=self._people), self._entrance
        stepping_off = self._mpi.sum([other[self._last].sum()])[0]
        people[entrance] = np.minimum(stepping_off * self._spread, self._most[entrance])
        return people
