"""The pictures of a result, by name."""

from collections.abc import Callable

from footbridge.assessment.figures import Assessment
from footbridge.errors import InputError
from footbridge.report.charts.chart import Chart
from footbridge.report.pictures import maps, span_charts, stream_charts, timelines, vibration_charts

PLOTS: dict[str, Callable[[Assessment], Chart]] = {
    "density": maps.density,
    "regimes": maps.regimes,
    "worst": maps.worst_moments,
    "sections": maps.sections,
    "history": timelines.history,
    "queue": timelines.queue,
    "streams": stream_charts.streams,
    "ends": stream_charts.ends,
    "profile": span_charts.profile,
    "level_of_service": maps.level_of_service,
    "threshold": maps.threshold,
    "load_map": span_charts.load_map,
    "span_load": span_charts.span_load,
    "gauges": timelines.gauges,
    "vibration": vibration_charts.vibration,
}


def plot(assessment: Assessment, name: str, time: float | None = None) -> Chart:
    """The named picture, or a message that says why this result has none."""
    if name not in PLOTS:
        raise InputError(f"there is no plot {name!r}. Give one of: {', '.join(PLOTS)}.")
    if name == "density":
        return maps.density(assessment, time)
    if time is not None:
        raise InputError(
            f'{name} covers the whole event. Leave this out, or plot "density".', "time"
        )
    if name == "gauges" and not (assessment.summary["lines"] or assessment.summary["areas"]):
        raise InputError(
            "this run counted at no line or area. Add [lines] or [areas], and repeat it."
        )
    if name == "sections" and not assessment.summary.get("sections"):
        raise InputError("this result has no sections: it is of format 1, or nobody passed one.")
    if name == "ends" and not assessment.summary.get("ends"):
        raise InputError("this result has no counts by end. Run its scenario again.")
    if name == "profile" and assessment.samples.strips is None:
        raise InputError("this deck has no profile: no chord joins two parapets at mid-span.")
    return PLOTS[name](assessment)
