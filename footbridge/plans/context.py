"""What every step of reading a plan shares: the keys, the units, tolerances and notes."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely import Polygon

from footbridge.decks.coordinates import Coordinates
from footbridge.decks.ends import OWN, WantedEnds
from footbridge.scenario.deck_keys import DeckKeys
from footbridge.scenario.zone_keys import ZoneKeys

CELL_SIZE = 0.25  # m, unless the deck is narrower than eight such cells
MAX_GAP = 0.05  # m
SAGITTA = 0.0025  # m; the same for any default cell size, so that a resolved scenario reads alike


@dataclass
class PlanContext:
    """The state of one reading."""

    keys: DeckKeys
    cell_size: float | None = None
    coordinates: Coordinates = field(default_factory=Coordinates)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    trial: bool = False  # the reading only tries a unit, and stops once the size is judged
    ends: WantedEnds = field(default_factory=WantedEnds)
    zones: Mapping[str, ZoneKeys] = field(default_factory=dict)

    @property
    def max_gap(self) -> float:
        """How far apart lines may end and still be joined, m."""
        return MAX_GAP if self.keys.max_gap is None else self.keys.max_gap

    @property
    def sagitta(self) -> float:
        """How far a chord may stray from the curve that it stands for, m."""
        return min(SAGITTA, (self.cell_size or CELL_SIZE) / 15)

    def cell_for(self, area: Polygon, widest_end: float = 0) -> float:
        """The size of the cells that this deck will get, m."""
        width = max(widest_end or typical_width(filled(area)), 2 * area.area / area.length)
        return self.cell_size or min(CELL_SIZE, round(width / 8, 3))

    def key_of(self, part: str) -> str:
        """The scenario's key for this key of [deck]; [ends] may stand in for it."""
        return self.ends.key_of(part) if part in OWN else f"deck.{part}"

    def note(self, text: str) -> None:
        """Tell the user, once, of something assumed or mended."""
        if text not in self.notes:
            self.notes.append(text)

    def place(self, point: ArrayLike) -> str:
        """A point in metres, as the user would type it."""
        x, y = self.coordinates.to_plan(np.asarray(point, dtype=float).reshape(1, 2))[0]
        return f"[{self.coordinates.text(x)}, {self.coordinates.text(y)}]"

    def stretch(self, line: shapely.Geometry) -> str:
        """A line's two ends, as the user would type them."""
        points = shapely.get_coordinates(line)
        return f"[{self.place(points[0])}, {self.place(points[-1])}]"


def typical_width(area: shapely.Geometry) -> float:
    """The short side of the rectangle with this area and perimeter."""
    half = area.length / 2
    if not half:
        return 0.0
    return 2 * area.area / (half + math.sqrt(max(half**2 - 4 * area.area, 0)))


def filled(area: Polygon) -> Polygon:
    """The area with its holes filled."""
    return Polygon(area.exterior)


def pieces(geometry: shapely.Geometry | list[shapely.Geometry], dimension: int) -> list:
    """The single points (0), lines (1) or polygons (2) in any collection."""
    parts = shapely.get_parts(geometry)
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts = shapely.get_parts(parts)
    return list(parts[(shapely.get_dimensions(parts) == dimension) & ~shapely.is_empty(parts)])


def counted(count: int, noun: str) -> str:
    """ "1 gap" or "3 gaps"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
