"""Runs a scenario, and measures it as the experiments were measured."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import shapely

from footbridge import Scenario
from footbridge.arrays import Floats
from footbridge.assessment.bulk_figures import first_time
from footbridge.fem import require_dolfinx
from footbridge.studies.workers.jobs import Job, JobResult, Runner
from validation.scenarios import Tables

type Changes = dict[str, Any]
type Window = tuple[float, float]  # s

USUAL, LONGER = (0.2, 0.8), (0.1, 0.9)  # shares of the people who have passed
COLUMNS = ("time", "on_deck", "left", "past_midspan", "midspan_density")


@dataclass(frozen=True)
class Means:
    """At one place. Speed is flow per metre over density, as Edie defines it."""

    density: float  # people/m²
    speed: float  # m/s
    flow: float  # people/(m·s) in a corridor, else people/s


def simulate(tables: Tables | str, changes: Changes | None = None) -> JobResult:
    """A whole event, with its history and gauges but no files."""
    scenario = Scenario.read(tables, changes)
    gauges = [*(f"line:{n}" for n in scenario.lines), *(f"area:{n}" for n in scenario.areas)]
    numerics = scenario.numerics
    meshed = (scenario.deck, numerics.cell_size, numerics.mesh, gauges, bool(scenario.counterflow))
    answer = _runner(repr(meshed)).answer(Job(scenario, None, (*COLUMNS, *gauges)))
    if answer.error:
        raise answer.error
    return answer


def stepped(
    tables: Tables,
    changes: Changes | None = None,
    placing: Callable[[Floats], Floats] | None = None,
) -> tuple[Any, JobResult]:
    """The `Event` at its end, for a look at its cells, and its history.

    `placing` moves the people on the deck before the start, as no key can. From the plan's points
    it gives the density there, which is scaled to keep their number.
    """
    require_dolfinx()
    from footbridge.observers.history import History
    from footbridge.observers.termination import Termination
    from footbridge.runs.simulator import Simulator

    setup = Simulator().set_up(Scenario.read(tables, changes))
    event, stations, domain = setup.event(), setup.operators.stations, setup.operators.domain
    [crowd, *_], cells = event.streams, domain.subdomain.cells
    if placing:
        people = (cells.area * placing(domain.facts.axes.to_plan(cells.centre)))[domain.deck]
        crowd.mass[domain.deck] = people * crowd.initial / people.sum()
        event.recount()
    history = History(event, stations)
    event.run([history, Termination(event, stations)])
    summary = {"people": sum(stream.size for stream in event.streams), "status": event.status}
    heads, gauges = history.tables()
    return event, JobResult(summary, setup.scenario, heads | gauges)


@lru_cache(maxsize=48)
def _runner(_meshed: str) -> Runner:
    """One for each mesh, so that a fit builds each only once."""
    return Runner()


def window(answer: JobResult, count: str, shares: tuple[float, float] = USUAL) -> Window:
    """When the column `count` reaches these shares of the people."""
    columns, people = answer.columns, answer.summary["people"]
    start, end = (first_time(columns["time"], columns[count], share * people) for share in shares)
    if start is None or end is None:
        raise RuntimeError(f"The event ended as {answer.summary['status']} before most had passed.")
    return start, end


def flow(answer: JobResult, count: str = "left", during: Window | None = None) -> float:
    """People/s by the column `count`; by default within its own window."""
    start, end = during or window(answer, count)
    first, last = np.interp([start, end], answer.columns["time"], answer.columns[count])
    return float((last - first) / (end - start))


def mean(answer: JobResult, column: str, during: Window) -> float:
    """A column's mean over a time."""
    times = np.linspace(*during, 1000)
    return float(np.interp(times, answer.columns["time"], answer.columns[column]).mean())


def density_in(answer: JobResult, area: str, during: Window) -> float:
    """The mean in one of the scenario's areas, people/m²."""
    assert answer.scenario
    return mean(answer, f"area:{area}", during) / shapely.Polygon(answer.scenario.areas[area]).area


def midspan_means(answer: JobResult, width: float) -> Means:
    """Over the central 2 m of a corridor."""
    during = window(answer, "past_midspan")
    density, specific = (
        mean(answer, "midspan_density", during),
        flow(answer, "past_midspan") / width,
    )
    return Means(density, specific / density, specific)


def means_at(answer: JobResult, place: str, width: float, during: Window) -> Means:
    """By the line and the area that are both named `place`."""
    density, passing = density_in(answer, place, during), flow(answer, f"line:{place}", during)
    return Means(density, passing / width / density, passing)


def mean_crossing_time(answer: JobResult) -> float:
    """Seconds on the deck per person."""
    person_seconds = np.trapezoid(answer.columns["on_deck"], answer.columns["time"])
    return float(person_seconds / answer.summary["people"])


def rms(errors: Any) -> float:
    """The root of the mean square."""
    return float(np.sqrt(np.mean(np.square(errors))))
