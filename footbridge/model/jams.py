"""Holds people back where there is no room for them: in a full cell, or at an end."""

import math
from collections.abc import Mapping, Sequence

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
        self._room = Room(full, ELBOW_ROOM * meeting, 0.0, 0.0, headings[:0], np.zeros(owned))
        if keys.two_way_share and len(traffic) > 1:
            most = PASSING_ROOM / (1 + PASSING_ROOM)
            self._room = Room(full, 0.0, most, GIVING_WAY, headings, np.zeros(owned))
        self._before, self._offered = np.zeros_like(mass), np.zeros((len(traffic), owned))
        self._accepted = np.ones((len(traffic), domain.subdomain.near + 1))
        self._barriers = [
            (barrier, list(domain.openings_of(end)))
            for end, barrier in barriers.items()
            if barrier.timed or barrier.leaving < math.inf
        ]
        self._gap_capacity = [
            [gap_capacity(keys, speed=t.speed, width=o.length) for t in traffic] for o in openings
        ]
        # By traffic, those who leave by each opening; and the number of cuts that cells made.
        self._counts = np.zeros((len(traffic), len(openings) + 1))
        self._by_traffic = list(zip(traffic, self._offered, self._counts, strict=True))
        for each in traffic:
            each.transport.watch(np.ones(owned, bool))

    def measure_room(self) -> None:
        """Before the push: those about to leave a cell may yet be refused, so they count."""
        self._before[:] = self._mass

    def hold_back(self, time: float, dt: float) -> None:
        """After the push of the step that starts at `time`: undo the share that does not fit."""
        for each, offered, own in self._by_traffic:
            moved = each.transport
            offered[:] = moved.inflow[: len(offered)]
            entries = moved.entries if moved.inflow[-1] else 0
            count_leavers(moved.transfers, entries, len(moved.inflow) - 1, each.route.exit_of, own)
        self._counts[0, -1] = acceptance(self._room, self._before, self._offered, self._accepted)
        *leaving, cuts = self._domain.mpi.sums(self._counts.T.tolist())
        let_out = self._let_out(leaving, time, dt)
        for each, accepted in zip(self._traffic, self._accepted, strict=True):
            if cuts[0]:
                self._domain.halo.update(accepted)
                each.transport.refuse(accepted, each.route.exit_of, np.array(let_out))
            elif min(let_out) < 1:
                each.transport.hold_leavers(each.route.exit_of, np.array(let_out))

    def _let_out(self, leaving: list[Sequence[float]], time: float, dt: float) -> list[float]:
        """By opening, the share that may pass of each traffic's people who are `leaving`."""
        shares = [
            1 / max(sum(people / (most * dt) for people, most in zip(*own, strict=True)), 1.0)
            for own in zip(leaving, self._gap_capacity, strict=True)
        ]
        for barrier, openings in self._barriers:
            passing = sum(sum(leaving[opening]) * shares[opening] for opening in openings)
            fitting = barrier.leaving * dt / passing if passing > barrier.leaving * dt else 1.0
            for opening in openings:
                shares[opening] *= fitting * barrier.open_share(time, dt)
        return shares
