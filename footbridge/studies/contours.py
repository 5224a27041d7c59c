"""The contours of the paper's charts."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import CenteredNorm
from matplotlib.ticker import MaxNLocator

from footbridge.arrays import Floats
from footbridge.report.pictures import style


def draw_contours(panel: Axes, x: Floats, y: Floats, values: Floats, signed: bool) -> None:
    """Labelled contours of `values[y, x]`, with gaps at NaN. `signed` colours part at zero."""
    panel.grid(False)
    for axis in (panel.xaxis, panel.yaxis):
        axis.set_major_formatter("{x:g}")  # a common factor would hide behind the title
    known = values[np.isfinite(values)]
    if not len(known) or np.ptp(known) <= 1e-6 * max(np.abs(known).max(), 1):
        text = f"{round(known[0], 6):z.4g} throughout" if len(known) else "no values"
        panel.text(0.5, 0.55, text, ha="center", transform=panel.transAxes)
        return
    levels = MaxNLocator(10, steps=[1, 2, 2.5, 5, 10]).tick_values(
        float(known.min()), float(known.max())
    )
    colours: dict[str, Any] = {"cmap": "YlGnBu"}
    if signed:
        colours = {"cmap": "RdBu", "norm": CenteredNorm(0, np.abs(levels).max())}
    panel.contourf(x, y, values, levels, alpha=0.55, **colours)
    drawn = panel.contour(x, y, values, levels, colors=style.INK, linewidths=0.5)
    panel.clabel(drawn, fmt=lambda level: f"{round(level, 10) + 0:g}", fontsize=7.5)
