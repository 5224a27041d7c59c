"""Counting lines and areas on a widened deck: those that reached a wall as drawn still do."""

import math

import numpy as np
import shapely
from shapely import LineString, Point, Polygon

from footbridge.arrays import Floats
from footbridge.decks.deck import Deck

NEAR = 0.05  # m; a gauge that stops this short of a wall has reached it
SLANT = 6  # how much further a line at a slant may have to go than the wall did


def widened_line(points: Floats, deck: Deck, widen: float) -> Floats:
    """The line, with each tip that reached a wall carried straight on to the moved wall."""
    if deck.drawn is None or deck.stretch:
        return points * [1, deck.stretch or 1]
    points, walls = points.copy(), _walls(deck.drawn)
    for tip, before in ((0, 1), (-1, -2)):
        spot, step = Point(points[tip]), points[tip] - points[before]
        reached = walls.dwithin(spot, NEAR) or not deck.drawn.outline.dwithin(spot, NEAR)
        if reached and step.any() and deck.outline.dwithin(spot, 1e-6):
            far = points[tip] + (SLANT * abs(widen) + NEAR) * step / math.hypot(*step)
            met = shapely.get_coordinates(LineString([spot, far]) & _walls(deck).buffer(1e-5))
            if len(met):
                gap = np.hypot(*(met - points[tip]).T).min() + 2e-5
                points[tip] += gap * step / math.hypot(*step)
    return points


def widened_area(points: Floats, deck: Deck, widen: float) -> Floats:
    """The area, with the new ground behind each stretch of wall that it reached."""
    if deck.drawn is None or deck.stretch:
        return points * [1, deck.stretch or 1]
    area = Polygon(points)
    if widen < 0 or not area.is_valid:
        return points
    # Walls that only cross the area's edge touch it for no length.
    touched = shapely.line_merge(_walls(deck.drawn) & area.buffer(NEAR / 5, join_style="mitre"))
    stretches = [line for line in shapely.get_parts(touched) if line.length > NEAR]
    if not stretches:
        return points
    bands = shapely.buffer(stretches, widen / 2 + NEAR / 5, cap_style="flat", join_style="mitre")
    behind = shapely.union_all(bands) - deck.drawn.outline.buffer(-NEAR / 4, join_style="mitre")
    grown = max(shapely.get_parts(area | behind), key=lambda part: (part & area).area)
    return shapely.get_coordinates(grown.exterior.simplify(1e-4))[:-1]


def _walls(deck: Deck) -> shapely.Geometry:
    ends = shapely.MultiLineString([*deck.entrances, *deck.exits])
    return deck.outline.boundary - ends.buffer(1e-6, cap_style="flat")
