"""The paper's application section. Each function gives a picture and the rows of a table."""

from functools import cache

import numpy as np

import footbridge
from footbridge.report.pictures import style
from footbridge.report.pictures.deck_map import draw_field

STAR, ANGLE = "behaviour.repulsion_star", "behaviour.wall_angle"
STARS, ANGLES = [2.5e-4, 5e-4, 7.5e-4, 10e-4, 12.5e-4], [0, 1, 2, 3, 4, 5]
SHAPES = ["straight", "bottleneck", "curved", "shifted"]
CROSSING = 100 / 1.18  # T = L/V, s
NUMERICS = {
    "default: aligned, 0.25 m wide": {},
    "aligned, 0.125 m": {"numerics.cell_size": 0.125},
    "the paper's: triangles, constant, 0.25 m": {
        "numerics.mesh": "unstructured",
        "numerics.scheme": "constant",
    },
}


@cache
def _simulated(shape):
    return footbridge.simulate(shape)


def regimes():
    result = _simulated("straight")
    rows = [
        [name, *(f"{time:.0f} s" for time in (row["start"], row["end"]))]
        for name, row in result.regimes.iterrows()
    ]
    return result.plot("regimes"), [["regime", "from", "to"], *rows]


def history():
    return _simulated("straight").plot("history"), None


def sensitivity():
    chart = footbridge.sweep("straight", {STAR: STARS, ANGLE: ANGLES})
    rows = [["c*", "T_a/T at θ = 0°", "at 5°", "δρ at θ = 0°", "at 5°", "θ* (δρ = 0)"]]
    for star, line in chart.table.groupby(STAR):
        times, profile = line.event_time.to_numpy() / CROSSING, line.delta_rho.to_numpy()
        ends = [f"{value:.2f}" for value in (*times[[0, -1]], *profile[[0, -1]])]
        rows.append([f"{1e4 * star:g} × 10⁻⁴", *ends, f"{np.interp(0, profile, ANGLES):.1f}°"])
    return chart.plot_contours(), rows


def profiles():
    runs = footbridge.sweep("straight", {ANGLE: ANGLES})
    figure = style.new_figure(3.4)
    axes = figure.subplots()
    rows = [["θ"], ["δρ"], ["effective width, m"]]
    for index, angle in enumerate(ANGLES):
        result = runs.result(index + 1)
        profile = result.profile
        axes.plot(
            profile["offset"], profile["density"], label=f"{angle}°", **style.line_look(index)
        )
        width = result.figures["effective_width"]
        cells = f"{angle}°", f"{result.summary['delta_rho']:.2f}", f"{width:.1f}"
        for row, cell in zip(rows, cells, strict=True):
            row.append(cell)
    axes.set(xlabel="Across mid-span (m)", ylabel=style.DENSITY_LABEL, title="Full walkway, by θ")
    style.legend_above(axes)
    return figure, rows


def calibration():
    found = footbridge.calibrate("straight", event_time=5.2 * CROSSING, delta_rho=0)
    length_and_speed = 100 * 1.18

    def row(label, values):
        if values is None:
            return [label, "out of reach", ""]
        star = 1e4 * values["behaviour.repulsion"] / length_and_speed
        return [label, f"{star:.1f} × 10⁻⁴", f"{values[ANGLE]:.2f}°"]

    names = {"event_time": "T_a", "entrance.rate": "F"}
    moves = [
        row(f"with {names[move['input']]} {move['error']:+.0%}", move["parameters"])
        for move in found.summary["sensitivity"]
    ]
    fitted = row(f"ours, in {found.summary['runs']} runs", found.parameters)
    return found.plot(), [["", "c*", "θ"], ["the paper", "5 × 10⁻⁴", "2°"], fitted, *moves]


def decks():
    sweeps = {
        name: footbridge.sweep("straight", {"deck.shape": SHAPES}, changes=keys)
        for name, keys in NUMERICS.items()
    }
    rows = [["numerics", "peak over", *SHAPES]]
    for name, sweep in sweeps.items():
        cells = [_densest_cell(sweep.result(case)) for case in sweep.table.index]
        for over, peaks in (("1 m²", sweep.table.peak_density.tolist()), ("one cell", cells)):
            ratios = [f"{peak:.2f} (×{peak / peaks[0]:.1f})" for peak in peaks[1:]]
            rows.append([name if over == "1 m²" else "", over, f"{peaks[0]:.2f}", *ratios])
    return next(iter(sweeps.values())).plot_side_by_side(), rows


def _densest_cell(result):
    """While the walkway is full, which is when the paper compares the decks."""
    start, end = result.summary["full_regime"]
    times = [time for time in result.times if start <= time <= end]
    return max(result.field("density", time)[result.deck.on_deck].max() for time in times)


def event():
    """The README's picture."""
    result = _simulated("bottleneck")
    summary, people = result.summary, result.history
    figure = style.new_figure(4.2)
    above, below = figure.subfigures(2, height_ratios=[1, 1.05])
    time = float(np.mean(summary["full_regime"]))
    plan = above.subplots()
    image = draw_field(plan, result.deck, result.field("mean_density", time))
    plan.set_title(f"{summary['people']:.0f} people on a deck that narrows, at t = {time:.0f} s")
    above.colorbar(image, label="People/m²", aspect=12, pad=0.01)
    counts = below.subplots()
    columns = {"waiting": "waiting", "on_deck": "on the deck", "left": "have left"}
    for index, (column, label) in enumerate(columns.items()):
        counts.plot(people["time"], people[column], label=label, **style.line_look(index))
    counts.set(xlabel="Time (s)", ylabel="People", xlim=(0, summary["event_time"]))
    counts.set_title(f"The deck clears in {summary['event_time']:.0f} s")
    style.legend_above(counts)
    return figure, None
