"""The picture of `footbridge check`: the deck with its tags, and each crowd's walking field."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from footbridge.arrays import Floats
from footbridge.report.pictures import style
from footbridge.report.pictures.deck_map import (
    draw_field,
    draw_gauges,
    draw_outline,
    draw_paths,
    map_height,
)
from footbridge.report.pictures.style import Picture, house_style, new_figure
from footbridge.report.pictures.view import View, legible_view, stretched
from footbridge.results.stored_deck import StoredDeck

WIDTH = 11.0  # inches
ARROWS = 44  # along the map's longer side
MOST_NAMED = 12
DECK_COLOUR = "#e3eef6"
# Bands, whose edges are the potential's level lines; light, so that arrows show on them.
POTENTIAL = ListedColormap(style.DENSITY(np.linspace(0.45, 0.02, 20)))


@house_style()
def draw_check(
    deck: StoredDeck, title: str, to_plan: Callable[[Floats], Floats], unit: str
) -> Picture:
    """`to_plan` leads from metres to the plan's own coordinates, which are in `unit`."""
    view, aspect = _own_view(deck, to_plan, unit)
    crowds = [prefix for prefix in ("", "counterflow_") if f"{prefix}direction" in deck.fields]
    tags = min(max((WIDTH - 1) * aspect / view.stretch * view.size[1] / view.size[0], 0.8), 5.5)
    heights = [tags, *[map_height(deck, WIDTH - 2)] * len(crowds)]
    rows = 1 + math.ceil(min(len(deck.lines) + len(deck.areas), MOST_NAMED) / 4)
    figure = new_figure(sum(heights) + 0.95 * len(heights) + 0.4 + 0.22 * rows, WIDTH)
    figure.suptitle(style.short(title, 80), x=0.01, ha="left", size=13, weight="bold")
    heights[0] += 0.22 * rows
    upper, *lower = style.bands(figure, [height + 0.95 for height in heights])

    axes = upper.subplots()
    upper.legend(handles=_draw_tags(axes, deck, view), loc="outside lower center", ncols=4)
    axes.set_aspect(aspect)
    # A plan that runs up the page gets empty ground beside it, so that its coordinates have room.
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    spare = max(aspect * (top - bottom) * 1.4 - (right - left), 0) / 2
    axes.set_xlim(left - spare, right + spare)
    for panel, prefix in zip(lower, crowds, strict=True):
        axes, potential = panel.subplots(), deck.fields[f"{prefix}potential"]
        scale = Normalize(np.nanmin(potential), np.nanmax(potential))
        image = draw_field(axes, deck, potential, colours=POTENTIAL, norm=scale)
        _draw_arrows(axes, deck, deck.fields[f"{prefix}direction"])
        axes.set_title(f"Desired walking direction of the {prefix[:-1] or 'crowd'}")
        bar = panel.colorbar(image, cax=axes.inset_axes((1.015, 0, 0.012, 1)))
        bar.set_label("Potential u (m)")
    return figure


def _own_view(
    deck: StoredDeck, to_plan: Callable[[Floats], Floats], unit: str
) -> tuple[View, float]:
    """The plan as the user has it, and its axes' aspect."""
    points, labels = to_plan(deck.points), (f"x ({unit})", f"y ({unit})")
    stretch = stretched(View(np.asarray, deck.points, deck.cells), deck).stretch
    if unit != "degrees":
        return View(to_plan, points, deck.cells, labels, stretch=stretch), stretch
    view = View(to_plan, points, deck.cells, ("Longitude (°)", "Latitude (°)"), stretch=stretch)
    return view, stretch / math.cos(math.radians(points[0, 1]))


def _draw_tags(axes: Axes, deck: StoredDeck, view: View) -> list[Line2D | Patch]:
    """Returns the legend's entries."""
    shown = np.append(np.where(deck.on_deck, 0.0, np.nan), np.nan)[view.pixels]
    axes.imshow(shown, ListedColormap([DECK_COLOUR]), extent=view.extent, origin="lower")
    draw_outline(axes, deck, view)
    handles: list[Line2D | Patch] = []
    for label, paths, colour, dashes in (
        ("Γ_in, entrance", deck.entrances, style.BLUE, "-"),
        ("Γ_out, exit", deck.exits, style.VERMILION, (0, (1.5, 0.5))),
    ):
        look: dict[str, Any] = {
            "color": colour,
            "linewidth": 4,
            "linestyle": dashes,
            "solid_capstyle": "butt",
        }
        draw_paths(axes, view, paths, **look)
        handles.append(Line2D([], [], label=label, **look))
    handles.append(
        Line2D([], [], color=style.INK, linewidth=0.9, label="Γ_s, parapets and obstacles")
    )
    handles.append(Patch(facecolor=style.PALE, edgecolor=style.RULE, label="Entrance region"))

    _include_gauges(axes, deck, view)
    draw_gauges(axes, deck, view)
    named = [
        Line2D([], [], color=style.INK, ls=dashes, label=f"{letter}{i}  {style.short(name)}")
        for letter, dashes, names in (("L", "-", deck.lines), ("A", "--", deck.areas))
        for i, name in enumerate(names, 1)
    ]
    axes.set_title("The deck and its tags, in the plan's own coordinates")
    axes.grid(True, alpha=0.7)
    axes.set_axisbelow(False)
    axes.locator_params(axis="x", nbins=7)
    axes.minorticks_on()
    return handles + named[:MOST_NAMED]


def _include_gauges(axes: Axes, deck: StoredDeck, view: View) -> None:
    """Widen the axes to lines and areas that miss the deck, unless the deck would be dwarfed."""
    for path in (*deck.lines.values(), *deck.areas.values()):
        points = view.project(path)
        reach = view.size.max() / 4 / np.array([1, view.stretch])
        low, high = view.extent[::2] - reach, view.extent[1::2] + reach
        near = points[((points > low) & (points < high)).all(axis=1)]
        spread = np.vstack([np.c_[axes.get_xlim(), axes.get_ylim()], near])
        axes.set_xlim(spread[:, 0].min(), spread[:, 0].max())
        axes.set_ylim(spread[:, 1].min(), spread[:, 1].max())


def _draw_arrows(axes: Axes, deck: StoredDeck, direction: Floats) -> None:
    """On a regular grid of the page, closer across a deck that is thin there."""
    view = legible_view(deck)
    rows, columns = view.pixels.shape
    step = max(rows, columns) / ARROWS
    across = np.clip(deck.mean_width * view.stretch * columns / view.size[0] / 5, step / 2, step)
    row, column = (
        (np.arange(count := max(round(size / gap), 1)) + 0.5) * size / count
        for size, gap in ((rows, across), (columns, step))
    )
    cells = view.pixels[np.ix_(row.astype(int), column.astype(int))]
    cells = np.unique(cells[cells >= 0])
    cells = cells[deck.on_deck[cells]]
    places = view.project(deck.centre[cells])
    ahead = (view.project(deck.centre[cells] + 0.01 * direction[cells]) - places) * [
        1,
        view.stretch,
    ]
    ahead /= np.maximum(np.linalg.norm(ahead, axis=1, keepdims=True), 1e-12)
    length = 0.65 * step * view.size[0] / columns
    size = {"units": "inches", "width": 0.011, "scale_units": "x", "scale": 1 / length}
    axes.quiver(*places.T, *ahead.T, pivot="middle", color=style.INK, headwidth=4, **size)
