"""Charts across the deck and along its span: the profile and the load."""

import numpy as np
from matplotlib.colors import Normalize
from matplotlib.patches import StepPatch

from footbridge.assessment import static_load
from footbridge.assessment.figures import Assessment
from footbridge.report.pictures import style
from footbridge.report.pictures.map_stack import draw_stack, grid_for
from footbridge.report.pictures.stream_charts import stream_label
from footbridge.report.pictures.style import Picture, house_style, new_figure
from footbridge.report.pictures.time_axis import label_times, outline

STATION = "Along the span (m)"
TIME_ROWS = 200  # fewer than the picture has pixels, or some would be skipped


@house_style()
def profile(assessment: Assessment) -> Picture:
    """Density across mid-span, as someone who walks from the entrance sees it."""
    samples, strips = assessment.samples, assessment.samples.strips
    assert strips is not None
    table, half = assessment.profile, strips.chord / 2
    figure = new_figure(2.7)
    axes = figure.subplots()
    edges = np.linspace(-half, half, len(table) + 1)
    axes.stairs(table["density"], edges, fill=True, color=style.BLUE, alpha=0.12)
    for i, (name, prefix) in enumerate({"": "", **assessment.mapped}.items()):
        label = (
            stream_label(assessment, name)
            if prefix
            else "Total"
            if assessment.mapped
            else "Density"
        )
        look = {"baseline": None, "linewidth": 1.6, "label": label, **style.line_look(i)}
        axes.stairs(table[f"{prefix}density"], edges, **look)
    if width := assessment.effective_width:
        people = samples.mean(samples.across[""], True) * strips.walkable
        middle = np.clip(
            people @ table["offset"] / people.sum(), width / 2 - half, half - width / 2
        )
        level = people.sum() * strips.width / width
        label = f"Effective width, {width:.1f} m"
        x, y = middle + np.array([-1, -1, 1, 1]) * width / 2, [0, level, level, 0]
        axes.plot(x, y, ":", color=style.INK, linewidth=1.1, label=label)
    if strips.blocked.any():
        across = axes.get_xaxis_transform()
        pillars = np.where(strips.blocked, 1.0, np.nan)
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
    load = assessment.weight * assessment.samples.highest
    figure = new_figure(grid_for(assessment.deck, 1)[2])
    panels = [("Largest load at any time", load)]
    scale = Normalize(0, style.round_up(float(load.max())))
    draw_stack(figure, assessment, panels, "Load (kN/m², mean over 1 m²)", scale, style.LOAD)
    return figure


@house_style()
def span_load(assessment: Assessment) -> Picture:
    """The line load: its envelope, its course through time, and its total."""
    samples, length, clock = assessment.samples, assessment.deck.length, assessment.clock
    table = static_load.load_envelope(samples, assessment.weight)
    figure = new_figure(5.0)
    panels = figure.subplot_mosaic(
        [["envelope", "key"], ["course", "total"]], width_ratios=[4, 1], height_ratios=[2, 3]
    )
    edges, top = np.linspace(0, length, len(table) + 1), table["envelope_kN_per_m"].max()
    heaviest = f"At the largest total, {clock.at(samples.times[samples.fullest])}"
    axes = panels["envelope"]
    axes.stairs(table["heaviest_kN_per_m"], edges, fill=True, color="#bcd9ea", label=heaviest)
    envelope = table["envelope_kN_per_m"]
    axes.stairs(envelope, edges, baseline=None, color=style.INK, linewidth=1.3, label="Envelope")
    for station in assessment.supports:
        axes.plot(
            station, 0, "^", color=style.INK, markersize=7, clip_on=not 0 <= station <= length + 0.5
        )
    axes.set(title="Load along the span", ylabel="Load (kN/m)", xlim=(0, length))
    axes.set_ylim(0, style.round_up(1.05 * top))
    style.legend_above(axes)

    # Each row of the picture shows the most in its time, so that no brief load drops out.
    axes, end = panels["course"], samples.times[-1] or 1.0
    firsts = np.searchsorted(samples.times, np.arange(TIME_ROWS) * end / TIME_ROWS)
    most = np.maximum.reduceat(samples.along, firsts.clip(max=len(samples.times) - 1))
    image = axes.imshow(
        most * (assessment.weight / samples.segments.length),
        cmap=style.LOAD,
        norm=Normalize(0, style.round_up(top)),
        extent=(0, length, 0, end),
        origin="lower",
        aspect="auto",
        interpolation="nearest",
    )
    axes.set(title="Load through time", xlabel=STATION)
    label_times(axes.yaxis, clock, most=6)
    axes.grid(False)
    panels["key"].set_axis_off()
    key = panels["key"].inset_axes((0, 0.3, 1, 0.1))
    bar = figure.colorbar(image, cax=key, orientation="horizontal", label="Load (kN/m)")
    bar.outline.set_visible(False)

    axes = panels["total"]
    shown = outline(samples.on_deck)
    axes.plot(assessment.weight * samples.on_deck[shown], samples.times[shown], color=style.BLUE)
    axes.set_yticks(panels["course"].get_yticks())
    axes.set(title="Total", xlabel="Load (kN)", xlim=(0, None), ylim=(0, end), yticklabels=[])
    return figure
