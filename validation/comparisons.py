"""The measured runs beside their simulations: the headline, and a table for each kind."""

import math
from functools import cache

import pandas as pd

from footbridge.model.speed_laws import LAWS
from validation import charts
from validation.experiments import TARGETS, Experiment, experiments
from validation.measured import (
    BOTTLENECK,
    CORNER,
    GATE,
    JUNCTION,
    NARROW,
    OPEN,
    TWO_WAY,
    WIDE_GAP,
    figures,
)
from validation.page import Page, against, marked
from validation.simulated import Means, rms


@cache
def found(run: Experiment) -> dict[str, Means]:
    """The run, simulated on default keys."""
    return run.simulated()


def errors(runs: list[Experiment], figure: str) -> list[float]:
    """Of this figure, at every place of every run."""
    return [error for run in runs for error in run.errors(found(run), figure)]


def headline(page: Page) -> None:
    """Each target, for the runs that were held out and for those that were fitted."""
    rows = []
    for kind, targets in TARGETS.items():
        parts = [[run for run in experiments(kind) if run.held_out == h] for h in (True, False)]
        for i, (figure, target) in enumerate(targets.items()):
            name = f"{kind[0].upper()}{kind[1:]} ({len(parts[0])} + {len(parts[1])})"
            allowed = f"{target:.2f} m/s RMS" if figure == "speed" else f"{target:.0%}"
            verdicts = (_verdict(errors(runs, figure), figure, target) for runs in parts)
            rows.append(["" if i else name, f"{figure.capitalize()} within {allowed}", *verdicts])
    page.table("headline", ["Runs (held out + fitted)", "Target", "Held out", "Fitted"], rows)


def corridors(page: Page) -> None:
    """One-way and two-way."""
    for name, kinds in (("one-way", (OPEN, NARROW)), ("two-way", (TWO_WAY,))):
        runs = _table(page, name, kinds, ("density", "flow", "speed"))
        chart = charts.diagrams(
            [run.measured["middle"] for run in runs],
            [found(run)["middle"] for run in runs],
            [run.held_out for run in runs],
            None if TWO_WAY in kinds else LAWS["juelich"],
        )
        page.figure(name, chart)


def turns(page: Page) -> None:
    """The corner and the T-junction."""
    _table(page, "turns", (CORNER, JUNCTION), ("density", "flow", "speed"))


def gaps(page: Page) -> None:
    """Wide gaps, the gate and the bottlenecks."""
    runs = _table(page, "wide-gaps", (WIDE_GAP,), ("flow", "density"))
    _table(page, "gate", (GATE,), ("flow", "density"))
    runs += _table(page, "bottlenecks", (BOTTLENECK,), ("flow",))
    # Where both were run, the line follows the bottlenecks' small room.
    widest = max(run.width for run in experiments(BOTTLENECK))
    ours = {
        run.width: next(iter(found(run).values())).flow
        for run in runs
        if run.kind == BOTTLENECK or run.width > widest
    }
    others = figures("gaps")
    others["series"] = others.kind.map({WIDE_GAP: "HERMES", GATE: "CrowdQueue"})
    measured = pd.concat([figures("bottlenecks"), others])
    page.figure("bottlenecks", charts.gap_flows(measured, dict(sorted(ours.items()))))


def laws(page: Page) -> None:
    """The corridors' error in speed under each law. The other two were fitted to none of them."""
    rows = []
    for law in ("juelich", "weidmann", "paper"):
        rows.append([f'`"{law}"`'])
        for runs in (experiments(OPEN) + experiments(NARROW), experiments(TWO_WAY)):
            changes = {"behaviour.speed_law": law}
            speeds = [run.errors(run.simulated(changes), "speed") for run in runs]
            rows[-1].append(f"{rms(speeds):.3f}")
    page.table("laws", ["Speed law", "One-way", "Two-way"], rows)


def _verdict(misfits: list[float], figure: str, target: float) -> str:
    if figure == "speed":
        return marked(f"{rms(misfits):.3f}", rms(misfits) <= target)
    within, worst = sum(abs(error) <= target for error in misfits), max(misfits, key=abs)
    text = f"{within} of {len(misfits)}; worst {worst:+.0%}".replace("-", "−")
    return marked(text, within == len(misfits))


def _table(
    page: Page, name: str, kinds: tuple[str, ...], shown: tuple[str, ...]
) -> list[Experiment]:
    """Write a row for each place of each run, and return the runs."""
    runs, rows = [run for kind in kinds for run in experiments(kind)], []
    for run in runs:
        title = run.name if run.kind == BOTTLENECK else f"`{run.name}`"
        for place, measured in run.measured.items():
            rows.append([title + f", {place}" * (len(run.measured) > 1) + " †" * run.held_out])
            for figure in shown:
                real, ours = getattr(measured, figure), getattr(found(run)[place], figure)
                rows[-1].append(
                    f"{real:.2f} → {ours:.2f}"
                    if figure == "speed"
                    else against(real, ours, TARGETS[run.kind].get(figure, math.inf))
                )
    page.table(name, ["Run", *map(str.capitalize, shown)], rows)
    return runs
