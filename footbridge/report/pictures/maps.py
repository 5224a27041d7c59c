"""Maps of the density, and of what follows from it. All show means over about 1 m²."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize

from footbridge.arrays import Floats
from footbridge.assessment import travel
from footbridge.assessment.bands import BAND_LIMITS, BANDS, STAIR_BAND_LIMITS
from footbridge.assessment.figures import Assessment
from footbridge.assessment.level_of_service import band_of
from footbridge.report.pictures import style
from footbridge.report.pictures.deck_map import draw_gauges
from footbridge.report.pictures.map_stack import draw_stack, grid_for
from footbridge.report.pictures.style import Picture, house_style, new_figure
from footbridge.report.pictures.time_axis import duration_unit, label_times, outline
from footbridge.report.pictures.view import legible_view
from footbridge.results.stored_ends import has_streams

DIRECTIONS = {"crowd": "Crowd, entrance to exit", "counterflow": "Counterflow, exit to entrance"}
REGIMES = {"filling": "Filling", "full": "Full walkway", "leaving": "Leaving"}


def density_scale(assessment: Assessment) -> Normalize:
    """The same for every map of an event."""
    return Normalize(0, style.round_up(assessment.summary["peak_density"]))


def draw_marks(axes: Axes, assessment: Assessment) -> None:
    """The counting lines and areas, and a ring where the density peaks."""
    view = legible_view(assessment.deck)
    draw_gauges(axes, assessment.deck, view)
    if place := assessment.summary["peak_density_place"]:
        for colour, width in (("white", 2.6), (style.VERMILION, 1.3)):
            axes.plot(
                *view.project(np.array([place])).T, "o", color=colour, ms=9, mfc="none", mew=width
            )


def direction_titles(assessment: Assessment) -> dict[str, str]:
    """By field prefix: the total, then each stream if there are few."""
    if assessment.directions and not has_streams(assessment.summary):
        own = {prefix: DIRECTIONS[name] for name, prefix in assessment.directions.items()}
        return {"": "Both directions", **own}
    titles = {"": "Everyone" if assessment.mapped else "People on the deck"}
    for name, prefix in assessment.mapped.items():
        stream = assessment.summary["streams"][name]
        ends = (" or " if stream["chooses"] else " and ").join(stream["to"])
        titles[prefix] = style.short(f"{name}: {stream['from']} to {ends}", 70)
    return titles


@house_style()
def density_maps(
    assessment: Assessment, panels: Sequence[tuple[str, Floats]]
) -> tuple[Picture, list[Axes]]:
    """A figure of (title, density by patch) pairs, and its maps."""
    figure = new_figure(grid_for(assessment.deck, len(panels))[2])
    label = "Density (people/m², mean over 1 m²)"
    return figure, draw_stack(figure, assessment, panels, label, density_scale(assessment))


@house_style()
def density(assessment: Assessment, time: float | None = None) -> Picture:
    """One frame, with each stream if there are few."""
    frame = assessment.frame_at(time)
    titles = direction_titles(assessment)
    fields = assessment.fields(frame, [f"{prefix}density" for prefix in titles])
    titles[""] += f" at {assessment.clock.at(assessment.times[frame])}"
    panels = [
        (t, assessment.patches.mean_density(fields[f"{p}density"])) for p, t in titles.items()
    ]
    figure, maps = density_maps(assessment, panels)
    draw_marks(maps[0], assessment)
    return figure


@house_style()
def regimes(assessment: Assessment) -> Picture:
    """A typical frame of each regime, or the event's densest if it falls in that regime."""
    if not assessment.frames:
        return worst_moments(assessment)
    series, panels, at = assessment.series, [], assessment.clock.at
    densest = series.densest
    for name, (start, end, *_) in travel.regimes(assessment).iterrows():
        within = (start <= series.times) & (series.times <= end)
        typical = series.on_deck.max() * (1 if name == "full" else 0.5)
        misfit = np.abs(series.on_deck - typical) + np.where(within, 0, 2 * series.on_deck.max())
        row = densest if within[densest] else misfit.argmin()
        if name == "full" or (within[row] and series.on_deck[row] >= 0.5):
            title = f"{REGIMES[name]}: {series.on_deck[row]:,.0f} people at {at(series.times[row])}"
            panels.append((title + " (densest)" * bool(row == densest), series.density[""][row]))
    if not panels:
        panels.append((f"At {at(series.times[-1])}", series.density[""][-1]))
    return density_maps(assessment, panels)[0]


@house_style()
def worst_moments(assessment: Assessment) -> Picture:
    """The deck at its fullest, and each place at its densest. Needs no frames."""
    panels = [_at_fullest(assessment), ("Each place at its densest", assessment.samples.highest)]
    figure, maps = density_maps(assessment, panels)
    draw_marks(maps[1], assessment)
    return figure


@house_style()
def level_of_service(assessment: Assessment) -> Picture:
    """Fruin's band at each place: when the deck is at its fullest, and at its worst."""
    stair = assessment.patches.stair
    densities = [_at_fullest(assessment), ("Worst at any time", assessment.samples.highest)]
    panels = [(title, 1.0 * band_of(density, stair)) for title, density in densities]
    limits = [*(f"≤ {limit}" for limit in BAND_LIMITS), f"> {BAND_LIMITS[-1]}"]
    ticks = {float(i): f"{band}  {limits[i]}" for i, band in enumerate(BANDS)}
    if stair.any():
        own = [*(f"≤ {limit}" for limit in STAIR_BAND_LIMITS), f"> {STAIR_BAND_LIMITS[-1]}"]
        ticks = {i: f"{text}\nstairs {own[int(i)]}" for i, text in ticks.items()}
    figure = new_figure(grid_for(assessment.deck, len(panels))[2])
    label, scale = "Level of service (people/m²)", Normalize(-0.5, len(BANDS) - 0.5)
    draw_stack(figure, assessment, panels, label, scale, style.SERVICE, ticks)
    return figure


@house_style()
def threshold(assessment: Assessment) -> Picture:
    """For how long each place is above the threshold, and how much of the deck is at each time."""
    above, height = assessment.exceedance, grid_for(assessment.deck, 1)[2]
    figure = new_figure(height + 1.7)
    upper, lower = style.bands(figure, [height, 1.7])
    size, unit = duration_unit(float(above.duration.max()))
    panel = (f"Time above {above.threshold:g} people/m²", above.duration / size)
    scale = Normalize(0, style.round_up(float(panel[1].max())))
    draw_stack(upper, assessment, [panel], f"Time ({unit})", scale, style.DURATION)
    axes, shown = lower.subplots(), outline(above.area)
    times, area = assessment.samples.times[shown], above.area[shown]
    axes.fill_between(times, area, color=style.VERMILION, alpha=0.2, lw=0)
    axes.plot(times, area, color=style.VERMILION)
    axes.set(title="Area above the threshold", ylabel="Area (m²)")
    style.from_zero(axes)
    label_times(axes.xaxis, assessment.clock)
    return figure


@house_style()
def sections(assessment: Assessment) -> Picture:
    """Where the narrowest sections lie, on each place's greatest density."""
    figure, [axes] = density_maps(
        assessment,
        [("Narrowest sections, on each place at its densest", assessment.samples.highest)],
    )
    view = legible_view(assessment.deck)
    for number, section in enumerate(assessment.summary["sections"], 1):
        ends = view.project(np.array(section["line"]))
        axes.plot(*ends.T, color=style.VERMILION, linewidth=1.6)
        tag = {"boxstyle": "round,pad=0.15", "fc": "white", "ec": style.VERMILION, "lw": 0.8}
        x, y = ends.mean(axis=0)
        axes.text(x, y, f"S{number}", ha="center", va="center", size=7.5, bbox=tag)
    return figure


def _at_fullest(assessment: Assessment) -> tuple[str, Floats]:
    samples = assessment.samples
    row = samples.fullest
    when = assessment.clock.at(samples.times[row])
    title = f"At its fullest: {samples.on_deck[row]:,.0f} people at {when}"
    return title, np.minimum(assessment.patches.mean_density(samples.heaviest), samples.highest)
