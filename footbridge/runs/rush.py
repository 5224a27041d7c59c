"""How hard an event presses on its deck, which decides how fine the mesh must be."""

from collections.abc import Collection

import numpy as np

from footbridge.assessment.bulk_figures import busiest
from footbridge.meshing.choice import Rush
from footbridge.meshing.clearances import FARTHEST
from footbridge.model.demand import Demand
from footbridge.model.speed_laws import speed_law
from footbridge.model.walking import corridor_capacity
from footbridge.runs.cost import end_capacity
from footbridge.scenario import Scenario

MANY_PEOPLE, LONG_ARRIVAL = 1000, 180.0  # the second in s
NEARLY_FULL = 0.9  # of a corridor's capacity
WIDTH_STEP = 0.25  # m: so that the similar cases of a study share a mesh


def rush_of(scenario: Scenario, demands: Collection[Demand]) -> Rush:
    """A way may fill if the busiest minute brings more than 0.9 of a corridor's flow to it."""
    if speed_law(scenario.behaviour).gamma is None:
        return Rush()
    capacity = corridor_capacity(scenario.behaviour, min(demand.speed for demand in demands))
    width = min(_greatest_flow(scenario, demands) / (NEARLY_FULL * capacity), FARTHEST)
    people = sum(demand.size + demand.starting for demand in demands)
    return Rush(
        long=people > MANY_PEOPLE or any(d.last_arrival > LONG_ARRIVAL for d in demands),
        full_width=WIDTH_STEP * round(width / WIDTH_STEP),
    )


def _greatest_flow(scenario: Scenario, demands: Collection[Demand]) -> float:
    """People/s of all streams in their busiest minute, as far as the ends let them through."""
    destinations = {name for demand in demands for name in demand.destinations}
    let_out = sum(end_capacity(scenario, name) for name in sorted(destinations))
    origins = dict.fromkeys(demand.origin for demand in demands)
    let_in = sum(end_capacity(scenario, name, origin=True) for name in origins)
    if any(demand.initial_density for demand in demands):
        return let_out
    time = np.unique(np.concatenate([np.r_[d.times[0] - 1e-6, d.times] for d in demands]))
    come = sum(np.interp(time, d.times, d.counts + d.starting, left=0) for d in demands)
    return min(busiest(time, np.asarray(come), 60.0)[0], let_in, let_out)
