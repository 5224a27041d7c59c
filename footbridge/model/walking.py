"""A traffic's speed law on this deck: its parameters cell by cell, and what its exits pass."""

import math
from collections.abc import Iterator

import numpy as np

from footbridge.arrays import Floats
from footbridge.kernels.dense_crowd import KladekLaw
from footbridge.kernels.velocity import PaperLaw
from footbridge.model.domain import LEAST_HALO
from footbridge.model.route import Route
from footbridge.model.slopes import Slope, slopes_met
from footbridge.model.speed_laws import DESIGN_CAPACITY, speed_law
from footbridge.scenario import Scenario
from footbridge.scenario.behaviour_keys import BehaviourKeys

# A gap carries more in its middle than within JAMB of its sides: by the funnel gain in each RISE.
JAMB, RISE = 0.5, 3.0  # m
# Behind each jamb lies a little ground that nobody reaches. Cells may carry this much more than a
# gap does on average, which makes up for it.
BEHIND_JAMBS = 1.12


def free_speeds(route: Route, scenario: Scenario, *, speed: float) -> Floats:
    """By owned cell, m/s, of people whose free `speed` on the level is V."""
    pace = np.full(route.domain.subdomain.owned, 1 / speed)
    for slope in _slopes(route, scenario, speed):
        pace[slope.cells] += slope.share * (1 / slope.speed - 1 / speed)
    return 1 / pace if route.ground.slopes else np.full(len(pace), speed)


def law_on(route: Route, scenario: Scenario, *, speed: float) -> KladekLaw | PaperLaw:
    """What the velocity's kernel needs, for people whose free `speed` is V, m/s. Collective."""
    keys = scenario.behaviour
    law, repulsion = speed_law(keys), float(keys.repulsion or 0)
    if law.gamma is None:
        return PaperLaw(speed=speed, repulsion=repulsion)
    turn, funnel = route.bends
    # Only where the way converges is there a gap, with jambs and a middle.
    straight = law.gap_gain * law.capacity(speed)
    in_gap = BEHIND_JAMBS * _gap_flow(keys, speed, route.domain.wall_distance)
    free = free_speeds(route, scenario, speed=speed)
    capacity = (straight + (turn + funnel) * (in_gap - straight)) * (free / speed)
    if keys.capacities == "design":
        capacity = np.minimum(capacity, DESIGN_CAPACITY * np.minimum(free / speed, 1))
    gamma = law.gamma * (1 + law.funnel_gain * funnel)
    passing = np.full(len(free), law.two_way_share * law.capacity(1.0))
    for slope in _slopes(route, scenario, speed):
        if slope.capacity is not None:
            # A cell at the edge is slowed too, and must not become the narrowest place.
            cells, flow = slope.cells, slope.capacity
            gamma[cells] = np.maximum(
                law.gamma_for(flow / free[cells]), law.gamma * (slope.share < 0.99)
            )
            capacity[cells] = flow / np.where(slope.share > 0.5, 1, np.sqrt(2 * slope.share))
            passing[cells] = law.two_way_share * flow / slope.speed
            turn = turn.copy()
            turn[cells] = 0  # a winding stair's figures already allow for its turning
    return KladekLaw(
        speed=(free * (1 - law.turning_loss * turn)).astype(np.float32),
        gamma=gamma.astype(np.float32),
        capacity=capacity.astype(np.float32),
        passing_density=passing if law.two_way_share else passing[:0],
        jam_density=float(law.jam_density),
        press=float(law.press),
        sidestep=float(law.sidestep),
        repulsion=repulsion,
    )


def _slopes(route: Route, scenario: Scenario, speed: float) -> Iterator[Slope]:
    law = speed_law(scenario.behaviour)
    return slopes_met(
        route.ground,
        scenario.zones,
        route.field.heading,
        speed=speed,
        usual_speed=law.free_speed,
        capacity=law.capacity(speed) if law.gamma else math.inf,
        design=scenario.behaviour.capacities == "design",
    )


def corridor_capacity(keys: BehaviourKeys, speed: float) -> float:
    """The most that a corridor carries, people/(m·s), at the free `speed`, m/s."""
    if (law := speed_law(keys)).gamma is None:
        return math.inf
    return min(law.capacity(speed), DESIGN_CAPACITY if keys.capacities == "design" else math.inf)


def gap_capacity(keys: BehaviourKeys, *, speed: float, width: float) -> float:
    """The most people a second who pass a gap `width` m wide, at the free `speed`, m/s."""
    if speed_law(keys).gamma is None:
        return math.inf
    flow = float(_gap_flow(keys, speed, (np.arange(100) + 0.5) * width / 200).mean())
    return width * (min(flow, DESIGN_CAPACITY) if keys.capacities == "design" else flow)


def _gap_flow(keys: BehaviourKeys, speed: float, wall_distance: Floats) -> Floats:
    """People/(m·s) at these distances from a gap's side, m."""
    law = speed_law(keys)
    middle = np.clip(wall_distance, JAMB, LEAST_HALO) - JAMB
    return law.gap_gain * law.capacity(speed) * (1 + law.funnel_gain * middle / RISE)
