"""Assembles summary.json."""

import platform
from typing import Any

import numpy as np

from footbridge.assessment.bands import BANDS
from footbridge.assessment.bulk_figures import Columns, bulk_figures, full_regime
from footbridge.assessment.clock import Clock
from footbridge.assessment.overload import overload_words
from footbridge.decks.mesh import INLET
from footbridge.fem import versions
from footbridge.model.event import Event, State
from footbridge.observers.peak_density import PeakDensity
from footbridge.observers.recorder import Recorder
from footbridge.results.layout import FORMAT_VERSION
from footbridge.runs import remarks
from footbridge.runs.capacity import overload_of, section_figures
from footbridge.runs.simulator import Setup
from footbridge.runs.stream_figures import end_figures, stream_figures, zone_figures
from footbridge.version import __version__


def summarise(
    setup: Setup,
    event: Event,
    history: Columns,
    peak: PeakDensity,
    recorder: Recorder,
    record: State,
) -> dict[str, Any]:
    """The figures of the event so far. `record` is what `recorder` has saved. Collective."""
    scenario, domain, plan = setup.scenario, event.domain, event.domain.in_plan
    facts, length, speed = domain.facts, domain.potential.length, event.streams[0].demand.speed
    status, repulsion = event.status or "running", scenario.behaviour.repulsion or 0.0
    density, (_, when, *place) = peak.density, peak.sighting.tolist()
    clock = event.streams[0].demand.clock
    directions = {
        stream.name: _bulk(setup, history, stream.size, f"{stream.name}_")
        for stream in event.streams
        if len(event.streams) > 1 and not any(each.demand.named for each in event.streams)
    }
    bulk = _bulk(setup, history, sum(stream.size for stream in event.streams))
    if event.programme.standing.zones:
        until = event.programme.standing.until or event.time * (not bulk["people"])
        bulk["event_time"] = max(bulk["event_time"] or 0, until) if status == "completed" else None
    ends = end_figures(event, history)
    slowest = max(ends.values(), key=lambda end: end["longest_wait"] or 0)
    if len(event.entrances) > 1:  # People at different ends do not wait for each other.
        bulk |= {key: slowest[key] for key in ("longest_wait", "longest_wait_time")}
    summary = {
        "format_version": FORMAT_VERSION,
        "name": scenario.name,
        "completed": status == "completed",
        "status": status,
        "start": clock and clock.isoformat(timespec="seconds"),
        "simulated_time": event.time,
        "crossing_time": length / speed,
        **bulk,
        "peak_standing": float(history["standing"].max()) if "standing" in history else 0.0,
        "peak_density": density,
        "peak_density_time": when if density else None,
        "peak_density_place": plan(np.array(place)) if density else None,
        "full_regime": full_regime(history),
        "directions": directions or None,
        "streams": stream_figures(event, history),
        "ends": ends,
        "zones": zone_figures(event),
        **_service(event, recorder, record),
        "sections": section_figures(event, history, record) if record else None,
        "repulsion": repulsion,
        "repulsion_star": repulsion / (speed * length),
        "deck": _deck(setup),
        "lines": {name: plan(points) for name, points in facts.lines.items()},
        "areas": {name: plan(points) for name, points in facts.areas.items()},
    }
    summary["longest_wait_place"] = np.mean(slowest["openings"][0], axis=0).round(6).tolist()
    overload = summary["overload"] = overload_of(event, history, summary)
    incredible = remarks.incredible(event, history, summary)
    warnings = [" ".join(overload_words(overload))] if overload else []
    if status != "completed":
        warnings.insert(0, remarks.whereabouts(event, status, peak, Clock.of(summary)))
    warnings += setup.warnings + incredible + remarks.beyond_measurements(event, history, density)
    return summary | {
        "credible": not incredible,
        "warnings": warnings,
        "notes": setup.notes,
        "cells": facts.cells,
        "cell_size": facts.cell_size,
        "steps": event.steps,
        "time_step": event.longest_step,
        "ranks": domain.mpi.size,
        "versions": {"footbridge": __version__, "python": platform.python_version(), **versions()},
    }


def _bulk(setup: Setup, history: Columns, size: float, prefix: str = "") -> dict[str, Any]:
    """The bulk figures, less those that mean nothing on this deck."""
    figures, capacity = bulk_figures(history, size, prefix), setup.scenario.exit.capacity
    if setup.operators.main_way.branched:  # It has no one mid-span.
        figures |= dict.fromkeys(("steady_flow", "midspan_density", "delta_rho"))
    exits = 1 if prefix else len(setup.demands)
    if capacity is not None and (figures["steady_flow"] or 0) > exits * capacity * (1 + 1e-3):
        figures["steady_flow"] = None
    return figures


def _deck(setup: Setup) -> dict[str, Any]:
    domain, way, chord = (
        setup.operators.domain,
        setup.operators.main_way,
        setup.operators.stations.chord,
    )
    facts, plan = domain.facts, domain.in_plan
    return {
        "length": way.segments.span,
        "width": round(way.width, 2) if way.branched else domain.potential.width,
        "usual_width": round(way.width, 2),
        "branched": way.branched,
        "parallel_ways": bool(facts.islands),
        "area": facts.deck_size.area,
        "midspan_chord": None
        if chord is None
        else plan(chord[::-1] if facts.axes.mirrored else chord),
        "entrances": [plan(each.path) for each in facts.openings if each.end == INLET],
        "exits": [plan(each.path) for each in facts.openings if each.end != INLET],
    }


def _service(event: Event, recorder: Recorder, record: State) -> dict[str, Any]:
    """The shares of people's time in each band, and the longest that a place is worse than each."""
    if not record:
        return dict.fromkeys(("service_shares", "worse_than", "worst_level"))
    spent = np.diff(record["time"], prepend=0.0) @ record["band_people"].astype(float)
    worse = {}
    for index, band in enumerate(BANDS[:-1]):
        longest, time, place = recorder.longest_worse_than(index)
        if longest:
            worse[band] = {"longest": longest, "time": time, "place": event.domain.in_plan(place)}
    shares = dict(zip(BANDS, (spent / spent.sum()).tolist(), strict=True)) if spent.sum() else None
    return {"service_shares": shares, "worse_than": worse, "worst_level": BANDS[len(worse)]}
