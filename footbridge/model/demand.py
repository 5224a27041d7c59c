"""When people reach the queue."""

from dataclasses import dataclass

import numpy as np

from footbridge.arrays import Floats
from footbridge.errors import InputError
from footbridge.scenario import Scenario
from footbridge.scenario.keys import CrowdKeys

REFERENCE_SIZE = 1500.0


@dataclass(frozen=True)
class Demand:
    """The cumulative number of arrivals, linear between `times`."""

    times: Floats
    counts: Floats
    note: str = ""

    @property
    def size(self) -> float:
        """N."""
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
    """The demand of each table that brings people; the main crowd's even if it brings none."""
    demands = {"crowd": _demand(scenario.crowd, "crowd", REFERENCE_SIZE)}
    if (keys := scenario.counterflow) is not None:
        demand = _demand(keys, "counterflow", REFERENCE_SIZE if keys.arrivals else 0.0)
        if demand.size or keys.initial_density:
            demands["counterflow"] = demand
    return demands


def _demand(keys: CrowdKeys, table: str, default_size: float) -> Demand:
    size = default_size if keys.size is None else keys.size
    if keys.arrivals is None:
        return Demand(np.zeros(1), np.array([size], float))
    if not isinstance(keys.arrivals, str):
        return Demand(np.array([0, size / keys.arrivals]), np.array([0, size], float))
    from footbridge.inputs.counts import read_counts

    times, counts, note = read_counts(keys.arrivals)
    if keys.size is not None and abs(keys.size - counts[-1]) > 0.5:
        raise InputError(
            f"{keys.size:g} people is not the total of {table}.arrivals. {note} Remove this key "
            "to use that total.",
            f"{table}.size",
        )
    return Demand(times, counts, note)
