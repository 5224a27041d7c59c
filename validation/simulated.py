"""Runs a scenario, and measures it as the experiments were measured."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from footbridge import Scenario
from footbridge.assessment.bulk_figures import first_time
from footbridge.studies.workers.jobs import Job, JobResult, Runner
from validation.scenarios import Tables

WINDOW = (0.2, 0.8)  # shares of the people who have passed
COLUMNS = ("time", "on_deck", "left", "past_midspan", "midspan_density")

_runner = cache(Runner)


@dataclass(frozen=True)
class Means:
    """At mid-span. A crowd that locked before the window's end has no flow and no speed."""

    density: float  # people/m²
    speed: float  # m/s
    flow: float  # people/(m·s)
    completed: bool


def simulate(tables: Tables | str, changes: dict[str, Any] | None = None) -> JobResult:
    """A whole event, with its history and gauges but no files."""
    scenario = Scenario.read(tables, changes)
    gauges = [*(f"line:{n}" for n in scenario.lines), *(f"area:{n}" for n in scenario.areas)]
    answer = _runner().answer(Job(scenario, None, (*COLUMNS, *gauges)))
    if answer.error:
        raise answer.error
    return answer


def flow(answer: JobResult, count: str = "left") -> float:
    """People/s by the column `count`, within the window; 0 if that never closed."""
    start, end = _window(answer, count)
    return (WINDOW[1] - WINDOW[0]) * answer.summary["people"] / (end - start) if end else 0.0


def midspan_means(answer: JobResult, width: float) -> Means:
    """Means over the central 2 m and the window. Speed is flow over density, as Edie defines it."""
    time, densities = answer.columns["time"], answer.columns["midspan_density"]
    start, end = _window(answer, "past_midspan")
    during = np.linspace(start, end, 1000) if end else time[-1]
    density = float(np.mean(np.interp(during, time, densities)))
    specific = flow(answer, "past_midspan") / width
    return Means(density, specific / density, specific, answer.summary["completed"])


def mean_crossing_time(answer: JobResult) -> float:
    """Seconds on the deck per person."""
    person_seconds = np.trapezoid(answer.columns["on_deck"], answer.columns["time"])
    return float(person_seconds / answer.summary["people"])


def rms(errors: Any) -> float:
    """The root of the mean square."""
    return float(np.sqrt(np.mean(np.square(errors))))


def _window(answer: JobResult, count: str) -> list[Any]:
    columns, people = answer.columns, answer.summary["people"]
    return [first_time(columns["time"], columns[count], share * people) for share in WINDOW]
