"""How long the queues along a way will be, once those who are on it have reached them."""

from collections.abc import Sequence

import numpy as np
import shapely

from footbridge.arrays import Floats
from footbridge.kernels.dense_crowd import KladekLaw
from footbridge.model.barriers import Barrier
from footbridge.model.bins import bin_sums
from footbridge.model.cover import cells_near
from footbridge.model.speed_laws import speed_law
from footbridge.model.traffic import Traffic
from footbridge.model.walking import BEHIND_JAMBS, gap_capacity
from footbridge.scenario.behaviour_keys import BehaviourKeys

MOST_BINS, MOST_NARROWS = 2000, 12


class Narrows:
    """The places on a traffic's route that pass the fewest people, by their time τ from the exit.

    Somebody at τ, with N(τ) people ahead, leaves no sooner than τ_b + (N(τ) − N(τ_b))/C_b for each
    place b on the way that passes C_b people/s. This answers at once when people change their
    way, whereas a queue shows only after they have walked there. So nobody swings to and fro.
    """

    def __init__(self, traffic: Traffic, barrier: Barrier, keys: BehaviourKeys):
        """Collective."""
        route, domain = traffic.route, traffic.route.domain
        self._way, self._mpi = route.way, domain.mpi
        self.free = route.time_to_go(1 / traffic.free_speed)  # τ, s by cell
        on_way = np.isfinite(route.field.flow) & route.field.reachable & (self.free < 5e3)
        longest = domain.mpi.largest(self.free[on_way].max(initial=1.0)) + 10
        step = max(domain.facts.longest_cell / traffic.speed, 0.4, longest / MOST_BINS)
        self._times = np.arange(0, longest + 2 * step, step)
        self._place = np.minimum(self.free, longest) / step

        openings = [domain.facts.openings[i] for i in route.way.exits]
        gaps = sum(gap_capacity(keys, speed=traffic.speed, width=o.length) for o in openings)
        green = 1 - barrier.red / barrier.signal.cycle if barrier.signal else 1.0
        self._exit = max(min(barrier.leaving, gaps) * green, 1e-3)  # people/s
        self._bins, self._capacity = np.zeros(0, int), np.zeros(0)
        if isinstance(traffic.law, KladekLaw):
            level = speed_law(keys).capacity(traffic.speed)
            most = np.minimum(traffic.law.capacity, level)  # people/(m·s)
            # With j the potential's flow, a level line of τ is as good as (∫j dl)²/∫j² dl wide.
            flow = np.where(on_way, route.field.flow, 0.0)
            length = route.cells.area[: len(flow)] / (traffic.free_speed * step)
            first, second = (self._binned(length * v) for v in (flow, flow**2 / most))
            capacity = np.round(first**2 / np.maximum(second, 1e-300), 4)
            # Where the way or one of its arms ends, a bin is only part full.
            whole = first > 0.05 * first.max()
            for shift in (-2, -1, 1):
                whole &= np.abs(np.roll(first, shift) - first) < 0.3 * first
            bins = np.flatnonzero(whole)
            self._bins = bins[np.argsort(capacity[bins], kind="stable")[:MOST_NARROWS]]
            self._capacity = capacity[self._bins]
            # A door in a thin wall is shorter than a bin, so it is measured by itself.
            for section in domain.facts.sections:
                place, through, passes = _across(traffic, section.line, flow, self._place)
                around = first[max(place - 2, 0) : place + 3].max(initial=0)
                if 0 <= place < len(first) and through > 0.6 * around and passes:
                    self._bins = np.append(self._bins, place)
                    self._capacity = np.append(self._capacity, passes)

    def least_times(self, traffic: Sequence[Traffic]) -> Floats:
        """By cell, the seconds before which its people cannot have left. Collective."""
        nobody, way = np.zeros(len(self.free)), self._way
        leaving = sum((t.mass for t in traffic if t.route.way.exits == way.exits), nobody)
        times = self._ahead(leaving) / self._exit
        if len(self._bins):
            ahead = self._ahead(sum((t.mass for t in traffic if t.route.way == way), nobody))
            queues = (ahead - ahead[self._bins, None]) / self._capacity[:, None]
            behind = self._times > self._times[self._bins, None]
            times = np.maximum(times, (behind * (self._times[self._bins, None] + queues)).max(0))
        return np.interp(self._place, np.arange(len(times)), times).round(4)

    def _ahead(self, people: Floats) -> Floats:
        binned = self._binned(people)
        return np.cumsum(binned) - binned / 2

    def _binned(self, values: Floats) -> Floats:
        return bin_sums(self._mpi, self._place, values, len(self._times))


def _across(
    traffic: Traffic, ends: Floats, flow: Floats, place: Floats
) -> tuple[int, float, float]:
    """The bin of a line across the deck, the potential's `flow` over it, and its people/s."""
    assert isinstance(traffic.law, KladekLaw)
    route, along = traffic.route, ends[1] - ends[0]
    normal = np.array([along[1], -along[0]]) / np.linalg.norm(along)
    line = shapely.LineString(ends + 1e-5 * normal)  # off the cells' edges
    cells = cells_near(route.domain, line)
    length = shapely.length(
        shapely.intersection(shapely.polygons(route.cells.corners[cells]), line)
    )
    crossing = length * flow[cells] * (route.field.heading[cells] @ normal)
    sums = [length.sum(), crossing.sum(), crossing @ place[cells]]
    width, through, moment = route.domain.mpi.sum(sums).tolist()
    # The line may also cross ground that this route does not use.
    used = flow[cells] > 0.1 * abs(through) / max(width, 1e-9)
    passes = route.domain.mpi.sum([(length * used) @ traffic.law.capacity[cells]])[0]
    return (
        round(moment / through) if through else 0,
        abs(through),
        round(float(passes) / BEHIND_JAMBS, 4),
    )
