"""Maps of the density, and of what follows from it. All show means over about 1 m²."""

from collections.abc import Sequence

import numpy as np

from footbridge.arrays import Floats
from footbridge.assessment import travel
from footbridge.assessment.bands import BAND_LIMITS, BANDS, STAIR_BAND_LIMITS
from footbridge.assessment.figures import Assessment
from footbridge.assessment.level_of_service import band_of
from footbridge.report.charts.chart import Chart, Panel, from_zero, round_up
from footbridge.report.charts.colours import DENSITY, DURATION, SERVICE, VERMILION, Scale
from footbridge.report.charts.lettering import short
from footbridge.report.charts.marks import Area, Line, Mark, Note, Symbol
from footbridge.report.pictures.deck_panel import gauge_marks
from footbridge.report.pictures.map_stack import map_stack
from footbridge.report.pictures.time_axis import duration_unit, outline, time_axis
from footbridge.report.pictures.view import legible_view
from footbridge.results.stored_ends import has_streams

DIRECTIONS = {"crowd": "Crowd, entrance to exit", "counterflow": "Counterflow, exit to entrance"}
REGIMES = {"filling": "Filling", "full": "Full walkway", "leaving": "Leaving"}


def density_scale(assessment: Assessment) -> Scale:
    """The same for every map of an event."""
    return Scale(DENSITY, round_up(assessment.summary["peak_density"]))


def add_marks(panel: Panel, assessment: Assessment) -> None:
    """The counting lines and areas, and a ring where the density peaks."""
    view, x, y = legible_view(assessment.deck), panel.x, panel.y
    panel.marks += gauge_marks(assessment.deck, view, np.r_[x.low, y.low], np.r_[x.high, y.high])
    if place := assessment.summary["peak_density_place"]:
        panel.marks.append(Symbol(tuple(view.project(np.array([place]))[0]), "ring", VERMILION))


def direction_titles(assessment: Assessment) -> dict[str, str]:
    """By field prefix: the total, then each stream if there are few."""
    if assessment.directions and not has_streams(assessment.summary):
        own = {prefix: DIRECTIONS[name] for name, prefix in assessment.directions.items()}
        return {"": "Both directions", **own}
    titles = {"": "Everyone" if assessment.mapped else "People on the deck"}
    for name, prefix in assessment.mapped.items():
        stream = assessment.summary["streams"][name]
        ends = (" or " if stream["chooses"] else " and ").join(stream["to"])
        titles[prefix] = short(f"{name}: {stream['from']} to {ends}", 70)
    return titles


def density_maps(assessment: Assessment, panels: Sequence[tuple[str, Floats]]) -> Chart:
    """A map for each (title, density by patch)."""
    label = "Density (people/m², mean over 1 m²)"
    return map_stack(assessment, panels, label, density_scale(assessment))


def density(assessment: Assessment, time: float | None = None) -> Chart:
    """One frame, with each stream if there are few."""
    frame = assessment.frame_at(time)
    titles = direction_titles(assessment)
    fields = assessment.fields(frame, [f"{prefix}density" for prefix in titles])
    titles[""] += f" at {assessment.clock.at(assessment.times[frame])}"
    panels = [
        (t, assessment.patches.mean_density(fields[f"{p}density"])) for p, t in titles.items()
    ]
    chart = density_maps(assessment, panels)
    add_marks(chart.panels[0], assessment)
    return chart


def regimes(assessment: Assessment) -> Chart:
    """A typical frame of each regime, or the event's densest if it falls in that regime."""
    if not assessment.frames:
        return worst_moments(assessment)
    series, panels, at = assessment.series, [], assessment.clock.at
    densest = series.densest
    for name, spell in travel.regimes(assessment).items():
        within = (spell["start"] <= series.times) & (series.times <= spell["end"])
        typical = series.on_deck.max() * (1 if name == "full" else 0.5)
        misfit = np.abs(series.on_deck - typical) + np.where(within, 0, 2 * series.on_deck.max())
        row = densest if within[densest] else misfit.argmin()
        if name == "full" or (within[row] and series.on_deck[row] >= 0.5):
            title = f"{REGIMES[name]}: {series.on_deck[row]:,.0f} people at {at(series.times[row])}"
            panels.append((title + " (densest)" * bool(row == densest), series.density[""][row]))
    if not panels:
        panels.append((f"At {at(series.times[-1])}", series.density[""][-1]))
    return density_maps(assessment, panels)


def worst_moments(assessment: Assessment) -> Chart:
    """The deck at its fullest, and each place at its densest. Needs no frames."""
    panels = [_at_fullest(assessment), ("Each place at its densest", assessment.samples.highest)]
    chart = density_maps(assessment, panels)
    add_marks(chart.panels[1], assessment)
    return chart


def level_of_service(assessment: Assessment) -> Chart:
    """Fruin's band at each place: when the deck is at its fullest, and at its worst."""
    stair = assessment.patches.stair
    densities = [_at_fullest(assessment), ("Worst at any time", assessment.samples.highest)]
    panels = [(title, 1.0 * band_of(density, stair)) for title, density in densities]
    limits = [*(f"≤ {limit}" for limit in BAND_LIMITS), f"> {BAND_LIMITS[-1]}"]
    ticks = {float(i): f"{band}  {limits[i]}" for i, band in enumerate(BANDS)}
    if stair.any():
        own = [*(f"≤ {limit}" for limit in STAIR_BAND_LIMITS), f"> {STAIR_BAND_LIMITS[-1]}"]
        ticks = {i: f"{text}\nstairs {own[int(i)]}" for i, text in ticks.items()}
    scale = Scale(SERVICE, len(BANDS) - 0.5, -0.5)
    return map_stack(assessment, panels, "Level of service (people/m²)", scale, ticks)


def threshold(assessment: Assessment) -> Chart:
    """For how long each place is above the threshold, and how much of the deck is at each time."""
    above = assessment.exceedance
    size, unit = duration_unit(float(above.duration.max()))
    field = (f"Time above {above.threshold:g} people/m²", above.duration / size)
    scale = Scale(DURATION, round_up(float(field[1].max())))
    chart = map_stack(assessment, [field], f"Time ({unit})", scale)
    times, area = outline(assessment.samples.times, above.area)
    under = Area(np.r_[times[0], times, times[-1]], np.r_[0, area, 0], VERMILION, opacity=0.2)
    marks: list[Mark] = [under, Line(times, area, VERMILION)]
    along, up = time_axis(assessment.clock), from_zero(marks, "Area (m²)")
    chart.rows.append([Panel(along, up, marks, "Area above the threshold", height=70)])
    return chart


def sections(assessment: Assessment) -> Chart:
    """Where the narrowest sections lie, on each place's greatest density."""
    chart = density_maps(
        assessment,
        [("Narrowest sections, on each place at its densest", assessment.samples.highest)],
    )
    view, marks = legible_view(assessment.deck), chart.panels[0].marks
    for number, section in enumerate(assessment.summary["sections"], 1):
        ends = view.project(np.array(section["line"]))
        marks.append(Line(ends[:, 0], ends[:, 1], VERMILION))
        marks.append(Note(f"S{number}", tuple(ends.mean(axis=0)), edge=VERMILION))
    return chart


def _at_fullest(assessment: Assessment) -> tuple[str, Floats]:
    samples = assessment.samples
    row = samples.fullest
    when = assessment.clock.at(samples.times[row])
    title = f"At its fullest: {samples.on_deck[row]:,.0f} people at {when}"
    return title, np.minimum(assessment.patches.mean_density(samples.heaviest), samples.highest)
