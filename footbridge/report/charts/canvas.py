"""What a file format must be able to draw."""

from typing import Literal, Protocol

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from footbridge.arrays import Floats
from footbridge.report.charts.colours import Ramp
from footbridge.report.charts.marks import Dashes

type Anchor = Literal["start", "middle", "end"]
type Box = tuple[float, float, float, float]  # left, top, width, height

DPI = 150


class Canvas(Protocol):
    """Paths are arrays of (x, y) on the page."""

    def stroke(self, paths: list[Floats], colour: str, width: float, dashes: Dashes = ()) -> None:
        """Draw lines."""

    def fill(self, corners: Floats, colour: str, opacity: float = 1.0) -> None:
        """Fill a polygon."""

    def image(self, image: Image.Image, box: Box) -> None:
        """Stretch a `shaded` image over a box, without blending its pixels."""

    def text(
        self,
        text: str,
        place: tuple[float, float],
        size: float,
        colour: str,
        anchor: Anchor,
        bold: bool,
        turned: bool,
    ) -> None:
        """Write one line with its `anchor` at a `place` on the baseline; upwards if `turned`."""


def shaded(levels: NDArray[np.uint8], ramp: Ramp) -> Image.Image:
    """An image with the ramp as its palette, and clear at the level after the ramp's last."""
    image = Image.fromarray(levels)
    image.putpalette(ramp.shades.tobytes() + b"\xff\xff\xff")
    image.info["transparency"] = ramp.levels
    return image
