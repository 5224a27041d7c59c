"""The time loop (paper, §3.3 and §3.4.1)."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from footbridge.model.crowding import Crowding
from footbridge.model.demand import Demand
from footbridge.model.domain import LONGEST_MOVE, Domain
from footbridge.model.jams import Jams
from footbridge.model.route import Route
from footbridge.model.stream import Stream
from footbridge.scenario import Scenario

# Repulsion may carry people this share of a body radius or a cell in one step. Beyond about twice
# that, they overshoot the place where the push would have ended, and ripples grow.
REPULSION_STEP = 0.4

type State = dict[str, NDArray[Any]]


class Observer(Protocol):
    """Whatever watches a run. All three calls are collective."""

    def observe(self, event: "Event") -> None:
        """Look at the event, before its first step and after each. Set its `status` to end it."""

    def save(self) -> State:
        """What a checkpoint must keep; only the root's is used."""
        return {}

    def restore(self, state: State) -> None:
        """Continue from what `save` gave."""
        return None


class Event:
    """The streams on a deck, at one time. `mass` is the people by stream and owned cell."""

    def __init__(
        self,
        scenario: Scenario,
        domain: Domain,
        demands: Mapping[str, Demand],
        routes: Mapping[str, Route],
    ):
        """`scenario` is fully resolved."""
        self.scenario, self.domain = scenario, domain
        area = domain.facts.region_area.sum()
        most = sum(d.size + d.initial_density * area for d in demands.values())
        # Multiples of this, up to everyone at once, are exact in double precision.
        quantum = 2.0 ** (math.frexp(most + 1)[1] - 52)
        self.mass = np.zeros((len(demands), domain.subdomain.owned))
        self.streams = [
            Stream(name, scenario, demand, routes[name], mass, quantum)
            for (name, demand), mass in zip(demands.items(), self.mass, strict=True)
        ]
        headings = [stream.route.field.heading for stream in self.streams]
        self.crowding = Crowding(domain, self.mass, headings, scenario.behaviour)
        bounded = scenario.behaviour.jam_density
        self._jams = Jams(scenario, domain, self.streams, self.mass) if bounded else None
        self.longest_step = min(
            scenario.numerics.time_step or math.inf,
            *(stream.longest_step for stream in self.streams),
        )
        self.time, self.steps, self.dt = 0.0, 0, self.longest_step
        self.status: str | None = None

    @property
    def remaining(self) -> float:
        """People who have yet to leave, those still to arrive included."""
        return sum(stream.size - stream.left for stream in self.streams)

    def run(self, observers: Sequence[Observer], resumed: bool = False) -> None:
        """Step until an observer ends the event. They have seen a `resumed` one's present state."""
        while True:
            repulsion = self.choose_velocities()
            if not resumed:
                for observer in observers:
                    observer.observe(self)
            if self.status:
                return
            resumed = False
            self._step(self._stable_step(self.domain.mpi.max([repulsion])[0]))

    def choose_velocities(self) -> float:
        """Set every stream's velocity. Returns this rank's largest interaction speed, m/s."""
        self.crowding.update()
        return max(stream.choose_velocity(self.crowding) for stream in self.streams)

    def _step(self, dt: float) -> None:
        """The paper's algorithm: transport, count the entrance region, let the queue in."""
        if self._jams:
            self._jams.measure_room()
        for stream in self.streams:
            stream.transport.push(dt, self.dt)
        if self._jams:
            self._jams.hold_back(dt)
        census = self.domain.mpi.sum([stream.settle() for stream in self.streams])
        self.time, self.steps, self.dt = self.time + dt, self.steps + 1, dt
        for stream, counts in zip(self.streams, census, strict=True):
            stream.admit(counts, self.time, dt)

    def _stable_step(self, repulsion: float) -> float:
        """Δt = min(longest step, 0.4·max(R_b, h)/|v_i|, 2 cell lengths/(V + |v_i|)), in s.

        h is the cell size, and `repulsion` the largest interaction speed |v_i| on the deck, m/s.
        """
        facts = self.domain.facts
        gentle = REPULSION_STEP * max(self.scenario.behaviour.body_radius, facts.cell_size)
        fastest = repulsion + max(stream.speed for stream in self.streams)
        limit = min(gentle / (repulsion + 1e-30), LONGEST_MOVE * facts.cell_length / fastest)
        return float(min(self.longest_step, limit))
