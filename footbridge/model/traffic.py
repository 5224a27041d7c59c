"""All who follow one walking field at one free speed. They share one velocity and one remap."""

import numpy as np

from footbridge.arrays import Floats
from footbridge.decks.mesh import region_before
from footbridge.kernels.cohorts import Parts, carry, settle_parts
from footbridge.kernels.dense_crowd import kladek_velocity
from footbridge.kernels.gauge_sums import distances_walked
from footbridge.kernels.velocity import PaperLaw, paper_velocity
from footbridge.model.crowding import Crowding
from footbridge.model.domain import LONGEST_MOVE
from footbridge.model.route import Route
from footbridge.model.transport import Transport
from footbridge.model.walking import free_speeds, law_on
from footbridge.scenario import Scenario

SECONDS_QUANTUM = 2.0**24  # times that of people, so that sums over 194 days stay exact


class Traffic:
    """`mass` is its people in each of this rank's cells, and `parts.now` each cohort's.

    After the cohorts' rows come the `timed` ones, of person-seconds spent on the deck.
    """

    def __init__(
        self,
        scenario: Scenario,
        route: Route,
        mass: Floats,
        *,
        speed: float,
        quantum: float,
        cohorts: int,
        timed: int,
    ):
        """People are moved in whole multiples of `quantum`. The `scenario` is fully resolved."""
        domain, behaviour = route.domain, scenario.behaviour
        self._scenario, self.speed, self.mass, self.cohorts = scenario, speed, mass, cohorts
        self._onwards = np.zeros(len(mass))
        self.follow(route)
        self.longest_step = route.stride / self.fastest
        if behaviour.sidestep and behaviour.jam_density:
            diffusivity = behaviour.sidestep * self.fastest * behaviour.jam_density
            self.longest_step = min(self.longest_step, 2.7 * route.slope_reach**2 / diffusivity)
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
            mid_step_velocity=isinstance(self.law, PaperLaw),
        )
        regions = [region_before(end) for end in route.way.origins]
        self.transport.keep_moving(np.isin(domain.subdomain.region[: len(mass)], regions))

        rows = cohorts + timed
        self.shared, self.gone = rows > 1, np.zeros(rows)  # by row, in the last step on this rank
        quanta = quantum * np.where(np.arange(rows) < cohorts, 1.0, SECONDS_QUANTUM)
        cells = len(mass) * self.shared
        self.parts = Parts(
            quanta,
            np.zeros((rows, len(mass))) if self.shared else mass[None],
            np.zeros((rows, cells)),
            np.zeros(cells),
            np.zeros((rows, len(self.transport.inflow) * self.shared)),
        )
        if self.shared:
            self.transport.watch(np.ones(len(mass), bool))

    @property
    def longest_move(self) -> float:
        """How far its people can get in one step, m, with a margin for a cell that stretches."""
        if isinstance(self.law, PaperLaw):
            return (LONGEST_MOVE + 1) * self.route.domain.facts.cell_length
        return 1.05 * self.route.stride

    def follow(self, route: Route) -> None:
        """Take this route from now on. It has the same exits and walls as the last. Collective."""
        self.route, self.law = route, law_on(route, self._scenario, speed=self.speed)
        self.heading = np.ascontiguousarray(route.field.heading.T)  # e, with a column for each cell
        self.free_speed = free_speeds(route, self._scenario, speed=self.speed)  # m/s, by cell
        self.fastest = route.domain.mpi.largest(self.free_speed.max(initial=self.speed))

    def choose_velocity(self, crowding: Crowding, row: int) -> float:
        """Set the velocity w at the occupied cells (paper, §3.2.2). `row` is its own in the event.

        Returns this rank's largest interaction speed, m/s, which bounds the time step.
        """
        route, moving, velocity = self.route, self.transport.moving, self.transport.velocity
        seen = route.perception.read(crowding.density, moving, crowding.aside(row)).T
        if not isinstance(self.law, PaperLaw):
            given = self.law, moving, self.heading, seen, crowding.occupancy, row
            return kladek_velocity(*given, self._onwards, velocity.ravel())
        strongest = paper_velocity(self.law, moving, route.field.heading, seen, velocity)
        if route.ground.slopes:
            velocity[moving] *= self.free_speed[moving, None] / self.speed
        return strongest

    def push(self, dt: float, last_dt: float) -> None:
        """Work out who lands where."""
        if self.shared:
            self.parts.before[:], self.parts.people_before[:] = self.parts.now, self.mass
        self.transport.push(dt, last_dt)

    def settle(self) -> None:
        """Add those who were moved in this step to their new cells, and count the `gone`."""
        moved = self.transport
        if not self.shared:
            self.gone[0] = moved.settle()
            return
        carry(moved.transfers, moved.entries, self.parts)
        for inflow in self.parts.inflow:
            self.route.domain.halo.collect(inflow)
        settle_parts(self.parts, self.cohorts, self.mass, self.gone)
        moved.inflow.fill(0.0)
        moved.settle()

    def repeat(self, change: Floats, repeats: int) -> None:
        """Make the last step, with its `change` of the cohorts' cells, so many more times."""
        moved = self.transport
        self.parts.now[:] += repeats * change
        moved.transfers.amount[: moved.entries] *= repeats + 1
        self.gone *= repeats
        self.recount()

    def recount(self) -> None:
        """Bring `mass` and the list of occupied cells up to date with the cohorts."""
        if self.shared:
            self.mass[:] = self.parts.now[: self.cohorts].sum(axis=0)
        self.transport.settle()

    def walked(self, dt: float, extent: Floats) -> Floats:
        """By cell, people times their speed along the field in the last step, of `dt` s.

        Those whom a jam held back did not walk. Those who left count as having moved by their
        cell's `extent`, m.
        """
        moved, heading = self.transport, self.route.field.heading
        if not (self._scenario.behaviour.jam_density and dt):
            wx, wy = moved.velocity.T
            return self.mass * (wx * self.heading[0] + wy * self.heading[1])
        walked = np.zeros(len(self.mass))
        centre = moved.cells.centre
        distances_walked(moved.transfers, moved.entries, centre, heading, extent, walked)
        return walked / dt
