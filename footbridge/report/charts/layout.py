"""Gives each panel its place on the page, with room for the text round it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from footbridge.arrays import Floats
from footbridge.report.charts.chart import WIDTH, Chart, Panel
from footbridge.report.charts.legends import Legend
from footbridge.report.charts.lettering import TITLE_SIZE, height_of, ticks_of, width_of

PAD = 5.0  # round a panel and its text
TICK, GAP = 3.5, 3.5  # a tick's length, and the space before any text
MOST_NAMED = 12  # lines in a legend beside a panel


@dataclass
class Frame:
    """A panel's rectangle, without the text round it."""

    panel: Panel
    left: float = 0.0
    top: float = 0.0
    width: float = WIDTH
    height: float = 0.0

    def resize(self, left: float, width: float) -> None:
        """Stand in the middle of a column, and choose the ticks and legend that fit."""
        panel, x, y = self.panel, self.panel.x, self.panel.y
        self.width, self.height = width * panel.fill, panel.height
        if panel.aspect:
            shape = panel.aspect * abs((y.high - y.low) / (x.high - x.low))
            self.width = min(self.width, self.height / shape)
            self.height = self.width * shape
        self.left = left + (width - self.width) / 2
        self.x_ticks = ticks_of(x, self.width, level=True)
        self.y_ticks = ticks_of(y, self.height, level=False)
        room = self.width - width_of(panel.title, TITLE_SIZE, bold=True) - 2 * PAD
        entries = panel.labelled[:MOST_NAMED] if panel.legend else []
        self.legend = Legend(entries, room if panel.legend == "above" else 0)

    def on_page(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """Places in the units of the axes, as points on the page."""
        along, up = self.panel.x, self.panel.y
        right = np.subtract(x, along.low) / (along.high - along.low)
        down = np.subtract(up.high, y) / (up.high - up.low)
        return np.stack([self.left + right * self.width, self.top + down * self.height], axis=-1)

    @property
    def numbers_left(self) -> float:
        """How far the vertical axis' ticks and their text reach."""
        widths = [GAP + width_of(text) for text in self.y_ticks.values() if not self.panel.y.bare]
        return TICK * bool(self.y_ticks) + max(widths, default=0)

    @property
    def numbers_below(self) -> float:
        """The same of the level axis."""
        heights = [1 + height_of(text) for text in self.x_ticks.values() if not self.panel.x.bare]
        return TICK + max(heights, default=0)

    def margins(self) -> tuple[float, float, float, float]:
        """The room that its text needs: left, right, above and below."""
        panel, x, y = self.panel, self.panel.x, self.panel.y
        left, right, below = self.numbers_left, 0.0, self.numbers_below
        above = height_of(panel.title, TITLE_SIZE) + GAP if panel.title else 0.0
        if y.label and not y.bare:
            left += GAP + (width_of(y.label, bold=True) if y.named else height_of(y.label))
        if not x.bare:
            below += GAP * bool(x.label) + height_of(x.label)
            for tick, text in self.x_ticks.items():
                place, half = self.width * (tick - x.low) / (x.high - x.low), width_of(text) / 2
                left, right = max(left, half - place), max(right, place + half - self.width)
        if panel.legend == "above":
            above = max(above, self.legend.height + GAP)
        elif panel.legend == "right":
            right = self.legend.width + 2 * PAD
            below = max(below, self.legend.height - self.height)
        return left + PAD, right + PAD, above + PAD * (panel.key is None), below + PAD


class Layout:
    """`frames` are in the order of the chart's panels."""

    def __init__(self, chart: Chart):
        self._rows = [[Frame(panel) for panel in row] for row in chart.rows]
        self.frames = [frame for row in self._rows for frame in row]
        for row in self._rows:
            for frame in row:
                frame.resize(0, WIDTH / len(row))
        # The margins depend on the ticks, and the ticks on the room that the margins leave.
        for _ in range(2):
            self._spread()
        self.height = 0.0
        for row in self._rows:
            above, below = np.max([frame.margins()[2:] for frame in row], axis=0)
            tallest = max(frame.height for frame in row)
            for frame in row:
                frame.top = self.height + above + (tallest - frame.height) / 2
            self.height += above + tallest + below
        self.legend = Legend(chart.legend, WIDTH - 2 * PAD)
        self.legend_top = self.height
        self.height += self.legend.height + PAD * bool(chart.legend)

    def _spread(self) -> None:
        """Share out the width. All rows start and end together."""
        alike: dict[tuple[float, ...], list[list[Frame]]] = {}
        for row in self._rows:
            alike.setdefault(tuple(frame.panel.weight for frame in row), []).append(row)
        sides = {
            weights: np.max([[frame.margins()[:2] for frame in row] for row in rows], axis=0)
            for weights, rows in alike.items()
        }
        first, last = np.max([(own[0, 0], own[-1, 1]) for own in sides.values()], axis=0)
        for weights, rows in alike.items():
            gaps = np.r_[first, sides[weights][:-1, 1] + sides[weights][1:, 0]]
            widths = np.multiply(weights, (WIDTH - gaps.sum() - last) / sum(weights))
            lefts = np.cumsum(gaps + widths) - widths
            for row in rows:
                for frame, left, width in zip(row, lefts, widths, strict=True):
                    frame.resize(float(left), float(width))
