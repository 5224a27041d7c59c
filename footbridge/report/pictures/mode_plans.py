"""The picture of `footbridge check` that shows each mode on the plan."""

import math

import numpy as np
from matplotlib.figure import Figure

from footbridge.structure.modes import ACROSS, Structure

MOST_DRAWN = 12
WIDTH = 11.0  # inches


def draw_modes(structure: Structure) -> Figure:
    """The lowest modes as colours on the deck's main way, with the dampers."""
    axis, modes = structure.axis, structure.modes[:MOST_DRAWN]
    centre, tangent, station = axis.middle_line()
    offset = np.outer(axis.width[axis.area > 0] / 2, ACROSS)
    x, y = centre[:, :1] - tangent[:, 1:] * offset, centre[:, 1:] + tangent[:, :1] * offset
    aspect = np.ptp(y) / np.ptp(x)
    columns = min(1 if aspect < 0.2 else 3, len(modes))
    rows, height = math.ceil(len(modes) / columns), np.clip(WIDTH / columns * aspect, 0.5, 4)
    figure = Figure(figsize=(WIDTH, rows * (float(height) + 0.7) + 1), layout="constrained")
    for number, mode in enumerate(modes, 1):
        axes = figure.add_subplot(rows, columns, number, aspect=max(1, 0.04 / aspect))
        shape = mode.shape[axis.area > 0]
        colours = axes.pcolormesh(x, y, shape, shading="gouraud", cmap="coolwarm", vmin=-1, vmax=1)
        for damper in (d for d in structure.dampers if d.direction == mode.direction):
            axes.plot(*(np.interp(damper.station, station, own) for own in centre.T), "kD")
        way = "" if mode.direction in mode.name else f", {mode.direction}"
        title = f"{mode.name.capitalize()}{way}: {mode.frequency:.2f} Hz, {mode.modal_mass:,.0f} kg"
        axes.set_title(title, loc="left", fontsize=10)
    label = "Amplitude, upwards or to the left; plan in m" + "; ◆ damper" * bool(structure.dampers)
    figure.colorbar(colours, ax=figure.axes, location="bottom", aspect=60, label=label)
    return figure
