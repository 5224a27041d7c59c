"""Decides when an event is over."""

import numpy as np

from footbridge.arrays import Floats
from footbridge.assessment.clock import LAST_PERSON
from footbridge.model.event import Event, Observer, State
from footbridge.model.route import Route
from footbridge.model.standing import ALONE
from footbridge.model.stations import Stations

PATIENCE = 60.0  # s
CRAWL = 0.005  # of the free speed: a crowd that advances more slowly on average has stalled
GRIDLOCK_CRAWL = 0.04  # the same for two crowds, since a few people still squeeze through
TRICKLE = 0.3  # people/(m·s): if more leave than this, a slow two-way queue is no gridlock


class Termination(Observer):
    """Ends an event when the deck has cleared, the crowd has stalled or time has run out."""

    def __init__(self, event: Event, stations: Stations):
        self._length, self._station = event.domain.potential.length, stations.station
        ends = {each.route.way.destination for each in event.traffic}
        self._exits = [event.programme.barriers[end] for end in ends]
        standing = event.programme.standing
        self._until = standing.until or ALONE * (bool(standing.zones) and not event.remaining)
        # At the last look: the time, person-metres walked, people gone and people present.
        self._last = np.array([-PATIENCE, -np.inf, 0.0, 0.0])

    def observe(self, event: Event) -> None:
        """Set the event's status if it is over."""
        if event.remaining < LAST_PERSON and event.time >= self._until:
            event.status = "completed"
        elif event.time >= self._last[0] + PATIENCE and self._stalled(event):
            event.status = "gridlock" if self._facing(event) else "stalled"
        elif event.time >= (event.scenario.numerics.max_time or np.inf):
            event.status = "out_of_time"

    def save(self) -> State:
        """The last look."""
        return {"last": self._last}

    def restore(self, state: State) -> None:
        """Continue."""
        self._last = state["last"]

    def _stalled(self, event: Event) -> bool:
        # A queue at a red light or a closed gate is no stall: only the time at green counts.
        elapsed = min(barrier.open_time(self._last[0], event.time) for barrier in self._exits)
        if event.steps and elapsed < PATIENCE - 1e-9:
            return False
        streams = event.streams
        to_go = sum(float(each.mass @ self._to_go(each.route)) for each in event.traffic)
        gone = sum(stream.left for stream in streams)
        present = sum(stream.on_deck + stream.in_entrance for stream in streams)
        walked = (gone + present) * self._length - event.domain.mpi.sum([to_go])[0]
        before, self._last = self._last, np.array([event.time, walked, gone, present])
        _, advance, passed, _ = self._last - before
        # An empty deck between two waves is a lull, and a queue at a slow gate still moves.
        if min(present, before[3]) < LAST_PERSON / 2:
            return False
        if passed > 0.1 * elapsed * min(barrier.leaving or np.inf for barrier in self._exits):
            return False
        if event.standing and before[0] < self._until:  # those in the way will yet leave
            return False
        trickling = passed < TRICKLE * event.domain.potential.width * elapsed
        crawl = GRIDLOCK_CRAWL if trickling and self._facing(event) else CRAWL
        # People who change to a longer way undo their advance, but others still leave.
        if event.choice and passed > LAST_PERSON:
            return False
        return bool(advance < crawl * min(each.speed for each in event.traffic) * elapsed * present)

    def _to_go(self, route: Route) -> Floats:
        """By cell, m."""
        if not route.plain:
            return route.time_to_go(np.ones(len(self._station)))
        return self._length - self._station if route.sense > 0 else self._station

    def _facing(self, event: Event) -> bool:
        """Whether people from different ends are on their way to different ones, which are open."""
        present = [
            (stream.demand.origin, cohort.destination)
            for stream in event.streams
            for cohort in stream.cohorts
            if cohort.on_deck >= LAST_PERSON
        ]
        several = bool(present) and all(len(set(ends)) > 1 for ends in zip(*present, strict=True))
        return several and all(barrier.leaving for barrier in self._exits)
