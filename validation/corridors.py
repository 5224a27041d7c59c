"""The tables and charts of the corridor experiments."""

from dataclasses import replace

import numpy as np

from footbridge.model.speed_laws import LAWS
from validation import charts, fit
from validation.measured import NARROW, OPEN, TWO_WAY, Run, corridor_runs
from validation.page import Page, against
from validation.scenarios import DEPTH, corridor, fed_by_gaps
from validation.simulated import Means, midspan_means, rms, simulate

LONG = 600.0  # s
BUSIEST = 1.24  # people/(m·s); runs above this are also tried on the slower, unstructured mesh


def means(run: Run, law: str = "juelich", depth: float = DEPTH) -> Means:
    """The run, simulated."""
    answer = simulate(corridor(run, depth=depth), {"behaviour.speed_law": law})
    return midspan_means(answer, run.width)


def speed_error(runs: list[Run], found: list[Means]) -> float:
    """RMS, m/s."""
    return rms([ours.speed - run.speed for run, ours in zip(runs, found, strict=True)])


def curve(page: Page) -> None:
    """The fit, and how well it predicts a run that it has not seen."""
    runs, rows = corridor_runs(OPEN, NARROW), []
    for name, free in (('ρ_jam held: `"juelich"`', False), ("ρ_jam free", True)):
        law = fit.fitted(runs, free)
        errors = [fit.error(law, run) for run in runs], fit.left_out_errors(runs, free)
        constants = (law.free_speed, law.gamma, law.jam_density)
        rows.append([name, *(f"{c:.2f}" for c in constants), *(f"{rms(e):.3f}" for e in errors)])
    page.table("curve", ["Fit", "V", "γ", "ρ_jam", "RMS, fitted", "RMS, left out"], rows)


def one_way(page: Page) -> None:
    """Every one-way run."""
    runs = corridor_runs(OPEN, NARROW)
    found, rows = [means(run) for run in runs], []
    for run, ours in zip(runs, found, strict=True):
        density, flow = (0.2, 0.15) if run.kind == NARROW else (0.1, np.inf)
        rows.append(
            [
                *(f"`{run.run}`", run.kind, str(run.people)),
                against(run.density, ours.density, density),
                against(run.flow, ours.flow, flow),
                f"{run.speed:.2f} → {ours.speed:.2f}",
            ]
        )
    rows.append(["RMS", "", "", "", "", f"{speed_error(runs, found):.3f}"])
    page.table("one-way", ["Run", "Kind", "People", "Density", "Flow", "Speed"], rows)
    page.figure("one-way", charts.diagrams(runs, {"Simulated": found}, LAWS["juelich"]))


def two_way(page: Page) -> None:
    """Every two-way run, fed its measured flow, and fed by its entrance gaps."""
    runs = corridor_runs(TWO_WAY)
    found = [means(run) for run in runs]
    gapped = [run for run in runs if run.entrance_gaps]
    by_gaps = {run: midspan_means(simulate(fed_by_gaps(run)), run.width) for run in gapped}
    rows = [
        [
            *(f"`{run.run}`", f"{run.people} ({run.main_share:.0%})"),
            against(run.density, ours.density),
            against(run.flow, ours.flow),
            f"{run.speed:.2f} → {ours.speed:.2f}" + " **gridlock**" * (not ours.completed),
            _density_and_speed(by_gaps[run]) if run in by_gaps else "",
        ]
        for run, ours in zip(runs, found, strict=True)
    ]
    errors = speed_error(runs, found), speed_error(gapped, [*by_gaps.values()])
    rows.append(["RMS", "", "", "", *(f"{error:.3f}" for error in errors)])
    heading = ["Run", "People (main share)", "Density", "Flow", "Speed", "By gaps: density, speed"]
    page.table("two-way", heading, rows)
    series = {"Fed the measured flow": found, "Fed by the gaps": [*by_gaps.values()]}
    page.figure("two-way", charts.diagrams(runs, series))


def endurance(page: Page) -> None:
    """Two-way flows kept up for ten minutes, in the corridors and on a bridge's length."""
    runs, rows = corridor_runs(TWO_WAY), []
    busiest = [run for run in runs if run.flow > BUSIEST]
    cases = [
        ("Every two-way run, aligned mesh", runs, {}),
        (f"Those above {BUSIEST}, unstructured mesh", busiest, {"numerics.mesh": "unstructured"}),
    ]
    for flow in (1.0, 1.1, 1.2, 1.3):
        even = replace(runs[0], width=4.0, main_share=0.5, flow=flow)
        keys = {"deck.length": 100, "numerics.cell_size": 0.5}
        cases.append((f"100 m by 4 m deck, {flow} people/(m·s)", [even], keys))
    for name, some, keys in cases:
        rows.append([name])
        for entrance in (1.3, 3.0):
            changes = keys | {"entrance.capacity_density": entrance}
            ends = [simulate(corridor(run, LONG), changes).summary for run in some]
            cleared, peak = sum(s["completed"] for s in ends), max(s["peak_density"] for s in ends)
            rows[-1].append(f"{cleared} of {len(some)} clear; peak {peak:.1f}")
    page.table("endurance", ["Fed for ten minutes", "ρ_C = 1.3", "ρ_C = 3"], rows)


def laws(page: Page) -> None:
    """The same runs under the laws that were fitted to none of them."""
    rows = []
    for law in ("juelich", "weidmann", "paper"):
        rows.append([f'`"{law}"`', "fitted" if law == "juelich" else "predicted"])
        for kinds in ((OPEN, NARROW), (TWO_WAY,)):
            runs = corridor_runs(*kinds)
            found = [means(run, law) for run in runs]
            rows[-1].append(f"{speed_error(runs, found):.3f}")
        rows[-1].append(f"{sum(not ours.completed for ours in found)} of {len(runs)}")
    page.table("laws", ["Speed law", "Runs are", "One-way", "Two-way", "Gridlocks"], rows)


def _density_and_speed(ours: Means) -> str:
    return f"{ours.density:.2f}, {ours.speed:.2f}" + " **gridlock**" * (not ours.completed)
