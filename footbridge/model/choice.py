"""People take the quicker way, as queues grow. docs/streams.md explains the rules."""

from collections.abc import Mapping, Sequence

import numpy as np

from footbridge.arrays import Floats
from footbridge.model.barriers import Barrier
from footbridge.model.domain import Domain
from footbridge.model.stream import Cohort, Stream, whole
from footbridge.model.traffic import Traffic

INTERVAL = 2.0  # s between two looks
MEMORY = 10.0  # s over which people judge how fast a crowd moves
FEW = 0.02  # people/m²: among fewer, the speed is mostly the free one
SLOWEST = 0.01  # of the free speed
# Those who set out take a way that is longer by θ = 1 s + 4% of the quickest 1/e times as often.
DOUBT, DOUBT_SHARE = 1.0, 0.04
# On the way, people change only for a gain of 2 s + 10% of the time to go, and then a few at once.
WORTH, WORTH_SHARE, EAGERNESS = 2.0, 0.1, 0.1  # the last in 1/s


class Choice:
    """Moves people between the cohorts of each branch that has several."""

    def __init__(self, domain: Domain, streams: Sequence[Stream], barriers: Mapping[int, Barrier]):
        self._domain, self._barriers = domain, barriers
        self._branches = [own for stream in streams for own in stream.branches if len(own) > 1]
        self._traffic = list(dict.fromkeys(c.traffic for own in self._branches for c in own))
        self._shares = [sum(cohort.share for cohort in own) for own in self._branches]
        self._area = domain.subdomain.cells.area[: domain.subdomain.owned]
        # Running means, by cell: of the people, and of the sum of their speeds over the free one.
        self.seen = np.zeros((domain.subdomain.owned, 2))

    def begin(self, quantum: float) -> None:
        """Share out those who start on the deck, who must be in their branch's first cohort."""
        times = self._times(0.0)
        self._set_shares(times)
        for cohorts in self._branches:
            shares = _logit(cohorts, np.array([times[cohort.traffic] for cohort in cohorts]))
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
        self.seen += (now - self.seen) * (INTERVAL / MEMORY)
        times = self._times(time)
        self._set_shares(times)
        for cohorts in self._branches:
            self._change_over(cohorts, np.array([times[cohort.traffic] for cohort in cohorts]))
        return True

    def _times(self, time: float) -> dict[Traffic, Floats]:
        """The expected seconds from each cell until people have left."""
        few = FEW * self._area
        moving = np.maximum((self.seen[:, 1] + few) / (self.seen[:, 0] + few), SLOWEST)
        times: dict[Traffic, Floats] = {}
        for traffic in self._traffic:
            walk = traffic.route.time_to_go(1 / (moving * traffic.free_speed))
            times[traffic] = walk + self._barriers[traffic.route.way.destination].wait(time + walk)
        return times

    def _set_shares(self, times: Mapping[Traffic, Floats]) -> None:
        """By the mean time from the entrance region."""
        for cohorts, total in zip(self._branches, self._shares, strict=True):
            cells = cohorts[0].entrance
            sums = [times[cohort.traffic][cells] @ self._area[cells] for cohort in cohorts]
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
    """Shares ∝ weight · exp(−T/θ), by cohort and place."""
    quickest = times.min(axis=0)
    odds = np.exp((quickest - times) / (DOUBT + DOUBT_SHARE * quickest))
    odds *= np.array([cohort.weight for cohort in cohorts])[:, None] * (odds > 1e-4)
    return odds / odds.sum(axis=0)
