"""Decides when an event is over."""

import numpy as np

from footbridge.model.event import Event, Observer, State
from footbridge.model.span import Span
from footbridge.results.summary import LAST_PERSON

PATIENCE = 60.0  # s
CRAWL = 0.005  # of the free speed: a crowd that advances more slowly on average has stalled
GRIDLOCK_CRAWL = 0.04  # the same for two crowds, since a few people still squeeze through
TRICKLE = 0.3  # people/(m·s): if more leave than this, a slow two-way queue is no gridlock


class Referee(Observer):
    """Ends an event when the deck has cleared, the crowd has stalled or time has run out."""

    def __init__(self, event: Event, span: Span):
        length = event.site.potential.length
        self._length = length
        self._to_go = [
            span.station if crowd.route.outlook.backwards else length - span.station
            for crowd in event.crowds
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
        crowds = event.crowds
        to_go = sum((c.mass * far).sum() for c, far in zip(crowds, self._to_go, strict=True))
        gone = sum(crowd.left for crowd in crowds)
        present = sum(crowd.on_deck + crowd.in_entrance for crowd in crowds)
        walked = (gone + present) * self._length - event.site.team.sum([to_go])[0]
        before, self._last = self._last, np.array([event.time, walked, gone, present])
        elapsed, advance, passed, _ = self._last - before
        # An empty deck between two waves is a lull, and a queue at a slow gate still moves.
        if min(present, before[3]) < LAST_PERSON / 2:
            return False
        if passed > 0.1 * elapsed * (event.scenario.exit.capacity or np.inf):
            return False
        trickling = passed < TRICKLE * event.site.potential.width * elapsed
        crawl = GRIDLOCK_CRAWL if trickling and _facing(event) else CRAWL
        return bool(advance < crawl * min(crowd.speed for crowd in crowds) * elapsed * present)


def _facing(event: Event) -> bool:
    """Whether two crowds are on the deck, with their exits open."""
    crowds = sum(crowd.on_deck >= LAST_PERSON for crowd in event.crowds)
    return crowds == 2 and event.scenario.exit.capacity != 0
