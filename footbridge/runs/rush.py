"""How hard an event presses on its deck, which decides how fine the mesh must be."""

import math
from collections.abc import Collection

import numpy as np

from footbridge.assessment.bulk_figures import busiest
from footbridge.meshing.choice import Rush
from footbridge.meshing.clearances import FARTHEST
from footbridge.model.demand import Demand
from footbridge.model.speed_laws import DESIGN_CAPACITY, speed_law
from footbridge.scenario import Scenario

MANY_PEOPLE, LONG_ARRIVAL = 1000, 180.0  # the second in s
NEARLY_FULL = 0.9  # of a corridor's capacity
WIDTH_STEP = 0.25  # m: so that the similar cases of a study share a mesh


def rush_of(scenario: Scenario, demands: Collection[Demand]) -> Rush:
    """A way may fill if the busiest minute brings more than 0.9 of a corridor's flow to it."""
    law = speed_law(scenario.behaviour)
    if law.gamma is None:
        return Rush()
    capacity = law.capacity(min(demand.speed for demand in demands))
    if scenario.behaviour.capacities == "design":
        capacity = min(capacity, DESIGN_CAPACITY)
    width = min(_greatest_flow(scenario, demands) / (NEARLY_FULL * capacity), FARTHEST)
    people = sum(demand.size + demand.starting for demand in demands)
    return Rush(
        long=people > MANY_PEOPLE or any(d.last_arrival > LONG_ARRIVAL for d in demands),
        full_width=WIDTH_STEP * round(width / WIDTH_STEP),
    )


def _greatest_flow(scenario: Scenario, demands: Collection[Demand]) -> float:
    """People/s of all streams in their busiest minute, as far as the ends let them through."""

    def capacity(name: str | None, usual: float | None = None) -> float:
        end = scenario.ends.get(name or "")
        return (end and end.capacity) or usual or math.inf

    destinations = {name for demand in demands for name in demand.destinations}
    let_out = sum(capacity(name, scenario.exit.capacity) for name in sorted(destinations))
    let_in = sum(map(capacity, dict.fromkeys(demand.origin for demand in demands)))
    if any(demand.initial_density for demand in demands):
        return let_out
    time = np.unique(np.concatenate([np.r_[d.times[0] - 1e-6, d.times] for d in demands]))
    come = sum(np.interp(time, d.times, d.counts + d.starting, left=0) for d in demands)
    return min(busiest(time, np.asarray(come), 60.0)[0], let_in, let_out)
