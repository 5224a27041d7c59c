"""The picture of `footbridge check`: the deck with its ends and zones, and the walking fields."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import SubFigure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from footbridge.arrays import Floats
from footbridge.report.check_annotations import Annotations, ShownField
from footbridge.report.pictures import style
from footbridge.report.pictures.check_marks import (
    ZONE_COLOURS,
    draw_arrows,
    draw_names,
    fill_cells,
)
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
ARROW_SPACING = 0.21  # inches
THIN = 0.2  # inches: a deck that is narrower on the page gets close-ups of its ends
CLOSE_UP, MOST_CLOSE_UPS = 3.6, 4  # inches high; in one row
MOST_NAMED = 12
ZONE_LABELS = {"stair": "Stair, arrows upwards", "ramp": "Ramp, arrows upwards"}
ZONE_LABELS["standing"] = "Standing people"
# By whether people enter there, and whether they leave there.
END_LOOKS = {
    (True, False): ("Γ_in, entrance", style.BLUE, "-"),
    (False, True): ("Γ_out, exit", style.VERMILION, (0, (1.5, 0.5))),
    (True, True): ("Entrance and exit", style.GREEN, "-"),
    (False, False): ("End that nobody uses", style.MUTED, (0, (0.5, 0.5))),
}
DECK_COLOUR = "#e3eef6"
# Bands, whose edges are the potential's level lines; light, so that arrows show on them.
POTENTIAL = ListedColormap(style.DENSITY(np.linspace(0.45, 0.02, 20)))


@house_style()
def draw_check(
    deck: StoredDeck, shown: Annotations, title: str, to_plan: Callable[[Floats], Floats], unit: str
) -> Picture:
    """`to_plan` leads from metres to the plan's own coordinates, which are in `unit`."""
    view, aspect = _own_view(deck, to_plan, unit)
    tags = min(max((WIDTH - 1) * aspect / view.stretch * view.size[1] / view.size[0], 1.1), 5.5)
    windows = _windows(deck, shown, view.stretch, tags)
    columns = 2 if len(shown.fields) > 1 and map_height(deck, WIDTH - 2) > 3.5 else 1
    field_rows = [shown.fields[i : i + columns] for i in range(0, len(shown.fields), columns)]
    rows = 2 + math.ceil(min(len(deck.lines) + len(deck.areas), MOST_NAMED) / 4)
    heights = [tags + 0.22 * rows, *[CLOSE_UP - 0.95] * bool(windows)]
    heights += [map_height(deck, WIDTH / columns - 2)] * len(field_rows)
    figure = new_figure(sum(heights) + 0.95 * len(heights) + 0.4, WIDTH)
    figure.suptitle(style.short(title, 80), x=0.01, ha="left", size=13, weight="bold")
    upper, *lower = style.bands(figure, [height + 0.95 for height in heights])

    plans = [(upper.subplots(), view)]
    handles = _draw_plan(plans[0][0], deck, shown, view)
    upper.legend(handles=handles, loc="outside lower center", ncols=4)
    _frame(plans[0][0], deck, view, aspect)
    if windows:
        plans += _draw_close_ups(lower.pop(0), deck, shown, windows)
    fields = [
        (_draw_values(panel, axes, deck, field), field)
        for panel, row in zip(lower, field_rows, strict=True)
        for field, axes in ((f, panel.add_subplot(1, columns, i)) for i, f in enumerate(row, 1))
    ]
    figure.draw_without_rendering()  # names and arrows are spaced on the page
    for axes, own in plans:
        for zone in (zone for zone in shown.zones if zone.kind != "standing"):
            draw_arrows(axes, deck, own, zone.cells, zone.upwards, 1.3 * ARROW_SPACING)
        draw_names(axes, own, _names(deck, shown, zones=own is not view or not windows))
    for axes, field in fields:
        cells, own = np.flatnonzero(deck.on_deck & np.isfinite(field.values)), legible_view(deck)
        draw_arrows(axes, deck, own, cells, field.direction[cells], ARROW_SPACING)
        if len(shown.ends) > 2:
            names = _names(deck, shown, zones=False)
            draw_names(
                axes, own, [name for name in names if name[0] == style.short(field.destination)]
            )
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


def _draw_plan(
    axes: Axes, deck: StoredDeck, shown: Annotations, view: View
) -> list[Line2D | Patch]:
    """Returns the legend's entries."""
    fill_cells(axes, view, deck.on_deck, DECK_COLOUR)
    for zone in shown.zones:
        fill_cells(axes, view, zone.cells, ZONE_COLOURS[zone.kind])
    draw_outline(axes, deck, view)
    handles: list[Line2D | Patch] = []
    for use, (label, colour, dashes) in END_LOOKS.items():
        look: dict[str, Any] = {"color": colour, "lw": 4, "ls": dashes, "solid_capstyle": "butt"}
        if paths := [p for n, end in shown.ends.items() if _use(shown, n) == use for p in end]:
            draw_paths(axes, view, paths, **look)
            handles.append(Line2D([], [], label=label, **look))
    handles.append(Line2D([], [], color=style.INK, lw=0.9, label="Γ_s, parapets and obstacles"))
    handles.append(Patch(facecolor=style.PALE, edgecolor=style.RULE, label="Entrance region"))
    for kind in dict.fromkeys(zone.kind for zone in shown.zones):
        handles.append(Patch(facecolor=ZONE_COLOURS[kind], label=ZONE_LABELS[kind]))
    named = [
        Line2D([], [], color=style.INK, ls=dashes, label=f"{letter}{i}  {style.short(name)}")
        for letter, dashes, names in (("L", "-", deck.lines), ("A", "--", deck.areas))
        for i, name in enumerate(names, 1)
    ]
    return handles + named[:MOST_NAMED]


def _use(shown: Annotations, end: str) -> tuple[bool, bool]:
    return end in shown.origins, end in shown.destinations


def _frame(axes: Axes, deck: StoredDeck, view: View, aspect: float) -> None:
    """The whole deck and its gauges, with a grid from which to read coordinates."""
    _include_gauges(axes, deck, view)
    draw_gauges(axes, deck, view)
    axes.set_title("The deck and its tags, in the plan's own coordinates")
    axes.grid(True, alpha=0.7)
    axes.set_axisbelow(False)
    axes.locator_params(axis="x", nbins=7)
    axes.minorticks_on()
    axes.set_aspect(aspect)
    # Empty ground beside a plan that runs up the page leaves room for its coordinates and names.
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    spare = max(aspect * (top - bottom) * 1.6 - (right - left), 0) / 2
    axes.set_xlim(left - spare, right + spare)


def _names(deck: StoredDeck, shown: Annotations, zones: bool) -> list[tuple[str, Floats, str]]:
    """Of the ends, unless they are the plain two, and of the zones if wanted."""
    names = [
        (name, path[[0, -1]].mean(axis=0), END_LOOKS[_use(shown, name)][1])
        for name, paths in shown.ends.items()
        for path in paths
        if shown.ends.keys() - {"entrance", "exit"}
    ]
    for zone in (zone for zone in shown.zones if zones and len(zone.cells)):
        centres = deck.centre[zone.cells]
        middle = centres[np.hypot(*(centres - centres.mean(axis=0)).T).argmin()]
        names.append((zone.name, middle, style.INK))
    return [(style.short(text), place, colour) for text, place, colour in names]


def _windows(deck: StoredDeck, shown: Annotations, stretch: float, height: float) -> list[Floats]:
    """The bounds, in m, of the groups of ends and slopes that the whole plan shows too small."""
    size = np.ptp(deck.points, axis=0)
    width = float(np.median([math.dist(p[0], p[-1]) for end in shown.ends.values() for p in end]))
    if width * min((WIDTH - 1) / size[0], height / size[1] / stretch) > THIN:
        return []
    places = [np.vstack(end) for end in shown.ends.values()]
    places += [deck.centre[z.cells] for z in shown.zones if z.kind != "standing" and len(z.cells)]
    hulls = [shapely.multipoints(points).convex_hull.buffer(4 * width) for points in places]
    groups = shapely.get_parts(shapely.union_all(hulls))
    counts = np.array([shapely.intersects(hulls, group).sum() for group in groups])
    small = np.ptp(shapely.bounds(groups).reshape(-1, 2, 2), axis=1).max(axis=1) < size.max() / 2
    chosen = [i for i in np.argsort(-counts, kind="stable") if small[i] and counts[i] > 2]
    return sorted(shapely.bounds(groups[chosen[:MOST_CLOSE_UPS]]), key=lambda bounds: bounds[0])


def _draw_close_ups(
    panel: SubFigure, deck: StoredDeck, shown: Annotations, windows: list[Floats]
) -> list[tuple[Axes, View]]:
    view, drawn = View(np.asarray, deck.points, deck.cells), []
    shape = np.array([WIDTH / len(windows) - 0.7, CLOSE_UP - 0.8])
    for number, bounds in enumerate(windows, 1):
        axes = panel.add_subplot(1, len(windows), number)
        _draw_plan(axes, deck, shown, view)
        middle = (bounds[:2] + bounds[2:]) / 2
        half = shape * (0.42 * (bounds[2:] - bounds[:2]) / shape).max()
        axes.set(xlim=middle[0] + half[0] * np.array([-1, 1]), title=f"Close-up {number}")
        axes.set(ylim=middle[1] + half[1] * np.array([-1, 1]))
        drawn.append((axes, view))
    return drawn


def _draw_values(panel: SubFigure, axes: Axes, deck: StoredDeck, field: ShownField) -> Axes:
    scale = Normalize(*np.nanpercentile(field.values[deck.on_deck], [0, 99.5]))
    image = draw_field(axes, deck, field.values, colours=POTENTIAL, norm=scale)
    axes.set_title(style.short(field.title, 70))
    panel.colorbar(image, cax=axes.inset_axes((1.015, 0, 0.012, 1))).set_label(field.label)
    return axes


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
