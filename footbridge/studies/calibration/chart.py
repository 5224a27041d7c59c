"""The paper's calibration chart: each figure over the fitted keys, with the solution marked."""

from collections.abc import Mapping
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from footbridge.report.pictures import style
from footbridge.studies.calibration.chart_data import ChartData
from footbridge.studies.calibration.fitted_keys import REPULSION
from footbridge.studies.contours import draw_contours
from footbridge.studies.labels import FIGURE_LABELS, amount, key_label

TITLES = FIGURE_LABELS | {"counts": "Counted flow (people/s)"}
SOLUTION: dict[str, Any] = {"marker": "*", "ms": 15, "mfc": "white", "mec": style.INK, "ls": ""}
RUN: dict[str, Any] = {"marker": "o", "ms": 3.5, "color": style.INK, "ls": ""}
TARGET: dict[str, Any] = {"color": style.VERMILION, "linewidth": 2}


@style.house_style()
def calibration_chart(chart: ChartData, summary: Mapping[str, Any]) -> Figure:
    """A panel for each target, and one for measured counts beside the fitted run's."""
    figure = style.new_figure(4.2)
    panels = figure.subplots(1, len(chart.figures) + bool(chart.curves), squeeze=False)[0]
    solution = summary["parameters"]
    for panel, name in zip(panels, chart.figures, strict=False):
        draw = _curve if len(chart.axes) == 1 else _map
        draw(panel, chart, name, summary["residuals"][name], [*solution.values()])
        panel.set_title(TITLES[name])
    if chart.curves:
        panels[-1].plot(*chart.curves[:2], label="measured", **TARGET)
        panels[-1].plot(*chart.curves[2:], label="simulated", color=style.BLUE, linestyle="--")
        panels[-1].set(title="People counted", xlabel="Time on the counts' clock (s)")
        panels[-1].legend()
    values = ", ".join(f"{key} = {amount(key, value, 3)}" for key, value in solution.items())
    values += f" (c* = {summary['repulsion_star']:.3g})" * (REPULSION in solution)
    reached = summary["reached"]
    figure.suptitle(f"{'Calibrated' if reached else 'Target not reached. Nearest'}: {values}")
    figure.legend(
        [Line2D([], [], **look) for look in (SOLUTION, TARGET, RUN)],
        ["solution" if reached else "nearest", "measured", "run; interpolated in between"],
        loc="outside lower center",
        ncols=3,
    )
    return figure


def _curve(panel: Axes, chart: ChartData, name: str, residual: Any, solution: list[float]) -> None:
    ((key, values),) = chart.axes.items()
    inside = (chart.runs[:, 0] >= values[0]) & (chart.runs[:, 0] <= values[-1])
    panel.plot(values, chart.figures[name], color=style.BLUE)
    panel.plot(chart.runs[inside, 0], chart.readings[name][inside], **RUN)
    panel.axhline(residual["measured"], **TARGET)
    panel.plot(solution[0], residual["simulated"], **SOLUTION)
    panel.set_xlabel(key_label(key))


def _map(panel: Axes, chart: ChartData, name: str, residual: Any, solution: list[float]) -> None:
    """The first key upwards, as c is in the paper."""
    (up, y), (across, x) = chart.axes.items()
    values = chart.figures[name]
    draw_contours(panel, x, y, values, name == "delta_rho")
    if values.min() < residual["measured"] < values.max():
        panel.contour(x, y, values, [residual["measured"]], colors=style.VERMILION, linewidths=2)
    inside = ((chart.runs >= [y[0], x[0]]) & (chart.runs <= [y[-1], x[-1]])).all(axis=1)
    panel.plot(*chart.runs[inside, ::-1].T, clip_on=False, **RUN)
    guide = [x[0], solution[1], solution[1]], [solution[0], solution[0], y[0]]
    panel.plot(*guide, color=style.INK, linestyle=":", linewidth=1)
    panel.plot(solution[1], solution[0], clip_on=False, zorder=5, **SOLUTION)
    panel.set(xlabel=key_label(across), ylabel=key_label(up))
    panel.set(xlim=x[[0, -1]], ylim=y[[0, -1]])
