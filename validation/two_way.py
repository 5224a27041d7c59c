"""Two-way flow under other feeds, and kept up for ten minutes."""

from dataclasses import replace

from validation.experiments import SATURATED
from validation.measured import TWO_WAY, corridor_runs
from validation.page import Page, marked
from validation.scenarios import corridor, fed_by_gaps
from validation.simulated import flow, midspan_means, rms, simulate

LONG = 600.0  # s
BUSIEST = 1.24  # people/(m·s); runs above this are also tried on the slower, unstructured mesh
FEEDS = {
    "The measured flow, by the run's own people": corridor,
    "The measured flow, for a minute": lambda run: corridor(run, 60),
    "The entrance gaps": lambda run: fed_by_gaps(run) if run.entrance_gaps else None,
}


def feeds(page: Page) -> None:
    """The RMS error in speed of the thinner runs, the four densest, and all."""
    rows = []
    for name, feed in FEEDS.items():
        thin, dense = [], []
        for run in corridor_runs(TWO_WAY):
            if tables := feed(run):
                error = midspan_means(simulate(tables), run.width).speed - run.speed
                (dense if run.density > SATURATED else thin).append(error)
        figures = [rms(errors) for errors in (thin, dense, thin + dense)]
        rows.append([name, *(marked(f"{figure:.3f}", figure <= 0.1) for figure in figures)])
    page.table("feeds", ["Fed by", "Thinner runs", "The four densest", "All"], rows)


def endurance(page: Page) -> None:
    """In the corridors, and on a bridge's length."""
    runs, rows = corridor_runs(TWO_WAY), []
    busiest = [run for run in runs if run.flow > BUSIEST]
    cases = [
        ("Every two-way run", runs, {}),
        (f"Those above {BUSIEST}, unstructured mesh", busiest, {"numerics.mesh": "unstructured"}),
    ]
    for offered in (1.0, 1.2, 1.3, 1.6):
        even = replace(runs[0], width=4.0, main_share=0.5, flow=offered)
        cases.append((f"100 m by 4 m deck, {offered} people/(m·s)", [even], {"deck.length": 100}))
    for name, some, keys in cases:
        answers = [simulate(corridor(r, LONG), keys | {"numerics.cell_size": 0.5}) for r in some]
        cleared = sum(answer.summary["completed"] for answer in answers)
        rows.append(
            [
                *(name, marked(f"{cleared} of {len(some)}", cleared == len(some))),
                f"{max(flow(a) / r.width for a, r in zip(answers, some, strict=True)):.2f}",
                f"{max(answer.summary['peak_density'] for answer in answers):.2f}",
            ]
        )
    heading = ["Fed for ten minutes", "Clear", "Highest flow carried", "Peak density"]
    page.table("endurance", heading, rows)
