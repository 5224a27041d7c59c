"""Maps of one deck above each other, with one colour bar."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap, Normalize
from matplotlib.figure import FigureBase

from footbridge.arrays import Floats
from footbridge.assessment.figures import Assessment
from footbridge.report.pictures import style
from footbridge.report.pictures.deck_map import draw_field, map_height
from footbridge.report.pictures.view import legible_view
from footbridge.results.stored_deck import StoredDeck

TITLE, FOOT, BAR = 0.38, 0.45, 0.68  # inches
TALLEST = 8.0  # inches of maps in one figure, so that it fits a printed page
SQUAT = 2.0  # maps that are less than this much longer than high stand side by side


def grid_for(deck: StoredDeck, count: int) -> tuple[int, int, float]:
    """Rows, columns and the height in inches of a stack of `count` maps."""
    length, height = legible_view(deck).size
    columns = 1 if length > SQUAT * height else count if count < 4 else 2
    rows = -(-count // columns)
    maps = min(rows * map_height(deck, (style.WIDTH - 0.8) / columns), TALLEST)
    return rows, columns, maps + rows * TITLE + FOOT + BAR


def draw_stack(
    figure: FigureBase,
    assessment: Assessment,
    panels: Sequence[tuple[str, Floats]],
    label: str,
    norm: Normalize,
    colours: Colormap = style.DENSITY,
    ticks: dict[float, str] | None = None,
) -> list[Axes]:
    """Draw (title, values by patch) pairs on a figure as high as `grid_for` says."""
    deck = assessment.deck
    rows, columns, height = grid_for(deck, len(panels))
    grid = figure.subplots(rows, columns, squeeze=False)
    maps = list(grid.flat)
    for axes, (title, values) in zip(maps, panels, strict=True):
        image = draw_field(
            axes, deck, values[assessment.patches.of_cell], colours=colours, norm=norm
        )
        axes.set_title(title.replace(": ", "\n") if columns > 1 else title)
        axes.label_outer()
    if columns > 1:
        for axes in maps:
            axes.set_xlabel(axes.get_xlabel().replace("; ", "\n"))
    bar = figure.colorbar(
        image,
        ax=np.ravel(grid).tolist(),
        location="bottom",
        label=label,
        shrink=0.75 if ticks else 0.5,
        aspect=60 if ticks else 40,
        pad=0.06 / height,
    )
    bar.outline.set_visible(False)
    if ticks:
        bar.set_ticks(list(ticks), labels=list(ticks.values()))
        bar.ax.tick_params(length=0)
        bar.minorticks_off()
    return maps
