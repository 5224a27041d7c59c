"""What limits the flow through an end: its capacity, a signal and closures."""

import math
from dataclasses import dataclass

import numpy as np

from footbridge.arrays import Floats
from footbridge.errors import InputError
from footbridge.inputs.counts import ClockReading
from footbridge.model.timetable import period
from footbridge.scenario import Scenario
from footbridge.scenario.end_keys import SignalKeys


@dataclass(frozen=True, kw_only=True)
class Barrier:
    """Each limit holds for those who leave and for those who enter, each direction by itself."""

    name: str = ""  # of its table in [ends], if it has one
    leaving: float = math.inf  # people/s while it is open
    entering: float = math.inf
    signal: SignalKeys | None = None
    closed: tuple[tuple[float, float], ...] = ()  # s; in order, and apart

    @property
    def timed(self) -> bool:
        """Whether it is ever shut."""
        return bool(self.signal or self.closed)

    @property
    def red(self) -> float:
        """The seconds of each cycle in which nobody passes."""
        return self.signal.cycle - self.signal.green if self.signal else 0.0

    def open_time(self, start: float, end: float) -> float:
        """The seconds between two times for which it is open."""
        shut = sum(
            self._green(max(since, start), min(until, end))
            for since, until in self.closed
            if since < end and until > start
        )
        return max(self._green(start, end) - shut, 0.0)

    def open_share(self, start: float, dt: float) -> float:
        """The share of a step for which it is open."""
        return round(self.open_time(start, start + dt) / dt, 9) if self.timed else 1.0

    def wait(self, arrival: Floats) -> Floats:
        """The seconds that people expect to wait who get there at these times, with no queue."""
        wait = np.full_like(arrival, self.red**2 / (2 * self.signal.cycle) if self.signal else 0.0)
        for since, until in self.closed:
            wait += np.where((arrival >= since) & (arrival < until), until - arrival, 0.0)
        return wait if self.leaving else wait + 1e6

    def _green(self, start: float, end: float) -> float:
        if not (signal := self.signal):
            return end - start
        (first, into_first), (last, into_last) = (
            divmod(time - signal.offset, signal.cycle) for time in (start, end)
        )
        green = signal.green
        return (last - first) * green + min(into_last, green) - min(into_first, green)


def barriers_of(
    scenario: Scenario, ends: dict[str, int], clock: ClockReading
) -> dict[int, Barrier]:
    """By the number of each of the `ends`. The `clock` is what it reads at 0 s."""
    usual = math.inf if scenario.exit.capacity is None else scenario.exit.capacity
    barriers = dict.fromkeys(ends.values(), Barrier(leaving=usual))
    for name, keys in scenario.ends.items():
        if keys.capacity is None and not (keys.signal or keys.closed):
            continue
        if other := barriers[ends[name]].name:
            problem = f"this is the same place as ends.{other}. Give its limits in one of the two."
            raise InputError(problem, f"ends.{name}")
        closed: list[tuple[float, float]] = []
        periods = (period(times, clock, f"ends.{name}.closed") for times in keys.closed or ())
        for since, until in sorted(periods):
            if closed and since <= closed[-1][1]:
                since, until = closed[-1][0], max(until, closed.pop()[1])
            closed.append((since, until))
        barriers[ends[name]] = Barrier(
            name=name,
            leaving=usual if keys.capacity is None else keys.capacity,
            entering=math.inf if keys.capacity is None else keys.capacity,
            signal=keys.signal,
            closed=tuple(closed),
        )
    return barriers
