"""The deck's acceleration through time and along its length, and the margin against lock-in."""

from footbridge.assessment.figures import Assessment
from footbridge.errors import InputError
from footbridge.report.charts.chart import Axis, Chart, Panel, from_zero
from footbridge.report.charts.colours import INK
from footbridge.report.charts.marks import DOTTED, Line, Mark, series
from footbridge.report.pictures.span_charts import STATION
from footbridge.report.pictures.time_axis import outline, time_axis

HEIGHT = 100.0  # points


def vibration(assessment: Assessment) -> Chart:
    """A row for each direction that has an amplitude, and one for lock-in."""
    if not (found := assessment.vibration):
        raise InputError("this result has no modes. Give [structure] a mass and a frequency.")
    times, lock_in, axis = found.crowd.times, found.lock_in, found.structure.axis
    sways = lock_in is not None and lock_in.ratio.max() > 1
    motions = {d: m for d, m in found.motion.items() if not (sways and d == "lateral")}
    when, where, rows = time_axis(assessment.clock, 5), Axis(0, axis.length, STATION), []
    for direction, motion in motions.items():
        by_time: list[Mark] = []
        along: list[Mark] = []
        for index, (label, values) in enumerate({"Peak": motion.peak, "σ": motion.sigma}.items()):
            by_time.append(series(index, *outline(times, values.max(axis=1))))
            along.append(series(index, axis.station, values.max(axis=0), label))
        title = f"{direction.title()} acceleration"
        rows.append(
            [
                Panel(when, from_zero(by_time, "m/s²"), by_time, title, height=HEIGHT),
                Panel(where, from_zero(by_time), along, height=HEIGHT, legend="above"),
            ]
        )
    if lock_in is not None:
        limit = Line([0, when.high], [1, 1], INK, dashes=DOTTED, label="A sway starts")
        lines: list[Mark] = [Line(*outline(times, lock_in.ratio)), limit]
        up = from_zero(lines, "Walkers / critical crowd")
        rows.append([Panel(when, up, lines, "Lock-in", height=HEIGHT, legend="above")])
    return Chart(rows)
