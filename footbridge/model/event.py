"""The time loop (paper, §3.3 and §3.4.1)."""

import math
from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from footbridge.kernels.cohorts import head_count
from footbridge.model.choice import Choice
from footbridge.model.crowding import Crowding
from footbridge.model.domain import LONGEST_MOVE, Domain
from footbridge.model.entrance import Entrance
from footbridge.model.jams import Jams
from footbridge.model.leaps import Leaps
from footbridge.model.programme import Programme
from footbridge.model.standing import Present
from footbridge.model.stream import Stream, whole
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
    """The people on a deck, at one time.

    `mass` is by traffic and owned cell. If anyone ever stands, it has a last row for them.
    """

    def __init__(self, scenario: Scenario, domain: Domain, programme: Programme):
        """`scenario` is fully resolved."""
        self.scenario, self.domain, self.programme = scenario, domain, programme
        area, stands = domain.facts.region_area.sum(), programme.standing.zones
        most = sum(
            d.size + d.starting + d.initial_density * area for d in programme.demands.values()
        )
        most += area * sum(density for density, _, _ in stands.values())
        # Multiples of this, up to everyone at once, are exact in double precision.
        quantum = self._quantum = 2.0 ** (math.frexp(most + 1)[1] - 52)
        self._ways = programme.traffic
        self.mass = np.zeros((len(self._ways) + bool(stands), domain.subdomain.owned))
        self.traffic, self.streams, self.cohorts = programme.start(
            scenario, domain, self.mass, quantum
        )
        origins: dict[int, list[Stream]] = {}
        for stream in self.streams:
            if stream.demand.origin:
                origins.setdefault(domain.facts.ends[stream.demand.origin], []).append(stream)
        self.entrances = [
            Entrance(domain, end, own, scenario.entrance, programme.barriers[end], quantum)
            for end, own in origins.items()
        ]
        self.choice = None
        if any(len(own) > 1 for stream in self.streams for own in stream.branches):
            self.choice = Choice(domain, self.streams, programme.barriers, scenario.behaviour)
            self.choice.begin(quantum)
        self.time, self.steps, self.standing = 0.0, 0, 0.0  # the last in people
        self._headings = np.array([each.heading for each in self.traffic])
        self._present: Present | None = None
        self._timed = [cohort for cohort in self.cohorts if cohort.seconds_row is not None]
        self.recount()
        self.crowding = Crowding(domain, self.mass, self._headings, scenario.behaviour)
        self._jams = None
        if scenario.behaviour.jam_density:
            self._jams = Jams(scenario, self.traffic, self.mass, self._headings, programme.barriers)
        self.longest_step = min(
            scenario.numerics.time_step or math.inf, *(each.longest_step for each in self.traffic)
        )
        self.dt = self.lasted = self.longest_step  # the last step, and that with its repeats; s
        self.leaps = None
        if scenario.numerics.skip != "nothing":
            self.leaps = Leaps(
                scenario, programme, self.traffic, self.streams, self.entrances, self.mass
            )
        self._repels = bool(scenario.behaviour.repulsion)
        self.status: str | None = None

    @property
    def itemised(self) -> bool:
        """Whether each stream has columns and fields of its own, besides the totals."""
        first, *others = self.streams
        return bool(others or first.demand.named or self.programme.standing.zones)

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
            self._step(
                self._stable_step(self.domain.mpi.largest(repulsion) if self._repels else 0.0)
            )

    def choose_velocities(self) -> float:
        """Set all traffic's velocity. Returns this rank's largest interaction speed, m/s."""
        self.crowding.update()
        return max(each.choose_velocity(self.crowding, i) for i, each in enumerate(self.traffic))

    def recount(self) -> None:
        """Bring all else up to date with the time and the cohorts' cells. Collective."""
        self._let_stand()
        for each in self.traffic:
            each.gone[:] = 0
            each.recount()
        self._count()

    def _step(self, dt: float) -> None:
        """The paper's algorithm: transport, count the entrance region, let the queue in."""
        if self.leaps:
            self.leaps.watch(self.steps)
        if self._jams:
            self._jams.measure_room()
        for each in self.traffic:
            each.push(dt, self.dt)
        if self._jams:
            self._jams.hold_back(self.time, dt)
        self._age(dt)
        for each in self.traffic:
            each.settle()
        self._count()
        self.time, self.steps, self.dt, self.lasted = self.time + dt, self.steps + 1, dt, dt
        for entrance in self.entrances:
            entrance.admit(self.time, dt)
        if self.leaps and (repeats := self.leaps.repeats(self.time, dt)):
            self._leap(self.leaps.repeat(repeats), repeats * dt)
        if self.choice and self.choice.reconsider(self.traffic, self.time, self.lasted):
            self.recount()
        self._let_stand()

    def _leap(self, entered: dict[Stream, float], seconds: float) -> None:
        """Bring the clock, the counts and the queues up to date with the cells after a leap."""
        self.time, self.lasted = self.time + seconds, self.dt + seconds
        self._count()
        for entrance in self.entrances:
            entrance.catch_up(self.time, entered)

    def _count(self) -> None:
        """Each cohort's people in its entrance region, on the deck and gone, over all ranks."""
        own = [
            (
                *head_count(cohort.mass, cohort.entrance),
                cohort.traffic.gone.item(cohort.row),
                cohort.traffic.gone.item(cohort.seconds_row) if cohort.seconds_row else 0.0,
            )
            for cohort in self.cohorts
        ]
        for cohort, counts in zip(self.cohorts, self.domain.mpi.sums(own), strict=True):
            cohort.in_entrance, present, gone, seconds = counts
            cohort.on_deck = present - cohort.in_entrance
            cohort.left, cohort.seconds_left = cohort.left + gone, cohort.seconds_left + seconds

    def _age(self, dt: float) -> None:
        """Add this step to the time on deck of those who may change their destination."""
        deck = self.domain.deck
        for cohort in self._timed:
            parts, row = cohort.traffic.parts, cohort.rows[1]
            seconds = whole(parts.before[cohort.row, deck] * dt, parts.quantum[row])
            parts.before[row, deck] += seconds
            parts.now[row, deck] += seconds

    def _let_stand(self) -> None:
        """Put those on the deck who now stand there, and lead everyone else round them."""
        programme, area = self.programme, self.domain.subdomain.cells.area[: self.mass.shape[1]]
        if not programme.standing.zones:
            return
        if (present := programme.standing.at(self.time)) == self._present:
            return
        self._present = present
        shares = programme.ground.stands
        density = sum((shares[name] * own for name, own in present), 0 * area)
        self.mass[-1] = whole(density * area, self._quantum)
        self.standing = float(self.domain.mpi.sum([self.mass[-1].sum()])[0])
        for each, way, heading in zip(self.traffic, self._ways, self._headings, strict=True):
            each.follow(programme.route(*way, present))
            heading[:] = each.heading

    def _stable_step(self, repulsion: float) -> float:
        """Δt = min(longest step, 0.4·max(R_b, h)/|v_i|, 2 cell lengths/(V + |v_i|)), in s.

        h is the cell size, and `repulsion` the largest interaction speed |v_i| on the deck, m/s.
        """
        facts = self.domain.facts
        gentle = REPULSION_STEP * max(self.scenario.behaviour.body_radius, facts.cell_size)
        fastest = repulsion + max(each.fastest for each in self.traffic)
        limit = min(gentle / (repulsion + 1e-30), LONGEST_MOVE * facts.cell_length / fastest)
        return float(min(self.longest_step, limit))
