"""Does all that a run does before its first step, and draws what it found."""

import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from footbridge.arrays import Floats
from footbridge.errors import InputError
from footbridge.observers.frames import write_deck
from footbridge.observers.history import History
from footbridge.progress import Meter
from footbridge.results import layout
from footbridge.results.folder import require_writable
from footbridge.runs.run import naming
from footbridge.runs.trial import Forecast, forecast
from footbridge.runs.workbench import Setup, Workbench
from footbridge.scenario import Scenario


@dataclass(frozen=True)
class Findings:
    """The same on every rank."""

    setup: Setup
    ends: dict[str, list[str]]  # "entrances" and "exits", in words and the plan's own units
    forecast: Forecast
    setup_seconds: float


def check_scenario(scenario: Scenario, picture: Path, meter: Meter) -> Findings:
    """Write only `picture`, also when a counting line or area is then refused."""
    bench, started = Workbench(), time.perf_counter()
    team = bench.team
    with team.no_one_waits(), naming(scenario), ExitStack() as stack:
        team.on_root(lambda: require_writable(picture.parent))
        meter.stage("Meshing the deck and solving for the walking field")
        setup = bench.set_up(scenario, picture.parent)
        event, span = setup.event(), setup.survey.span
        # Built on first use, but part of a run's set-up.
        _ = setup.survey.windows, [route.sensor for route in setup.routes.values()]
        seconds = time.perf_counter() - started
        scratch = team.on_root(lambda: Path(stack.enter_context(tempfile.TemporaryDirectory())))
        write_deck(event, span, scratch)
        meter.stage("Drawing the deck")
        ends = team.on_root(lambda: _draw(scenario, setup, scratch / layout.DECK, picture))
        try:
            History(event, span)
        except InputError as error:
            error.problem += f" See {picture}."
            raise
        del event
        meter.stage("Timing a few steps")
        return Findings(setup, ends, forecast(setup, scratch), seconds)


def _draw(scenario: Scenario, setup: Setup, mesh: Path, picture: Path) -> dict[str, list[str]]:
    from footbridge.pictures import check_sheet, style
    from footbridge.results.deck_plan import DeckPlan

    site = setup.survey.site
    facts, frame = site.facts, site.facts.coordinates
    to_metres: Callable[[Floats], Floats] = facts.frame.to_plan
    ends = {
        name: [to_metres(end.path) for end in facts.ends if end.is_exit == is_exit]
        for name, is_exit in (("entrances", False), ("exits", True))
    }
    marks: dict[str, Any] = {
        "deck": {"length": site.potential.length, **ends},
        "lines": {name: to_metres(points) for name, points in facts.lines.items()},
        "areas": {name: to_metres(points) for name, points in facts.areas.items()},
    }
    title = scenario.report.title or scenario.name
    figure = check_sheet.sheet(DeckPlan(mesh, marks), title, frame.to_plan, frame.unit)
    picture.parent.mkdir(parents=True, exist_ok=True)
    style.save(figure, picture)

    def words(path: Floats) -> str:
        tips = frame.to_plan(path[[0, -1]]).tolist()
        return " to ".join(f"({frame.text(x)}, {frame.text(y)})" for x, y in tips)

    unit = "" if frame.unit == "m" else f" in {frame.unit}"
    return {name: [words(path) + unit for path in paths] for name, paths in ends.items()}
