"""Lets the queue at one end into its entrance region (paper, §3.4.1)."""

import math
from collections.abc import Mapping

import numpy as np

from footbridge.arrays import Floats, Ints
from footbridge.decks.mesh import INLET, region_before
from footbridge.kernels.cohorts import spread
from footbridge.model.barriers import Barrier
from footbridge.model.domain import Domain
from footbridge.model.reservoir import Reservoir
from footbridge.model.stream import Stream, divided
from footbridge.scenario.keys import EntranceKeys


class Entrance:
    """All streams from one end stand in one queue: first come, first served."""

    def __init__(
        self,
        domain: Domain,
        end: int,
        streams: list[Stream],
        keys: EntranceKeys,
        barrier: Barrier,
        quantum: float,
    ):
        """`keys` are fully resolved. People are moved in whole multiples of `quantum`."""
        self.end, self.streams, self._barrier, self._quantum = end, streams, barrier, quantum
        self._cohorts = [cohort for stream in streams for cohort in stream.cohorts]
        self._cells = self._cohorts[0].entrance
        self._portions = _portions(domain, self._cells)
        # F is given for Γ_in; at another end it is in proportion to the width.
        facts = domain.facts
        self.reservoir = Reservoir(
            rate=(keys.rate or 0) * facts.width_of(end) / facts.width_of(INLET),
            fade_fraction=keys.fade_fraction,
            capacity=float(keys.capacity_density * facts.region_area[region_before(end)]),
        )
        self.in_region = 0.0
        # Each stream's arrivals against those of all, just before and after each change of rate.
        knots = np.unique(np.concatenate([stream.demand.times for stream in streams]))
        knots = np.sort(np.r_[knots - 1e-7, knots + 1e-7]) if len(streams) > 1 else knots[:1]
        self._own = [np.interp(knots, s.demand.times, s.demand.counts, left=0.0) for s in streams]
        self._all = np.sum(self._own, axis=0)
        self._receive(0.0)

    def admit(self, time: float, dt: float) -> None:
        """Let people in, and spread the region's people evenly. The step of `dt` s ended at `time`.

        Each cohort's `in_entrance` must be what walking left there.
        """
        reservoir, quantum, barrier = self.reservoir, self._quantum, self._barrier
        self._receive(time)
        gathered = sum(cohort.in_entrance for cohort in self._cohorts)
        if not (reservoir.waiting or gathered):
            self.in_region = 0.0
            return
        admitted = reservoir.admitted(self.in_region, gathered, dt)
        admitted = min(admitted, barrier.entering * dt) * barrier.open_share(time - dt, dt)
        admitted = math.floor(admitted / quantum) * quantum
        for stream, people in zip(self.streams, self._in_turn(admitted), strict=True):
            stream.waiting -= people
            reservoir.waiting -= people
            gathered += people
            self._set_out(stream, people)
        self.in_region = gathered

    def steady_steps(self, growth: Mapping[Stream, float], drift: float) -> float:
        """For how many steps the queue lets in as many as in the last, when it had this `growth`.

        Where its length matters, that may change by the share `drift`.
        """
        queue, change = self.reservoir, sum(abs(growth[stream]) for stream in self.streams)
        if not change:
            return math.inf
        if len(self.streams) > 1 or queue.fade_fraction:
            return drift * queue.waiting / change
        return math.inf if growth[self.streams[0]] > 0 else (queue.waiting - queue.rate) / change

    def catch_up(self, time: float, entered: Mapping[Stream, float]) -> None:
        """Bring the queue up to `time`, after a leap in which so many `entered`."""
        longest = self.reservoir.longest
        self._receive(time)
        for stream in self.streams:
            stream.waiting -= entered[stream]
            # Round-off may have let in a trace more than have come.
            self._set_out(stream, min(stream.waiting, 0.0))
            stream.waiting = max(stream.waiting, 0.0)
        queue = self.reservoir
        queue.waiting = sum(stream.waiting for stream in self.streams)
        queue.longest = max(longest, queue.waiting)
        self.in_region = sum(cohort.in_entrance for cohort in self._cohorts)

    def _receive(self, time: float) -> None:
        for stream in self.streams:
            arrived = math.floor(stream.demand.arrived(time) / self._quantum) * self._quantum
            stream.waiting, stream.arrived = stream.waiting + (arrived - stream.arrived), arrived
        self.reservoir.receive(sum(stream.arrived for stream in self.streams))

    def _in_turn(self, admitted: float) -> list[float]:
        """Whose the `admitted` people are. Fewer than none go back into the queue."""
        queue, quantum = self.reservoir, self._quantum
        if len(self.streams) == 1:
            return [admitted]
        if admitted >= queue.waiting:
            return [stream.waiting for stream in self.streams]
        entered, turns = queue.arrived - queue.waiting + admitted, []
        for stream, own in zip(self.streams, self._own, strict=True):
            due = math.floor(np.interp(entered, self._all, own) / quantum) * quantum
            due -= stream.arrived - stream.waiting
            turns.append(max(min(due, stream.waiting), -stream.in_entrance if admitted < 0 else 0))
        return turns

    def _set_out(self, stream: Stream, people: float) -> None:
        cohorts, quantum, counts = stream.cohorts, self._quantum, [people]
        if len(cohorts) > 1 and people < 0:
            present = np.array([cohort.in_entrance for cohort in cohorts])
            counts = (divided(present.sum() + people, present, quantum) - present).tolist()
        elif len(cohorts) > 1:
            counts = divided(people, np.array([c.share for c in cohorts]), quantum).tolist()
        for cohort, count in zip(cohorts, counts, strict=True):
            cohort.in_entrance += count
            mass = cohort.traffic.mass
            spread(cohort.in_entrance, quantum, self._cells, self._portions, cohort.mass, mass)


def _portions(domain: Domain, cells: Ints) -> Floats:
    """The share of the entrance region's area before each of `cells`, and up to its end.

    Differences of such running shares add up to the whole exactly, however they are rounded.
    """
    index = domain.subdomain.index[cells]
    parts = domain.mpi.comm.allgather((index, domain.subdomain.cells.area[cells]))
    indices, areas = (np.concatenate(part) for part in zip(*parts, strict=True))
    order = np.argsort(indices)
    running = np.concatenate([[0], np.cumsum(areas[order])])
    place = np.searchsorted(indices[order], index)
    return running[np.stack([place, place + 1])] / running[-1]
