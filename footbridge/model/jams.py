"""Holds people back where there is no room for them: in a full cell, or at a narrow exit."""

import numpy as np

from footbridge.model.crowd import Crowd
from footbridge.model.site import Site


class Jams:
    """A cell takes at most (ρ_jam − ρ)·area in a step, and an exit at most its capacity·Δt.

    Everyone heading for it is cut by the same share, and the rest stay where they were.
    """

    def __init__(self, site: Site, crowds: list[Crowd], jam_density: float, capacity: float | None):
        self._site, self._crowds, self._capacity = site, crowds, capacity
        owned = site.patch.owned
        self._full = jam_density * site.patch.cells.area[:owned]
        self._room = np.zeros(owned)
        self._accepted = np.ones(site.patch.near + 1)
        for crowd in crowds:
            crowd.transport.watch(np.ones(owned, bool))

    def measure_room(self) -> None:
        """Before the push: those about to leave a cell may yet be refused, so they count."""
        self._room[:] = self._full
        for crowd in self._crowds:
            self._room -= crowd.mass

    def hold_back(self, dt: float) -> None:
        """After the push: undo the share of it that does not fit."""
        owned, accepted = len(self._room), self._accepted
        offered = self._crowds[0].transport.inflow[:owned]
        for crowd in self._crowds[1:]:
            offered = offered + crowd.transport.inflow[:owned]
        overfull = np.flatnonzero(offered > self._room)
        overfull = overfull[offered[overfull] > 0]
        leaving = [crowd.transport.inflow[-1] for crowd in self._crowds]
        crowded, *leaving = self._site.team.sum([len(overfull), *leaving])
        allowed = np.inf if self._capacity is None else self._capacity * dt
        if not crowded and max(leaving) <= allowed:
            return
        accepted[:] = 1.0
        accepted[overfull] = np.maximum(self._room[overfull], 0) / offered[overfull]
        self._site.halo.update(accepted)
        for crowd, people in zip(self._crowds, leaving, strict=True):
            accepted[-1] = allowed / people if people > allowed else 1.0
            crowd.transport.refuse(accepted)
