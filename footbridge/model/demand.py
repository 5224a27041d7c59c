"""Who walks from where to where, and when they reach the queue."""

from dataclasses import dataclass, replace

import numpy as np

from footbridge.arrays import Floats
from footbridge.decks.mesh import INLET, OUTLET
from footbridge.errors import InputError
from footbridge.inputs.counts import ClockReading, CountCurve, read_counts
from footbridge.model.timetable import one_clock
from footbridge.scenario import Scenario
from footbridge.scenario.count_keys import CountKeys
from footbridge.scenario.crowd_keys import CrowdKeys, clock_reading

REFERENCE_SIZE = 1500.0  # people, in the paper's event (§4.1)


@dataclass(frozen=True, kw_only=True)
class Demand:
    """The people of one stream. Their cumulative number of arrivals is linear between `times`."""

    origin: int  # the number of the end at which they step on the deck
    destination: int  # and of that at which they leave
    speed: float  # V, m/s
    initial_density: float  # people/m² on the deck at t = 0, besides those who arrive
    times: Floats  # s
    counts: Floats  # people
    note: str = ""  # how a file of counts was read
    warnings: tuple[str, ...] = ()  # what was doubtful in it
    clock: ClockReading = None  # what the clock reads at 0 s, if there is one
    at_once: bool = False  # whether all come together

    @property
    def size(self) -> float:
        """N, the number who arrive."""
        return float(self.counts[-1])

    @property
    def last_arrival(self) -> float:
        """When the last person arrives, s."""
        return float(self.times[np.argmax(self.counts >= self.size)])

    def arrived(self, time: float) -> float:
        """People who have reached the queue by `time`."""
        if time >= self.times[-1]:
            return self.size
        return float(np.interp(time, self.times, self.counts, left=0.0))


def read_demands(scenario: Scenario) -> dict[str, Demand]:
    """The streams by name: [crowd] even if it is empty, and [counterflow] if it has people.

    The scenario's speeds must have been filled in.
    """
    demands = {"crowd": _demand(scenario.crowd, "crowd", INLET, OUTLET, REFERENCE_SIZE)}
    if (keys := scenario.counterflow) is not None:
        size = REFERENCE_SIZE if keys.arrivals else 0.0
        demand = _demand(keys, "counterflow", OUTLET, INLET, size)
        if demand.size or keys.initial_density:
            demands["counterflow"] = demand
    return _on_one_clock(demands)


def _on_one_clock(demands: dict[str, Demand]) -> dict[str, Demand]:
    """Delay each stream that has a clock by how much later than the first it begins."""
    spans = {
        f"{name}.arrivals": (demand.clock, float(demand.times[-1]))
        for name, demand in demands.items()
        if demand.clock is not None
    }
    timetable, timed = one_clock(spans), {}
    for name, demand in demands.items():
        key, note = f"{name}.arrivals", demand.note
        if delay := timetable.offsets.get(key, 0.0):
            note += f" All files share one clock, so {name} begins {delay:,.0f} s into the event."
        timed[name] = replace(
            demand,
            times=demand.times + delay,
            note=note.strip(),
            warnings=(*demand.warnings, *(w for w in timetable.warnings if w.startswith(key))),
            clock=timetable.start,
        )
    return timed


def read_arrivals(value: float | str | CountKeys | None, key: str, size: float) -> CountCurve:
    """The curve for any value of an `arrivals` key, whose name is `key`, as in "crowd.arrivals".

    `size` people come at once, or at a rate in people/s. A file has its own total.
    """
    if isinstance(value, str | CountKeys):
        return read_counts(value if isinstance(value, str) else value.model_dump(), key)
    times, counts = ([0.0], [size]) if value is None else ([0, size / value], [0, size])
    return CountCurve(times=np.array(times, float), counts=np.array(counts, float))


def _demand(
    keys: CrowdKeys, table: str, origin: int, destination: int, default_size: float
) -> Demand:
    size = default_size if keys.size is None else keys.size
    curve = read_arrivals(keys.arrivals, f"{table}.arrivals", size)
    if keys.size is not None and abs(keys.size - curve.counts[-1]) > 0.5:
        raise InputError(
            f"{keys.size:g} people is not the total of {table}.arrivals. {curve.note} Remove this "
            "key to use that total.",
            f"{table}.size",
        )
    clock, delay = curve.clock, 0.0
    if isinstance(keys.start, str):
        clock = clock_reading(keys.start)
    elif keys.start is not None:
        clock, delay = None, keys.start
    return Demand(
        origin=origin,
        destination=destination,
        speed=float(keys.speed or 0),
        initial_density=keys.initial_density,
        times=curve.times + delay,
        counts=curve.counts,
        note=curve.note,
        warnings=tuple(curve.warnings),
        clock=clock,
        at_once=keys.arrivals is None,
    )
