"""What went through the narrowest sections, and what held the crowd back."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from footbridge.assessment.bulk_figures import Columns, busiest
from footbridge.assessment.overload import overload
from footbridge.model.event import Event, State
from footbridge.model.speed_laws import speed_law
from footbridge.model.stream import Stream

type Figures = dict[str, Any]


def section_figures(event: Event, history: Columns, record: State) -> list[Figures]:
    """Of each narrowest section that people pass. Flows are in people/s, all streams added."""
    facts, time, found = event.domain.facts, np.r_[record["time"], event.time], []
    crossed = np.concatenate([record["crossed"], record["crossed_since"][None]]).astype(float)
    counts = np.abs(np.cumsum(crossed, axis=0))
    prefixes = [f"{stream.name}_" * (len(event.streams) > 1) for stream in event.streams]
    for index, section in enumerate(facts.sections):
        own, count = counts[-1, :, index], counts[:, :, index].sum(axis=1)
        if count[-1] < 0.5:
            continue
        # Of each stream's arrivals, the share that has come this way.
        wanting = sum(
            min(passed / max(stream.left, 1e-9), 1.0) * history[f"{prefix}arrived"]
            for passed, stream, prefix in zip(own, event.streams, prefixes, strict=True)
        )
        flow, when = busiest(time, count, 60.0)
        found.append(
            {
                "line": event.domain.in_plan(section.line),
                "width": round(section.width, 3),
                "gaps": section.gaps,
                "people": float(count[-1]),
                "peak_flow": busiest(time, count, 10.0)[0],
                "minute_flow": flow,
                "minute_end": when,
                "minute_demand": None
                if any(stream.demand.at_once and stream.demand.size for stream in event.streams)
                else busiest(history["time"], np.asarray(wanting), 60.0)[0],
            }
        )
    return found


def overload_of(event: Event, history: Columns, summary: Mapping[str, Any]) -> Figures | None:
    """That of the stream that is held up longest, with its `limit` in words and its `place`."""
    worst, own_figures = None, summary["directions"] or {}
    for stream in event.streams:
        crossing = max(summary["deck"]["length"], event.domain.potential.length) / stream.speed
        figures, prefix = (
            own_figures.get(stream.name, summary),
            f"{stream.name}_" * bool(own_figures),
        )
        found = overload(history, figures, crossing, stream.demand.at_once, prefix)
        if found and (not worst or _held(found) > _held(worst)):
            worst = found | _limit(event, stream, found["flow"], summary) | {"stream": stream.name}
    return worst


def _held(found: Figures) -> float:
    return float(found["wait"] + found["delay_on_deck"])


def _limit(event: Event, stream: Stream, flow: float, summary: Mapping[str, Any]) -> Figures:
    keys, domain, law = event.scenario, event.domain, speed_law(event.scenario.behaviour)

    def at(end: int) -> Any:
        return domain.in_plan(next(o.middle for o in domain.facts.openings if o.end == end))

    if keys.exit.capacity is not None and flow >= 0.95 * keys.exit.capacity:
        words = f"the exit, which passes {keys.exit.capacity:g} people/s (exit.capacity)"
        return {"limit": words, "place": at(stream.demand.destination)}
    filled = keys.entrance.capacity_density * max(1 - flow / stream.reservoir.rate, 0)
    uncrowded = law.gamma is None or (
        keys.behaviour.capacities != "design"
        and max(filled, summary["peak_density"]) < 0.85 * law.critical_density
    )
    if uncrowded or not summary["sections"]:
        words = (
            "the entrance, as set by entrance.rate and entrance.capacity_density = "
            f"{keys.entrance.capacity_density:g}. Those keys, not the demand, also set the density "
            "on the deck"
        )
        return {"limit": words, "place": at(stream.demand.origin)}
    section = max(
        summary["sections"], key=lambda found: round(found["minute_flow"] / found["width"], 2)
    )
    place = np.mean(section["line"], axis=0)
    if len(summary["sections"]) == 1 and section["width"] >= 0.98 * summary["deck"]["width"]:
        words = f"the deck's width of {section['width']:.3g} m"
    else:
        words = f"the section {section['width']:.3g} m wide at ({place[0]:z.1f}, {place[1]:z.1f})"
    return {"limit": words, "place": place.tolist()}
