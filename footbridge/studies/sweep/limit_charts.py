"""The engineering figures of each option, against the criteria's limits."""

from collections.abc import Callable, Mapping, Sequence
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from footbridge.assessment.bands import band_limit, has_stairs
from footbridge.report.pictures import style
from footbridge.report.pictures.time_axis import duration_unit
from footbridge.scenario.assessment_keys import CriteriaKeys
from footbridge.studies.labels import heading, shown
from footbridge.studies.sweep.answer import MOST_FAMILIES, families, is_numeric, main_key
from footbridge.studies.sweep.option import MOTION, Option, motion_labels, same_crowd, sways

MARKS: dict[str, dict[str, Any]] = {
    "pass": {"label": "Passes", "marker": "o", "color": style.GREEN},
    "fail": {"label": "Fails", "marker": "v", "color": style.VERMILION},
    "unsure": {"label": "Unsure", "marker": "D", "color": style.ORANGE},
    "": {"label": "No verdict", "marker": "o", "color": style.BLUE},
}
LIMIT: dict[str, Any] = {"color": style.VERMILION, "linestyle": "--", "linewidth": 1.1}
RING: dict[str, Any] = {
    "marker": "o",
    "markersize": 11,
    "mfc": "none",
    "mec": style.INK,
    "mew": 0.6,
}
SWAYS: dict[str, Any] = {"label": "Sways", "marker": "x", "color": style.INK, "linestyle": ""}
LINE_COLOURS = (style.MUTED, style.BLUE, style.PURPLE)


class Panel(NamedTuple):
    """One figure of the options."""

    title: str
    unit: str
    value: Callable[[Option], float | None]
    limit: Callable[[CriteriaKeys], float | None] = lambda _: None


def _density_limit(criteria: CriteriaKeys) -> float | None:
    """A level of service limits the peak only if no time is allowed beyond it."""
    level = None if criteria.worse_for else criteria.level_of_service
    limits = (criteria.density, band_limit(level) if level else None)
    return min((limit for limit in limits if limit is not None), default=None)


def _charted(option: Option, criteria: CriteriaKeys) -> CriteriaKeys:
    """Stairs have levels of their own, so with them a level is no one limit on the peak density."""
    by_peak = criteria.worse_for or not has_stairs(option.summary)
    return criteria if by_peak else criteria.model_copy(update={"level_of_service": None})


def _time_worse(option: Option) -> float | None:
    checks = option.verdict.checks if option.verdict else []
    return next((check.value for check in checks if check.key == "level_of_service"), None)


def _column(name: str) -> Callable[[Option], float | None]:
    return lambda option: option.row.get(name)


WORSE = Panel("Worse than the level for", "s", _time_worse, lambda c: c.worse_for)
PANELS = (
    Panel("Peak density", "people/m²", _column("peak_density"), _density_limit),
    Panel("Wait off the deck", "s", _column("longest_wait"), lambda c: c.wait),
    Panel("Time to clear", "s", _column("event_time"), lambda c: c.clearance_time),
    Panel("Longest queue", "people", _column("peak_queue")),
    Panel("Peak load", "kN", _column("peak_load")),
)


@style.house_style()
def limit_charts(axes: Mapping[str, list[Any]], options: Sequence[Option]) -> Figure:
    """A panel for each figure, along the main key. Only events that cleared are drawn."""
    key, groups = main_key(axes), families(axes, options)
    numeric, names = is_numeric(axes[key]), [shown(value) for value in axes[key]]
    cleared = [option for option in options if option.status == "completed"]
    timed = any(o.case.scenario and o.case.scenario.criteria.worse_for for o in cleared)
    panels = [PANELS[0], *[WORSE] * timed, *PANELS[1:]]
    if motion := motion_labels(option.row for option in cleared):
        panels *= not same_crowd(axes)
        panels += [Panel(*MOTION[name], _column(name), attrgetter(name)) for name in motion]
    rows = -(-len(panels) // 3)

    def across(option: Option) -> float:
        value = option.case.values[key]
        return value if numeric else names.index(shown(value))

    figure = style.new_figure(rows * (2.5 if numeric else 2.9) + 0.6 * (rows == 1))
    grid, limited = list(figure.subplots(rows, 3, sharex=True).flat), False
    for chart, panel in zip(grid, panels, strict=False):
        limited |= _draw(chart, panel, list(groups.values()), across)
        chart.tick_params(labelbottom=True)
        if numeric:
            chart.set_xlabel(heading(key))
            chart.locator_params("x", nbins=5)
        else:
            texts = [style.short(name.rpartition("/")[2], 18) for name in names]
            chart.set_xticks(range(len(names)), texts, rotation=30, ha="right")
            chart.set_xlim(-0.5, len(names) - 0.5)
    outcomes = {option.outcome for option in cleared}
    keys = [Line2D([], [], linestyle="", **MARKS[name]) for name in MARKS if name in outcomes]
    keys += [Line2D([], [], label="Limit", **LIMIT)] * limited
    keys += [Line2D([], [], **SWAYS)] * any(sways(option.row) for option in cleared)
    if any(option.overload for option in cleared):
        keys.append(Line2D([], [], linestyle="", label="Demand exceeds what gets through", **RING))
    if 1 < len(groups) <= MOST_FAMILIES:
        keys += [Line2D([], [], label=style.short(n, 44), **_look(i)) for i, n in enumerate(groups)]
    for unused in grid[len(panels) :]:
        unused.axis("off")
    if len(panels) == len(grid):
        figure.legend(handles=keys, loc="outside lower center", ncols=5 if len(keys) < 6 else 3)
    else:
        grid[-1].legend(handles=keys, loc="center").set_in_layout(False)
    return figure


def _draw(
    chart: Axes, panel: Panel, groups: list[list[Option]], across: Callable[[Option], float]
) -> bool:
    """Returns whether a limit was drawn."""
    options = [option for group in groups for option in group]
    values = {o.case.number: panel.value(o) for o in options if o.status == "completed"}
    limits = [
        (across(o), panel.limit(_charted(o, o.case.scenario.criteria)))
        for o in options
        if o.case.scenario
    ]
    top = max((v for v in (*values.values(), *(y for _, y in limits)) if v is not None), default=0)
    size, unit = duration_unit(top) if panel.unit == "s" else (1, panel.unit)
    for index, group in enumerate(groups):
        group = sorted(group, key=across)
        x = np.array([across(option) for option in group])
        y = np.array([values.get(option.case.number) for option in group], float) / size
        chart.plot(x, y, **_look(index))
        for outcome, mark in MARKS.items():
            own = [option.outcome == outcome for option in group]
            chart.plot(x[own], y[own], linestyle="", markersize=5.5, clip_on=False, **mark)
        over = [bool(option.overload) for option in group]
        chart.plot(x[over], y[over], linestyle="", clip_on=False, **RING)
    given = [(x, limit / size) for x, limit in limits if limit is not None]
    if len(given) == len(limits) and len({limit for _, limit in given}) == 1:
        chart.axhline(given[0][1], **LIMIT)
    elif given:
        chart.plot(*zip(*given, strict=True), "_", color=LIMIT["color"], markersize=16)
    if (panel.title, panel.unit) == MOTION["lateral_acceleration"]:
        # These have no peak, and a gap would look harmless, so they stand on the top edge.
        swaying = [across(o) for o in options if o.case.number in values and sways(o.row)]
        edge = chart.get_xaxis_transform()
        chart.plot(swaying, [0.98] * len(swaying), transform=edge, clip_on=False, **SWAYS)
    for line in chart.lines:
        line.set_in_layout(False)
    chart.set_title(f"{panel.title} ({unit})")
    chart.set_ylim(0, max(1.12 * top / size, 0.1 if unit == "m/s²" else 1))
    return bool(given)


def _look(index: int) -> dict[str, Any]:
    """Of a line through options; green and red are kept for the verdicts."""
    colour = LINE_COLOURS[index % len(LINE_COLOURS)]
    return style.line_look(index) | {"color": colour, "linewidth": 1.0}
