"""The charts of a sweep's table."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from footbridge.report.pictures import style
from footbridge.studies.contours import draw_contours
from footbridge.studies.labels import FIGURE_LABELS, key_label, shown
from footbridge.studies.sweep.option import motion_labels, same_crowd, sways

MOST_NAMED = 8  # lines; more are drawn alike, without a legend
MARKERS = "osD^vPX*"

type Rows = Sequence[Mapping[str, Any]]


@style.house_style()
def lines(axes: Mapping[str, list[Any]], rows: Rows) -> Figure:
    """A row of panels for each key. A line joins cases that differ in that key alone."""
    keys = [key for key, values in axes.items() if len(values) > 1] or [*axes][:1]
    figure = style.new_figure(2.9 * len(keys))
    for key, strip in zip(keys, figure.subfigures(len(keys), squeeze=False).flat, strict=True):
        others = [other for other in keys if other != key]
        families = defaultdict(list)
        for row in rows:
            families[tuple(shown(row[other]) for other in others)].append(row)
        named = len(families) <= MOST_NAMED
        labels = _of_motion([key], rows) or FIGURE_LABELS
        panels = strip.subplots(1, len(labels), squeeze=False)[0]
        for panel, (name, label) in zip(panels, labels.items(), strict=True):
            for index, family in enumerate(families.values()):
                look = style.line_look(index) | {"marker": MARKERS[index % len(MARKERS)]}
                plain = {"color": style.BLUE, "alpha": 0.4, "marker": "o", "linewidth": 0.8}
                _line(panel, key, axes[key], name, family, look if named else plain)
            panel.set_title(label, fontsize=8.5)
            _widen(panel, 0.2 if name == "delta_rho" else 0.0)
        strip.supxlabel(key_label(key), fontsize=9)
        if named and others and families:
            names = [", ".join(style.short(value, 18) for value in name) for name in families]
            title = ",\n".join(key_label(other).partition(".")[2] or other for other in others)
            strip.legend(panels[0].lines, names, title=title, loc="outside right center")
    return figure


def _of_motion(keys: list[str], rows: Rows) -> dict[str, str]:
    """The vibration's figures that have numbers, if one of the `keys` leaves the crowd's flat."""
    labels = motion_labels(rows) if any(same_crowd([key]) for key in keys) else {}
    return {n: label for n, label in labels.items() if any(r.get(n) is not None for r in rows)}


def _line(panel: Axes, key: str, values: list[Any], name: str, rows: Rows, look: Any) -> None:
    figures = {shown(row[key]): row.get(name) for row in rows}
    numeric = all(type(value) in (int, float) for value in values)
    values = sorted(values) if numeric else values
    heights = np.array([figures.get(shown(value)) for value in values], float)
    if numeric:
        panel.plot(values, heights, markersize=3.5, **look)
        panel.locator_params("x", nbins=3)
        panel.xaxis.set_major_formatter("{x:g}")
    else:
        panel.plot(heights, markersize=5, **look | {"linestyle": ":", "linewidth": 0.6})
        texts = [style.short(shown(value).rpartition("/")[2], 16) for value in values]
        panel.set_xticks(range(len(values)), texts, rotation=35, ha="right", rotation_mode="anchor")
        panel.set_xlim(-0.5, len(values) - 0.5)


def _widen(panel: Axes, least: float) -> None:
    """A figure that hardly changes should look flat, not fill the panel."""
    low, high = panel.get_ylim()
    middle = (low + high) / 2
    half = max(high - low, least, 0.04 * abs(middle)) / 2
    panel.set_ylim(middle - half, middle + half)


@style.house_style()
def contours(axes: Mapping[str, list[float]], rows: Rows) -> Figure:
    """The event time and δρ, or the vibration, over two keys, with a dot for each case."""
    across, up = sorted(axes, key=lambda key: not key.endswith("wall_angle"))
    x, y = sorted(axes[across]), sorted(axes[up])
    cases = {(row[across], row[up]): row for row in rows}
    figure = style.new_figure(3.7)
    usual = {name: FIGURE_LABELS[name] for name in ("event_time", "delta_rho")}
    labels = _of_motion([*axes], rows) or usual
    if any(map(sways, rows)):  # contours of the other cases would seem to hold for these too
        labels.pop("lateral_acceleration", None)
    for panel, name in zip(figure.subplots(1, len(labels), squeeze=False)[0], labels, strict=True):
        values = np.array([[cases.get((a, b), {}).get(name) for a in x] for b in y], float)
        draw_contours(panel, np.array(x), np.array(y), values, name == "delta_rho")
        panel.plot(*zip(*cases, strict=True), ".", color=style.INK, markersize=3, clip_on=False)
        panel.set(title=labels[name], xlabel=key_label(across), ylabel=key_label(up))
    return figure
