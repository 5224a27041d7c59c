"""Does all that a run does before its first step, and draws what it found."""

import tempfile
import time
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numba.core.event import TimingListener, install_listener

from footbridge.arrays import Floats
from footbridge.decks.mesh import INLET
from footbridge.errors import InputError
from footbridge.meshing.generation import MeshFacts
from footbridge.model.route import Route
from footbridge.model.ways import Way
from footbridge.observers.frames import write_deck
from footbridge.observers.history import History
from footbridge.progress import ProgressBar
from footbridge.report.check_annotations import Annotations, ShownField, ShownZone
from footbridge.results import layout
from footbridge.results.folder import require_writable
from footbridge.results.stored_deck import StoredDeck
from footbridge.runs.forecast import Forecast, forecast
from footbridge.runs.run import naming
from footbridge.runs.simulator import Setup, Simulator
from footbridge.scenario import Scenario

MODES_PICTURE = "check-modes.png"
MOST_FIELDS = 8  # walking fields in the picture


@dataclass(frozen=True)
class CheckResult:
    """The same on every rank."""

    setup: Setup
    ends: dict[str, list[str]]  # each one's openings by its name, in words and the plan's own units
    zones: dict[str, float]  # m² of each
    forecast: Forecast
    setup_seconds: float  # with the start of the process


def check_scenario(scenario: Scenario, picture: Path, progress_bar: ProgressBar) -> CheckResult:
    """Write only the pictures, also when a counting line or area is then refused."""
    simulator, compiling = Simulator(), TimingListener()
    mpi = simulator.mpi
    with mpi.no_one_waits(), naming(scenario), ExitStack() as stack:
        stack.enter_context(install_listener("numba:compile", compiling))
        mpi.on_root(lambda: require_writable(picture.parent))
        progress_bar.stage("Meshing the deck and solving for the walking field")
        setup = simulator.set_up(scenario, picture.parent)
        event, stations = setup.event(), setup.operators.stations
        # Built on first use, but part of a run's set-up.
        _ = setup.operators.windows, [route.perception for route in setup.programme.routes.values()]
        # A run starts up as this process did, but finds its kernels compiled.
        seconds = max(time.process_time() - (compiling.duration if compiling.done else 0), 1.0)
        scratch = mpi.on_root(lambda: Path(stack.enter_context(tempfile.TemporaryDirectory())))
        write_deck(event, setup.operators.main_way, scratch)
        progress_bar.stage("Drawing the deck")
        shown = _annotations(setup)
        ends = mpi.on_root(lambda: _draw(scenario, setup, shown, scratch / layout.DECK, picture))
        try:
            History(event, stations)
        except InputError as error:
            error.problem += f" See {picture}."
            raise
        del event
        progress_bar.stage("Timing a few steps")
        return CheckResult(setup, ends, _zone_areas(setup), forecast(setup, scratch), seconds)


def _zone_areas(setup: Setup) -> dict[str, float]:
    domain, ground = setup.operators.domain, setup.operators.ground
    shares = {patch.zone.name: patch.share for patch in ground.slopes} | ground.stands
    area = domain.subdomain.cells.area[: domain.subdomain.owned]
    return {name: float(domain.mpi.sum([share @ area])[0]) for name, share in shares.items()}


def _annotations(setup: Setup) -> Annotations:
    """The ends, zones and walking fields; whole on the root only. Collective."""
    domain, ground = setup.operators.domain, setup.operators.ground
    facts, gather, demands = domain.facts, domain.gatherer.gather, setup.demands.values()
    label = {end: _label(facts, end) for end in facts.ends.values()}
    zones = []
    patches = [(patch.zone, patch.share, patch.upwards) for patch in ground.slopes]
    for zone in (zone for zone in facts.zones if zone.kind == "standing"):
        patches.append((zone, ground.stands[zone.name], np.zeros((domain.subdomain.owned, 2))))
    for zone, share, upwards in patches:
        whole = gather(np.c_[share, upwards @ facts.axes.basis])
        if domain.mpi.is_root:
            cells = np.flatnonzero(whole[:, 0] >= whole[:, 0].max() / 2 + 1e-12)
            zones.append(ShownZone(zone.name, zone.kind, cells, whole[cells, 1:]))
    return Annotations(
        ends={
            name: [facts.axes.to_plan(o.path) for o in facts.openings if o.end == end]
            for end, name in label.items()
        },
        origins=frozenset(label[facts.ends[d.origin]] for d in demands if d.origin),
        destinations=frozenset(label[facts.ends[n]] for d in demands for n in d.destinations),
        zones=zones,
        fields=_fields(setup, label),
    )


def _label(facts: MeshFacts, end: int) -> str:
    """All the names of an end."""
    return " = ".join(name for name, number in facts.ends.items() if number == end)


def _fields(setup: Setup, label: dict[int, str]) -> list[ShownField]:
    """One for each destination, and one more where some keep off stairs. Collective."""
    domain, programme = setup.operators.domain, setup.programme
    gather, present = domain.gatherer.gather, programme.standing.at(0.0)
    routes: dict[tuple[int, bool], dict[Way, Route]] = {}
    for way, speed in programme.traffic:
        own = routes.setdefault((way.destination, way.stairs), {})
        own[way] = programme.route(way, speed, present)
    fields = []
    for (end, stairs), own in list(routes.items())[:MOST_FIELDS]:
        route = own[max(own, key=lambda way: way.weight)]
        values, quantity = route.field.potential, "Potential u (m)"
        if not route.plain:  # its potential soars wherever a way is barred
            metres = route.time_to_go(np.ones(domain.subdomain.owned))
            values, quantity = np.where(route.field.reachable, metres, np.nan), "Distance to go (m)"
        title = f"Desired walking direction to {label[end]}" + ", without stairs" * (not stairs)
        title += f" (1 of {len(own)} ways)" * (len(own) > 1)
        heading = gather(route.field.heading @ domain.facts.axes.basis)
        fields.append(ShownField(title, label[end], quantity, gather(values), heading))
    return fields


def _draw(
    scenario: Scenario, setup: Setup, shown: Annotations, mesh: Path, picture: Path
) -> dict[str, list[str]]:
    from footbridge.report.pictures import check_picture, mode_plans, style

    facts = setup.operators.domain.facts
    coordinates, to_metres = facts.coordinates, facts.axes.to_plan
    ends = {
        name: [to_metres(o.path) for o in facts.openings if (o.end == INLET) == first]
        for name, first in (("entrances", True), ("exits", False))
    }
    marks: dict[str, Any] = {
        "deck": {"length": setup.operators.main_way.segments.span, **ends},
        "lines": {name: to_metres(points) for name, points in facts.lines.items()},
        "areas": {name: to_metres(points) for name, points in facts.areas.items()},
    }
    title = scenario.report.title or scenario.name
    figure = check_picture.draw_check(
        StoredDeck(mesh, marks), shown, title, coordinates.to_plan, coordinates.unit
    )
    picture.parent.mkdir(parents=True, exist_ok=True)
    style.save(figure, picture)
    if setup.structure:
        style.save(mode_plans.draw_modes(setup.structure), picture.with_name(MODES_PICTURE))

    def words(path: Floats) -> str:
        tips = coordinates.to_plan(path[[0, -1]]).tolist()
        return " to ".join(f"({coordinates.text(x)}, {coordinates.text(y)})" for x, y in tips)

    unit = "" if coordinates.unit == "m" else f" in {coordinates.unit}"
    return {name: [words(path) + unit for path in paths] for name, paths in shown.ends.items()}
