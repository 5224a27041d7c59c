"""Charts of the counts through time."""

import numpy as np
from matplotlib.axes import Axes
from pandas import DataFrame

from footbridge.assessment import travel
from footbridge.assessment.bulk_figures import FULL
from footbridge.assessment.figures import Assessment
from footbridge.assessment.frame_series import evenly
from footbridge.report.pictures import style
from footbridge.report.pictures.maps import DIRECTIONS
from footbridge.report.pictures.style import Picture, house_style, new_figure

MOST_POINTS = 3000
MOST_NAMED = 12  # lines in one legend
PLACES = {
    "waiting": ("Waiting", style.ORANGE, "--"),
    "in_entrance": ("In the entrance", style.PURPLE, ":"),
    "on_deck": ("On deck", style.BLUE, "-"),
    "left": ("Left", style.GREEN, "-."),
}


@house_style()
def history(assessment: Assessment) -> Picture:
    """Where everyone is, with the regimes, and the flow through mid-span."""
    table, two_way = _thinned(assessment.history), bool(assessment.directions)
    rows = [["all", "all"], *([list(assessment.directions)] * two_way), ["flow", "flow"]]
    heights = [2.7, *([1.7] * two_way), 1.4]
    figure = new_figure(sum(heights) + 0.5)
    panels = figure.subplot_mosaic(rows, height_ratios=heights)  # type: ignore[arg-type]
    for name, prefix in {"all": "", **assessment.directions}.items():
        axes = panels[name]
        for column, (label, colour, dashes) in PLACES.items():
            axes.plot(table["time"], table[prefix + column], dashes, color=colour, label=label)
        whole = "Both directions" if two_way else "Where people are"
        axes.set(title=DIRECTIONS.get(name, whole), ylabel="People")
    for i, (label, prefix) in enumerate(_parts(assessment).items()):
        flow = travel.flow(table["time"].to_numpy(), table[f"{prefix}past_midspan"].to_numpy())
        panels["flow"].plot(table["time"], flow, label=label, **style.line_look(i))
    panels["flow"].set(title="Flow through mid-span", xlabel="Time (s)", ylabel="People/s")
    for name, axes in panels.items():
        style.from_zero(axes)
        if name == "all" or (name == "flow" and two_way):
            style.legend_above(axes)
    _mark_regimes(panels["all"], assessment, table)
    return figure


@house_style()
def queue(assessment: Assessment) -> Picture:
    """The queue's length, and each person's waiting and travel time."""
    figure, table = new_figure(2.7), _thinned(assessment.history)
    length, wait, travel = figure.subplots(1, 3)
    for i, (label, prefix) in enumerate(_parts(assessment).items()):
        look = style.line_look(i)
        length.plot(table["time"], table[f"{prefix}waiting"], label=label, **look)
        if prefix or not assessment.directions:
            people = assessment.journeys[
                assessment.journeys["direction"] == (prefix[:-1] or "crowd")
            ]
            wait.plot(people["person"], people["wait"], **look)
            travel.plot(people["person"], people["travel_time"], **look)
    length.set(title="Length of the queue", xlabel="Time (s)", ylabel="People")
    for axes, title in ((wait, "Wait in the queue"), (travel, "Travel time over the deck")):
        axes.set(title=title, xlabel="Order of arrival (people)", ylabel="Time (s)")
    for axes in (length, wait, travel):
        style.from_zero(axes)
    if assessment.journeys["travel_time"].isna().all():
        travel.set(xticks=[], yticks=[])
        travel.text(0.5, 0.5, "Nobody got across", ha="center", color=style.MUTED)
    if assessment.directions:
        figure.legend(loc="outside lower center", ncols=3)
    return figure


@house_style()
def gauges(assessment: Assessment) -> Picture:
    """The counts of the scenario's lines and areas."""
    table = _thinned(assessment.gauges)
    titles = {"line": "People past each line", "area": "People in each area"}
    kinds = [kind for kind in titles if assessment.summary[f"{kind}s"]]
    figure = new_figure(2.4 * len(kinds))
    for axes, kind in zip(figure.subplots(len(kinds), squeeze=False).flat, kinds, strict=True):
        for i, name in enumerate(assessment.summary[f"{kind}s"]):
            label = f"{kind[0].upper()}{i + 1}  {style.short(name)}"
            axes.plot(table["time"], table[f"{kind}:{name}"], label=label, **style.line_look(i))
        axes.set(title=titles[kind], xlabel="Time (s)", ylabel="People")
        axes.margins(x=0)
        axes.legend(handles=axes.lines[:MOST_NAMED], loc="upper left", bbox_to_anchor=(1, 1))
    return figure


def _parts(assessment: Assessment) -> dict[str, str]:
    """Labels and column prefixes."""
    return {"Total": "", **{name.title(): p for name, p in assessment.directions.items()}}


def _thinned(table: DataFrame) -> DataFrame:
    return table.iloc[evenly(len(table), MOST_POINTS)]


def _mark_regimes(axes: Axes, assessment: Assessment, table: DataFrame) -> None:
    """Shade the times when the deck is full, and name each regime that has room."""
    regimes, across = travel.regimes(assessment), axes.get_xaxis_transform()
    if regimes.empty:
        return
    full = np.asarray(table["on_deck"] >= FULL * assessment.summary["peak_on_deck"])
    look = {"transform": across, "color": style.PALE, "linewidth": 0, "zorder": 0}
    axes.fill_between(table["time"], 0, 1, where=full, **look)  # type: ignore[arg-type]
    axes.set_ylim(top=1.08 * axes.get_ylim()[1])
    for name, (start, end, duration, _) in regimes.iterrows():
        if duration > 0.06 * assessment.summary["simulated_time"]:
            middle = (start + end) / 2
            axes.text(middle, 0.97, name, transform=across, ha="center", va="top", c=style.MUTED)
