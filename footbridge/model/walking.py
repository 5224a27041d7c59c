"""A stream's speed law on this deck: its parameters cell by cell, and what its exits pass."""

import math

import numpy as np

from footbridge.arrays import Floats
from footbridge.kernels.dense_crowd import KladekLaw
from footbridge.kernels.velocity import PaperLaw
from footbridge.model.domain import LEAST_HALO
from footbridge.model.route import Route
from footbridge.model.speed_laws import DESIGN_CAPACITY, speed_law
from footbridge.scenario.behaviour_keys import BehaviourKeys

# A gap carries more in its middle than within JAMB of its sides: by the funnel gain in each RISE.
JAMB, RISE = 0.5, 3.0  # m
# Behind each jamb lies a little ground that nobody reaches. Cells may carry this much more than a
# gap does on average, which makes up for it.
BEHIND_JAMBS = 1.12


def law_on(route: Route, keys: BehaviourKeys, *, speed: float) -> KladekLaw | PaperLaw:
    """What the velocity's kernel needs, for people whose free `speed` is V, m/s. Collective."""
    law, repulsion = speed_law(keys), float(keys.repulsion or 0)
    if law.gamma is None:
        return PaperLaw(speed=speed, repulsion=repulsion)
    turn, funnel = route.bends
    # Only where the way converges is there a gap, with jambs and a middle.
    straight = law.gap_gain * law.capacity(speed)
    in_gap = BEHIND_JAMBS * _gap_flow(keys, speed, route.domain.wall_distance)
    capacity = straight + (turn + funnel) * (in_gap - straight)
    if keys.capacities == "design":
        capacity = np.minimum(capacity, DESIGN_CAPACITY)
    return KladekLaw(
        speed=(speed * (1 - law.turning_loss * turn)).astype(np.float32),
        gamma=(law.gamma * (1 + law.funnel_gain * funnel)).astype(np.float32),
        capacity=capacity.astype(np.float32),
        jam_density=float(law.jam_density),
        press=float(law.press),
        sidestep=float(law.sidestep),
        repulsion=repulsion,
        passing_density=law.two_way_share * law.capacity(1.0),
    )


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
