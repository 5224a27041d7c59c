"""The warnings and notes that follow from a run's figures."""

from collections.abc import Mapping
from itertools import combinations
from typing import Any

import numpy as np

from footbridge.assessment.bulk_figures import Columns
from footbridge.assessment.clock import LAST_PERSON, Clock
from footbridge.model.event import Event
from footbridge.observers.peak_density import PeakDensity

# In every denser one-way run of docs/validation.md, the paper's speed is over a third too high.
CREDIBLE_DENSITY = 2.0  # people/m²
ENDINGS = {
    "stalled": "The crowd stalled",
    "gridlock": "The crowds blocked each other: gridlock",
    "out_of_time": "The run reached numerics.max_time",
    "interrupted": "The run was interrupted",
    "running": "The run had not finished when this was written",
}
CREDIBLE_FLOW = 1.6  # people/(m·s): about the most that measured corridors kept up
MEASURED_TWO_WAY = 3.0  # people/m² over 1 m²; the densest two-way runs had a mean of 2.6
CURE = 'Set behaviour.speed_law = "juelich".'


def incredible(event: Event, history: Columns, summary: Mapping[str, Any]) -> list[str]:
    """A warning for each way in which the paper's law is used beyond what crowds do."""
    if event.scenario.behaviour.speed_law != "paper":
        return []
    warnings, density = [], summary["peak_density"]
    if not summary["people"]:
        return []
    if event.programme.ground.has_stairs or event.programme.standing.zones:
        warnings.append(
            "The paper's speed law has no capacity, so nobody queues at a stair or beside standing "
            f"people, however many come. {CURE}"
        )
    if density > CREDIBLE_DENSITY:
        warnings.append(
            f"Density reached {density:.1f} people/m². Above {CREDIBLE_DENSITY:g}, the paper's "
            "speed law is not credible: people keep walking far faster than measured crowds do. "
            + CURE
        )
    busiest = max(
        summary["sections"] or (), key=lambda s: s["peak_flow"] / s["width"], default=None
    )
    if busiest and (flow := busiest["peak_flow"] / busiest["width"]) > CREDIBLE_FLOW:
        x, y = np.mean(busiest["line"], axis=0)
        warnings.append(
            f"The paper's speed law sent {flow:.2f} people/(m·s) through the section "
            f"{busiest['width']:.3g} m wide at ({x:z.1f}, {y:z.1f}). Measured crowds keep up about "
            f"{CREDIBLE_FLOW:g}, so a real one would queue there, and be denser and heavier. {CURE}"
        )
    if _met(event, history):
        warnings.append(
            "Under the paper's speed law, people who walk against each other hardly slow down and "
            f"never jam, so two-way figures are too hopeful. {CURE}"
        )
    return warnings


def beyond_measurements(event: Event, history: Columns, peak_density: float) -> list[str]:
    """A warning if a two-way crowd under a measured law was denser than any that was measured."""
    keys = event.scenario.behaviour
    # A density that is mostly of standers locks no two-way flow.
    standers = max((zone[0] for zone in event.programme.standing.zones.values()), default=0.0)
    dense = peak_density > max(MEASURED_TWO_WAY, standers + 1)
    if not (keys.two_way_share and dense and _met(event, history)):
        return []
    return [
        f"Density reached {peak_density:.1f} people/m² in an event with two-way flow. No two-way "
        "crowd that dense has been measured. The model keeps it moving, but a real one may lock."
    ]


def _met(event: Event, history: Columns) -> bool:
    """Whether streams from different ends, and to different ends, were on the deck at once."""
    return any(
        one.demand.origin != other.demand.origin
        and one.demand.destinations != other.demand.destinations
        and np.minimum(*(history[f"{s.name}_on_deck"] for s in (one, other))).max() >= LAST_PERSON
        for one, other in combinations(event.streams, 2)
    )


def whereabouts(event: Event, status: str, peak: PeakDensity, clock: Clock) -> str:
    """Where everyone was when a run ended without clearing the deck, and what to do."""
    streams, keys = event.streams, event.scenario
    counts = {
        "yet to arrive": sum(c.size - c.initial - c.arrived for c in streams),
        "waiting": sum(stream.waiting for stream in streams),
        "in the entrance": sum(stream.in_entrance for stream in streams),
        "on the deck": sum(stream.on_deck for stream in streams),
        "gone": sum(stream.left for stream in streams),
    }
    if not counts["yet to arrive"]:
        del counts["yet to arrive"]
    people = ", ".join(f"{n:.{int(0.05 < n < 10)}f} {where}" for where, n in counts.items())
    density, place = peak.now()
    if place is not None:
        people += f"; densest near {event.domain.place(place)}, at {density:.2g} people/m²"
    if status == "gridlock":
        cure = "Lower the demand in one direction, or widen the deck."
    elif status == "out_of_time":
        cure = "Raise numerics.max_time and add --resume to go on."
    elif status != "stalled":
        cure = "Repeat the command with --resume to go on."
    elif keys.exit.capacity == 0:
        cure = "The exit is closed: raise exit.capacity."
    elif shut := [name for name, end in keys.ends.items() if end.capacity == 0]:
        cure = f"An end is closed: raise ends.{shut[0]}.capacity."
    elif event.standing:
        cure = "Standing people may bar the way: leave a gap beside their zone."
    elif keys.behaviour.wall_contact == "pause":
        cure = 'Raise behaviour.wall_angle, or set behaviour.wall_contact = "slide".'
    else:
        cure = "Lower behaviour.repulsion or the densities, and see `footbridge check` there."
    return f"{ENDINGS[status]}, at {clock.at(event.time)}. People: {people}. {cure}"
