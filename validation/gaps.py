"""The tables and chart of flow through a gap."""

from validation import charts
from validation.corridors import means
from validation.measured import NARROW, bottleneck_flows, corridor_runs
from validation.page import Page, against
from validation.scenarios import DEPTH, bottleneck
from validation.simulated import flow, simulate

DEPTHS = (0.0, DEPTH, 0.4)  # m
CELL_SIZES = (0.5, 0.25, 0.125)  # m


def bottlenecks(page: Page) -> None:
    """Each measured width."""
    measured = bottleneck_flows()
    ours = {gap: flow(simulate(bottleneck(gap))) for gap in sorted(set(measured.gap))}
    rows = [
        [f"{row.gap:.2f}", row.series, str(row.runs), against(row.flow, ours[row.gap], 0.2)]
        for row in measured.sort_values(["gap", "flow"]).itertuples()
    ]
    page.table("bottlenecks", ["Gap (m)", "Series", "Runs", "Flow (people/s)"], rows)
    page.figure("bottlenecks", charts.gap_flows(measured, ours))


def sensitivity(page: Page) -> None:
    """How much the flow through a gap owes to the wall's depth and to the mesh."""
    narrow = corridor_runs(NARROW)
    rows = [
        [f"`{run.run}`, flow", *(against(run.flow, means(run, depth=d).flow, 0.15) for d in DEPTHS)]
        for run in narrow
    ]
    for size in CELL_SIZES:
        flows = [flow(simulate(bottleneck(1.0, d), {"numerics.cell_size": size})) for d in DEPTHS]
        rows.append([f"1 m gap, cells of {size} m, people/s", *(f"{q:.2f}" for q in flows)])
    page.table("sensitivity", ["Depth of the wall", *(f"{d:g} m" for d in DEPTHS)], rows)
