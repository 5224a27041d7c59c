"""Holds people back where there is no room for them: in a full cell, or at a narrow exit."""

import numpy as np

from footbridge.arrays import Floats
from footbridge.kernels.jam_limit import acceptance
from footbridge.model.domain import Domain
from footbridge.model.stream import Stream

# With two streams, each leaves this share of a full cell to the other. Otherwise two full cells
# that face each other would stay locked for ever, even on an empty deck.
ELBOW_ROOM = 0.05


class Jams:
    """A cell takes at most (ρ_jam − ρ)·area in a step, and an exit at most its capacity·Δt.

    Everyone heading for it is cut by the same share, and the rest stay where they were.
    """

    def __init__(
        self,
        domain: Domain,
        streams: list[Stream],
        mass: Floats,
        *,
        jam_density: float,
        exit_capacity: float | None,
    ):
        """`mass` is (streams, cells); ρ_jam is in people/m², and the capacity in people/s."""
        self._domain, self._streams, self._mass, self._capacity = (
            domain,
            streams,
            mass,
            exit_capacity,
        )
        owned = domain.subdomain.owned
        self._full = (1 - 1e-12) * jam_density * domain.subdomain.cells.area[:owned]
        self._own_share = 1 - ELBOW_ROOM * (len(streams) - 1)
        self._before, self._offered = np.zeros_like(mass), np.zeros_like(mass)
        self._accepted = np.ones((len(streams), domain.subdomain.near + 1))
        for stream in streams:
            stream.transport.watch(np.ones(owned, bool))

    def measure_room(self) -> None:
        """Before the push: those about to leave a cell may yet be refused, so they count."""
        self._before[:] = self._mass

    def hold_back(self, dt: float) -> None:
        """After the push: undo the share of it that does not fit."""
        for stream, offered in zip(self._streams, self._offered, strict=True):
            offered[:] = stream.transport.inflow[: len(offered)]
        tight = acceptance(self._full, self._own_share, self._before, self._offered, self._accepted)
        leaving = [stream.transport.inflow[-1] for stream in self._streams]
        tight, *leaving = self._domain.mpi.sum([tight, *leaving])
        allowed = np.inf if self._capacity is None else self._capacity * dt
        for stream, accepted, people in zip(self._streams, self._accepted, leaving, strict=True):
            if tight or people > allowed:
                self._domain.halo.update(accepted)
                accepted[-1] = allowed / people if people > allowed else 1.0
                stream.transport.refuse(accepted)
