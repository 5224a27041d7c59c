"""Charts across the deck and along its span: the profile and the load."""

from dataclasses import replace

import numpy as np

from footbridge.arrays import Floats
from footbridge.assessment import static_load
from footbridge.assessment.figures import Assessment
from footbridge.assessment.gaps import most_in_spells
from footbridge.report.charts.chart import Axis, Chart, Panel, colour_bar, from_zero, round_up
from footbridge.report.charts.colours import BLUE, INK, LOAD, RULE, Scale
from footbridge.report.charts.marks import DOTTED, Area, Line, Mark, Raster, Symbol, series
from footbridge.report.pictures.map_stack import map_stack
from footbridge.report.pictures.stream_charts import stream_label
from footbridge.report.pictures.time_axis import outline, time_axis

STATION = "Along the span (m)"
DENSITY_LABEL = "Density (people/m²)"
TIME_ROWS = 200  # fewer than the picture has pixels, or some would be skipped


def profile(assessment: Assessment) -> Chart:
    """Density across mid-span, as someone who walks from the entrance sees it."""
    samples, strips = assessment.samples, assessment.samples.strips
    assert strips is not None
    table, half = assessment.profile, strips.chord / 2
    edges = np.linspace(-half, half, len(table["offset"]) + 1)
    marks: list[Mark] = [Area(*_under_steps(edges, table["density"]), BLUE, opacity=0.12)]
    labels = {"": "Total" if assessment.mapped else "Density"}
    labels |= {prefix: stream_label(assessment, name) for name, prefix in assessment.mapped.items()}
    for i, (prefix, label) in enumerate(labels.items()):
        marks.append(series(i, *_steps(edges, table[f"{prefix}density"]), label))
    if width := assessment.effective_width:
        people = samples.mean(samples.across[""], True) * strips.walkable
        middle = np.clip(
            people @ table["offset"] / people.sum(), width / 2 - half, half - width / 2
        )
        level = people.sum() * strips.width / width
        label = f"Effective width, {width:.1f} m"
        x, y = middle + np.array([-1, -1, 1, 1]) * width / 2, [0, level, level, 0]
        marks.append(Line(x, y, INK, width=1.1, dashes=DOTTED, label=label))
    top = 1.09 * from_zero(marks).high
    if strips.blocked.any():
        marks.insert(1, Area(*_under_steps(edges, top * strips.blocked), RULE, label="Obstacle"))
    marks += [Line([wall, wall], [0, top], INK, width=2.5) for wall in (-half, half)]
    along = Axis(1.03 * half, -1.03 * half, "Left of the mid-line (m), looking from the entrance")
    up = Axis(0, top, DENSITY_LABEL)
    return Chart([[Panel(along, up, marks, "Across mid-span", height=140, legend="above")]])


def load_map(assessment: Assessment) -> Chart:
    """The most that each square metre ever carries."""
    load = assessment.weight * assessment.samples.highest
    fields, scale = [("Largest load at any time", load)], Scale(LOAD, round_up(float(load.max())))
    return map_stack(assessment, fields, "Load (kN/m², mean over 1 m²)", scale)


def span_load(assessment: Assessment) -> Chart:
    """The line load: its envelope, its course through time, and its total."""
    samples, length, clock = assessment.samples, assessment.deck.length, assessment.clock
    table = static_load.load_envelope(samples, assessment.weight)
    edges, top = np.linspace(0, length, len(table["station"]) + 1), table["envelope_kN_per_m"].max()
    heaviest = f"At the largest total, {clock.at(samples.times[samples.fullest])}"
    marks: list[Mark] = [
        Area(*_under_steps(edges, table["heaviest_kN_per_m"]), "#bcd9ea", label=heaviest),
        Line(*_steps(edges, table["envelope_kN_per_m"]), INK, width=1.3, label="Envelope"),
        *(Symbol((s, 0), "triangle", INK) for s in assessment.supports if 0 <= s <= length + 0.5),
    ]
    along, up = Axis(0, length), Axis(0, round_up(1.05 * top), "Load (kN/m)")
    envelope = Panel(along, up, marks, "Load along the span", height=105, weight=4, legend="above")

    # Each row of the picture shows the most in its time, so that no brief load drops out.
    most = most_in_spells(samples.times, samples.along, TIME_ROWS)
    scale, when = Scale(LOAD, round_up(top)), time_axis(clock, most=6)
    extent = (0, length, 0, samples.times[-1] or when.high)
    image = Raster(most * (assessment.weight / samples.segments.length), scale, extent)
    along = replace(along, label=STATION)
    course = Panel(along, when, [image], "Load through time", height=160, weight=4, grid=False)

    times, load = outline(samples.times, assessment.weight * samples.on_deck)
    along = Axis(0, 1.05 * float(load.max()) if load.max() > 1e-3 else 1, "Load (kN)")
    total = Panel(along, replace(when, bare=True), [Line(load, times)], "Total", height=160)
    return Chart([[envelope, colour_bar(scale, "Load (kN/m)", 1)], [course, total]])


def _steps(edges: Floats, values: Floats) -> tuple[Floats, Floats]:
    """The corners of a line that holds each value between two edges."""
    return np.repeat(edges, 2)[1:-1], np.repeat(values, 2)


def _under_steps(edges: Floats, values: Floats) -> tuple[Floats, Floats]:
    return np.repeat(edges, 2), np.r_[0, np.repeat(np.nan_to_num(values), 2), 0]
