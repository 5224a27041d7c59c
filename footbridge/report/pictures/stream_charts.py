"""Charts by stream and by end, which stay readable with many of them."""

from dataclasses import replace

import numpy as np

from footbridge.assessment import travel
from footbridge.assessment.clock import LAST_PERSON
from footbridge.assessment.figures import Assessment
from footbridge.assessment.gaps import most_in_spells
from footbridge.assessment.streams import end_counts, end_table
from footbridge.report.charts.chart import Axis, Chart, Panel, colour_bar, from_zero, round_up
from footbridge.report.charts.colours import DENSITY, DURATION, ORANGE, WHITE, Scale
from footbridge.report.charts.lettering import short
from footbridge.report.charts.marks import Line, Mark, Raster, series
from footbridge.report.pictures.time_axis import outline, time_axis

MOST_STREAMS, MOST_ENDS = 50, 8  # the busiest, so that a chart fits a printed page
COLUMNS = 300  # of a stream's strip: fewer than it has pixels, or some would be skipped


def stream_label(assessment: Assessment, name: str) -> str:
    """For a legend. Matplotlib's would leave out a label that starts with an underscore."""
    text = name.title() if name in assessment.directions else short(name, 18)
    return " " * text.startswith("_") + text


def streams(assessment: Assessment) -> Chart:
    """A strip for each stream, coloured by its people in the queue and on the deck."""
    history, prefixes = assessment.history, assessment.streams
    busiest = sorted(prefixes, key=lambda name: -history[f"{prefixes[name]}arrived"][-1])
    names = [name for name in prefixes if name in busiest[:MOST_STREAMS]]
    along = time_axis(assessment.clock, most=5)
    up = Axis(len(names) - 0.5, -0.5, ticks={i: short(name) for i, name in enumerate(names)})
    between = [Line([0, along.high], [i - 0.5] * 2, WHITE, width=1.5) for i in range(1, len(names))]
    kinds = {"waiting": ("In the queue", DURATION), "on_deck": ("On the deck", DENSITY)}
    if not _queued(assessment):
        del kinds["waiting"]
    strips: list[Panel] = []
    bars = []
    for column, (title, ramp) in kinds.items():
        counts = np.column_stack([history[prefixes[name] + column] for name in names])
        # Each column shows the most in its time, so that no brief queue drops out.
        most = most_in_spells(history["time"], counts, COLUMNS).T[::-1]
        scale = Scale(ramp, round_up(max(counts.max(), 1)))
        marks: list[Mark] = [Raster(most, scale, (0, along.high, up.low, up.high)), *between]
        title += _of(len(names), len(prefixes), "streams")
        own = replace(up, bare=bool(strips))
        strips.append(Panel(along, own, marks, title, height=40 + 12 * len(names), grid=False))
        bars.append(colour_bar(scale, "People", 0.4 * len(kinds)))
    return Chart([strips, bars])


def ends(assessment: Assessment) -> Chart:
    """A row for each end that people use: its flows in and out, and its queue, on shared scales."""
    time, along = assessment.history["time"], time_axis(assessment.clock, most=5)
    use = {
        row["end"]: sum(row[key] or 0 for key in ("entered", "left", "peak_queue"))
        for row in end_table(assessment)
    }
    used = [name for name in use if use[name] >= LAST_PERSON] or list(use)
    busiest = sorted(used, key=lambda name: -use[name])[:MOST_ENDS]
    names = [name for name in used if name in busiest]
    flows: list[list[Mark]] = []
    queues: list[list[Mark]] = []
    for name in names:
        counts = end_counts(assessment, name)
        rates = (outline(*travel.flow(time, counts[key])) for key in ("entered", "left"))
        flows.append([series(i, *rate, ("In", "Out")[i]) for i, rate in enumerate(rates)])
        queues.append([Line(*outline(time, counts["waiting"]), ORANGE)])
    columns = {"Flow over 10 s (people/s)": flows}
    columns |= {"Queue (people)": queues} if _queued(assessment) else {}
    rows: list[list[Panel]] = [[] for _ in names]
    for title, column in columns.items():
        up = Axis(0, max(0.106, from_zero([line for lines in column for line in lines]).high))
        for row, lines in zip(rows, column, strict=True):
            row.append(Panel(replace(along, bare=row is not rows[-1]), up, lines, height=50))
        rows[0][-1].title = title
    for name, row in zip(names, rows, strict=True):
        row[0].y = replace(row[0].y, label=short(name, 20), named=True)
    rows[0][-1].title += _of(len(names), len(used), "ends")
    rows[0][0].legend = "above"
    return Chart(rows)


def _queued(assessment: Assessment) -> bool:
    return bool(assessment.summary["peak_queue"] >= LAST_PERSON)


def _of(shown: int, count: int, kind: str) -> str:
    return f": {shown} busiest of {count} {kind}" * (shown < count)
