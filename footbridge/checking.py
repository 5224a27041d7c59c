"""Does all that a run does before its first step, and draws what it found."""

import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from footbridge.arrays import Floats
from footbridge.decks.mesh import INLET, OUTLET
from footbridge.errors import InputError
from footbridge.observers.frames import write_deck
from footbridge.observers.history import History
from footbridge.progress import ProgressBar
from footbridge.results import layout
from footbridge.results.folder import require_writable
from footbridge.results.stored_deck import StoredDeck
from footbridge.runs.forecast import Forecast, forecast
from footbridge.runs.run import naming
from footbridge.runs.simulator import Setup, Simulator
from footbridge.scenario import Scenario


@dataclass(frozen=True)
class CheckResult:
    """The same on every rank."""

    setup: Setup
    ends: dict[str, list[str]]  # "entrances" and "exits", in words and the plan's own units
    forecast: Forecast
    setup_seconds: float


def check_scenario(scenario: Scenario, picture: Path, progress_bar: ProgressBar) -> CheckResult:
    """Write only `picture`, also when a counting line or area is then refused."""
    simulator, started = Simulator(), time.perf_counter()
    mpi = simulator.mpi
    with mpi.no_one_waits(), naming(scenario), ExitStack() as stack:
        mpi.on_root(lambda: require_writable(picture.parent))
        progress_bar.stage("Meshing the deck and solving for the walking field")
        setup = simulator.set_up(scenario, picture.parent)
        event, stations = setup.event(), setup.operators.stations
        # Built on first use, but part of a run's set-up.
        _ = setup.operators.windows, [route.perception for route in setup.programme.routes.values()]
        seconds = time.perf_counter() - started
        scratch = mpi.on_root(lambda: Path(stack.enter_context(tempfile.TemporaryDirectory())))
        write_deck(event, setup.operators.main_way, scratch)
        progress_bar.stage("Drawing the deck")
        ends = mpi.on_root(lambda: _draw(scenario, setup, scratch / layout.DECK, picture))
        try:
            History(event, stations)
        except InputError as error:
            error.problem += f" See {picture}."
            raise
        del event
        progress_bar.stage("Timing a few steps")
        return CheckResult(setup, ends, forecast(setup, scratch), seconds)


def _draw(scenario: Scenario, setup: Setup, mesh: Path, picture: Path) -> dict[str, list[str]]:
    from footbridge.report.pictures import check_picture, style

    domain = setup.operators.domain
    facts, coordinates = domain.facts, domain.facts.coordinates
    to_metres: Callable[[Floats], Floats] = facts.axes.to_plan
    ends = {
        name: [to_metres(opening.path) for opening in facts.openings if opening.end == end]
        for name, end in (("entrances", INLET), ("exits", OUTLET))
    }
    marks: dict[str, Any] = {
        "deck": {"length": setup.operators.main_way.segments.span, **ends},
        "lines": {name: to_metres(points) for name, points in facts.lines.items()},
        "areas": {name: to_metres(points) for name, points in facts.areas.items()},
    }
    title = scenario.report.title or scenario.name
    figure = check_picture.draw_check(
        StoredDeck(mesh, marks), title, coordinates.to_plan, coordinates.unit
    )
    picture.parent.mkdir(parents=True, exist_ok=True)
    style.save(figure, picture)

    def words(path: Floats) -> str:
        tips = coordinates.to_plan(path[[0, -1]]).tolist()
        return " to ".join(f"({coordinates.text(x)}, {coordinates.text(y)})" for x, y in tips)

    unit = "" if coordinates.unit == "m" else f" in {coordinates.unit}"
    return {name: [words(path) + unit for path in paths] for name, paths in ends.items()}
