"""What can be drawn in a panel. Places are in the units of its axes, and sizes in points."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal

from numpy.typing import ArrayLike

from footbridge.arrays import Floats
from footbridge.report.charts.colours import BLUE, INK, SERIES, Scale

type Dashes = tuple[float, ...]  # lengths drawn and left out in turn, in widths of the line
type Place = tuple[float, float]

SOLID: Dashes = ()
DASHED: Dashes = (3.7, 1.6)
DASH_DOTTED: Dashes = (6.4, 1.6, 1, 1.6)
DOTTED: Dashes = (1, 1.65)
NOTE_SIZE = 7.5


@dataclass
class Line:
    """NaN leaves a gap. With a `label`, it is in the panel's legend."""

    x: ArrayLike
    y: ArrayLike
    colour: str = BLUE
    _: KW_ONLY
    width: float = 1.6
    dashes: Dashes = SOLID
    label: str = ""


@dataclass
class Area:
    """A filled polygon."""

    x: ArrayLike
    y: ArrayLike
    colour: str
    _: KW_ONLY
    opacity: float = 1.0
    label: str = ""


@dataclass
class Raster:
    """Pixels from the bottom row up; NaN is left clear."""

    values: Floats
    scale: Scale
    extent: tuple[float, float, float, float]  # left, right, bottom, top


@dataclass
class Note:
    """Small text, centred `offset` points to the right of a place and above it."""

    text: str
    place: Place
    _: KW_ONLY
    offset: Place = (0, 0)
    colour: str = INK
    size: float = NOTE_SIZE
    turned: bool = False  # reads upwards
    edge: str = ""  # the colour of a white box round it


@dataclass
class Arrow:
    """With a `halo`, it has a white edge and an open head."""

    tail: Place
    head: Place
    colour: str
    halo: bool = False


@dataclass
class Symbol:
    """A ring with a white edge, or a filled triangle."""

    place: Place
    shape: Literal["ring", "triangle"]
    colour: str


type Mark = Line | Area | Raster | Note | Arrow | Symbol


def series(index: int, x: ArrayLike, y: ArrayLike, label: str = "") -> Line:
    """A chart's `index`-th line, which differs from the others in both colour and dashes."""
    dashes = (SOLID, DASHED, DASH_DOTTED, DOTTED)[index % 4]
    return Line(x, y, SERIES[index % len(SERIES)], dashes=dashes, label=label)
