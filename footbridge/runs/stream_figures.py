"""The figures of each stream, each end and each zone, for summary.json."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely

from footbridge.arrays import Floats
from footbridge.assessment.bulk_figures import Columns, bulk_figures, busiest, queue_figures
from footbridge.assessment.clock import LAST_PERSON
from footbridge.assessment.delays import longest_delay
from footbridge.model.event import Event
from footbridge.model.stream import Cohort, Stream

type Figures = dict[str, Any]

MIDSPAN = ("steady_flow", "midspan_density", "delta_rho")


def column_of(event: Event, history: Columns, streams: Iterable[Stream], name: str) -> Floats:
    """A head count through time, of these streams together."""
    columns = (history[f"{stream.name}_" * event.itemised + name] for stream in streams)
    return sum(columns, 0 * history["time"])


def stream_figures(event: Event, history: Columns) -> dict[str, Figures]:
    """By name. Travel times are of the people who have left. Collective."""
    found, time = {}, history["time"]
    for stream in event.streams:
        bulk = bulk_figures(history, stream.size, f"{stream.name}_" * event.itemised)
        trips = {end: _trip(event, history, stream, end) for end in stream.demand.destinations}
        on_deck, left = (column_of(event, history, [stream], n) for n in ("on_deck", "left"))
        found[stream.name] = {
            "from": stream.demand.origin,
            **{key: value for key, value in bulk.items() if key not in MIDSPAN},
            "mean_travel_time": _mean_time(time, on_deck, left),
            "left_by": {end: trip["people"] for end, trip in trips.items()},
            "chooses": any(len(cohorts) > 1 for cohorts in stream.branches),
            "longest_delay": _longest_delay(event, history, stream, trips),
            "to": trips,
        }
    return found


def end_figures(event: Event, history: Columns) -> dict[str, Figures]:
    """By name: where each end lies, who passed it, and the queue of those who enter there."""
    facts, time, found = event.domain.facts, history["time"], {}
    for name, end in facts.ends.items():
        coming = [s for s in event.streams if facts.ends.get(s.demand.origin or "") == end]
        arrived, waiting = (column_of(event, history, coming, n) for n in ("arrived", "waiting"))
        barrier = event.programme.barriers[end]
        left = sum(
            (
                _by_end(event, history, stream, "left", to)
                for stream in event.streams
                for to in stream.demand.destinations
                if facts.ends[to] == end
            ),
            0 * time,
        )
        found[name] = {
            "openings": [event.domain.in_plan(o.path) for o in facts.openings if o.end == end],
            "width": round(facts.width_of(end), 3),
            "red": float(barrier.red),
            "limited": barrier.timed or barrier.leaving < np.inf,
            "entered": float(arrived[-1] - waiting[-1]),
            "left": float(left[-1]),
            "minute_flow_in": busiest(time, arrived - waiting, 60.0)[0],
            "minute_flow_out": busiest(time, left, 60.0)[0],
            **queue_figures(time, waiting, arrived),
        }
    return found


def zone_figures(event: Event) -> dict[str, Figures]:
    """By name: what each zone is and where, in the plan's metres. Collective."""
    domain, ground, found = event.domain, event.programme.ground, {}
    shares = ground.stands | {patch.zone.name: patch.share for patch in ground.slopes}
    for zone in domain.facts.zones:
        area = domain.mpi.sum(
            [shares[zone.name] @ domain.subdomain.cells.area[: len(ground.stair)]]
        )
        outlines = [p.exterior for p in shapely.get_parts(zone.ground or []) if p.area]
        found[zone.name] = {
            "kind": zone.kind,
            "area": round(float(area[0]), 6),
            "outlines": [domain.in_plan(shapely.get_coordinates(ring)) for ring in outlines],
            "ascent": None if zone.ascent is None else domain.in_plan(zone.ascent),
            "along": zone.along and list(zone.along),
            "gradient": zone.gradient or None,
        }
        if stand := event.programme.standing.zones.get(zone.name):
            density, since, until = stand
            during = [max(since, 0.0), min(until, max(event.time, since))]
            people = round(density * float(area[0]), 6)
            found[zone.name] |= {"density": density, "people": people, "during": during}
    return found


def _by_end(event: Event, history: Columns, stream: Stream, name: str, end: str) -> Floats:
    own = f":{end}" * (len(stream.demand.destinations) > 1)
    return column_of(event, history, [stream], name + own)


def _trip(event: Event, history: Columns, stream: Stream, end: str) -> Figures:
    cohorts = [cohort for cohort in stream.cohorts if cohort.destination == end]
    people = sum((cohort.left for cohort in cohorts), 0.0)
    on_deck, left = (_by_end(event, history, stream, n, end) for n in ("on_deck", "left"))
    mean = _mean_time(history["time"], on_deck, left)
    if mean is not None and cohorts[0].seconds_row is not None:
        # People have changed their destination on the way, so each has carried a stopwatch.
        mean = sum(cohort.seconds_left for cohort in cohorts) / people
    times = [_unhindered(event, stream, cohort) for cohort in cohorts]
    return {"people": people, "mean_travel_time": mean, "unhindered": min(times, default=None)}


def _longest_delay(
    event: Event, history: Columns, stream: Stream, trips: dict[str, Figures]
) -> Figures | None:
    """Over all of a stream's trips. Those who choose are held against the ways that they took."""
    demand, time = stream.demand, history["time"]
    arrived, waiting, left = (
        column_of(event, history, [stream], name) for name in ("arrived", "waiting", "left")
    )
    approach = event.scenario.entrance.length / 2 / demand.speed * bool(demand.origin)
    walks = {end: trip["unhindered"] for end, trip in trips.items() if trip["unhindered"]}
    parts: list[tuple[float, Floats, float, str | None]]
    if demand.shares is None:
        weights = [trips[end]["people"] + 1e-9 for end in walks]
        parts = [(1.0, left, float(np.average(list(walks.values()), weights=weights)), None)]
    else:
        parts = [
            (share, _by_end(event, history, stream, "left", end), walks[end], end)
            for end, share in zip(demand.destinations, demand.shares, strict=True)
            if end in walks
        ]
    found: list[Figures] = []
    for share, gone, walk, end in parts:
        counts = (share * (stream.initial + count) for count in (arrived, arrived - waiting))
        if delay := longest_delay(time, next(counts), next(counts), gone, walk + approach):
            found.append(delay | {"to": end})
    return max(found, key=lambda delay: delay["before"] + delay["on_deck"], default=None)


def _mean_time(time: Floats, on_deck: Floats, left: Floats) -> float | None:
    """The area between the counts of those who stepped on and off, over the people who left, s."""
    if left[-1] < LAST_PERSON / 5:
        return None
    return float(np.trapezoid(np.minimum(on_deck + left, left[-1]) - left, time) / left[-1])


def _unhindered(event: Event, stream: Stream, cohort: Cohort) -> float:
    """The mean seconds along a cohort's field on an empty deck."""
    domain, traffic = event.domain, cohort.traffic
    if traffic.route.plain and not traffic.route.ground.slopes:
        return domain.potential.length / traffic.speed
    weights = stream.start * domain.subdomain.cells.area[: len(stream.start)]
    times = traffic.route.time_to_go(1 / traffic.free_speed)
    seconds, total = domain.mpi.sum([(times * weights).sum(), weights.sum()])
    return round(float(seconds / total), 2)
