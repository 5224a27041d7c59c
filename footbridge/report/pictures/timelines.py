"""Charts of the counts through time."""

from dataclasses import replace

import numpy as np

from footbridge.assessment import travel
from footbridge.assessment.figures import Assessment
from footbridge.report.charts.chart import Axis, Chart, Panel, from_zero
from footbridge.report.charts.colours import GREEN, INK, MUTED, ORANGE
from footbridge.report.charts.lettering import SIZE, short
from footbridge.report.charts.marks import DASH_DOTTED, DASHED, DOTTED, Line, Mark, Note, series
from footbridge.report.pictures.stream_charts import stream_label
from footbridge.report.pictures.time_axis import duration_unit, outline, time_axis
from footbridge.results.stored_ends import has_midspan

MOST_LINES = 5  # of streams in one chart; the charts by stream and by end show any number
PROGRESS = {
    "arrived": ("Arrived", INK, DOTTED),
    "left": ("Left the deck", GREEN, DASH_DOTTED),
    "waiting": ("Waiting to enter", ORANGE, DASHED),
}
QUEUE_HEIGHT = 140.0  # points


def history(assessment: Assessment) -> Chart:
    """The people on the deck, the flow, and how far the event has come, each on its own scale."""
    table, along = assessment.history, time_axis(assessment.clock)
    time = table["time"]
    if assessment.summary.get("peak_standing") and not assessment.summary["people"]:
        standing: list[Mark] = [Line(*outline(time, table["standing"]))]
        up = from_zero(standing, "People")
        return Chart([[Panel(along, up, standing, "Standing on the deck", height=105)]])
    branched = not has_midspan(assessment.summary) or any(
        f"{prefix}past_midspan" not in table for prefix in assessment.streams.values()
    )
    counted, where = ("left", "off the deck") if branched else ("past_midspan", "through mid-span")
    on_deck: list[Mark] = []
    flows: list[Mark] = []
    for i, (label, prefix) in enumerate(_parts(assessment)):
        on_deck.append(series(i, *outline(time, table[f"{prefix}on_deck"]), label))
        flows.append(series(i, *outline(*travel.flow(time, table[prefix + counted])), label))
    if "standing" in table:
        x, y = outline(time, table["standing"])
        on_deck.append(Line(x, y, MUTED, dashes=DOTTED, label="Standing"))
    progress: list[Mark] = [
        Line(*outline(time, table[column]), colour, dashes=dashes, label=label)
        for column, (label, colour, dashes) in PROGRESS.items()
    ]
    bare = replace(along, bare=True)
    first, second, third = (
        Panel(bare, from_zero(on_deck, "People"), on_deck, "On the deck", height=104),
        Panel(bare, from_zero(flows, "People/s"), flows, f"Flow {where}, over 10 s", height=82),
        Panel(along, from_zero(progress, "People"), progress, "The whole crowd", height=82),
    )
    first.legend, third.legend = "above" if len(on_deck) > 1 else None, "above"
    return Chart([[first], [second], [third]])


def queue(assessment: Assessment) -> Chart:
    """The queue's length, and each person's waiting and travel time."""
    table, parts = assessment.history, _parts(assessment)
    lines: list[Mark] = [
        series(i, *outline(table["time"], table[f"{prefix}waiting"]), label)
        for i, (label, prefix) in enumerate(parts)
    ]
    along, up = time_axis(assessment.clock, most=4), from_zero(lines, "People")
    length = Panel(along, up, lines, "Length of the queue", height=QUEUE_HEIGHT)
    wait = _by_person(assessment, "wait", "Wait in the queue")
    crossing = _by_person(assessment, "travel_time", "Travel time over the deck")
    if np.isnan(assessment.journeys["travel_time"]).all():
        crossing.x, crossing.y = (Axis(0, 1, a.label, ticks={}) for a in (crossing.x, crossing.y))
        crossing.marks = [Note("Nobody got across", (0.5, 0.5), colour=MUTED, size=SIZE)]
    return Chart([[length, wait, crossing]], length.labelled if len(parts) > 1 else [])


def _by_person(assessment: Assessment, column: str, title: str) -> Panel:
    """A line for each trip, against the order of arrival; with many streams, against its time."""
    journeys, many = assessment.journeys, len(assessment.streams) > MOST_LINES
    size, unit = duration_unit(np.nan_to_num(journeys[column]).max(initial=0))
    lines: list[Mark] = []
    for i, name in enumerate(assessment.streams, len(_parts(assessment)) > 1):
        own = np.flatnonzero(journeys["direction"] == name)
        for end in dict.fromkeys(journeys["destination"][own]):
            rows = own[journeys["destination"][own] == end]
            x, y = journeys["arrives" if many else "person"][rows], journeys[column][rows] / size
            lines.append(Line(x, y, width=0.9) if many else series(i, x, y))
    last = journeys["person"][~np.isnan(journeys[column])].max(initial=0)
    along = Axis(0, last or 1, "Order of arrival (people)", most=4)
    if many:
        along = time_axis(assessment.clock, most=4)
        along = replace(along, label=f"{along.label} of arrival; a line a trip")
    return Panel(along, from_zero(lines, f"Time ({unit})"), lines, title, height=QUEUE_HEIGHT)


def gauges(assessment: Assessment) -> Chart:
    """The counts of the scenario's lines and areas."""
    table, along, rows = assessment.gauges, time_axis(assessment.clock, most=8), []
    for kind, title in {"line": "People past each line", "area": "People in each area"}.items():
        counts = {name: table[f"{kind}:{name}"] for name in assessment.summary[f"{kind}s"]}
        if not counts:
            continue
        lines: list[Mark] = [
            series(i, *outline(table["time"], count), f"{kind[0].upper()}{i + 1}  {short(name)}")
            for i, (name, count) in enumerate(counts.items())
        ]
        # A line counts those who cross it backwards as negative.
        low, high = min(0, *map(np.min, counts.values())), max(0, *map(np.max, counts.values()))
        spare = 0.05 * max(high - low, 1)
        up = Axis(low - spare, high + spare, "People")
        rows.append([Panel(along, up, lines, title, height=120, legend="right")])
    return Chart(rows)


def _parts(assessment: Assessment) -> list[tuple[str, str]]:
    """Labels and column prefixes."""
    own = assessment.compared if len(assessment.compared) <= MOST_LINES else {}
    return [("Total", ""), *((stream_label(assessment, name), p) for name, p in own.items())]
