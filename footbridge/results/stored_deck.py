"""The meshed deck of a result, in the plan's metres."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from footbridge.arrays import Flags, Floats, Ints
from footbridge.results import vtu
from footbridge.results.stored_ends import named_ends


class StoredDeck:
    """The cells of deck.vtu, with the ends, counting lines and areas that `summary` lists."""

    def __init__(self, file: Path, summary: Mapping[str, Any]):
        self.points, self.cells = vtu.read_mesh(file)
        self.fields = vtu.read_arrays(file)
        self.area: Floats = self.fields["area"]
        self.station: Floats = self.fields["station"]
        self.on_deck: Flags = self.fields["region"] == 0
        deck = summary["deck"]
        self.length: float = deck["length"]
        self.entrances = [np.array(path) for path in deck["entrances"]]
        self.exits = [np.array(path) for path in deck["exits"]]
        self.lines = {name: np.array(path) for name, path in summary["lines"].items()}
        self.areas = {name: np.array(ring) for name, ring in summary["areas"].items()}
        self.ends = {
            name: [np.array(path) for path in end["openings"]]
            for name, end in named_ends(summary).items()
        }
        self.zones: dict[str, dict[str, Any]] = summary.get("zones") or {}

    @property
    def mean_width(self) -> float:
        """Area over length, m."""
        return float(self.area[self.on_deck].sum() / self.length)

    @cached_property
    def centre(self) -> Floats:
        """The mean of each cell's corners."""
        return sum(self.points[corner] for corner in self.cells.T) / self.cells.shape[1]

    @cached_property
    def outline(self) -> list[Floats]:
        """The polylines that bound the deck, its obstacles included."""
        return self.rim(self.on_deck)

    @cached_property
    def ground(self) -> shapely.Geometry:
        """The deck as polygons."""
        return shapely.build_area(shapely.union_all([shapely.LineString(p) for p in self.outline]))

    @property
    def passes_over_itself(self) -> bool:
        """As a spiral ramp does. Only a deck with heights can, so its zones go by station."""
        if not any(zone["along"] for zone in self.zones.values()):
            return False
        cells = shapely.polygons(self.points[self.cells])
        over = shapely.STRtree(cells).query(shapely.points(self.centre), "within")
        return bool((over[0] != over[1]).any())

    @cached_property
    def gathering(self) -> list[Floats]:
        """The outlines of the entrance regions."""
        return self.rim(~self.on_deck)

    def rim(self, chosen: Flags) -> list[Floats]:
        """The polylines that bound the `chosen` cells."""
        cells: Ints = self.cells[chosen].astype(np.int64)
        after, count = np.roll(cells, -1, axis=1), len(self.points)
        keys = np.minimum(cells, after) * count + np.maximum(cells, after)
        edges, uses = np.unique(keys, return_counts=True)
        ends = np.column_stack(np.divmod(edges[uses == 1], count))
        if not len(ends):
            return []
        merged = shapely.line_merge(shapely.multilinestrings(self.points[ends]))
        return [shapely.get_coordinates(line) for line in shapely.get_parts(merged)]
