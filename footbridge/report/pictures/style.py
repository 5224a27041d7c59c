"""One look for every picture. The colours stay distinct to colour-blind readers and in grey.

Build a figure inside `house_style()`, which also works as a decorator, and write it with `save`.
"""

import io
import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure, SubFigure
from matplotlib.rcsetup import cycler

from footbridge.results.layout import replacing

WIDTH = 9.0  # inches
DPI = 150

INK, MUTED, RULE, PALE = "#1d2733", "#5b6775", "#d9dee4", "#f0f2f5"
# Okabe and Ito's palette.
BLUE, VERMILION, GREEN, ORANGE = "#0072b2", "#d55e00", "#009e73", "#e69f00"
PURPLE, SKY = "#cc79a7", "#56b4e9"
SERIES = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY)
DASHES = ("-", "--", "-.", ":")

DENSITY = colormaps["YlGnBu"]
LOAD = colormaps["magma_r"]
DURATION = colormaps["Oranges"]
BAND_COLOURS = ("#eef4f8", "#bfdcec", "#f2c14e", "#e58438", "#b5322e", "#45103f")
SERVICE = ListedColormap(BAND_COLOURS)
DENSITY_LABEL = "Density (people/m²)"

SETTINGS: dict[str, Any] = {
    "font.size": 9,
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
    "axes.titlesize": 9.5,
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


def short(name: str, most: int = 28) -> str:
    """A name that a user typed, on one line and short enough for a label."""
    text = " ".join("".join(c if c.isprintable() else " " for c in name).split())
    return text if len(text) <= most else f"{text[: most - 1]}…"


def round_up(value: float) -> float:
    """A round top for a scale that must hold `value`; 1 if there is nothing to show."""
    if not value > 1e-9:
        return 1.0
    decade = 10.0 ** math.floor(math.log10(value))
    steps = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)
    return next(step * decade for step in steps if step * decade >= value * (1 - 1e-6))
