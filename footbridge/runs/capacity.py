"""What went through the narrowest sections, and what held the crowd back."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from footbridge.assessment.bulk_figures import Columns, busiest, queue_figures
from footbridge.assessment.overload import overload
from footbridge.model.entrance import Entrance
from footbridge.model.event import Event, State
from footbridge.model.speed_laws import speed_law
from footbridge.runs.stream_figures import column_of

type Figures = dict[str, Any]

COUNTS = ("waiting", "arrived", "on_deck", "left")
WIDEST = 3  # times the usual section: a longer line runs slantwise across a junction
STAIR_SHARE = 0.68  # of what a level way of the same width carries


def section_figures(event: Event, history: Columns, record: State) -> list[Figures]:
    """Of each narrowest section that people pass. Flows are in people/s, all streams added."""
    facts, time, found = event.domain.facts, np.r_[record["time"], event.time], []
    crossed = np.concatenate([record["crossed"], record["crossed_since"][None]]).astype(float)
    counts = np.abs(np.cumsum(crossed, axis=0))
    rows = {stream: [event.cohorts.index(c) for c in stream.cohorts] for stream in event.streams}
    for index, section in enumerate(facts.sections):
        own, count = counts[-1, :, index], counts[:, :, index].sum(axis=1)
        if count[-1] < 0.5 or section.width > WIDEST * np.median([s.width for s in facts.sections]):
            continue
        # Of each stream's arrivals, the share that has come this way.
        wanting = sum(
            min(own[rows[stream]].sum() / max(stream.left, 1e-9), 1.0)
            * column_of(event, history, [stream], "arrived")
            for stream in event.streams
        )
        flow, when = busiest(time, count, 60.0)
        found.append(
            {
                "line": event.domain.in_plan(section.line),
                "width": round(section.width, 3),
                "gaps": section.gaps,
                "stair": section.stair,
                "people": float(count[-1]),
                "streams": {s.name: float(own[rows[s]].sum()) for s in event.streams},
                "peak_flow": busiest(time, count, 10.0)[0],
                "minute_flow": flow,
                "minute_end": when,
                "minute_demand": None
                if any(s.demand.at_once and own[rows[s]].sum() >= 0.5 for s in event.streams)
                else busiest(np.r_[-1e-6, history["time"]], np.r_[0, wanting], 60.0)[0],
            }
        )
    return found


def overload_of(event: Event, history: Columns, summary: Mapping[str, Any]) -> Figures | None:
    """That of the origin that is held up longest, with its `limit` in words and its `place`."""
    queues, names = {}, {end: name for name, end in event.domain.facts.ends.items()}
    worst, barriers, time = None, event.programme.barriers, history["time"]
    for entrance in event.entrances:
        streams = entrance.streams
        own = {name: column_of(event, history, streams, name) for name in COUNTS} | {"time": time}
        trips = [trip for s in streams for trip in summary["streams"][s.name]["to"].values()]
        crossing = max(trip["unhindered"] or 0.0 for trip in trips)
        if not streams[0].demand.named:
            crossing = max(crossing, summary["deck"]["length"] / streams[0].demand.speed)
        exits = {cohort.traffic.route.way.destination for s in streams for cohort in s.cohorts}
        found = overload(
            own,
            queue_figures(time, own["waiting"], own["arrived"])["longest_wait"] or 0.0,
            crossing,
            2 * sum(s.size for s in streams if s.demand.at_once) >= sum(s.size for s in streams),
            red=(barriers[entrance.end].red, max(barriers[end].red for end in exits)),
        )
        if found and found["queue"]:
            queues[entrance.end] = found["queue"]
        if found and (not worst or _held(found) > _held(worst)):
            limit = _at_an_end(event, entrance.end, exits, found, summary)
            limit = limit or _on_the_deck(event, entrance, found["flow"], summary)
            worst = found | limit | {"stream": max(streams, key=lambda s: s.size).name}
            origin = entrance.end
    if worst:
        worst["other_queues"] = {names[end]: n for end, n in queues.items() if end != origin}
    return worst


def _held(found: Figures) -> float:
    return float(found["wait"] + found["delay_on_deck"])


def _middle(event: Event, end: int) -> Any:
    domain = event.domain
    return domain.in_plan(domain.facts.openings[domain.openings_of(end)[0]].middle)


def _at_an_end(
    event: Event, origin: int, exits: set[int], found: Figures, summary: Mapping[str, Any]
) -> Figures | None:
    """The limit, if it is an end's capacity, signal or closure."""
    names = {end: name for name, end in event.domain.facts.ends.items()}
    for end in (*sorted(exits), origin):
        barrier, figures = event.programme.barriers[end], summary["ends"][names[end]]
        name, signal, leaving = barrier.name, barrier.signal, end != origin
        capacity = barrier.leaving if leaving else barrier.entering
        flow = max(
            figures["minute_flow_out" if leaving else "minute_flow_in"],
            found["flow"] * (len(exits) == 1),
        )
        if any(since < found["time"] < until + _held(found) for since, until in barrier.closed):
            words = f'the end "{name}", which is closed for a time (ends.{name}.closed)'
        elif signal and (found["delay_on_deck"] or not leaving):
            words = (
                f'the signal at "{name}", green for {signal.green:g} s in {signal.cycle:g} '
                f"(ends.{name}.signal)"
            )
        elif flow >= 0.95 * capacity and barrier.entering == capacity:
            words = f'the end "{name}", which passes {capacity:g} people/s (ends.{name}.capacity)'
        elif flow >= 0.95 * capacity:
            words = f"the exit, which passes {capacity:g} people/s (exit.capacity)"
        else:
            continue
        return {"limit": words, "place": _middle(event, end)}
    return None


def _on_the_deck(
    event: Event, entrance: Entrance, flow: float, summary: Mapping[str, Any]
) -> Figures:
    keys, law = event.scenario, speed_law(event.scenario.behaviour)
    filled = keys.entrance.capacity_density * max(1 - flow / entrance.reservoir.rate, 0)
    uncrowded = law.gamma is None or (
        keys.behaviour.capacities != "design"
        and max(filled, summary["peak_density"]) < 0.85 * law.critical_density
    )
    sections = [
        section
        for section in summary["sections"] or ()
        if sum(section["streams"][stream.name] for stream in entrance.streams)
        >= 0.1 * sum(stream.left for stream in entrance.streams)
    ]
    if uncrowded or not sections:
        words = (
            "the entrance, as set by entrance.rate and entrance.capacity_density = "
            f"{keys.entrance.capacity_density:g}. Those keys, not the demand, also set the density "
            "on the deck"
        )
        return {"limit": words, "place": _middle(event, entrance.end)}
    section = max(
        sections,
        key=lambda s: round(s["minute_flow"] / s["width"] / (STAIR_SHARE if s["stair"] else 1), 2),
    )
    place = np.mean(section["line"], axis=0)
    kind = "stair" if section["stair"] else "section"
    if (
        len(summary["sections"]) == 1
        and kind != "stair"
        and section["width"] >= 0.98 * summary["deck"]["width"]
    ):
        words = f"the deck's width of {section['width']:.3g} m"
    else:
        words = f"the {kind} {section['width']:.3g} m wide at ({place[0]:z.1f}, {place[1]:z.1f})"
    if event.programme.standing.zones:
        words += ", or the way past the standing people"
    # Beyond the limit the flow may thin out, or be held again, before it is counted at an exit.
    own = sum(section["streams"][stream.name] for stream in entrance.streams) / section["people"]
    flow = max(flow, section["minute_flow"] * min(own, 1))
    return {"limit": words, "place": place.tolist(), "flow": flow}
