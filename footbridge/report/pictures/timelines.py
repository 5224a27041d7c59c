"""Charts of the counts through time."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from pandas import DataFrame

from footbridge.arrays import Floats
from footbridge.assessment import travel
from footbridge.assessment.figures import Assessment
from footbridge.report.pictures import style
from footbridge.report.pictures.style import Picture, house_style, new_figure
from footbridge.report.pictures.time_axis import duration_unit, label_times, outline

MOST_NAMED = 12  # lines in one legend
PROGRESS = {
    "arrived": ("Arrived", style.INK, ":"),
    "left": ("Left the deck", style.GREEN, "-."),
    "waiting": ("Waiting to enter", style.ORANGE, "--"),
}


@house_style()
def history(assessment: Assessment) -> Picture:
    """The people on the deck, the flow, and how far the event has come, each on its own scale."""
    table, figure = assessment.history, new_figure(5.4)
    on_deck, flows, progress = figure.subplots(3, sharex=True, height_ratios=[1.3, 1, 1])
    branched = assessment.summary["deck"].get("branched")
    counted, where = ("left", "off the deck") if branched else ("past_midspan", "through mid-span")
    for i, (label, prefix) in enumerate(_parts(assessment).items()):
        look = style.line_look(i) | {"label": label}
        _draw(on_deck, table, table[f"{prefix}on_deck"].to_numpy(), **look)
        flow = travel.flow(table["time"].to_numpy(), table[prefix + counted].to_numpy())
        _draw(flows, table, flow, **look)
    for column, (label, colour, dashes) in PROGRESS.items():
        _draw(progress, table, table[column].to_numpy(), ls=dashes, color=colour, label=label)
    on_deck.set(title="On the deck", ylabel="People")
    flows.set(title=f"Flow {where}, over 10 s", ylabel="People/s")
    progress.set(title="The whole crowd", ylabel="People")
    for axes in (on_deck, flows, progress):
        style.from_zero(axes)
    style.legend_above(progress)
    if assessment.directions:
        style.legend_above(on_deck)
    label_times(progress.xaxis, assessment.clock)
    return figure


@house_style()
def queue(assessment: Assessment) -> Picture:
    """The queue's length, and each person's waiting and travel time."""
    figure, table, journeys = new_figure(2.7), assessment.history, assessment.journeys
    length, *timed = figure.subplots(1, 3)
    for i, (label, prefix) in enumerate(_parts(assessment).items()):
        _draw(
            length, table, table[f"{prefix}waiting"].to_numpy(), label=label, **style.line_look(i)
        )
    length.set(title="Length of the queue", ylabel="People")
    titles = {"wait": "Wait in the queue", "travel_time": "Travel time over the deck"}
    for axes, (column, title) in zip(timed, titles.items(), strict=True):
        size, unit = duration_unit(np.nan_to_num(journeys[column].max()))
        for i, name in enumerate(assessment.directions or ["crowd"], bool(assessment.directions)):
            people = journeys[journeys["direction"] == name]
            axes.plot(people["person"], people[column] / size, **style.line_look(i))
        axes.set(title=title, xlabel="Order of arrival (people)", ylabel=f"Time ({unit})")
        axes.locator_params("x", nbins=4)
    for axes in (length, *timed):
        style.from_zero(axes)
    label_times(length.xaxis, assessment.clock, most=4)
    if journeys["travel_time"].isna().all():
        timed[1].set(xticks=[], yticks=[])
        timed[1].text(0.5, 0.5, "Nobody got across", ha="center", color=style.MUTED)
    if assessment.directions:
        figure.legend(loc="outside lower center", ncols=min(len(assessment.directions) + 1, 5))
    return figure


@house_style()
def gauges(assessment: Assessment) -> Picture:
    """The counts of the scenario's lines and areas."""
    table = assessment.gauges
    titles = {"line": "People past each line", "area": "People in each area"}
    kinds = [kind for kind in titles if assessment.summary[f"{kind}s"]]
    figure = new_figure(2.4 * len(kinds))
    for axes, kind in zip(figure.subplots(len(kinds), squeeze=False).flat, kinds, strict=True):
        for i, name in enumerate(assessment.summary[f"{kind}s"]):
            label = f"{kind[0].upper()}{i + 1}  {style.short(name)}"
            _draw(
                axes, table, table[f"{kind}:{name}"].to_numpy(), label=label, **style.line_look(i)
            )
        axes.set(title=titles[kind], ylabel="People")
        axes.margins(x=0)
        label_times(axes.xaxis, assessment.clock, most=8)
        axes.legend(handles=axes.lines[:MOST_NAMED], loc="upper left", bbox_to_anchor=(1, 1))
    return figure


def _parts(assessment: Assessment) -> dict[str, str]:
    """Labels and column prefixes."""
    return {"Total": "", **{name.title(): p for name, p in assessment.directions.items()}}


def _draw(axes: Axes, table: DataFrame, values: Floats, **look: Any) -> None:
    shown = outline(values)
    axes.plot(table["time"].to_numpy()[shown], values[shown], **look)
