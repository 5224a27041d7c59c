"""Leaps over time in which the deck is empty or its crowd is steady.

A leap repeats the changes of one step many times at once: those of every cell, count and transfer.
So it loses nobody, and a slow drift goes on through it. It ends before anything in the programme
changes, and before any cell's density has drifted by more than a small share of the greatest.
"""

import math
from bisect import bisect_right

import numpy as np

from footbridge.arrays import Floats
from footbridge.model.entrance import Entrance
from footbridge.model.programme import Programme
from footbridge.model.stream import Stream
from footbridge.model.traffic import Traffic
from footbridge.scenario import Scenario

LOOK_EVERY = 16  # steps
NOBODY = 1e-5  # people: a deck with fewer is empty
DRIFT = 0.002  # of the greatest density
TRACE = 1e-6  # people/m²
TINY = 1e-30  # people
SHORTEST = 20  # steps
# A leap stirs the crowd a little, and it must settle before the next. So one that ends before the
# programme changes is only worth making if it lasts this many s.
WORTHWHILE = 300.0
SLOWEST = 15.0  # times a free crossing: a slower crowd may have stalled, which must be watched


def may_be_steady(scenario: Scenario, programme: Programme) -> bool:
    """Whether more than an empty deck may be leapt over.

    Signals and people's choices change every few steps, so with them no step stands for the rest.
    """
    signals = any(barrier.signal for barrier in programme.barriers.values())
    choosing = any(len(each.ways) > 1 for own in programme.branches.values() for each in own)
    return scenario.numerics.skip == "steady" and not (signals or choosing)


class Leaps:
    """Looks at every sixteenth step. If that was steady, the next may be repeated."""

    def __init__(
        self,
        scenario: Scenario,
        programme: Programme,
        traffic: list[Traffic],
        streams: list[Stream],
        entrances: list[Entrance],
        mass: Floats,
    ):
        """The last four are the event's own. The `scenario` is fully resolved."""
        self._traffic, self._streams, self._entrances = traffic, streams, entrances
        self._mass, self._domain = mass, traffic[0].route.domain
        self._jam, self._last = (
            scenario.behaviour.jam_density,
            scenario.numerics.max_time or math.inf,
        )
        self._signals = any(barrier.signal for barrier in programme.barriers.values())
        self._steady = may_be_steady(scenario, programme)
        self._changes = [*programme.changes, math.inf]
        # Before a step that is looked at; after it, what it changed.
        self._cells: list[Floats] = []
        self._counts, self._empty = self._head_counts(), False
        self.planned = 0  # the most repeats of the next step

    def cut_short(self, time: float, dt: float) -> bool:
        """Whether the run's max_time may end the leap that is planned at this `time`."""
        return self.planned > max((self._last - time) / dt - 2, 0)

    def watch(self, steps: int) -> None:
        """Before a step: note the crowd, if this step is to be looked at."""
        self._cells = []
        if self.planned or (steps % LOOK_EVERY == 0 and (self._steady or self._present() < 1)):
            self._cells = [each.parts.now.copy() for each in self._traffic]
            self._counts = self._head_counts()

    def repeats(self, time: float, dt: float) -> int:
        """How often to repeat the step of `dt` s that ended at `time`. Collective."""
        if not self._cells:
            return 0
        self._counts = self._head_counts() - self._counts
        for each, rows in zip(self._traffic, self._cells, strict=True):
            np.subtract(each.parts.now, rows, out=rows)
        ahead = (self._changes[bisect_right(self._changes, time - dt)] - time) / dt - 1
        self._empty = self._is_empty()
        allowed = ahead if self._empty else self._while_steady(ahead, dt)
        allowed = int(allowed) if SHORTEST <= allowed < math.inf else 0
        planned, self.planned = self.planned, 0 if self.planned else allowed
        return max(math.ceil(min(allowed, planned, (self._last - time) / dt)), 0)

    def repeat(self, repeats: int) -> dict[Stream, float]:
        """Change the cells as so many more steps would. Returns how many people they let in."""
        for each, change in zip(self._traffic, self._cells, strict=True):
            # On an empty deck, the last traces of a crowd just stay where they are.
            each.repeat(change, 0 if self._empty else repeats)
        arrived, waiting, _ = self._counts.T
        return dict(zip(self._streams, (repeats * (arrived - waiting)).tolist(), strict=True))

    def _head_counts(self) -> Floats:
        """By stream: those who have arrived, who wait, and who have left."""
        return np.array([(stream.arrived, stream.waiting, stream.left) for stream in self._streams])

    def _present(self) -> float:
        return sum(stream.on_deck + stream.in_entrance for stream in self._streams)

    def _is_empty(self) -> bool:
        arrived, waiting, _ = self._counts.T
        if self._present() >= NOBODY or (arrived != waiting).any():
            return False
        return not (self._signals and any(stream.waiting for stream in self._streams))

    def _while_steady(self, ahead: float, dt: float) -> float:
        """Of the steps that lie `ahead` of the programme's next change, those worth leaping."""
        _, growth, left = self._counts.T
        crossing = self._domain.potential.length / min(each.speed for each in self._traffic)
        flowing = self._present() * dt < SLOWEST * crossing * left.sum()
        if not (self._steady and flowing and ahead >= SHORTEST):
            return 0
        queues = dict(zip(self._streams, growth.tolist(), strict=True))
        ahead = min([ahead, *(each.steady_steps(queues, DRIFT) for each in self._entrances)])
        self._leave_traces()
        allowed = min(ahead, self._within_drift())
        return allowed if allowed >= min(ahead, WORTHWHILE / dt) else 0

    def _leave_traces(self) -> None:
        """Keep cells as they are that hold only a trace, which flickers with the round-off.

        What they would have gained is added to those who leave, if that outweighs it.
        """
        area = self._domain.subdomain.cells.area[: self._mass.shape[1]]
        for each, change in zip(self._traffic, self._cells, strict=True):
            traces = change * (each.parts.now + np.abs(change) < TRACE * area)
            flicker, gone = self._domain.mpi.sum([np.abs(traces).sum(axis=1), each.gone])
            traces *= (flicker <= gone)[:, None]
            change -= traces
            each.gone += traces.sum(axis=1)

    def _within_drift(self) -> float:
        """The repeats after which a cell would have drifted too far, emptied or overfilled."""
        mpi, area = self._domain.mpi, self._domain.subdomain.cells.area[: self._mass.shape[1]]
        density = self._mass[: len(self._traffic)].sum(axis=0) / area
        most_drift = DRIFT * mpi.largest(density.max(initial=0)) * area
        used, rise = 0.0, np.zeros(len(area))  # the largest share of a limit that one step uses
        for each, change in zip(self._traffic, self._cells, strict=True):
            emptying = -change / (each.parts.now + TINY)
            used = max(used, emptying.max(initial=0), (np.abs(change) / most_drift).max(initial=0))
            rise += change.sum(axis=0)
        if self._jam:
            room = np.maximum(self._jam * area - self._mass.sum(axis=0), TINY)
            used = max(used, (rise / room).max(initial=0))
        return 1 / max(mpi.largest(used), 1e-12)
