"""Maps of the density, and of what follows from it. All show means over about 1 m²."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize

from footbridge.arrays import Floats
from footbridge.assessment import travel
from footbridge.assessment.figures import Assessment
from footbridge.assessment.level_of_service import BAND_LIMITS, BANDS, band_of
from footbridge.report.pictures import style
from footbridge.report.pictures.deck_map import draw_gauges
from footbridge.report.pictures.map_stack import draw_stack, grid_for
from footbridge.report.pictures.style import Picture, house_style, new_figure
from footbridge.report.pictures.view import legible_view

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
    """By field prefix: the total, then each direction of a two-way event."""
    own = {prefix: DIRECTIONS[name] for name, prefix in assessment.directions.items()}
    return {"": "Both directions" if own else "People on the deck", **own}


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
    """One frame, with each direction of a two-way event."""
    frame = assessment.frame_at(time)
    titles = direction_titles(assessment)
    fields = assessment.fields(frame, [f"{prefix}density" for prefix in titles])
    titles[""] += f" at {assessment.times[frame]:.0f} s"
    panels = [
        (t, assessment.patches.mean_density(fields[f"{p}density"])) for p, t in titles.items()
    ]
    figure, maps = density_maps(assessment, panels)
    draw_marks(maps[0], assessment)
    return figure


@house_style()
def regimes(assessment: Assessment) -> Picture:
    """A typical frame of each regime, or the event's densest if it falls in that regime."""
    series, panels = assessment.series, []
    densest = series.densest
    for name, (start, end, *_) in travel.regimes(assessment).iterrows():
        within = (start <= series.times) & (series.times <= end)
        typical = series.on_deck.max() * (1 if name == "full" else 0.5)
        misfit = np.abs(series.on_deck - typical) + np.where(within, 0, 2 * series.on_deck.max())
        row = densest if within[densest] else misfit.argmin()
        if name == "full" or within[row]:
            title = (
                f"{REGIMES[name]}: {series.on_deck[row]:,.0f} people at {series.times[row]:.0f} s"
            )
            panels.append((title + " (densest)" * bool(row == densest), series.density[""][row]))
    if not panels:
        panels.append((f"At {series.times[-1]:.0f} s", series.density[""][-1]))
    return density_maps(assessment, panels)[0]


@house_style()
def level_of_service(assessment: Assessment) -> Picture:
    """Fruin's band at each place: typically while the deck is full, and at its worst."""
    series = assessment.series
    panels = [
        (
            "Mean while the deck is full",
            1.0 * band_of(series.mean(series.density[""], when_full=True)),
        ),
        ("Worst at any time", 1.0 * band_of(series.density[""].max(axis=0))),
    ]
    limits = [*(f"≤ {limit}" for limit in BAND_LIMITS), f"> {BAND_LIMITS[-1]}"]
    ticks = {float(i): f"{band}  {limits[i]}" for i, band in enumerate(BANDS)}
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
    title = f"Time above {above.threshold:g} people/m²"
    scale = Normalize(0, style.round_up(float(above.duration.max())))
    draw_stack(upper, assessment, [(title, above.duration)], "Time (s)", scale, style.DURATION)
    axes = lower.subplots()
    axes.fill_between(assessment.series.times, above.area, color=style.VERMILION, alpha=0.2, lw=0)
    axes.plot(assessment.series.times, above.area, color=style.VERMILION)
    axes.set(title="Area above the threshold", xlabel="Time (s)", ylabel="Area (m²)")
    style.from_zero(axes)
    return figure
