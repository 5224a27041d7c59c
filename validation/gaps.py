"""How much the flow through a gap owes to its width, its wall, and how it is drawn."""

from dataclasses import replace

import numpy as np

from footbridge.arrays import Floats
from footbridge.studies.workers.jobs import JobResult
from validation.experiments import TARGETS, experiments, named
from validation.measured import NARROW, WIDE_GAP, corridor_runs
from validation.page import Page, against, marked
from validation.scenarios import (
    DEPTH,
    HALL_LENGTH,
    HALL_WIDTH,
    Tables,
    bottleneck,
    corridor,
    passage,
    wide_gap,
)
from validation.simulated import LONGER, flow, simulate, stepped, window

DEPTHS = (0.0, DEPTH, 0.4)  # m
WIDTHS = (0.5, 0.7, 1.0, 1.2, 1.6, 1.65, 2.0, 2.5, 3.0)  # m
STANDING = 3.0  # people/m², as the crowd stood before the wide gaps


def depths(page: Page) -> None:
    """The gaps whose wall's depth is not known."""
    rows = []
    for run in corridor_runs(NARROW):
        walls = [replace(named(run.run), tables=corridor(run, depth=depth)) for depth in DEPTHS]
        flows = [wall.simulated()["middle"].flow for wall in walls]
        rows.append(
            [f"`{run.run}`", *(against(run.flow, q, TARGETS[NARROW]["flow"]) for q in flows)]
        )
    before = [0.0] * len(DEPTHS)
    for gap in WIDTHS:
        flows = [flow(simulate(bottleneck(gap, depth))) for depth in DEPTHS]
        cells = (marked(f"{q:.2f}", q > last) for q, last in zip(flows, before, strict=True))
        rows.append([f"Gap of {gap:g} m, people/s", *cells])
        before = flows
    page.table("depths", ["Depth of the wall", *(f"{d:g} m" for d in DEPTHS)], rows)


def halls(page: Page) -> None:
    """The wide gaps, set up in three other ways."""
    rows = []
    for run in experiments(WIDE_GAP):
        people, real = run.tables["crowd"]["size"], run.measured["front"].flow
        rows.append([f"`{run.name}`"])
        for answer, count in (
            (_half_disc(run.width, people), "left"),
            (simulate(_standing(run.width, people)), "left"),
            (simulate(_within_the_deck(run.width, people)), "line:gap"),
        ):
            ours = flow(answer, count, window(answer, count, LONGER))
            rows[-1].append(against(real, ours, TARGETS[WIDE_GAP]["flow"]))
    heading = ["Flow", "From a half disc", "From a strip along the wall", "Floor beyond the wall"]
    page.table("halls", heading, rows)


def _half_disc(gap: float, people: float) -> JobResult:
    def standing(points: Floats) -> Floats:
        x, y = points.T
        radius = np.sqrt(2 * people / STANDING / np.pi)
        return (x < HALL_LENGTH) & (np.hypot(x - HALL_LENGTH, y) < radius)

    crowd = {"size": 0, "initial_density": people / (HALL_LENGTH * HALL_WIDTH + gap)}
    return stepped(wide_gap(gap, people) | {"crowd": crowd}, placing=standing)[1]


def _standing(gap: float, people: float) -> Tables:
    hall = wide_gap(gap, people, round((people / STANDING - gap) / HALL_WIDTH, 1))
    return hall | {"crowd": {"size": 0, "initial_density": STANDING}}


def _within_the_deck(gap: float, people: float) -> Tables:
    deck = passage((HALL_LENGTH, HALL_WIDTH), (1.0, gap), (3.0, HALL_WIDTH))
    line = [[HALL_LENGTH + 0.5, y] for y in (-gap / 2, gap / 2)]
    return wide_gap(gap, people) | {"deck": deck, "lines": {"gap": line}}
