"""How a deck is laid on the page so that it can be read.

A footbridge is so slender that a true plan leaves a thin line. The view therefore turns the deck
to lie along the page, stretches its width, and straightens it if it is both very long and curved.
The axes say what was done.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from footbridge.arrays import Floats, Ints
from footbridge.report.pictures.raster import cell_at_pixels, cells_at_pixels
from footbridge.results.stored_deck import StoredDeck

PIXELS = 1200  # along the longer side of a map
# As shares of the map's length on the page:
GOOD_WIDTH, FAIR_WIDTH, LEAST_WIDTH, MOST_HEIGHT = 0.12, 0.05, 0.02, 0.36
STRETCHES = (1, 2, 3, 4, 5, 10, 15, 20, 30, 50, 100, 200, 500, 1000)

type Projection = Callable[[Floats], Floats]

_views: "WeakKeyDictionary[StoredDeck, View]" = WeakKeyDictionary()


@dataclass
class View:
    """A map from the plan's metres to the axes' coordinates."""

    project: Projection
    points: Floats  # the mesh's, projected
    cells: Ints
    labels: tuple[str, str] = ("x (m)", "y (m)")
    remark: str = ""
    stretch: float = 1  # of the vertical scale
    storeys: bool = False  # whether the deck passes over itself

    @cached_property
    def extent(self) -> tuple[float, float, float, float]:
        """Left, right, bottom and top of the mesh."""
        (left, bottom), (right, top) = self.points.min(axis=0), self.points.max(axis=0)
        return left, right, bottom, top

    @property
    def size(self) -> Floats:
        """The mesh's width and height as drawn, in horizontal units."""
        return np.diff(self.extent)[::2] * [1, self.stretch]

    @cached_property
    def pixels(self) -> Ints:
        """The cell under each pixel of `extent`, from the bottom row up; −1 where there is none."""
        return cell_at_pixels(*self._in_pixels())

    @cached_property
    def layers(self) -> Ints:
        """A stack of images like `pixels`, which has the cells of every storey."""
        return cells_at_pixels(*self._in_pixels()) if self.storeys else self.pixels[None]

    def _in_pixels(self) -> tuple[Floats, Ints, int, int]:
        shape = np.maximum(np.rint(PIXELS * self.size / self.size.max()), 2).astype(int)
        scale = shape / np.diff(self.extent)[::2]
        return (self.points - self.extent[::2]) * scale, self.cells, shape[0], shape[1]

    @property
    def note(self) -> str:
        """How the picture differs from the plan."""
        stretched = f"widths stretched ×{self.stretch:g}" if self.stretch > 1 else ""
        storeys = "storeys overlap, and the greatest value is shown" * self.storeys
        return ", ".join(filter(None, (self.remark, stretched, storeys)))


def legible_view(deck: StoredDeck) -> View:
    """The plan's own axes, unless another view shows the deck much better."""
    if deck not in _views:
        plan, turned = stretched(plan_view(deck), deck), stretched(_turned(deck), deck)
        view = turned if _merit(turned, deck) > 1.3 * _merit(plan, deck) else plan
        if _merit(view, deck) < LEAST_WIDTH and (straight := _straightened(deck)):
            view = stretched(straight, deck)
        view.storeys = deck.passes_over_itself
        _views[deck] = view
    return _views[deck]


def plan_view(deck: StoredDeck) -> View:
    """The plan as it is."""
    return View(np.asarray, deck.points, deck.cells)


def stretched(view: View, deck: StoredDeck) -> View:
    """Stretch a view in metres as far as helps, and as the page has room for."""
    length, height = view.size
    most = min(GOOD_WIDTH * length / deck.mean_width, MOST_HEIGHT * length / height)
    # A deck that is legible as it is keeps its true shape.
    if deck.mean_width < FAIR_WIDTH * length:
        view.stretch = max(s for s in STRETCHES if s <= max(most, 1))
    return view


def _merit(view: View, deck: StoredDeck) -> float:
    """The deck's width on a page of the usual shape, as a share of the page's."""
    length, height = view.size
    return float(deck.mean_width * view.stretch / max(length, height / MOST_HEIGHT))


def _turned(deck: StoredDeck) -> View:
    """The deck's long axis along the page, with its entrance on the left, at the origin."""
    origin = np.mean(deck.entrances[0][[0, -1]], axis=0)
    offsets, area = deck.centre[deck.on_deck] - origin, deck.area[deck.on_deck]
    along = np.linalg.eigh(np.cov(offsets.T, aweights=area, ddof=0))[1][:, 1]
    along = along if area @ offsets @ along >= 0 else -along
    rotation = np.array([along, [-along[1], along[0]]])

    def project(points: Floats) -> Floats:
        return (points - origin) @ rotation.T

    angle = np.degrees(np.arctan2(along[1], along[0]))
    remark = f"plan turned {abs(angle):.0f}° {'clockwise' if angle > 0 else 'anticlockwise'}"
    labels = ("From the entrance (m)", "Across (m)")
    return View(project, project(deck.points), deck.cells, labels, remark)


def _straightened(deck: StoredDeck) -> View | None:
    """Distance along and beside the deck's middle line; None if that would tear the deck."""
    from scipy.interpolate import CubicSpline
    from scipy.spatial import KDTree

    count = max(int(deck.length / (2 * deck.mean_width)), 2)
    piece = (deck.station[deck.on_deck] / deck.length * count).astype(int).clip(0, count - 1)
    columns = (np.ones(len(piece)), deck.station[deck.on_deck], *deck.centre[deck.on_deck].T)
    sums = np.array([np.bincount(piece, deck.area[deck.on_deck] * c, count) for c in columns])
    if not sums[0].all():
        return None
    stations = np.linspace(0, deck.length, 16 * count)
    line = CubicSpline(sums[1] / sums[0], (sums[2:] / sums[0]).T, bc_type="natural")
    middles, tangents = line(stations), line(stations, 1)
    tangents /= np.linalg.norm(tangents, axis=1, keepdims=True)
    tree = KDTree(middles)

    def project(points: Floats) -> Floats:
        nearest = tree.query(points)[1]
        (x, y), (tx, ty) = (points - middles[nearest]).T, tangents[nearest].T
        return np.column_stack([stations[nearest] + x * tx + y * ty, y * tx - x * ty])

    points = project(deck.points)
    torn = np.ptp(points[deck.cells, 0], axis=1).max() > 2 * deck.mean_width
    if torn or np.ptp(points[:, 1]) > 8 * deck.mean_width:
        return None
    labels = ("Along the deck (m)", "Across (m)")
    return View(project, points, deck.cells, labels, "deck drawn straight")
