"""Maps of the density, and of what follows from it. All show means over about 1 m²."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize

from footbridge.arrays import Floats
from footbridge.pictures import style
from footbridge.pictures.deck_map import draw_gauges
from footbridge.pictures.stack import draw_stack, grid_for
from footbridge.pictures.style import Picture, house_style, new_figure
from footbridge.pictures.view import legible_view
from footbridge.results import passage
from footbridge.results.analysis import Analysis
from footbridge.results.crowding import BAND_LIMITS, BANDS, band_of

DIRECTIONS = {"crowd": "Crowd, entrance to exit", "counterflow": "Counterflow, exit to entrance"}
REGIMES = {"filling": "Filling", "full": "Full walkway", "leaving": "Leaving"}


def density_scale(analysis: Analysis) -> Normalize:
    """The same for every map of an event."""
    return Normalize(0, style.round_up(analysis.summary["peak_density"]))


def draw_marks(axes: Axes, analysis: Analysis) -> None:
    """The counting lines and areas, and a ring where the density peaks."""
    view = legible_view(analysis.deck)
    draw_gauges(axes, analysis.deck, view)
    if place := analysis.summary["peak_density_place"]:
        for colour, width in (("white", 2.6), (style.VERMILION, 1.3)):
            axes.plot(
                *view.project(np.array([place])).T, "o", color=colour, ms=9, mfc="none", mew=width
            )


def direction_titles(analysis: Analysis) -> dict[str, str]:
    """By field prefix: the total, then each direction of a two-way event."""
    own = {prefix: DIRECTIONS[name] for name, prefix in analysis.directions.items()}
    return {"": "Both directions" if own else "People on the deck", **own}


@house_style()
def density_maps(
    analysis: Analysis, panels: Sequence[tuple[str, Floats]]
) -> tuple[Picture, list[Axes]]:
    """A figure of (title, density by patch) pairs, and its maps."""
    figure = new_figure(grid_for(analysis.deck, len(panels))[2])
    label = "Density (people/m², mean over 1 m²)"
    return figure, draw_stack(figure, analysis, panels, label, density_scale(analysis))


@house_style()
def density(analysis: Analysis, time: float | None = None) -> Picture:
    """One frame, with each direction of a two-way event."""
    frame = analysis.frame_at(time)
    titles = direction_titles(analysis)
    fields = analysis.fields(frame, [f"{prefix}density" for prefix in titles])
    titles[""] += f" at {analysis.times[frame]:.0f} s"
    panels = [(t, analysis.patches.mean_density(fields[f"{p}density"])) for p, t in titles.items()]
    figure, maps = density_maps(analysis, panels)
    draw_marks(maps[0], analysis)
    return figure


@house_style()
def regimes(analysis: Analysis) -> Picture:
    """A typical frame of each regime, or the event's densest if it falls in that regime."""
    film, panels = analysis.film, []
    densest = film.densest
    for name, (start, end, *_) in passage.regimes(analysis).iterrows():
        within = (start <= film.times) & (film.times <= end)
        typical = film.on_deck.max() * (1 if name == "full" else 0.5)
        misfit = np.abs(film.on_deck - typical) + np.where(within, 0, 2 * film.on_deck.max())
        row = densest if within[densest] else misfit.argmin()
        if name == "full" or within[row]:
            title = f"{REGIMES[name]}: {film.on_deck[row]:,.0f} people at {film.times[row]:.0f} s"
            panels.append((title + " (densest)" * bool(row == densest), film.density[""][row]))
    if not panels:
        panels.append((f"At {film.times[-1]:.0f} s", film.density[""][-1]))
    return density_maps(analysis, panels)[0]


@house_style()
def level_of_service(analysis: Analysis) -> Picture:
    """Fruin's band at each place: typically while the deck is full, and at its worst."""
    film = analysis.film
    panels = [
        ("Mean while the deck is full", 1.0 * band_of(film.mean(film.density[""], when_full=True))),
        ("Worst at any time", 1.0 * band_of(film.density[""].max(axis=0))),
    ]
    limits = [*(f"≤ {limit}" for limit in BAND_LIMITS), f"> {BAND_LIMITS[-1]}"]
    ticks = {float(i): f"{band}  {limits[i]}" for i, band in enumerate(BANDS)}
    figure = new_figure(grid_for(analysis.deck, len(panels))[2])
    label, scale = "Level of service (people/m²)", Normalize(-0.5, len(BANDS) - 0.5)
    draw_stack(figure, analysis, panels, label, scale, style.SERVICE, ticks)
    return figure


@house_style()
def threshold(analysis: Analysis) -> Picture:
    """For how long each place is above the threshold, and how much of the deck is at each time."""
    above, height = analysis.exceedance, grid_for(analysis.deck, 1)[2]
    figure = new_figure(height + 1.7)
    upper, lower = style.bands(figure, [height, 1.7])
    title = f"Time above {above.threshold:g} people/m²"
    scale = Normalize(0, style.round_up(float(above.duration.max())))
    draw_stack(upper, analysis, [(title, above.duration)], "Time (s)", scale, style.DURATION)
    axes = lower.subplots()
    axes.fill_between(analysis.film.times, above.area, color=style.VERMILION, alpha=0.2, lw=0)
    axes.plot(analysis.film.times, above.area, color=style.VERMILION)
    axes.set(title="Area above the threshold", xlabel="Time (s)", ylabel="Area (m²)")
    style.from_zero(axes)
    return figure
