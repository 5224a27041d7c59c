"""Measured beside simulated."""

from itertools import cycle

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from pandas import DataFrame

from footbridge.arrays import Floats
from footbridge.model.speed_laws import SpeedLaw
from footbridge.report.pictures import style
from validation.simulated import Means

LABELS = {"speed": "Speed (m/s)", "flow": "Flow (people/(m·s))"}


@style.house_style()
def diagrams(
    measured: list[Means], simulated: list[Means], held_out: list[bool], law: SpeedLaw | None
) -> Figure:
    """Speed and flow against density. A thin line joins each run to its simulation."""
    figure, held = style.new_figure(3.3), np.array(held_out)
    for axes, (name, label) in zip(figure.subplots(1, 2), LABELS.items(), strict=True):
        real, ours = (
            np.array([(point.density, getattr(point, name)) for point in points]).T
            for points in (measured, simulated)
        )
        axes.plot(*np.stack([real, ours], axis=1), "-", color=style.MUTED, lw=0.5)
        axes.plot(*real, "o", color=style.INK, markersize=4, label="Measured")
        for i, (title, some) in enumerate((("fitted", ~held), ("held out", held))):
            look = {"color": style.SERIES[i], "fillstyle": "none", "label": f"Simulated, {title}"}
            axes.plot(*ours[:, some], "s^"[i], **look)
        if law:
            density = np.linspace(0.01, law.jam_density, 200)
            flows = np.array([law.flow(value, law.free_speed) for value in density])
            values = flows / density if name == "speed" else flows
            axes.plot(density, values, color=style.GREEN, lw=1, zorder=1, label="The curve")
        axes.set(xlabel=style.DENSITY_LABEL, ylabel=label, xlim=(0, None), ylim=(0, None))
    figure.axes[0].legend(loc="lower left")
    return figure


@style.house_style()
def gap_flows(measured: DataFrame, simulated: dict[float, float]) -> Figure:
    """Flow per metre against the gap's width. Both are given in people/s."""
    figure = style.new_figure(3.3, 6.0)
    axes = figure.subplots()
    for (name, rows), marker in zip(measured.groupby("series"), cycle("osD^vP")):
        look = {"markersize": 5, "fillstyle": "none", "label": name}
        axes.plot(rows.gap, rows.flow / rows.gap, marker, **look)
    ours = [flow / gap for gap, flow in simulated.items()]
    axes.plot(list(simulated), ours, color=style.INK, label="Simulated")
    axes.set(xlabel="Width of the gap (m)", ylabel=LABELS["flow"], ylim=(0, None))
    axes.legend(ncols=2, loc="lower right")
    return figure


@style.house_style()
def strips(profiles: dict[str, tuple[list[float], list[float]]]) -> Figure:
    """The measured and the simulated percentage of the people in each strip, by title."""
    figure = style.new_figure(8.0)
    grid = figure.subplots(-(-len(profiles) // 3), 3, sharex=True, sharey=True).ravel()
    for axes, (title, (real, ours)) in zip(grid, profiles.items(), strict=False):
        edges = np.linspace(0, 1, len(real) + 1)
        axes.stairs(real, edges, fill=True, color=style.MUTED, alpha=0.4, label="Measured")
        axes.stairs(ours, edges, baseline=None, color=style.SERIES[0], lw=1.8, label="Simulated")
        axes.set_title(title, fontsize=8)
    for axes in grid[len(profiles) :]:
        axes.set_axis_off()
    figure.legend(*grid[0].get_legend_handles_labels(), loc="lower right", borderaxespad=4)
    figure.supxlabel("Share of the width; at a corner, from the inner wall", fontsize=9)
    figure.supylabel("People in the strip (%)", fontsize=9)
    return figure


@style.house_style()
def densities(cells: dict[str, tuple[Floats, Floats]], greatest: float) -> Figure:
    """Each cell's density without smoothing, from its corners, by title."""
    figure = style.new_figure(4.6)
    grid = figure.subplots(2, -(-len(cells) // 2)).ravel()
    for axes, (title, (corners, density)) in zip(grid, cells.items(), strict=True):
        drawn = PolyCollection(corners, array=density, clim=(0, greatest), antialiased=False)
        axes.add_collection(drawn)
        axes.autoscale()
        axes.set_aspect(1)
        axes.set_axis_off()
        axes.set_title(title, fontsize=8)
    figure.colorbar(drawn, ax=grid, label=style.DENSITY_LABEL, shrink=0.7)
    return figure
