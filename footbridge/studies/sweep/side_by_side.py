"""Several results on one page and one colour scale."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.figure import Figure, SubFigure

from footbridge.assessment.clock import Clock, lasting
from footbridge.report.pictures import style
from footbridge.report.pictures.deck_map import draw_field
from footbridge.report.pictures.view import legible_view
from footbridge.result import Result

MAP_WIDTH, TALLEST_MAP = 7.2, 2.0  # inches
LABEL = "Density (people/m², mean over 1 m²)"
HISTORIES = {"waiting": "Queueing off the deck", "on_deck": "On the deck", "left": "Have left"}
VERDICTS = {"pass": "passes; ", "fail": "fails; ", "unsure": "unsure; ", "": ""}
REMARK: dict[str, Any] = {
    "xycoords": "axes fraction",
    "textcoords": "offset points",
    "size": 8,
    "color": style.MUTED,
    "in_layout": False,
}

type Compared = tuple[str, str, Result]  # with its name and its verdict


@style.house_style()
def side_by_side(results: Sequence[Compared]) -> Figure:
    """Each result's density when its deck is fullest, above the histories of all."""
    mapped = [each for each in results if len(each[2].times)]
    views = [legible_view(result.deck) for *_, result in mapped]
    # Stretched each on its own, the narrowest deck would look the widest.
    stretch = min((view.stretch for view in views), default=1)
    views = [replace(view, stretch=stretch) for view in views]
    heights = [min(MAP_WIDTH * (v.size[1] / v.size[0] + 0.025), TALLEST_MAP) for v in views]
    tall = sum(heights) + 0.95 * len(heights) + 0.01
    figure = style.new_figure(tall + 2.9)
    maps, below = figure.subfigures(2, height_ratios=[tall, 2.9], squeeze=False)[:, 0]
    top = style.round_up(max(result.summary["peak_density"] for *_, result in results))
    if mapped:
        panels = maps.subplots(len(mapped), squeeze=False, height_ratios=heights)[:, 0]
        for panel, view, (name, verdict, result) in zip(panels, views, mapped, strict=True):
            time = _fullest(result)
            image = draw_field(panel, result.deck, result.field("mean_density", time), top=top)
            panel.set_aspect(stretch, anchor="W")
            panel.set_xlabel("; ".join(filter(None, (view.labels[0], view.note))))
            panel.set_title(style.short(name, 40), pad=15)
            remark = f"{VERDICTS[verdict]}{_remark(result, time)}"
            panel.annotate(remark[0].upper() + remark[1:], (0, 1), (0, 4), **REMARK)
        maps.colorbar(image, ax=panels, label=LABEL, aspect=7 * tall)
    _draw_histories(below, results)
    return figure


def _draw_histories(figure: SubFigure, results: Sequence[Compared]) -> None:
    clocks = [Clock.of(result.summary) for *_, result in results]
    clock = max(clocks, key=lambda each: each.duration)
    if any(each.start != clock.start for each in clocks):
        clock = Clock(duration=clock.duration)
    charts = figure.subplots(1, len(HISTORIES))
    for index, (*_, result) in enumerate(results):
        history = result.history
        for chart, column in zip(charts, HISTORIES, strict=True):
            chart.plot(history["time"], history[column], **style.line_look(index))
    for chart, title in zip(charts, HISTORIES.values(), strict=True):
        chart.set(title=title, ylabel="People")
        style.from_zero(chart)
        style.label_times(chart.xaxis, clock, most=4)
    names = [style.short(name, 30) for name, *_ in results]
    figure.legend(charts[0].lines, names, loc="outside lower center", ncols=4)


def _fullest(result: Result) -> float:
    """The time of the frame with the most people on the deck."""
    history = result.history
    return float(
        result.times[np.interp(result.times, history["time"], history["on_deck"]).argmax()]
    )


def _remark(result: Result, time: float) -> str:
    s = result.summary
    ending = "did not clear" if s["event_time"] is None else f"clears in {lasting(s['event_time'])}"
    queueing = (s.get("overload") or {}).get("queue")
    queue = f"; {queueing:,.0f} queue off the deck" if queueing else ""
    return f"{ending}; peak {s['peak_density']:.2f} people/m²{queue}; map at {Clock.of(s).at(time)}"
