"""Decides when an event is over."""

import numpy as np

from footbridge.assessment.clock import LAST_PERSON
from footbridge.model.event import Event, Observer, State
from footbridge.model.stations import Stations

PATIENCE = 60.0  # s
CRAWL = 0.005  # of the free speed: a crowd that advances more slowly on average has stalled
GRIDLOCK_CRAWL = 0.04  # the same for two crowds, since a few people still squeeze through
TRICKLE = 0.3  # people/(m·s): if more leave than this, a slow two-way queue is no gridlock


class Termination(Observer):
    """Ends an event when the deck has cleared, the crowd has stalled or time has run out."""

    def __init__(self, event: Event, stations: Stations):
        length = event.domain.potential.length
        self._length = length
        self._to_go = [
            stream.route.sense * (stream.route.goal - stations.station) for stream in event.streams
        ]
        # At the last look: the time, person-metres walked, people gone and people present.
        self._last = np.array([-PATIENCE, -np.inf, 0.0, 0.0])

    def observe(self, event: Event) -> None:
        """Set the event's status if it is over."""
        if event.remaining < LAST_PERSON:
            event.status = "completed"
        elif event.time >= self._last[0] + PATIENCE and self._stalled(event):
            event.status = "gridlock" if _facing(event) else "stalled"
        elif event.time >= (event.scenario.numerics.max_time or np.inf):
            event.status = "out_of_time"

    def save(self) -> State:
        """The last look."""
        return {"last": self._last}

    def restore(self, state: State) -> None:
        """Continue."""
        self._last = state["last"]

    def _stalled(self, event: Event) -> bool:
        streams = event.streams
        to_go = sum(
            float((c.mass * far).sum()) for c, far in zip(streams, self._to_go, strict=True)
        )
        gone = sum(stream.left for stream in streams)
        present = sum(stream.on_deck + stream.in_entrance for stream in streams)
        walked = (gone + present) * self._length - event.domain.mpi.sum([to_go])[0]
        before, self._last = self._last, np.array([event.time, walked, gone, present])
        elapsed, advance, passed, _ = self._last - before
        # An empty deck between two waves is a lull, and a queue at a slow gate still moves.
        if min(present, before[3]) < LAST_PERSON / 2:
            return False
        if passed > 0.1 * elapsed * (event.scenario.exit.capacity or np.inf):
            return False
        trickling = passed < TRICKLE * event.domain.potential.width * elapsed
        crawl = GRIDLOCK_CRAWL if trickling and _facing(event) else CRAWL
        return bool(advance < crawl * min(stream.speed for stream in streams) * elapsed * present)


def _facing(event: Event) -> bool:
    """Whether two crowds are on the deck, with their exits open."""
    streams = sum(stream.on_deck >= LAST_PERSON for stream in event.streams)
    return streams == 2 and event.scenario.exit.capacity != 0
