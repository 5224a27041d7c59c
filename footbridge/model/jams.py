"""Holds people back where there is no room for them: in a full cell, or at an end."""

import math
from collections.abc import Mapping

import numpy as np

from footbridge.arrays import Floats
from footbridge.kernels.jam_limit import Room, acceptance
from footbridge.kernels.remap import count_leavers
from footbridge.model.barriers import Barrier
from footbridge.model.crowding import PASSING_ROOM
from footbridge.model.traffic import Traffic
from footbridge.model.walking import gap_capacity
from footbridge.scenario import Scenario

# With two streams, each leaves this share of a full cell to the other. Otherwise two full cells
# that face each other would stay locked for ever, even on an empty deck.
ELBOW_ROOM = 0.05
# Under the measured laws a queue gives way instead: it leaves ten places for each person who comes
# through it, until it is as thin as a two-way crowd.
GIVING_WAY = 10.0


class Jams:
    """A cell takes at most (ρ_jam − ρ)·area in a step, and an end at most its capacity·Δt.

    Everyone heading for it is cut by the same share, and the rest stay where they were. Each
    opening of an end passes no more than a gap of its width, and nobody while the end is shut.
    """

    def __init__(
        self,
        scenario: Scenario,
        traffic: list[Traffic],
        mass: Floats,
        headings: Floats,
        barriers: Mapping[int, Barrier],
    ):
        """`mass` and `headings` are the event's own arrays. The `scenario` has a jam density."""
        domain = self._domain = traffic[0].route.domain
        self._traffic, self._mass = traffic, mass
        keys, owned, openings = scenario.behaviour, domain.subdomain.owned, domain.facts.openings
        full = (1 - 1e-12) * (keys.jam_density or 0) * domain.subdomain.cells.area[:owned]
        meeting = len({each.route.way.destination for each in traffic}) > 1
        self._room = Room(full, ELBOW_ROOM * meeting, 0.0, 0.0, headings[:0])
        if keys.two_way_share and len(traffic) > 1:
            self._room = Room(full, 0.0, PASSING_ROOM / (1 + PASSING_ROOM), GIVING_WAY, headings)
        self._before, self._offered = np.zeros_like(mass), np.zeros((len(traffic), owned))
        self._accepted = np.ones((len(traffic), domain.subdomain.near + 1))
        self._barriers = [
            (barrier, list(domain.openings_of(end)))
            for end, barrier in barriers.items()
            if barrier.timed or barrier.leaving < math.inf
        ]
        self._gap_capacity = np.array(
            [[gap_capacity(keys, speed=t.speed, width=o.length) for o in openings] for t in traffic]
        )
        self._counts = np.zeros(1 + self._gap_capacity.size)  # cuts made, then people who leave
        self._leaving = self._counts[1:].reshape(self._gap_capacity.shape)
        for each in traffic:
            each.transport.watch(np.ones(owned, bool))

    def measure_room(self) -> None:
        """Before the push: those about to leave a cell may yet be refused, so they count."""
        self._before[:] = self._mass

    def hold_back(self, time: float, dt: float) -> None:
        """After the push of the step that starts at `time`: undo the share that does not fit."""
        for each, offered, own in zip(self._traffic, self._offered, self._leaving, strict=True):
            moved = each.transport
            offered[:] = moved.inflow[: len(offered)]
            entries = moved.entries if moved.inflow[-1] else 0
            count_leavers(moved.transfers, entries, len(moved.inflow) - 1, each.route.exit_of, own)
        self._counts[0] = acceptance(self._room, self._before, self._offered, self._accepted)
        counts = self._domain.mpi.sum(self._counts)
        leaving = counts[1:].reshape(self._leaving.shape)
        let_out = 1 / np.maximum((leaving / (self._gap_capacity * dt)).sum(axis=0), 1.0)
        for barrier, openings in self._barriers:
            passing = leaving[:, openings].sum(axis=0) @ let_out[openings]
            fitting = barrier.leaving * dt / passing if passing > barrier.leaving * dt else 1.0
            let_out[openings] *= fitting * barrier.open_share(time, dt)
        if counts[0] or let_out.min() < 1:
            for each, accepted in zip(self._traffic, self._accepted, strict=True):
                self._domain.halo.update(accepted)
                each.transport.refuse(accepted, each.route.exit_of, let_out)
