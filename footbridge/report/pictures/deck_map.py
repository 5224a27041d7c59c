"""A field on the deck, as a map on Matplotlib axes.

For a result: `draw_field(axes, result.deck, result.field("mean_density"))`, on axes that are
`map_height(result.deck)` high.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap, Normalize
from matplotlib.image import AxesImage

from footbridge.arrays import Floats
from footbridge.report.pictures import deck_panel, style
from footbridge.report.pictures.as_figure import draw_mark, frame_axes
from footbridge.report.pictures.view import View, legible_view
from footbridge.results.stored_deck import StoredDeck


def map_height(deck: StoredDeck, width: float = style.WIDTH - 0.9) -> float:
    """The inches of height that a map needs when it is `width` inches wide."""
    size = legible_view(deck).size
    length, height = size + 2 * deck_panel.margin_of(deck) * size.max()
    return float(min(width * height / length, deck_panel.TALLEST / 72))


def draw_field(
    axes: Axes,
    deck: StoredDeck,
    values: Floats,
    *,
    top: float | None = None,
    colours: Colormap = style.DENSITY,
    norm: Normalize | None = None,
) -> AxesImage:
    """Colour the deck by one value for each cell, from 0 to `top`. Returns the image."""
    view = legible_view(deck)
    image = axes.imshow(
        deck_panel.field_pixels(deck, values),
        cmap=colours,
        norm=norm or Normalize(0, top or style.round_up(float(np.nanmax(values[deck.on_deck])))),
        extent=view.extent,
        origin="lower",
        interpolation="nearest",
        interpolation_stage="data",
    )
    draw_outline(axes, deck, view)
    return image


def draw_outline(axes: Axes, deck: StoredDeck, view: View) -> None:
    """The deck's edges, dashed where it is open, and its entrance regions, on axes with units."""
    panel = deck_panel.outline_panel(deck, view)
    for mark in panel.marks:
        draw_mark(axes, mark)
    frame_axes(axes, panel)
    if max(map(abs, view.extent)) > 1e4:
        axes.locator_params(nbins=panel.x.most)


def draw_paths(axes: Axes, view: View, paths: Iterable[Floats], **look: Any) -> None:
    """Polylines in the plan's metres, as one line with gaps."""
    axes.plot(*deck_panel.joined(view, paths), **look)


def draw_gauges(axes: Axes, deck: StoredDeck, view: View) -> None:
    """The counting lines and areas, with their tags."""
    low, high = np.c_[axes.get_xlim(), axes.get_ylim()]
    for mark in deck_panel.gauge_marks(deck, view, low, high):
        draw_mark(axes, mark)
