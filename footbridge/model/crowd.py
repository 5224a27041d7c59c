"""The people who walk one way: in the queue, in the entrance region, on the deck, or gone."""

import math

import numpy as np

from footbridge.arrays import Floats, Ints
from footbridge.kernels.walking import repelled, steered
from footbridge.model.demand import Demand
from footbridge.model.oncoming import Oncoming
from footbridge.model.reservoir import Reservoir
from footbridge.model.route import Route
from footbridge.model.sensing import Crowding
from footbridge.model.speed_laws import speed_law
from footbridge.model.transport import Transport
from footbridge.scenario import Scenario
from footbridge.scenario.keys import CrowdKeys


class Crowd:
    """The head counts are those of the whole deck, and the same on every rank."""

    def __init__(
        self,
        name: str,
        scenario: Scenario,
        demand: Demand,
        route: Route,
        everyone: Floats,
        quantum: float,
    ):
        """`name` is the crowd's table in the resolved `scenario`; `everyone` is (crowds, cells)."""
        row = int(route.outlook.backwards)
        mass = everyone[row]
        keys: CrowdKeys = getattr(scenario, name)
        site, behaviour, entrance = route.site, scenario.behaviour, scenario.entrance
        self.name, self.demand, self.route, self.mass = name, demand, route, mass
        self.speed, self._repulsion = float(keys.speed or 0), float(behaviour.repulsion or 0)
        law = speed_law(behaviour)
        self._pace, self._quantum = law.pace(self.speed), quantum
        weights = np.where(np.arange(len(everyone)) == row, 1.0, law.oncoming_weight)
        self._crowding = Crowding(site, everyone, weights)
        dodges = len(everyone) > 1 and math.isfinite(law.passing_density)
        self._oncoming = Oncoming(route, everyone[1 - row]) if dodges else None

        mass[site.deck] = self._whole(keys.initial_density * route.cells.area[site.deck])
        self.transport = Transport(
            site.patch,
            route.cells,
            site.halo,
            mass,
            quantum,
            linear=scenario.numerics.scheme == "linear",
            pause=behaviour.wall_contact == "pause",
        )
        gathering = site.patch.region[: len(mass)] == route.entrance
        self.transport.keep_moving(gathering)
        self._entrance = np.flatnonzero(gathering)
        self._portions = _portions(route, self._entrance)

        # F is given for the main entrance; the counterflow's is in proportion to its width.
        main, own = (
            sum(end.width for end in site.facts.ends if end.is_exit == far)
            for far in (False, route.outlook.backwards)
        )
        capacity = entrance.capacity_density * site.facts.region_area[route.entrance]
        rate = (entrance.rate or 0) * own / main
        self.reservoir = Reservoir(rate, entrance.fade_fraction, float(capacity))
        self.reservoir.receive(float(self._whole(demand.arrived(0.0))))
        self.in_entrance = self.left = 0.0
        self.initial = self.on_deck = float(site.team.sum([mass.sum()])[0])
        self.size = self.initial + float(self._whole(demand.size))

    def choose_velocity(self) -> float:
        """Set w at the occupied cells. Returns this rank's largest interaction speed, m/s."""
        route, moving, velocity = self.route, self.transport.moving, self.transport.velocity
        view = (moving, route.field.heading, route.sensor.read(self._crowding, moving))
        if self._pace is None:
            return repelled(*view, self.speed, self._repulsion, velocity)
        oncoming = self._oncoming.people() if self._oncoming else np.empty(0)
        near = (route.cells.area, self.mass, oncoming)
        return steered(*view, self._pace, self._repulsion, *near, velocity)

    def settle(self) -> tuple[float, float, float]:
        """End a push. Returns this rank's people in the entrance, in all its cells, and gone."""
        gone = self.transport.settle()
        return float(self.mass[self._entrance].sum()), float(self.mass.sum()), gone

    def admit(self, census: Floats, time: float, dt: float) -> None:
        """Take the sum of `settle` over ranks; let the queue in, and even out the entrance."""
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
        return np.floor(np.divide(people, self._quantum)) * self._quantum


def _portions(route: Route, cells: Ints) -> Floats:
    """The share of the entrance region's area before each of `cells`, and up to its end.

    Differences of such running shares add up to the whole exactly, however they are rounded.
    """
    index = route.site.patch.index[cells]
    parts = route.site.team.comm.allgather((index, route.cells.area[cells]))
    indices, areas = (np.concatenate(part) for part in zip(*parts, strict=True))
    order = np.argsort(indices)
    running = np.concatenate([[0], np.cumsum(areas[order])])
    place = np.searchsorted(indices[order], index)
    return running[np.stack([place, place + 1])] / running[-1]
