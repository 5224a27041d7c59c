"""Holds people back where there is no room for them: in a full cell, or at a narrow exit."""

import math

import numpy as np

from footbridge.arrays import Floats
from footbridge.kernels.jam_limit import Room, acceptance
from footbridge.kernels.remap import count_leavers
from footbridge.model.crowding import PASSING_ROOM
from footbridge.model.domain import Domain
from footbridge.model.stream import Stream
from footbridge.model.walking import gap_capacity
from footbridge.scenario import Scenario

# With two streams, each leaves this share of a full cell to the other. Otherwise two full cells
# that face each other would stay locked for ever, even on an empty deck.
ELBOW_ROOM = 0.05
# Under the measured laws a queue gives way instead: it leaves ten places for each person who comes
# through it, until it is as thin as a two-way crowd.
GIVING_WAY = 10.0


class Jams:
    """A cell takes at most (ρ_jam − ρ)·area in a step, and an exit at most its capacity·Δt.

    Everyone heading for it is cut by the same share, and the rest stay where they were. Each
    opening of an exit passes no more than a gap of its width, and all together no more than
    `exit.capacity`.
    """

    def __init__(self, scenario: Scenario, domain: Domain, streams: list[Stream], mass: Floats):
        """`mass` is (streams, cells). The `scenario` is fully resolved, and has a jam density."""
        self._domain, self._streams, self._mass = domain, streams, mass
        keys, owned, capacity = scenario.behaviour, domain.subdomain.owned, scenario.exit.capacity
        full = (1 - 1e-12) * (keys.jam_density or 0) * domain.subdomain.cells.area[:owned]
        self._room = Room(full, ELBOW_ROOM * (len(streams) > 1), 0.0, 0.0)
        if keys.two_way_share and len(streams) > 1:
            self._room = Room(full, 0.0, PASSING_ROOM / (1 + PASSING_ROOM), GIVING_WAY)
        self._before, self._offered = np.zeros_like(mass), np.zeros_like(mass)
        self._accepted = np.ones((len(streams), domain.subdomain.near + 1))
        self._exit_capacity = math.inf if capacity is None else capacity
        self._gap_capacity = np.array(
            [
                [
                    gap_capacity(keys, speed=stream.speed, width=o.length)
                    for o in domain.facts.openings
                ]
                for stream in streams
            ]
        )
        self._counts = np.zeros(1 + self._gap_capacity.size)  # cuts made, then people who leave
        self._leaving = self._counts[1:].reshape(self._gap_capacity.shape)
        for stream in streams:
            stream.transport.watch(np.ones(owned, bool))

    def measure_room(self) -> None:
        """Before the push: those about to leave a cell may yet be refused, so they count."""
        self._before[:] = self._mass

    def hold_back(self, dt: float) -> None:
        """After the push: undo the share of it that does not fit."""
        for stream, offered, own in zip(self._streams, self._offered, self._leaving, strict=True):
            moved = stream.transport
            offered[:] = moved.inflow[: len(offered)]
            entries = moved.entries if moved.inflow[-1] else 0
            count_leavers(
                moved.transfers, entries, len(moved.inflow) - 1, stream.route.exit_of, own
            )
        self._counts[0] = acceptance(self._room, self._before, self._offered, self._accepted)
        counts = self._domain.mpi.sum(self._counts)
        leaving = counts[1:].reshape(self._leaving.shape)
        gaps = 1 / np.maximum(leaving / (self._gap_capacity * dt), 1.0)
        for stream, accepted, people, let_out in zip(
            self._streams, self._accepted, leaving, gaps, strict=True
        ):
            if (passing := people @ let_out) > self._exit_capacity * dt:
                let_out *= self._exit_capacity * dt / passing
            if counts[0] or let_out.min() < 1:
                self._domain.halo.update(accepted)
                stream.transport.refuse(accepted, stream.route.exit_of, let_out)
