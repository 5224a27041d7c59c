"""Maps of one deck above each other, or side by side if they are squat, with one colour bar."""

import textwrap
from collections.abc import Sequence
from dataclasses import replace

from footbridge.arrays import Floats
from footbridge.assessment.figures import Assessment
from footbridge.report.charts.chart import Chart, colour_bar
from footbridge.report.charts.colours import Scale
from footbridge.report.charts.marks import Raster
from footbridge.report.pictures.deck_panel import SQUAT, field_pixels, outline_panel
from footbridge.report.pictures.view import legible_view

TALLEST = 576.0  # points of maps in one chart, so that it fits a printed page
LETTERS = 84  # of titles that fit side by side in one row


def map_stack(
    assessment: Assessment,
    fields: Sequence[tuple[str, Floats]],
    label: str,
    scale: Scale,
    ticks: dict[float, str] | None = None,
) -> Chart:
    """A map for each (title, values by patch), whose first mark is the field; then the bar."""
    deck, view, count = assessment.deck, legible_view(assessment.deck), len(fields)
    columns = 1 if view.size[0] > SQUAT * view.size[1] else count if count < 4 else 2
    empty, maps = outline_panel(deck, view), []
    below = empty.x.label.replace("; ", "\n") if columns > 1 else empty.x.label
    for number, (title, values) in enumerate(fields):
        pixels = field_pixels(deck, values[assessment.patches.of_cell])
        maps.append(
            replace(
                empty,
                x=replace(empty.x, label=below, bare=number + columns < count),
                y=replace(empty.y, bare=number % columns > 0),
                marks=[Raster(pixels, scale, view.extent), *empty.marks],
                title=_wrapped(title, LETTERS // columns) if columns > 1 else title,
                height=min(empty.height, TALLEST / -(-count // columns)),
            )
        )
    rows = [maps[first : first + columns] for first in range(0, count, columns)]
    return Chart([*rows, [colour_bar(scale, label, 0.75 if ticks else 0.5, ticks)]])


def _wrapped(title: str, width: int) -> str:
    return "\n".join(textwrap.fill(part, width, max_lines=3) for part in title.split(": ", 1))
