"""Charts by stream and by end, which stay readable with many of them."""

import numpy as np
from matplotlib.colors import Normalize

from footbridge.assessment import travel
from footbridge.assessment.clock import LAST_PERSON
from footbridge.assessment.figures import Assessment
from footbridge.assessment.streams import end_counts, end_table
from footbridge.report.pictures import style
from footbridge.report.pictures.style import Picture, house_style, new_figure
from footbridge.report.pictures.time_axis import label_times, outline

MOST_STREAMS, MOST_ENDS = 50, 8  # the busiest, so that a chart fits a printed page
COLUMNS = 300  # of a stream's strip: fewer than it has pixels, or some would be skipped


def stream_label(assessment: Assessment, name: str) -> str:
    """For a legend, which would leave out a label that starts with an underscore."""
    text = name.title() if name in assessment.directions else style.short(name, 18)
    return " " * text.startswith("_") + text


@house_style()
def streams(assessment: Assessment) -> Picture:
    """A strip for each stream, coloured by its people in the queue and on the deck."""
    history, prefixes = assessment.history, assessment.streams
    time = history["time"].to_numpy()
    busiest = sorted(prefixes, key=lambda name: -history[f"{prefixes[name]}arrived"].iloc[-1])
    names = [name for name in prefixes if name in busiest[:MOST_STREAMS]]
    figure, end = new_figure(1.5 + 0.17 * len(names)), time[-1] or 1.0
    # Each column shows the most in its time, so that no brief queue drops out.
    firsts = np.searchsorted(time, np.arange(COLUMNS) * end / COLUMNS).clip(max=len(time) - 1)
    panels = {
        "waiting": ("In the queue", style.DURATION),
        "on_deck": ("On the deck", style.DENSITY),
    }
    if not _queued(assessment):
        del panels["waiting"]
    grid = figure.subplots(1, len(panels), sharey=True, squeeze=False)
    for axes, (column, (title, colours)) in zip(grid.flat, panels.items(), strict=True):
        counts = history[[prefixes[name] + column for name in names]].to_numpy()
        image = axes.imshow(
            np.maximum.reduceat(counts, firsts).T,
            cmap=colours,
            norm=Normalize(0, style.round_up(max(counts.max(), 1))),
            extent=(0, end, len(names) - 0.5, -0.5),
            aspect="auto",
            interpolation="nearest",
        )
        axes.hlines(np.arange(1, len(names)) - 0.5, 0, end, color="white", linewidth=1.5)
        axes.set_yticks(range(len(names)), [style.short(name) for name in names])
        axes.set_title(title + _of(len(names), len(prefixes), "streams"))
        axes.grid(False)
        label_times(axes.xaxis, assessment.clock, most=5)
        bar = figure.colorbar(image, cax=axes.inset_axes((1.02, 0, 0.03, 1)), label="People")
        bar.outline.set_visible(False)
    return figure


@house_style()
def ends(assessment: Assessment) -> Picture:
    """A row for each end that people use: its flows in and out, and its queue, on shared scales."""
    table, time = end_table(assessment), assessment.history["time"].to_numpy()
    use = table["entered"] + table["left"] + table["peak_queue"]
    used = use[use >= LAST_PERSON] if use.max() >= LAST_PERSON else use
    names = [name for name in used.index if name in used.nlargest(MOST_ENDS).index]
    figure = new_figure(0.9 + 0.85 * len(names))
    titles = ["Flow over 10 s (people/s)", *["Queue (people)"] * _queued(assessment)]
    titles[-1] += _of(len(names), len(used), "ends")
    grid = figure.subplots(len(names), len(titles), sharex=True, sharey="col", squeeze=False)
    for name, (flows, *queues) in zip(names, grid, strict=True):
        counts = end_counts(assessment, name)
        lines = [
            (flows, travel.flow(time, counts["entered"]), style.line_look(0) | {"label": "In"}),
            (flows, travel.flow(time, counts["left"]), style.line_look(1) | {"label": "Out"}),
            *((queue, counts["waiting"], {"color": style.ORANGE}) for queue in queues),
        ]
        for axes, values, look in lines:
            shown = outline(values)
            axes.plot(time[shown], values[shown], **look)
        flows.set_ylabel(style.short(name, 20), rotation=0, ha="right", va="center", weight="bold")
    for column, title in zip(grid.T, titles, strict=True):
        top = max(0.1, *(axes.dataLim.y1 for axes in column))
        column[0].set(title=title, xlim=(0, time[-1] or 1), ylim=(0, 1.06 * top))
        label_times(column[-1].xaxis, assessment.clock, most=5)
    style.legend_above(grid[0, 0])
    return figure


def _queued(assessment: Assessment) -> bool:
    return bool(assessment.summary["peak_queue"] >= LAST_PERSON)


def _of(shown: int, count: int, kind: str) -> str:
    return f": {shown} busiest of {count} {kind}" * (shown < count)
