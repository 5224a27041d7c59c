"""Estimates how much of an event a run must step through, and cannot leap over."""

from itertools import pairwise

import numpy as np

from footbridge.model.leaps import may_be_steady
from footbridge.runs.cost import queueing_time
from footbridge.runs.simulator import Setup

# After a change, a crowd settles within so many s and so many crossings of the deck.
SETTLING, CROSSINGS = 40.0, 1.5
# Round-off ends each leap within about so many s. This share of the later time is stepped through.
LEAP, BETWEEN_LEAPS = 900.0, 0.05
QUEUED = 2.5  # people/m² that a queue adds to a deck, before it reaches back to the entrance
PARTS = 100  # in which the time between two changes is followed


def busy_time(setup: Setup, duration: float, settles: bool = True) -> float:
    """The seconds of `duration` in which the crowd settles, or a queue on the deck changes.

    If it never `settles`, that is all the time in which anybody is on the deck.
    """
    scenario, demands = setup.scenario, list(setup.demands.values())
    if scenario.numerics.skip == "nothing":
        return duration
    deck = setup.operators.domain.facts.deck_size
    steady = settles and may_be_steady(scenario, setup.programme)
    crossing = setup.operators.main_way.segments.span / min(demand.speed for demand in demands)
    settling = SETTLING + CROSSINGS * crossing
    backlog = np.array([d.starting + d.initial_density * deck.area for d in demands])
    seconds = [queueing_time(scenario, setup.demands, deck, demand) for demand in demands]
    capacity = (backlog + [demand.size for demand in demands]) / np.maximum(seconds, 1e-9)
    knots = [0.0, *(time for time in setup.programme.changes if 0 < time < duration), duration]
    busy, arrived = 0.0, np.zeros(len(demands))
    for start, end in pairwise(knots):
        unsettled_until = start + settling
        for since, until in pairwise(
            np.linspace(start, end, PARTS + 1 if end > unsettled_until else 2)
        ):
            before, arrived = (
                arrived,
                np.array([demand.arrived(until - 1e-6) for demand in demands]),
            )
            backlog = np.maximum(backlog + arrived - before - capacity * (until - since), 0)
            flowing = backlog.any() or (since > start and (arrived > before).any())
            if 0 < backlog.sum() < QUEUED * deck.area if steady else flowing:
                unsettled_until = until + settling
            share = BETWEEN_LEAPS if flowing and since > unsettled_until + LEAP else 0.0
            busy += min(max(unsettled_until - since, share * (until - since)), until - since)
    return float(busy)
