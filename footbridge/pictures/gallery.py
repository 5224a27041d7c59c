"""The pictures of a result, by name."""

from collections.abc import Callable

from footbridge.errors import InputError
from footbridge.pictures import maps, span_charts, timelines
from footbridge.pictures.style import Picture
from footbridge.results.analysis import Analysis

PLOTS: dict[str, Callable[[Analysis], Picture]] = {
    "density": maps.density,
    "regimes": maps.regimes,
    "history": timelines.history,
    "queue": timelines.queue,
    "profile": span_charts.profile,
    "level_of_service": maps.level_of_service,
    "threshold": maps.threshold,
    "load_map": span_charts.load_map,
    "span_load": span_charts.span_load,
    "gauges": timelines.gauges,
}


def plot(analysis: Analysis, name: str, time: float | None = None) -> Picture:
    """The named picture, or a message that says why this result has none."""
    if name not in PLOTS:
        raise InputError(f"there is no plot {name!r}. Give one of: {', '.join(PLOTS)}.")
    if name == "density":
        return maps.density(analysis, time)
    if time is not None:
        raise InputError(
            f'{name} covers the whole event. Leave this out, or plot "density".', "time"
        )
    if name == "gauges" and not (analysis.summary["lines"] or analysis.summary["areas"]):
        raise InputError(
            "this run counted at no line or area. Add [lines] or [areas], and repeat it."
        )
    if name == "profile" and analysis.strips is None:
        raise InputError("this deck has no profile: no chord joins two parapets at mid-span.")
    return PLOTS[name](analysis)
