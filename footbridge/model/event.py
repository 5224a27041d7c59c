"""The time loop."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from footbridge.model.crowd import Crowd
from footbridge.model.demand import Demand
from footbridge.model.jams import Jams
from footbridge.model.route import Route
from footbridge.model.site import LONGEST_MOVE, Site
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
    """The crowds on a site, at one time."""

    def __init__(
        self,
        scenario: Scenario,
        site: Site,
        demands: Mapping[str, Demand],
        routes: Mapping[str, Route],
    ):
        """`scenario` is fully resolved."""
        self.scenario, self.site = scenario, site
        area = site.facts.region_area.sum()
        most = sum(d.size + getattr(scenario, n).initial_density * area for n, d in demands.items())
        quantum = 2.0 ** (math.frexp(most + 1)[1] - 52)
        self.mass = np.zeros((len(demands), site.patch.owned))
        self.crowds = [
            Crowd(name, scenario, demand, routes[name], self.mass, quantum)
            for name, demand in demands.items()
        ]
        jam, capacity = scenario.behaviour.jam_density, scenario.exit.capacity
        self._jams = Jams(site, self.crowds, self.mass, jam, capacity) if jam else None
        self.longest_step = min(
            scenario.numerics.time_step or math.inf,
            *(crowd.route.stride / crowd.speed for crowd in self.crowds),
        )
        self.time, self.steps, self.dt = 0.0, 0, self.longest_step
        self.status: str | None = None

    @property
    def remaining(self) -> float:
        """People who have yet to leave, those still to arrive included."""
        return sum(crowd.size - crowd.left for crowd in self.crowds)

    def run(self, observers: Sequence[Observer], resumed: bool = False) -> None:
        """Step until an observer ends the event. They have seen a `resumed` one's present state."""
        while True:
            repulsion = max(crowd.choose_velocity() for crowd in self.crowds)
            if not resumed:
                for observer in observers:
                    observer.observe(self)
            if self.status:
                return
            resumed = False
            self._step(self._stable_step(self.site.team.max([repulsion])[0]))

    def _step(self, dt: float) -> None:
        """The paper's algorithm: transport, count the entrance region, let the queue in."""
        if self._jams:
            self._jams.measure_room()
        for crowd in self.crowds:
            crowd.transport.push(dt, self.dt)
        if self._jams:
            self._jams.hold_back(dt)
        census = self.site.team.sum([crowd.settle() for crowd in self.crowds])
        self.time, self.steps, self.dt = self.time + dt, self.steps + 1, dt
        for crowd, counts in zip(self.crowds, census, strict=True):
            crowd.admit(counts, self.time, dt)

    def _stable_step(self, repulsion: float) -> float:
        """The longest step that the strongest `repulsion` (m/s) on the deck allows."""
        facts = self.site.facts
        gentle = REPULSION_STEP * max(self.scenario.behaviour.body_radius, facts.cell_size)
        fastest = repulsion + max(crowd.speed for crowd in self.crowds)
        limit = min(gentle / (repulsion + 1e-30), LONGEST_MOVE * facts.cell_length / fastest)
        return float(min(self.longest_step, limit))
