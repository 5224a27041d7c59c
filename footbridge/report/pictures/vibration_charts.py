"""The deck's acceleration through time and along its length, and the margin against lock-in."""

from footbridge.assessment.figures import Assessment
from footbridge.errors import InputError
from footbridge.report.pictures import style
from footbridge.report.pictures.span_charts import STATION
from footbridge.report.pictures.style import Picture, house_style, new_figure
from footbridge.report.pictures.time_axis import label_times, outline


@house_style()
def vibration(assessment: Assessment) -> Picture:
    """A row for each direction that has an amplitude, and one for lock-in."""
    if not (found := assessment.vibration):
        raise InputError("this result has no modes. Give [structure] a mass and a frequency.")
    times, lock_in = found.crowd.times, found.lock_in
    sways = lock_in is not None and lock_in.ratio.max() > 1
    motions = {d: m for d, m in found.motion.items() if not (sways and d == "lateral")}
    rows = len(motions) + (lock_in is not None)
    figure = new_figure(2.1 * rows)
    grid = figure.add_gridspec(rows, 2)
    for row, (direction, motion) in enumerate(motions.items()):
        by_time = figure.add_subplot(grid[row, 0])
        along = figure.add_subplot(grid[row, 1], sharey=by_time)
        for index, (label, values) in enumerate({"Peak": motion.peak, "σ": motion.sigma}.items()):
            worst, look = values.max(axis=1), style.line_look(index)
            by_time.plot(times[shown := outline(worst)], worst[shown], **look)
            along.plot(found.structure.axis.station, values.max(axis=0), label=label, **look)
        by_time.set(title=f"{direction.title()} acceleration", ylabel="m/s²")
        along.set(xlabel=STATION, xlim=(0, found.structure.axis.length))
        style.from_zero(by_time)
        style.legend_above(along)
        label_times(by_time.xaxis, assessment.clock, 5)
    if lock_in is not None:
        axes, shown = figure.add_subplot(grid[-1, :]), outline(lock_in.ratio)
        axes.plot(times[shown], lock_in.ratio[shown], color=style.BLUE)
        axes.axhline(1, color=style.INK, linestyle=":", label="A sway starts")
        axes.set(title="Lock-in", ylabel="Walkers / critical crowd")
        style.from_zero(axes)
        style.legend_above(axes)
        label_times(axes.xaxis, assessment.clock, 5)
    return figure
