"""Charts across the deck and along its span: the profile and the load."""

import numpy as np
from matplotlib.colors import Normalize
from matplotlib.patches import StepPatch

from footbridge.assessment import static_load
from footbridge.assessment.figures import Assessment
from footbridge.report.pictures import style
from footbridge.report.pictures.map_stack import draw_stack, grid_for
from footbridge.report.pictures.style import Picture, house_style, new_figure

STATION = "Along the span from the entrance (m)"
TIME_ROWS = 400


@house_style()
def profile(assessment: Assessment) -> Picture:
    """Density across mid-span, as someone who walks from the entrance sees it."""
    assert assessment.strips is not None
    table, half = assessment.profile, assessment.strips.chord / 2
    figure = new_figure(2.7)
    axes = figure.subplots()
    edges = np.linspace(-half, half, len(table) + 1)
    axes.stairs(table["density"], edges, fill=True, color=style.BLUE, alpha=0.12)
    for i, (name, prefix) in enumerate({"total": "", **assessment.directions}.items()):
        label = name.title() if assessment.directions else "Density"
        look = {"baseline": None, "linewidth": 1.6, "label": label, **style.line_look(i)}
        axes.stairs(table[f"{prefix}density"], edges, **look)
    if width := assessment.effective_width:
        people = (
            assessment.series.mean(assessment.series.across[""], True) * assessment.strips.walkable
        )
        middle = np.clip(
            people @ table["offset"] / people.sum(), width / 2 - half, half - width / 2
        )
        level = people.sum() * assessment.strips.width / width
        label = f"Effective width, {width:.1f} m"
        x, y = middle + np.array([-1, -1, 1, 1]) * width / 2, [0, level, level, 0]
        axes.plot(x, y, ":", color=style.INK, linewidth=1.1, label=label)
    if assessment.strips.blocked.any():
        across = axes.get_xaxis_transform()
        pillars = np.where(assessment.strips.blocked, 1.0, np.nan)
        axes.add_artist(
            StepPatch(pillars, edges, fc=style.RULE, lw=0, transform=across, label="Obstacle")
        )
    for wall in (-half, half):
        axes.axvline(wall, color=style.INK, linewidth=2.5)
    axes.set(title="Across mid-span", ylabel=style.DENSITY_LABEL)
    axes.set_xlabel("Left of the mid-line (m), looking from the entrance")
    axes.set(xlim=(1.03 * half, -1.03 * half), ylim=(0, 1.1 * axes.get_ylim()[1]))
    style.legend_above(axes)
    return figure


@house_style()
def load_map(assessment: Assessment) -> Picture:
    """The most that each square metre ever carries."""
    load = assessment.weight * assessment.series.density[""].max(axis=0)
    figure = new_figure(grid_for(assessment.deck, 1)[2])
    panels = [("Largest load at any time", load)]
    scale = Normalize(0, style.round_up(float(load.max())))
    draw_stack(figure, assessment, panels, "Load (kN/m², mean over 1 m²)", scale, style.LOAD)
    return figure


@house_style()
def span_load(assessment: Assessment) -> Picture:
    """The line load: its envelope, its course through time, and its total."""
    series, length = assessment.series, assessment.deck.length
    table, load = (
        static_load.load_envelope(series, assessment.weight),
        static_load.span_load(series, assessment.weight),
    )
    figure = new_figure(5.0)
    panels = figure.subplot_mosaic(
        [["envelope", "key"], ["course", "total"]], width_ratios=[4, 1], height_ratios=[2, 3]
    )
    edges, top = np.linspace(0, length, len(table) + 1), table["envelope_kN_per_m"].max()
    heaviest = f"At the largest total, {series.times[series.on_deck.argmax()]:.0f} s"
    axes = panels["envelope"]
    axes.stairs(table["heaviest_kN_per_m"], edges, fill=True, color="#bcd9ea", label=heaviest)
    envelope = table["envelope_kN_per_m"]
    axes.stairs(envelope, edges, baseline=None, color=style.INK, linewidth=1.3, label="Envelope")
    axes.set(title="Load along the span", ylabel="Load (kN/m)", xlim=(0, length))
    axes.set_ylim(0, style.round_up(1.05 * top))
    style.legend_above(axes)

    axes, end = panels["course"], series.times[-1] or 1.0
    moments = (np.arange(TIME_ROWS) + 0.5) * end / TIME_ROWS
    nearest = np.interp(moments, series.times, np.arange(len(load))).round().astype(int)
    image = axes.imshow(
        load.to_numpy()[nearest],
        cmap=style.LOAD,
        norm=Normalize(0, style.round_up(top)),
        extent=(0, length, 0, end),
        origin="lower",
        aspect="auto",
        interpolation="nearest",
    )
    axes.set(title="Load through time", xlabel=STATION, ylabel="Time (s)")
    axes.grid(False)
    panels["key"].set_axis_off()
    key = panels["key"].inset_axes((0, 0.3, 1, 0.1))
    bar = figure.colorbar(image, cax=key, orientation="horizontal", label="Load (kN/m)")
    bar.outline.set_visible(False)

    axes = panels["total"]
    axes.plot(assessment.weight * series.on_deck, series.times, color=style.BLUE)
    axes.set(title="Total", xlabel="Load (kN)", xlim=(0, None), ylim=(0, end), yticklabels=[])
    return figure
