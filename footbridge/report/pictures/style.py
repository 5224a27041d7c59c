"""The look of `charts`, for what is drawn with Matplotlib.

Build a figure inside `house_style()`, which also works as a decorator, and write it with `save`.
"""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure, SubFigure
from matplotlib.rcsetup import cycler

from footbridge.assessment.clock import Clock
from footbridge.report.charts import chart, colours
from footbridge.report.charts.canvas import DPI as DPI
from footbridge.report.charts.chart import round_up as round_up
from footbridge.report.charts.lettering import SIZE, TITLE_SIZE
from footbridge.report.charts.lettering import short as short
from footbridge.report.pictures.time_axis import time_axis
from footbridge.results.layout import replacing

WIDTH = chart.WIDTH / 72  # inches

INK, MUTED, RULE, PALE = colours.INK, colours.MUTED, colours.RULE, colours.PALE
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = SERIES = colours.SERIES
DASHES = ("-", "--", "-.", ":")


def colour_map(ramp: colours.Ramp) -> ListedColormap:
    """The ramp, for Matplotlib."""
    return ListedColormap(ramp.shades / 255)


DENSITY = colour_map(colours.DENSITY)
DENSITY_LABEL = "Density (people/m²)"

SETTINGS: dict[str, Any] = {
    "font.size": SIZE,
    "text.color": INK,
    "text.parse_math": False,  # names that users typed stay text
    "axes.prop_cycle": cycler(color=SERIES),
    "axes.edgecolor": MUTED,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": TITLE_SIZE,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 9),
    "figure.constrained_layout.h_pad": 0.07,
    "figure.constrained_layout.w_pad": 0.07,
    "grid.color": RULE,
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.6,
    "legend.frameon": False,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "svg.fonttype": "none",
    "svg.hashsalt": "footbridge",
}


@contextmanager
def house_style() -> Iterator[None]:
    """Our settings in place of the user's, which are back afterwards."""
    with matplotlib.style.context(["default", SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


class Picture(Figure):
    """A Matplotlib figure that shows itself in a notebook without pyplot."""

    def _repr_png_(self) -> bytes:
        return encoded(self, "png", dpi=100)


def new_figure(height: float, width: float = WIDTH) -> Picture:
    """An empty figure with constrained layout; sizes in inches."""
    return Picture(figsize=(width, height), layout="constrained")


def bands(figure: Figure, heights: list[float]) -> list[SubFigure]:
    """Parts of a figure above each other, each with its own layout."""
    grid = figure.add_gridspec(len(heights), height_ratios=heights)
    return [figure.add_subfigure(grid[row]) for row in range(len(heights))]


@house_style()
def encoded(figure: Figure, kind: str, dpi: float = DPI) -> bytes:
    """The figure as a file of this `kind`: "png", "svg" or "pdf"."""
    file, engine = io.BytesIO(), figure.get_layout_engine()
    if engine is not None:
        engine.execute(figure)
    # With its engine attached, savefig would draw the figure twice.
    figure.set_layout_engine(None)
    try:
        figure.savefig(file, format=kind, dpi=dpi)
    finally:
        figure.set_layout_engine(engine)
    return file.getvalue()


def save(figure: Figure, path: Path) -> None:
    """Write the figure in the format of the path's suffix, whole or not at all."""
    content = encoded(figure, path.suffix[1:])
    with replacing(path) as file:
        file.write(content)


def line_look(index: int) -> dict[str, Any]:
    """The colour and dashes of a chart's `index`-th line."""
    return {"color": SERIES[index % len(SERIES)], "linestyle": DASHES[index % len(DASHES)]}


def from_zero(axes: Axes) -> None:
    """Start both axes at 0, and give a chart of nothing a sensible height."""
    axes.set_xlim(0, axes.dataLim.x1 if axes.dataLim.x1 > 0 else 1)
    axes.set_ylim(0, 1.06 * axes.dataLim.y1 if axes.dataLim.y1 > 1e-3 else 1)


def legend_above(axes: Axes, columns: int = 6) -> None:
    """A legend in the title's row, where it hides no data."""
    axes.legend(
        loc="lower right", bbox_to_anchor=(1, 1), ncols=columns, borderaxespad=0, columnspacing=1.2
    )


def label_times(axis: Axis, clock: Clock, most: int = 10) -> None:
    """Put at most `most` ticks at round times, and name the axis."""
    times = time_axis(clock, most)
    if times.ticks is not None:
        axis.set_ticks(list(times.ticks), list(times.ticks.values()))
    axis.set_label_text(times.label)
