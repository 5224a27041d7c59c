"""Charts of the counts through time."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from pandas import DataFrame

from footbridge.arrays import Floats
from footbridge.assessment import travel
from footbridge.assessment.figures import Assessment
from footbridge.report.pictures import style
from footbridge.report.pictures.stream_charts import stream_label
from footbridge.report.pictures.style import Picture, house_style, new_figure
from footbridge.report.pictures.time_axis import duration_unit, label_times, outline
from footbridge.results.stored_ends import has_midspan

MOST_NAMED = 12  # lines in one legend
MOST_LINES = 5  # of streams in one chart; the charts by stream and by end show any number
PROGRESS = {
    "arrived": ("Arrived", style.INK, ":"),
    "left": ("Left the deck", style.GREEN, "-."),
    "waiting": ("Waiting to enter", style.ORANGE, "--"),
}


@house_style()
def history(assessment: Assessment) -> Picture:
    """The people on the deck, the flow, and how far the event has come, each on its own scale."""
    if assessment.summary.get("peak_standing") and not assessment.summary["people"]:
        return _standing(assessment)
    table, figure = assessment.history, new_figure(5.4)
    on_deck, flows, progress = figure.subplots(3, sharex=True, height_ratios=[1.3, 1, 1])
    branched = not has_midspan(assessment.summary) or any(
        f"{prefix}past_midspan" not in table for prefix in assessment.streams.values()
    )
    counted, where = ("left", "off the deck") if branched else ("past_midspan", "through mid-span")
    for i, (label, prefix) in enumerate(_parts(assessment)):
        look = style.line_look(i) | {"label": label}
        _draw(on_deck, table, table[f"{prefix}on_deck"].to_numpy(), **look)
        flow = travel.flow(table["time"].to_numpy(), table[prefix + counted].to_numpy())
        _draw(flows, table, flow, **look)
    if "standing" in table:
        standing = table["standing"].to_numpy()
        _draw(on_deck, table, standing, color=style.MUTED, ls=":", label="Standing")
    for column, (label, colour, dashes) in PROGRESS.items():
        _draw(progress, table, table[column].to_numpy(), ls=dashes, color=colour, label=label)
    on_deck.set(title="On the deck", ylabel="People")
    flows.set(title=f"Flow {where}, over 10 s", ylabel="People/s")
    progress.set(title="The whole crowd", ylabel="People")
    for axes in (on_deck, flows, progress):
        style.from_zero(axes)
    style.legend_above(progress)
    if len(on_deck.lines) > 1:
        style.legend_above(on_deck, 4)
    label_times(progress.xaxis, assessment.clock)
    return figure


def _standing(assessment: Assessment) -> Picture:
    table, figure = assessment.history, new_figure(2.2)
    axes = figure.subplots()
    _draw(axes, table, table["standing"].to_numpy())
    axes.set(title="Standing on the deck", ylabel="People")
    style.from_zero(axes)
    label_times(axes.xaxis, assessment.clock)
    return figure


@house_style()
def queue(assessment: Assessment) -> Picture:
    """The queue's length, and each person's waiting and travel time."""
    figure, table, journeys = new_figure(2.7), assessment.history, assessment.journeys
    length, *timed = figure.subplots(1, 3)
    parts, many = _parts(assessment), len(assessment.streams) > MOST_LINES
    for i, (label, prefix) in enumerate(parts):
        _draw(
            length, table, table[f"{prefix}waiting"].to_numpy(), label=label, **style.line_look(i)
        )
    length.set(title="Length of the queue", ylabel="People")
    titles = {"wait": "Wait in the queue", "travel_time": "Travel time over the deck"}
    for axes, (column, title) in zip(timed, titles.items(), strict=True):
        size, unit = duration_unit(np.nan_to_num(journeys[column].max()))
        for i, name in enumerate(assessment.streams, len(parts) > 1):
            look = {"color": style.BLUE, "linewidth": 0.9} if many else style.line_look(i)
            own = journeys[journeys["direction"] == name]
            for _, people in own.groupby("destination", dropna=False):
                axes.plot(people["arrives" if many else "person"], people[column] / size, **look)
        axes.set(title=title, xlabel="Order of arrival (people)", ylabel=f"Time ({unit})")
        axes.locator_params("x", nbins=4)
    for axes in (length, *timed):
        style.from_zero(axes)
    label_times(length.xaxis, assessment.clock, most=4)
    for axes in timed if many else ():
        label_times(axes.xaxis, assessment.clock, most=4)
        axes.set_xlabel(f"{axes.get_xlabel()} of arrival; a line a trip")
    if journeys["travel_time"].isna().all():
        timed[1].set(xticks=[], yticks=[])
        timed[1].text(0.5, 0.5, "Nobody got across", ha="center", color=style.MUTED)
    if len(parts) > 1:
        figure.legend(loc="outside lower center", ncols=len(parts))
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


def _parts(assessment: Assessment) -> list[tuple[str, str]]:
    """Labels and column prefixes."""
    own = assessment.compared if len(assessment.compared) <= MOST_LINES else {}
    return [("Total", ""), *((stream_label(assessment, name), p) for name, p in own.items())]


def _draw(axes: Axes, table: DataFrame, values: Floats, **look: Any) -> None:
    shown = outline(values)
    axes.plot(table["time"].to_numpy()[shown], values[shown], **look)
