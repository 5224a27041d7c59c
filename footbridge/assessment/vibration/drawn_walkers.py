"""Single walkers, drawn at random so that on average they are the recorded crowd.

Count the walkers from the deck's start, C(x, t), and let c(t) be those who have passed it. The one
numbered n is where c − C = n. Numbers that are a Poisson process of rate 1 then give independent
walkers with the recorded density, and c is chosen so that they move at the recorded mean speed.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from footbridge.arrays import Floats, Ints
from footbridge.assessment.vibration.crowd import Crowd
from footbridge.structure.modes import DeckAxis

PLACED_EVERY = 0.25  # s; between these moments a walker keeps a steady pace


@dataclass(frozen=True, kw_only=True)
class Track:
    """One walker, at the moments when they are on the deck."""

    rows: Ints  # the indices of those moments
    station: Floats  # m
    across: Floats  # in half widths to the left of the middle line
    step: Floats  # Hz


def tracks(
    crowd: Crowd, axis: DeckAxis, scatter: float, times: Floats, random: np.random.Generator
) -> Iterator[Track]:
    """Each keeps their own distance from the local mean step frequency, of deviation `scatter`."""
    moments = np.arange(times[0], times[-1] + 2 * PLACED_EVERY, PLACED_EVERY)
    place = np.interp(moments, crowd.times, np.arange(len(crowd.times)))
    low, upper = place.astype(int), (place % 1)[:, None]

    def now(values: Floats) -> Floats:
        return values[low] * (1 - upper) + values[np.minimum(low + 1, len(values) - 1)] * upper

    everyone = crowd.walkers.sum(axis=2)
    walkers, left = now(everyone), now(crowd.walkers[..., 1])
    steps = now(everyone * crowd.step_frequency) / np.maximum(walkers, 1e-30)
    outward = np.zeros((*walkers.shape, 2))
    if crowd.walkers_outward is not None:
        moved = crowd.walkers * crowd.walkers_outward
        outward = np.stack([now(moved[..., half]) for half in (0, 1)], axis=2)
        outward /= np.maximum(np.stack([walkers - left, left], axis=2), 1e-30)
    counted = np.c_[np.zeros(len(moments)), walkers.cumsum(axis=1)]
    flow = _heading(crowd) * now(everyone * crowd.speed).sum(axis=1) / axis.length
    passed = flow.cumsum() * PLACED_EVERY + counted.mean(axis=1)
    least, most = (passed - counted[:, -1]).min(), passed.max()
    for number in random.uniform(least, most, random.poisson(most - least)):
        own, side, within = random.normal(0, scatter), random.random(), random.random()
        behind = passed - number
        present = (behind > 0) & (behind < counted[:, -1])
        on = np.flatnonzero(present)
        rows = np.flatnonzero(present[np.rint((times - times[0]) / PLACED_EVERY).astype(int)])
        if not len(rows):
            continue
        segment = (counted[on] < behind[on, None]).sum(axis=1) - 1
        here = walkers[on, segment]
        along = (segment + (behind[on] - counted[on, segment]) / here) / walkers.shape[1]
        on_left = side < left[on, segment] / here
        # The share `moved` of a half's walkers is at its edge or on the middle line.
        moved = outward[on, segment, on_left.astype(int)]
        offset = (within + np.minimum(moved, 0)) / np.maximum(1 - np.abs(moved), 1e-9)
        across = np.where(on_left, 1, -1) * offset.clip(0, 1)
        station, across, step = (
            np.interp(times[rows], moments[on], values)
            for values in (along * axis.length, across, steps[on, segment] + own)
        )
        yield Track(rows=rows, station=station, across=across, step=step)


def _heading(crowd: Crowd) -> float:
    """1 if the crowd mostly drifts towards higher stations, and else −1. Speeds have no sign."""
    people = crowd.people.sum(axis=2)
    drift = (people[1:, 1:] * people[:-1, :-1] - people[1:, :-1] * people[:-1, 1:]).sum(dtype=float)
    return -1.0 if drift < 0 else 1.0
