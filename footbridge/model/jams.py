"""Holds people back where there is no room for them: in a full cell, or at a narrow exit."""

import numpy as np

from footbridge.arrays import Floats
from footbridge.kernels.room import acceptance
from footbridge.model.crowd import Crowd
from footbridge.model.site import Site

# With two crowds, each leaves this share of a full cell to the other. Otherwise two full cells
# that face each other would stay locked for ever, even on an empty deck.
ELBOW_ROOM = 0.05


class Jams:
    """A cell takes at most (ρ_jam − ρ)·area in a step, and an exit at most its capacity·Δt.

    Everyone heading for it is cut by the same share, and the rest stay where they were.
    """

    def __init__(
        self, site: Site, crowds: list[Crowd], mass: Floats, jam: float, capacity: float | None
    ):
        """`mass` is (crowds, cells), and `jam` the jam density."""
        self._site, self._crowds, self._mass, self._capacity = site, crowds, mass, capacity
        owned = site.patch.owned
        self._full = (1 - 1e-12) * jam * site.patch.cells.area[:owned]
        self._own_share = 1 - ELBOW_ROOM * (len(crowds) - 1)
        self._before, self._offered = np.zeros_like(mass), np.zeros_like(mass)
        self._accepted = np.ones((len(crowds), site.patch.near + 1))
        for crowd in crowds:
            crowd.transport.watch(np.ones(owned, bool))

    def measure_room(self) -> None:
        """Before the push: those about to leave a cell may yet be refused, so they count."""
        self._before[:] = self._mass

    def hold_back(self, dt: float) -> None:
        """After the push: undo the share of it that does not fit."""
        for crowd, offered in zip(self._crowds, self._offered, strict=True):
            offered[:] = crowd.transport.inflow[: len(offered)]
        tight = acceptance(self._full, self._own_share, self._before, self._offered, self._accepted)
        leaving = [crowd.transport.inflow[-1] for crowd in self._crowds]
        tight, *leaving = self._site.team.sum([tight, *leaving])
        allowed = np.inf if self._capacity is None else self._capacity * dt
        for crowd, accepted, people in zip(self._crowds, self._accepted, leaving, strict=True):
            if tight or people > allowed:
                self._site.halo.update(accepted)
                accepted[-1] = allowed / people if people > allowed else 1.0
                crowd.transport.refuse(accepted)
