"""Assembles summary.json."""

import platform
from typing import Any

import numpy as np

from footbridge.arrays import Floats
from footbridge.assessment.bulk_figures import Columns, bulk_figures, full_regime
from footbridge.decks.mesh import INLET, OUTLET
from footbridge.fem import versions
from footbridge.model.event import Event
from footbridge.observers.peak_density import PeakDensity
from footbridge.results.layout import FORMAT_VERSION
from footbridge.runs.simulator import Setup
from footbridge.version import __version__

# In every denser one-way run of docs/validation.md, the paper's speed is over a third too high.
CREDIBLE_DENSITY = 2.0  # people/m²
ENDINGS = {
    "stalled": "The crowd stalled",
    "gridlock": "The two crowds blocked each other: gridlock",
    "out_of_time": "The run reached numerics.max_time",
    "interrupted": "The run was interrupted",
    "running": "The run had not finished when this was written",
}


def summarise(setup: Setup, event: Event, history: Columns, peak: PeakDensity) -> dict[str, Any]:
    """The figures of the event so far. Collective."""
    scenario, domain, chord = setup.scenario, event.domain, setup.operators.stations.chord
    facts, length, speed = domain.facts, domain.potential.length, event.streams[0].speed
    status, repulsion = event.status or "running", scenario.behaviour.repulsion or 0.0
    density, (_, when, *place) = peak.density, peak.sighting.tolist()
    warnings = setup.warnings + _incredible(event, density)
    if status != "completed":
        warnings.insert(0, _whereabouts(event, status, peak))
    directions = {
        stream.name: bulk_figures(history, stream.size, f"{stream.name}_")
        for stream in event.streams
        if len(event.streams) > 1
    }
    if chord is not None and facts.axes.mirrored:
        chord = chord[::-1]

    def plan(points: Floats) -> Any:
        return (facts.axes.to_plan(points).round(6) + 0.0).tolist()

    return {
        "format_version": FORMAT_VERSION,
        "name": scenario.name,
        "completed": status == "completed",
        "status": status,
        "simulated_time": event.time,
        "crossing_time": length / speed,
        **bulk_figures(history, sum(stream.size for stream in event.streams)),
        "peak_density": density,
        "peak_density_time": when if density else None,
        "peak_density_place": plan(np.array(place)) if density else None,
        "full_regime": full_regime(history),
        "directions": directions or None,
        "repulsion": repulsion,
        "repulsion_star": repulsion / (speed * length),
        "deck": {
            "length": length,
            "width": domain.potential.width,
            "area": facts.deck_size.area,
            "midspan_chord": None if chord is None else plan(chord),
            "entrances": [plan(each.path) for each in facts.openings if each.end == INLET],
            "exits": [plan(each.path) for each in facts.openings if each.end == OUTLET],
        },
        "lines": {name: plan(points) for name, points in facts.lines.items()},
        "areas": {name: plan(points) for name, points in facts.areas.items()},
        "warnings": warnings,
        "notes": setup.notes,
        "cells": facts.cells,
        "cell_size": facts.cell_size,
        "steps": event.steps,
        "time_step": event.longest_step,
        "ranks": domain.mpi.size,
        "versions": {"footbridge": __version__, "python": platform.python_version(), **versions()},
    }


def _incredible(event: Event, peak_density: float) -> list[str]:
    if event.scenario.behaviour.speed_law != "paper" or peak_density <= CREDIBLE_DENSITY:
        return []
    return [
        f"Density reached {peak_density:.1f} people/m². Above {CREDIBLE_DENSITY:g}, the paper's "
        "speed law is not credible: people keep walking far faster than measured crowds do. For "
        'dense crowds set behaviour.speed_law = "juelich" or "weidmann".'
    ]


def _whereabouts(event: Event, status: str, peak: PeakDensity) -> str:
    streams, keys = event.streams, event.scenario
    counts = {
        "yet to arrive": sum(c.size - c.initial - c.reservoir.arrived for c in streams),
        "waiting": sum(stream.reservoir.waiting for stream in streams),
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
    elif keys.behaviour.wall_contact == "pause":
        cure = 'Raise behaviour.wall_angle, or set behaviour.wall_contact = "slide".'
    else:
        cure = "Lower behaviour.repulsion or the densities, and see `footbridge check` there."
    return f"{ENDINGS[status]}, at t = {event.time:.0f} s. People: {people}. {cure}"
