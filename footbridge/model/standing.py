"""People who stand in a zone for a time."""

import math
from dataclasses import dataclass

from footbridge.inputs.counts import ClockReading
from footbridge.model.timetable import period
from footbridge.scenario import Scenario

ALONE = 60.0  # s for which an event lasts that has only standers, and no time for them

type Present = tuple[tuple[str, float], ...]  # zones by name, with their people/m²


@dataclass(frozen=True)
class Standing:
    """When each zone has its people. They come and go at once, and do not walk there."""

    zones: dict[str, tuple[float, float, float]]  # by name: people/m², from and until, in s

    @classmethod
    def of(cls, scenario: Scenario, clock: ClockReading) -> "Standing":
        """The `clock` is what it reads at 0 s."""
        zones = {}
        for name, keys in scenario.zones.items():
            if keys.kind == "standing" and keys.density:
                times = period(keys.during or (0, math.inf), clock, f"zones.{name}.during")
                zones[name] = (keys.density, *times)
        return cls(zones)

    def at(self, time: float) -> Present:
        """Who stands at this `time`."""
        return tuple(
            (name, density)
            for name, (density, since, until) in self.zones.items()
            if since <= time < until
        )

    @property
    def phases(self) -> list[Present]:
        """Each different set of standers that the event goes through."""
        changes = {0.0, *(max(time, 0.0) for _, *times in self.zones.values() for time in times)}
        return list(dict.fromkeys(self.at(time) for time in sorted(changes - {math.inf})))

    @property
    def until(self) -> float:
        """When the last of those leave who have a time, s; else 0."""
        return max((end for _, _, end in self.zones.values() if end < math.inf), default=0.0)
