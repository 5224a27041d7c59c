"""The people who share an origin and a destination, from their queue until they have left."""

import math

import numpy as np

from footbridge.arrays import Floats, Ints
from footbridge.decks.mesh import INLET
from footbridge.kernels.dense_crowd import kladek_velocity
from footbridge.kernels.velocity import PaperLaw, paper_velocity
from footbridge.model.crowding import Crowding
from footbridge.model.demand import Demand
from footbridge.model.reservoir import Reservoir
from footbridge.model.route import Route
from footbridge.model.transport import Transport
from footbridge.model.walking import law_on
from footbridge.scenario import Scenario


class Stream:
    """One stream's state. `mass` is the people in each of this rank's cells.

    The head counts (`in_entrance`, `on_deck`, `left` and those of `reservoir`) are of the whole
    deck, and the same on every rank.
    """

    def __init__(
        self,
        name: str,
        scenario: Scenario,
        demand: Demand,
        route: Route,
        mass: Floats,
        quantum: float,
    ):
        """People are moved in whole multiples of `quantum`. The `scenario` is fully resolved."""
        domain, behaviour, entrance = route.domain, scenario.behaviour, scenario.entrance
        self.name, self.demand, self.route, self.mass = name, demand, route, mass
        self.speed, self._quantum = demand.speed, quantum
        self._law = law_on(route, behaviour, speed=self.speed)
        self.longest_step = route.stride / self.speed
        if behaviour.sidestep and behaviour.jam_density:
            diffusivity = behaviour.sidestep * self.speed * behaviour.jam_density
            self.longest_step = min(self.longest_step, 2.7 * route.slope_reach**2 / diffusivity)

        mass[domain.deck] = self._whole(demand.initial_density * route.cells.area[domain.deck])
        self.transport = Transport(
            domain.subdomain,
            route.cells,
            domain.halo,
            mass,
            quantum,
            linear=scenario.numerics.scheme == "linear",
            pause=behaviour.wall_contact == "pause",
            # The press and the sidestep act within a step or two. Carried on to mid-step, they
            # would overshoot, and a queue would break into chequers.
            mid_step_velocity=isinstance(self._law, PaperLaw),
        )
        gathering = domain.subdomain.region[: len(mass)] == route.entrance
        self.transport.keep_moving(gathering)
        self._entrance = np.flatnonzero(gathering)
        self._portions = _portions(route, self._entrance)

        # F is given for Γ_in; at another end it is in proportion to the width.
        main, own = domain.facts.width_of(INLET), domain.facts.width_of(demand.origin)
        capacity = entrance.capacity_density * domain.facts.region_area[route.entrance]
        rate = (entrance.rate or 0) * own / main
        self.reservoir = Reservoir(
            rate=rate, fade_fraction=entrance.fade_fraction, capacity=float(capacity)
        )
        self.reservoir.receive(float(self._whole(demand.arrived(0.0))))
        self.in_entrance = self.left = 0.0
        self.initial = self.on_deck = float(domain.mpi.sum([mass.sum()])[0])
        self.size = self.initial + float(self._whole(demand.size))

    def choose_velocity(self, crowding: Crowding) -> float:
        """Set the velocity w at the occupied cells (paper, §3.2.2).

        Returns this rank's largest interaction speed, m/s, which bounds the time step.
        """
        route, moving, velocity = self.route, self.transport.moving, self.transport.velocity
        heading = route.field.heading
        seen = route.perception.read(crowding.density, moving, crowding.aside(heading))
        if isinstance(self._law, PaperLaw):
            return paper_velocity(self._law, moving, heading, seen, velocity)
        return kladek_velocity(self._law, moving, heading, seen, crowding.occupancy, velocity)

    def settle(self) -> tuple[float, float, float]:
        """Add those who were moved in this step to their new cells.

        Returns this rank's people in the entrance region, in all its cells, and gone in the step.
        """
        gone = self.transport.settle()
        return float(self.mass[self._entrance].sum()), float(self.mass.sum()), gone

    def admit(self, census: Floats, time: float, dt: float) -> None:
        """Let the queue into the entrance region and spread its people evenly (paper, §3.4.1).

        `census` is what `settle` returned, summed over ranks. The step of `dt` s ended at `time`.
        """
        gathered, present, gone = census.tolist()
        self.on_deck, self.left = present - gathered, self.left + gone
        reservoir, quantum = self.reservoir, self._quantum
        reservoir.receive(math.floor(self.demand.arrived(time) / quantum) * quantum)
        admitted = (
            math.floor(reservoir.admitted(self.in_entrance, gathered, dt) / quantum) * quantum
        )
        reservoir.waiting -= admitted
        self.in_entrance = gathered + admitted
        below, through = self._whole(self.in_entrance * self._portions)
        self.mass[self._entrance] = through - below

    def counts(self) -> Floats:
        """The head counts that a checkpoint keeps."""
        queue = self.reservoir
        in_queue = [queue.waiting, queue.arrived, queue.longest]
        return np.array([*in_queue, self.in_entrance, self.on_deck, self.left])

    def restore(self, counts: Floats) -> None:
        """Continue from `counts`, once `mass` is back in place."""
        queue = self.reservoir
        queue.waiting, queue.arrived, queue.longest = counts[:3].tolist()
        self.in_entrance, self.on_deck, self.left = counts[3:].tolist()
        self.transport.settle()

    def _whole(self, people: Floats | float) -> Floats:
        """Rounded down to a multiple of the quantum, so that sums of people are exact."""
        return np.floor(np.divide(people, self._quantum)) * self._quantum


def _portions(route: Route, cells: Ints) -> Floats:
    """The share of the entrance region's area before each of `cells`, and up to its end.

    Differences of such running shares add up to the whole exactly, however they are rounded.
    """
    index = route.domain.subdomain.index[cells]
    parts = route.domain.mpi.comm.allgather((index, route.cells.area[cells]))
    indices, areas = (np.concatenate(part) for part in zip(*parts, strict=True))
    order = np.argsort(indices)
    running = np.concatenate([[0], np.cumsum(areas[order])])
    place = np.searchsorted(indices[order], index)
    return running[np.stack([place, place + 1])] / running[-1]
