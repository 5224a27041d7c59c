"""Who walks from where to where, and when they reach the queue."""

from bisect import bisect_right
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from footbridge.arrays import Floats
from footbridge.decks.mesh import EndUse
from footbridge.errors import InputError
from footbridge.inputs.counts import ClockReading, CountCurve
from footbridge.inputs.moments import clock_reading
from footbridge.model.speed_laws import speed_law
from footbridge.model.timetable import one_clock
from footbridge.scenario import Scenario
from footbridge.scenario.count_keys import CountKeys
from footbridge.scenario.crowd_keys import CrowdKeys
from footbridge.scenario.end_keys import ENTRANCE, EXIT
from footbridge.scenario.stream_keys import StreamKeys

REFERENCE_SIZE = 1500.0  # people, in the paper's event (§4.1)
PAPER_TABLES = ("crowd", "counterflow")


@dataclass(frozen=True, kw_only=True)
class Demand:
    """The people of one stream. Their cumulative number of arrivals is linear between `times`."""

    table: str  # of the scenario, as in "streams.train"
    origin: str | None  # the end at which they step on the deck; None if they start `within` it
    destinations: tuple[str, ...]
    shares: tuple[float, ...] | None = (1.0,)  # of each destination; None if people choose
    speed: float  # V, m/s
    stairs: bool = True  # whether they take them
    initial_density: float = 0.0  # people/m² on the deck at t = 0, besides those who arrive
    within: list[list[float]] | None = None  # an outline in the plan
    starting: float = 0.0  # people within it at t = 0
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

    @property
    def named(self) -> bool:
        """Whether it is neither [crowd] nor [counterflow]."""
        return self.table not in PAPER_TABLES

    @property
    def uses(self) -> list[EndUse]:
        """Its ends."""
        start, to = (f"{self.table}.{key}" for key in ("from", "to"))
        if self.table == "trips":
            start = to = "trips.file"
        origins = [EndUse(self.origin, True, start)] if self.origin else []
        return origins + [EndUse(name, False, to) for name in self.destinations]

    def arrived(self, time: float) -> float:
        """People who have reached the queue by `time`."""
        times, counts = self._curve
        after = bisect_right(times, time)
        if not 0 < after < len(times):
            return counts[-1] if after else 0.0
        rate = (counts[after] - counts[after - 1]) / (times[after] - times[after - 1])
        return rate * (time - times[after - 1]) + counts[after - 1]

    @cached_property
    def _curve(self) -> tuple[list[float], list[float]]:
        """As lists, which are far quicker than arrays to look one number up in."""
        return self.times.astype(float).tolist(), self.counts.astype(float).tolist()


def read_demands(scenario: Scenario) -> dict[str, Demand]:
    """The streams by name. [crowd] counts even if it is empty, and [counterflow] if it is not."""
    usual, demands = speed_law(scenario.behaviour).free_speed, {}
    if scenario.has_crowd:
        demands["crowd"] = _demand(scenario.crowd, "crowd", REFERENCE_SIZE, usual)
    if (keys := scenario.counterflow) is not None:
        demand = _demand(keys, "counterflow", REFERENCE_SIZE if keys.arrivals else 0.0, usual)
        if demand.size or keys.initial_density:
            demands["counterflow"] = replace(demand, origin=EXIT, destinations=(ENTRANCE,))
    for name, own in scenario.streams.items():
        demands[name] = _stream(own, f"streams.{name}", usual)
    if scenario.trips:
        trips = _trips(scenario, usual)
        if twice := trips.keys() & demands.keys():
            problem = "the table of trips has a stream of this name too. Rename this one."
            raise InputError(problem, f"streams.{min(twice)}")
        demands |= trips
    return _on_one_clock(scenario, demands or _nobody(scenario, usual))


def read_arrivals(value: float | str | CountKeys | None, key: str, size: float) -> CountCurve:
    """What `key` gives: `size` people at once or at a rate in people/s, or a file of counts."""
    if isinstance(value, str | CountKeys):
        from footbridge.inputs.counts.reading import read_counts

        return read_counts(value if isinstance(value, str) else value.model_dump(), key)
    times, counts = ([0.0], [size]) if value is None else ([0, size / value], [0, size])
    return CountCurve(times=np.array(times, float), counts=np.array(counts, float))


def _demand(keys: CrowdKeys | StreamKeys, table: str, default_size: float, speed: float) -> Demand:
    """From the entrance to the exit."""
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
        table=table,
        origin=ENTRANCE,
        destinations=(EXIT,),
        speed=float(keys.speed or speed),
        initial_density=keys.initial_density if isinstance(keys, CrowdKeys) else 0.0,
        times=curve.times + delay,
        counts=curve.counts,
        note=curve.note,
        warnings=tuple(curve.warnings),
        clock=clock,
        at_once=keys.arrivals is None,
    )


def _stream(keys: StreamKeys, table: str, speed: float) -> Demand:
    demand, to = _demand(keys, table, 0.0, speed), keys.to
    shares: tuple[float, ...] | None = None if isinstance(to, list) else (1.0,)
    if isinstance(to, dict):
        shares = tuple(share / sum(to.values()) for share in to.values())
    if keys.within:
        demand = replace(demand, within=keys.within, starting=demand.size, counts=0 * demand.counts)
    return replace(
        demand,
        origin=keys.origin,
        destinations=tuple(keys.destinations),
        shares=shares,
        stairs=keys.stairs is not False,
    )


def _trips(scenario: Scenario, speed: float) -> dict[str, Demand]:
    from footbridge.inputs.trips import read_trips

    assert scenario.trips
    keys = scenario.trips.model_dump()
    trips = read_trips(keys, "trips")
    return {
        f"{origin} to {destination}": Demand(
            table="trips",
            origin=origin,
            destinations=(destination,),
            speed=float(keys.get("speed") or speed),
            times=curve.times,
            counts=curve.counts,
            note="" if row else trips.note,
            warnings=tuple(curve.warnings),
            clock=curve.clock,
            at_once=not any(each.times[-1] for each in trips.curves.values()),
        )
        for row, ((origin, destination), curve) in enumerate(trips.curves.items())
    }


def _nobody(scenario: Scenario, speed: float) -> dict[str, Demand]:
    """An event of standers alone has an empty crowd."""
    first, second, *_ = (*scenario.ends, EXIT, ENTRANCE)
    if not any(zone.kind == "standing" for zone in scenario.zones.values()):
        raise InputError(
            "nobody walks between these ends. Add a table such as [streams.people], with "
            f'from = "{first}", to = "{second}" and size = 500.',
            "streams",
        )
    demand = _demand(CrowdKeys(), "crowd", 0.0, speed)
    return {"crowd": replace(demand, origin=first, destinations=(second,))}


def _on_one_clock(scenario: Scenario, demands: dict[str, Demand]) -> dict[str, Demand]:
    """Delay each stream that has a clock by how much later than the first it begins."""

    def key_of(demand: Demand) -> str:
        return "trips.file" if demand.table == "trips" else f"{demand.table}.arrivals"

    spans = {
        key_of(demand): (demand.clock, float(demand.times[-1]))
        for demand in sorted(demands.values(), key=lambda demand: demand.times[-1])
        if demand.clock is not None
    }
    for name, zone in scenario.zones.items():
        if zone.during and isinstance(zone.during[0], str):
            spans[f"zones.{name}.during"] = (clock_reading(zone.during[0]), 0.0)
    timetable, timed = one_clock(spans), {}
    for name, demand in demands.items():
        key, note = key_of(demand), demand.note
        if (delay := timetable.offsets.get(key, 0.0)) and note:
            note += f" All files share one clock, so {name} begins {delay:,.0f} s into the event."
        timed[name] = replace(
            demand,
            times=demand.times + delay,
            note=note,
            warnings=(*demand.warnings, *(w for w in timetable.warnings if w.startswith(key))),
            clock=timetable.start,
        )
    return timed
