"""Several results on one page and one colour scale."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from footbridge.report.pictures import style
from footbridge.report.pictures.deck_map import draw_field, map_height
from footbridge.result import Result

TALLEST_MAP = 2.0  # inches
LABEL = "Density (people/m², mean over 1 m²)"


@style.house_style()
def side_by_side(results: Sequence[tuple[str, Result]]) -> Figure:
    """Each named result's density when its deck is fullest, above the histories of all."""
    mapped = [(name, result) for name, result in results if len(result.times)]
    heights = [min(map_height(result.deck, 7.2), TALLEST_MAP) for _, result in mapped]
    tall = sum(heights) + 0.8 * len(heights) + 0.01
    figure = style.new_figure(tall + 2.7)
    maps, below = figure.subfigures(2, height_ratios=[tall, 2.7], squeeze=False)[:, 0]
    top = style.round_up(max(result.summary["peak_density"] for _, result in results))
    if mapped:
        panels = maps.subplots(len(mapped), squeeze=False, height_ratios=heights)[:, 0]
        for panel, (name, result) in zip(panels, mapped, strict=True):
            time = _fullest(result)
            image = draw_field(panel, result.deck, result.field("mean_density", time), top=top)
            panel.set_title(style.short(name, 40))
            verdict = f"{_verdict(result)}; map at {time:.0f} s"
            panel.set_title(verdict, loc="right", size=8, weight="normal", color=style.MUTED)
        maps.colorbar(image, ax=panels, label=LABEL, aspect=7 * tall)
    on_deck, left = below.subplots(1, 2)
    for index, (_, result) in enumerate(results):
        history = result.history
        on_deck.plot(history["time"], history["on_deck"], **style.line_look(index))
        left.plot(history["time"], history["left"], **style.line_look(index))
    on_deck.set(title="On the deck", xlabel="Time (s)", ylabel="People")
    left.set(title="Have left", xlabel="Time (s)", ylabel="People")
    names = [style.short(name, 40) for name, _ in results]
    below.legend(left.lines, names, loc="outside right center")
    return figure


def _fullest(result: Result) -> float:
    """The frame nearest the middle of the full-walkway regime."""
    middle = np.mean(result.summary["full_regime"] or 0.0)
    return float(result.times[np.abs(result.times - middle).argmin()])


def _verdict(result: Result) -> str:
    time, peak = result.summary["event_time"], result.summary["peak_density"]
    ending = "did not clear" if time is None else f"clears in {time:.0f} s"
    return f"{ending}, peak {peak:.2f} people/m²"
