"""People take the quicker way, as queues grow. docs/streams.md explains the rules."""

from collections.abc import Mapping, Sequence

import numpy as np

from footbridge.arrays import Floats
from footbridge.model.barriers import Barrier
from footbridge.model.domain import Domain
from footbridge.model.narrows import Narrows
from footbridge.model.route import Route
from footbridge.model.stream import Cohort, Stream, whole
from footbridge.model.traffic import Traffic
from footbridge.scenario.behaviour_keys import BehaviourKeys

INTERVAL = 2.0  # s between two looks
MEMORY = 10.0  # s over which people judge how fast a crowd moves
FEW = 0.02  # people/m²: among fewer, the speed is mostly the free one
SLOWEST = 0.25  # of the free speed: people expect to get round a crowd that is slower still
# Those who set out take a way that is longer by θ = 0.5 s + 2% of the quickest 1/e times as often.
DOUBT, DOUBT_SHARE = 0.5, 0.02
# On the way, people change only for a gain of 2 s + 10% of the time to go, and then a few at once.
WORTH, WORTH_SHARE, EAGERNESS = 2.0, 0.1, 0.1  # the last in 1/s
AVERSION, DETOUR = 1.0, 0.15  # a delay counts so much more on a way that is so much longer


class Choice:
    """Moves people between the cohorts of each branch that has several."""

    def __init__(
        self,
        domain: Domain,
        streams: Sequence[Stream],
        barriers: Mapping[int, Barrier],
        keys: BehaviourKeys,
    ):
        self._domain, self._barriers, self._keys = domain, barriers, keys
        self._narrows: dict[tuple[Traffic, Route], Narrows] = {}
        self._branches = [own for stream in streams for own in stream.branches if len(own) > 1]
        self._traffic = list(dict.fromkeys(c.traffic for own in self._branches for c in own))
        self._shares = [sum(cohort.share for cohort in own) for own in self._branches]
        self._area = domain.subdomain.cells.area[: domain.subdomain.owned]
        self._aversion = {k: v for stream in streams for k, v in self._aversions(stream).items()}
        # Running means, by cell: of the people, and of the sum of their speeds over the free one.
        self.seen = np.zeros((domain.subdomain.owned, 2))

    def begin(self, quantum: float) -> None:
        """Share out those who start on the deck, who must be in their branch's first cohort."""
        times = self._times((), 0.0)
        self._set_shares(times)
        for cohorts in self._branches:
            shares = _logit(cohorts, self._felt(cohorts, times))
            people = cohorts[0].mass.copy()
            for cohort, share in zip(cohorts[1:], shares[1:], strict=True):
                cohort.mass[:] = whole(people * share * (1 - 1e-12), quantum)
                cohorts[0].mass[:] -= cohort.mass

    def reconsider(self, traffic: Sequence[Traffic], time: float, dt: float) -> bool:
        """Look at all `traffic` and choose anew, if that is due after a step of `dt` s."""
        if time // INTERVAL == (time - dt) // INTERVAL:
            return False
        extent, now = np.sqrt(self._area), np.zeros_like(self.seen)
        for each in traffic:
            wished = np.einsum("cx,cx->c", each.transport.velocity, each.route.field.heading)
            # The transfers show a jam, but on triangles they scatter about the speed.
            walked = np.minimum(each.mass * wished, 1.3 * each.walked(dt, extent))
            now += np.c_[each.mass, walked / each.free_speed]
        self.seen += (now - self.seen) * min(INTERVAL * max(dt // INTERVAL, 1) / MEMORY, 1)
        times = self._times(traffic, time)
        self._set_shares(times)
        for cohorts in self._branches:
            self._change_over(cohorts, self._felt(cohorts, times))
        return True

    def _times(self, everyone: Sequence[Traffic], time: float) -> dict[Traffic, Floats]:
        """The expected seconds from each cell until people have left."""
        few = FEW * self._area
        moving = np.maximum((self.seen[:, 1] + few) / (self.seen[:, 0] + few), SLOWEST)
        times: dict[Traffic, Floats] = {}
        for traffic in self._traffic:
            walk = traffic.route.time_to_go(1 / (moving * traffic.free_speed))
            narrows = self._narrows_of(traffic)
            walk += self._barriers[traffic.route.way.destination].wait(time + narrows.free)
            times[traffic] = np.maximum(walk, narrows.least_times(everyone))
        return times

    def _felt(self, cohorts: list[Cohort], times: Mapping[Traffic, Floats]) -> Floats:
        """By cohort and cell, s. People would rather queue close by than after a longer walk."""
        free = np.array([self._narrows_of(cohort.traffic).free for cohort in cohorts])
        delays = np.array([times[cohort.traffic] for cohort in cohorts]) - free
        return free + delays * np.array([[self._aversion[cohort]] for cohort in cohorts])

    def _aversions(self, stream: Stream) -> dict[Cohort, float]:
        """How much a second's delay weighs on each way, by its length from the stream's start."""
        start = stream.start * self._area
        found: dict[Cohort, float] = {}
        for cohorts in (own for own in stream.branches if len(own) > 1):
            sums = [(self._narrows_of(cohort.traffic).free * start).sum() for cohort in cohorts]
            lengths = self._domain.mpi.sum(sums)
            detour = (lengths / lengths.min() - 1).round(6)
            found |= dict(zip(cohorts, 1 + AVERSION * np.minimum(detour / DETOUR, 1), strict=True))
        return found

    def _narrows_of(self, traffic: Traffic) -> Narrows:
        if (key := (traffic, traffic.route)) not in self._narrows:
            barrier = self._barriers[traffic.route.way.destination]
            self._narrows[key] = Narrows(traffic, barrier, self._keys)
        return self._narrows[key]

    def _set_shares(self, times: Mapping[Traffic, Floats]) -> None:
        """By the mean time from the entrance region."""
        for cohorts, total in zip(self._branches, self._shares, strict=True):
            cells = cohorts[0].entrance
            sums = self._felt(cohorts, times)[:, cells] @ self._area[cells]
            area, *seconds = self._domain.mpi.sum(np.r_[self._area[cells].sum(), sums])
            if area:
                shares = _logit(cohorts, np.round(np.divide(seconds, area), 3)[:, None])[:, 0]
                for cohort, share in zip(cohorts, shares.tolist(), strict=True):
                    cohort.share = total * share

    def _change_over(self, cohorts: list[Cohort], times: Floats) -> None:
        deck = self._domain.deck
        times = times[:, deck]
        best, quickest = times.argmin(axis=0), times.min(axis=0)
        gain = (times - quickest - WORTH - WORTH_SHARE * quickest) / (quickest + WORTH)
        changing = EAGERNESS * INTERVAL * gain.clip(0, 1)
        for kind in range(len(cohorts[0].rows)):
            rows = [cohort.traffic.parts.now[cohort.rows[kind]] for cohort in cohorts]
            quantum = cohorts[0].traffic.parts.quantum[cohorts[0].rows[kind]]
            moved = whole(np.array([row[deck] for row in rows]) * changing, quantum)
            for index, row in enumerate(rows):
                row[deck] += moved.sum(axis=0) * (best == index) - moved[index]


def _logit(cohorts: list[Cohort], times: Floats) -> Floats:
    """Shares ∝ weight · exp(−T/θ), by cohort and place.

    The way that parts round islands by itself counts as slow as the slowest way round them.
    """
    ways, times = [cohort.traffic.route.way for cohort in cohorts], times.copy()
    for way, own in zip(ways, times, strict=True):
        if not way.gates:
            own[:] = times[[other.exits == way.exits for other in ways]].max(axis=0)
    quickest = times.min(axis=0)
    odds = np.exp((quickest - times) / (DOUBT + DOUBT_SHARE * quickest))
    odds *= np.array([cohort.weight for cohort in cohorts])[:, None] * (odds > 1e-4)
    return odds / odds.sum(axis=0)
