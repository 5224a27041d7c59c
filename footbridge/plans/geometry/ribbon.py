"""Cuts a deck with two smooth walls into blocks that can be meshed along the flow."""

import math

import numpy as np
import shapely
from shapely import LineString, Polygon
from shapely.ops import substring

from footbridge.arrays import Floats
from footbridge.decks.deck import Block
from footbridge.plans.geometry.boundary import turns
from footbridge.plans.geometry.outline import Ends

KINK = math.radians(25.5)  # the sharpest turn in a smooth wall
SQUARE = math.radians(8)  # a block whose chords are more skewed is halved, if it is long
MAX_SKEW = math.radians(46)
MAX_FLARE = 3.0  # widest chord over narrowest
CHORDS = np.linspace(0, 1, 33)


def ribbon_blocks(outline: Polygon, ends: tuple[Ends, ...]) -> tuple[Block, ...]:
    """The blocks from entrance to exit; none unless the deck is a ribbon."""
    if outline.interiors or [[len(line.coords) for line in end] for end in ends] != [[2], [2]]:
        return ()
    # The ring runs anticlockwise from the entrance: right wall, exit, then left wall backwards.
    ring = shapely.get_coordinates(outline.exterior)
    far = int((ring == ends[1][0].coords[0]).all(axis=1).argmax())
    right, left = ring[1 : far + 1], ring[:far:-1]
    if min(len(left), len(right)) < 2:
        return ()
    if np.abs(np.r_[turns(left), turns(right)]).max(initial=0) > KINK:
        return ()
    blocks = _halved(LineString(left), LineString(right))
    walls = [(LineString(block.left), LineString(block.right)) for block in blocks]
    widths = np.concatenate([np.hypot(*np.subtract(*_chords(*pair)).T) for pair in walls])
    tiles = [Polygon(np.r_[block.right, block.left[::-1]]) for block in blocks]
    sound = all(tile.is_valid and tile.exterior.is_ccw for tile in tiles)
    square = max(_skew(*pair) for pair in walls) < MAX_SKEW
    return tuple(blocks) if sound and square and widths.max() < MAX_FLARE * widths.min() else ()


def ribbon_length(blocks: tuple[Block, ...]) -> float | None:
    """The length of the line half way between the walls, m."""
    walls = [LineString(wall) for block in blocks for wall in (block.left, block.right)]
    return sum(wall.length for wall in walls) / 2 or None


def _chords(left: LineString, right: LineString, shares: Floats = CHORDS) -> tuple[Floats, Floats]:
    """The points at equal shares of both walls' lengths."""
    a, b = (shapely.get_coordinates(w.interpolate(shares, normalized=True)) for w in (left, right))
    return a, b


def _skew(left: LineString, right: LineString) -> float:
    """How far, at worst, the chords are from square to the walking direction, rad."""
    a, b = (points[:, 0] + 1j * points[:, 1] for points in _chords(left, right))
    onward, across = np.diff(a + b), a - b
    angles = np.angle(np.r_[across[:-1], across[1:]] * np.tile(onward, 2).conj() * -1j)
    return round(float(np.abs(angles).max()), 6)


def _halved(left: LineString, right: LineString) -> list[Block]:
    whole = [Block(shapely.get_coordinates(left), shapely.get_coordinates(right))]
    a, b = _chords(left, right, np.array([0, 0.5, 1]))
    width = min(math.dist(a[0], b[0]), math.dist(a[2], b[2]))
    if _skew(left, right) < SQUARE or min(left.length, right.length) < 2.9 * width:
        return whole
    # The cut starts from the middle of the longer wall, and takes the shortest way across.
    lead = round(left.length - right.length, 5)
    start = shapely.Point(a[1] if lead > 0 else b[1] if lead < 0 else (a[1] + b[1]) / 2)
    cuts = [_at_vertex(wall, wall.project(start), width / 16) for wall in (left, right)]
    pairs = list(zip((left, right), cuts, strict=True))
    if any(not width / 4 < cut < wall.length - width / 4 for wall, cut in pairs):
        return whole
    first = [substring(wall, 0, cut) for wall, cut in pairs]
    second = [substring(wall, cut, wall.length) for wall, cut in pairs]
    halves = [shapely.remove_repeated_points(wall, 1e-6) for wall in first + second]
    return _halved(*halves[:2]) + _halved(*halves[2:])


def _at_vertex(wall: LineString, place: float, within: float) -> float:
    along = np.r_[0, np.cumsum(np.hypot(*np.diff(shapely.get_coordinates(wall), axis=0).T))]
    nearest = along[np.abs(along - place).argmin()]
    return float(nearest) if abs(nearest - place) < within else place
