"""The entries of a legend, in as many columns as there is room for."""

import numpy as np

from footbridge.report.charts.lettering import SIZE, width_of
from footbridge.report.charts.marks import Area, Line

SAMPLE, INDENT, BETWEEN = 2 * SIZE, 2.8 * SIZE, 1.2 * SIZE  # the line, the text's start, columns
ROW = 1.5 * SIZE


class Legend:
    """The entries run down each of `columns` in turn."""

    def __init__(self, entries: list[Line | Area], room: float):
        self.entries = entries
        for count in range(max(len(entries), 1), 0, -1):
            self.columns = np.array_split(np.arange(len(entries)), count)
            self._widths = [
                INDENT + max((width_of(entries[i].label) for i in column), default=0) + BETWEEN
                for column in self.columns
            ]
            self.width = (sum(self._widths) - BETWEEN) * bool(entries)
            if self.width <= room:
                break
        self.height = ROW * len(self.columns[0])

    def places(self, left: float, top: float) -> list[tuple[Line | Area, float, float]]:
        """Each entry, with its left end and the height of its middle."""
        return [
            (self.entries[entry], left + sum(self._widths[:number]), top + (row + 0.5) * ROW)
            for number, column in enumerate(self.columns)
            for row, entry in enumerate(column)
        ]
