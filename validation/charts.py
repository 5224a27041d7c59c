"""Measured beside simulated."""

from itertools import cycle

import numpy as np
from matplotlib.figure import Figure
from pandas import DataFrame

from footbridge.model.speed_laws import SpeedLaw
from footbridge.report.pictures import style
from validation.fit import kladek
from validation.measured import Run
from validation.simulated import Means

LABELS = {"speed": "Speed (m/s)", "flow": "Flow (people/(m·s))"}


@style.house_style()
def diagrams(
    runs: list[Run], series: dict[str, list[Means]], law: SpeedLaw | None = None
) -> Figure:
    """Speed and flow against density. A thin line joins each run to its first simulation."""
    figure = style.new_figure(3.3)
    for axes, (name, label) in zip(figure.subplots(1, 2), LABELS.items(), strict=True):
        measured, *simulated = (
            np.array([(point.density, getattr(point, name)) for point in points]).T
            for points in (runs, *series.values())
        )
        axes.plot(*np.stack([measured, simulated[0]], axis=1), "-", color=style.MUTED, lw=0.5)
        axes.plot(*measured, "o", color=style.INK, markersize=4, label="Measured")
        for i, (title, points) in enumerate(zip(series, simulated, strict=True)):
            axes.plot(*points, "s^"[i], color=style.SERIES[i], fillstyle="none", label=title)
        if law:
            density = np.linspace(0.01, law.jam_density, 200)
            speed = kladek(density, law.free_speed, law.gamma, law.jam_density)
            values = speed if name == "speed" else speed * density
            axes.plot(density, values, color=style.GREEN, lw=1, zorder=1, label="The curve")
        axes.set(xlabel=style.DENSITY_LABEL, ylabel=label, xlim=(0, None), ylim=(0, None))
    figure.axes[0].legend(loc="lower left")
    return figure


@style.house_style()
def gap_flows(measured: DataFrame, simulated: dict[float, float]) -> Figure:
    """Flow against the gap's width."""
    figure = style.new_figure(3.3, 6.0)
    axes = figure.subplots()
    for (name, rows), marker in zip(measured.groupby("series"), cycle("osD^v")):
        axes.plot(rows.gap, rows.flow, marker, markersize=5, fillstyle="none", label=name)
    axes.plot(list(simulated), list(simulated.values()), color=style.INK, label="Simulated")
    axes.set(xlabel="Width of the gap (m)", ylabel="Flow (people/s)", ylim=(0, None))
    axes.legend()
    return figure
