"""A picture: rows of panels, each with two axes and its marks."""

import math
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

import numpy as np

from footbridge.report.charts.colours import Scale
from footbridge.report.charts.marks import Area, Line, Mark

WIDTH = 648.0  # points, or 9 inches
KEY_HEIGHT = 8.0


@dataclass(frozen=True)
class Axis:
    """From `low` at the left or bottom to `high`, which may be the smaller."""

    low: float
    high: float
    label: str = ""
    _: KW_ONLY
    ticks: dict[float, str] | None = None  # by default at round values
    most: int = 9  # intervals between those
    bare: bool = False  # without text, since a neighbour has it
    named: bool = False  # a vertical axis whose label is a name, written level and bold


@dataclass
class Panel:
    """Marks are drawn in their order."""

    x: Axis
    y: Axis
    marks: list[Mark]
    title: str = ""
    _: KW_ONLY
    height: float  # points; with an `aspect`, the most
    aspect: float | None = None  # of a map: a unit of y over a unit of x, on the page
    weight: float = 1.0  # its column's width, against the others in the row
    fill: float = 1.0  # the share of that width that it takes
    grid: bool = True
    legend: Literal["above", "right"] | None = None
    key: Scale | None = None  # makes it the colour bar of this scale

    @property
    def labelled(self) -> list[Line | Area]:
        """The entries of its legend."""
        return [mark for mark in self.marks if isinstance(mark, Line | Area) and mark.label]


@dataclass
class Chart:
    """Rows with the same weights have their columns in line. The `legend` stands below them."""

    rows: list[list[Panel]]
    legend: list[Line | Area] = field(default_factory=list)

    @property
    def panels(self) -> list[Panel]:
        """Row by row."""
        return [panel for row in self.rows for panel in row]


def colour_bar(
    scale: Scale, label: str, fill: float = 0.5, ticks: dict[float, str] | None = None
) -> Panel:
    """A level bar, with named `ticks` for a scale of bands."""
    along, across = Axis(scale.low, scale.high, label, ticks=ticks), Axis(0, 1, ticks={})
    return Panel(along, across, [], height=KEY_HEIGHT, fill=fill, grid=False, key=scale)


def from_zero(marks: list[Mark], label: str = "") -> Axis:
    """A vertical axis that holds these lines, with a sensible height for a chart of nothing."""
    heights = (np.asarray(mark.y, float) for mark in marks if isinstance(mark, Line))
    top = max((np.nan_to_num(y).max(initial=0) for y in heights), default=0)
    return Axis(0, 1.06 * top if top > 1e-3 else 1, label)


def round_up(value: float) -> float:
    """A round top for a scale that must hold `value`; 1 if there is nothing to show."""
    if not value > 1e-9:
        return 1.0
    decade = 10.0 ** math.floor(math.log10(value))
    steps = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)
    return next(step * decade for step in steps if step * decade >= value * (1 - 1e-6))
