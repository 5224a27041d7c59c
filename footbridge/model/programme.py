"""All that is to happen in an event, and the streams and traffic with which it starts."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from footbridge.arrays import Floats
from footbridge.decks.mesh import region_before
from footbridge.errors import InputError
from footbridge.inputs.counts import ClockReading
from footbridge.meshing.tagged import FIRST_OPENING
from footbridge.model.barriers import Barrier
from footbridge.model.cover import off_deck, shares_within
from footbridge.model.demand import Demand
from footbridge.model.domain import Domain
from footbridge.model.ground import Ground
from footbridge.model.itineraries import Branch
from footbridge.model.route import Route
from footbridge.model.standing import Present, Standing
from footbridge.model.stream import Cohort, Stream, divided, whole
from footbridge.model.traffic import Traffic
from footbridge.model.ways import Way
from footbridge.scenario import Scenario


@dataclass(frozen=True, kw_only=True)
class Programme:
    """Who comes when, which ways they may take, and what is in their way."""

    ground: Ground
    demands: Mapping[str, Demand]
    branches: Mapping[str, list[Branch]]  # by stream
    routes: Mapping[tuple[Way, float], Route]  # by way and free speed, for every phase of standing
    barriers: Mapping[int, Barrier]  # by end
    standing: Standing

    @property
    def clock(self) -> ClockReading:
        """What it reads at 0 s."""
        return next(iter(self.demands.values())).clock

    @property
    def traffic(self) -> list[tuple[Way, float]]:
        """Each way and free speed that anyone has."""
        return list(dict.fromkeys((way, self.demands[n].speed) for n, _, _, _, way in self._legs()))

    @property
    def changes(self) -> list[float]:
        """The times at which a rate of arrivals changes, an end shuts or opens, or standers do."""
        times = [
            t for barrier in self.barriers.values() for period in barrier.closed for t in period
        ]
        times += [time for _, *period in self.standing.zones.values() for time in period]
        for demand in self.demands.values():
            rates = np.r_[0, np.diff(demand.counts) / np.maximum(np.diff(demand.times), 1e-12), 0]
            changing = ~np.isclose(rates[1:], rates[:-1], rtol=1e-12, atol=0)
            # An event's end and its travel times turn on its last person, so that is stepped.
            last = np.interp(demand.size - 1, demand.counts, demand.times)
            times += [demand.times[0], *demand.times[changing], last]
        return sorted({float(time) for time in times} - {math.inf})

    def route(self, way: Way, speed: float, present: Present) -> Route:
        """Round those who stand."""
        return self.routes[replace(way, standing=present), speed]

    def start(
        self, scenario: Scenario, domain: Domain, mass: Floats, quantum: float
    ) -> tuple[list[Traffic], list[Stream], list[Cohort]]:
        """At t = 0, with the cohorts in the order of the traffic. `mass` is by traffic and cell."""
        streams = {
            name: Stream(name=name, demand=demand, start=_start(domain, demand))
            for name, demand in self.demands.items()
        }
        region, traffic, cohorts = domain.subdomain.region[: mass.shape[1]], [], []
        for (way, speed), own in zip(self.traffic, mass, strict=False):
            legs = [
                leg for leg in self._legs() if (leg[4], self.demands[leg[0]].speed) == (way, speed)
            ]
            timed = [row for row, leg in enumerate(legs) if len(dict(leg[2].ways)) > 1]
            route = self.route(way, speed, self.standing.at(0.0))
            sizes = {"cohorts": len(legs), "timed": len(timed)}
            traffic.append(Traffic(scenario, route, own, speed=speed, quantum=quantum, **sizes))
            for row, (name, number, branch, destination, taken) in enumerate(legs):
                origin = self.demands[name].origin
                before = region_before(domain.facts.ends[origin]) if origin else -1
                cohort = Cohort(
                    traffic=traffic[-1],
                    row=row,
                    seconds_row=len(legs) + timed.index(row) if row in timed else None,
                    destination=destination,
                    branch=number,
                    weight=taken.weight,
                    share=branch.share / len(branch.ways),
                    entrance=np.flatnonzero(region == before),
                )
                streams[name].cohorts.append(cohort)
                cohorts.append(cohort)
        for stream in streams.values():
            _place(domain, stream, quantum, scenario.behaviour.jam_density or math.inf)
        return traffic, list(streams.values()), cohorts

    def _legs(self) -> list[tuple[str, int, Branch, str, Way]]:
        """Each way of each stream, with the number of its branch and its destination's name."""
        return [
            (name, number, branch, destination, way)
            for name, branches in self.branches.items()
            for number, branch in enumerate(branches)
            for destination, way in branch.ways
        ]


def reachable_branches(
    domain: Domain, demand: Demand, branches: list[Branch], route_of: Mapping[Way, Route]
) -> list[Branch]:
    """Without the ways that lead nowhere. Refuses a branch that has no other. Collective."""
    start = _start(domain, demand) > 0
    kept = []
    for branch in branches:
        cut_off = [(start & ~route_of[way].field.reachable).any() for _, way in branch.ways]
        lost = domain.mpi.max(cut_off)
        ways = tuple(way for way, cut in zip(branch.ways, lost, strict=True) if not cut)
        if not ways:
            ends = " or ".join(f'"{name}"' for name in dict(branch.ways))
            whence = f'"{demand.origin}"' if demand.origin else "all of its outline"
            cure = "Join the two, or name another end."
            if not demand.stairs:
                cure = f"Add a ramp, name another end, or remove {demand.table}.stairs."
            raise InputError(
                f"no way{' without stairs' * (not demand.stairs)} leads from {whence} to "
                f"{ends}. {cure}",
                demand.uses[-1].key,
            )
        kept.append(replace(branch, ways=ways))
    return kept


def _start(domain: Domain, demand: Demand) -> Floats:
    """The share of each owned cell that lies in a stream's outline; else 1 at its origin's edge."""
    if not demand.origin:
        return shares_within(domain, domain.local_outline(demand.within or ()))
    tags = domain.subdomain.tags[: domain.subdomain.owned] - FIRST_OPENING
    return 1.0 * np.isin(tags, domain.openings_of(domain.facts.ends[demand.origin])).any(axis=1)


def _place(domain: Domain, stream: Stream, quantum: float, jam_density: float) -> None:
    """Put those who start on the deck into the first cohort of each branch."""
    demand, area = stream.demand, domain.subdomain.cells.area[: domain.subdomain.owned]
    people = domain.on_deck(demand.initial_density * area[domain.deck])
    if demand.within:
        ground = stream.start * area
        total = float(f"{domain.mpi.sum([ground.sum()])[0]:.12g}")
        if not total:
            raise off_deck(f"{demand.table}.within")
        if demand.starting > jam_density * total:
            raise InputError(
                f"{demand.starting:g} people do not fit on the {total:.3g} m² of deck within its "
                f"outline. Give at most {math.floor(jam_density * total)}, or a larger outline.",
                f"{demand.table}.size",
            )
        people = ground * (demand.starting / total)
    people = whole(people, quantum)
    shares = np.array([[sum(cohort.share for cohort in own)] for own in stream.branches])
    for cohorts, own in zip(stream.branches, divided(people, shares, quantum), strict=True):
        cohorts[0].mass[:] = own
    stream.initial = float(domain.mpi.sum([people.sum()])[0])
    stream.size = stream.initial + float(whole(demand.size, quantum))
