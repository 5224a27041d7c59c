"""Where across the way people walk."""

import numpy as np

from validation import charts
from validation.experiments import Experiment, named
from validation.measured import figures
from validation.page import Page
from validation.scenarios import HALL_LENGTH, LENGTH, box
from validation.simulated import flow, mean, simulate, window

# Across the corner's corridor, from the inner wall.
CORNER_LINES = {
    "before": [[1.5, 0], [1.5, -3]],
    "corner": [[0, 0], [-3, 0]],
    "after": [[0, 1.5], [-3, 1.5]],
}


def shares(run: Experiment, place: str, strips: int) -> list[float]:
    """The percentage in each of equal strips: of density in a corridor, else of the flow."""
    sides = np.linspace(-run.width / 2, run.width / 2, strips + 1).tolist()
    if place == "middle":
        ends = LENGTH / 2 - 1, LENGTH / 2 + 1
        areas = {f"s{i}": box(*ends, *sides[i : i + 2]) for i in range(strips)}
        answer = simulate(run.tables | {"areas": areas})
        parts = [mean(answer, f"area:{name}", window(answer, "past_midspan")) for name in areas]
    else:
        points = (
            [[HALL_LENGTH + 0.5, y] for y in sides]
            if place == "gap"
            else np.linspace(*CORNER_LINES[place], strips + 1).tolist()
        )
        lines = {f"s{i}": points[i : i + 2] for i in range(strips)}
        answer = simulate(run.tables | {"lines": lines})
        parts = [flow(answer, f"line:{name}", (0, answer.summary["event_time"])) for name in lines]
    return [100 * part / sum(parts) for part in parts]


def profiles(page: Page) -> None:
    """The chart, and for each profile the share of the people who are in the wrong strip."""
    found, rows = {}, {}
    for row in figures("profiles").itertuples():
        real = [float(percent) for percent in row.percent.split()]
        ours = shares(named(row.run), row.place, len(real))
        found[row.run + f", {row.place}" * (row.place in CORNER_LINES)] = real, ours
        misplaced = np.abs(np.subtract(real, ours)).sum() / 2
        rows.setdefault(f"`{row.run}`", []).append(f"{misplaced:.0f}%")
    table = [[name, ", ".join(cells)] for name, cells in rows.items()]
    page.table("profiles", ["Run", "People in the wrong strip"], table)
    page.figure("profiles", charts.strips(found))
