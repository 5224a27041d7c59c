"""A chart as pixels, drawn with Pillow."""

import io
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from PIL import Image, ImageDraw

from footbridge.arrays import Floats
from footbridge.report.charts.canvas import DPI, Anchor, Box
from footbridge.report.charts.chart import WIDTH, Chart
from footbridge.report.charts.layout import Layout
from footbridge.report.charts.lettering import font
from footbridge.report.charts.marks import Dashes
from footbridge.report.charts.painting import paint

FINER = 4  # Pillow does not smooth edges, so shapes are drawn this much larger, and reduced


def as_png(chart: Chart, dpi: float = DPI) -> bytes:
    """The content of a file."""
    file = io.BytesIO()
    as_image(Layout(chart), dpi).save(file, "PNG", compress_level=2, dpi=(dpi, dpi))
    return file.getvalue()


def as_image(layout: Layout, dpi: float, clear: bool = False) -> Image.Image:
    """On white, or on a `clear` ground."""
    size = (round(WIDTH * dpi / 72), round(layout.height * dpi / 72))
    page = Image.new("RGBA", size, "#ffffff00") if clear else Image.new("RGB", size, "white")
    paint(layout, _Pixels(page, dpi / 72))
    return page


class _Pixels:
    """A canvas with `scale` pixels to a point."""

    def __init__(self, page: Image.Image, scale: float):
        self._page, self._scale = page, scale

    def stroke(self, paths: list[Floats], colour: str, width: float, dashes: Dashes = ()) -> None:
        for path in paths:
            if len(path) == 2 and (path[0] == path[1]).any() and not dashes:
                self._rule(path, colour, width)
                continue
            thick = round(width * self._scale * FINER)
            with self._smoothed(path, width, colour) as (pen, points):
                for piece in _dashed(points, np.multiply(dashes, thick)) if dashes else [points]:
                    pen.line(piece.ravel().tolist(), 255, thick, "curve")

    def fill(self, corners: Floats, colour: str, opacity: float = 1.0) -> None:
        with self._smoothed(corners, 0, colour) as (pen, points):
            pen.polygon(points.ravel().tolist(), round(255 * opacity))

    def image(self, image: Image.Image, box: Box) -> None:
        left, top, width, height = (round(length * self._scale) for length in box)
        size = (max(width, 1), max(height, 1))
        stretched = image.resize(size, Image.Resampling.NEAREST).convert("RGBA")
        self._page.paste(stretched, (left, top), stretched)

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
        letters = font(size * self._scale * FINER, bold)  # or letters would sit on whole pixels
        where = {"start": "ls", "middle": "ms", "end": "rs"}[anchor]
        left, top, right, bottom = np.floor_divide(letters.getbbox(text, anchor=where), FINER)
        left, top, right, bottom = int(left), int(top), int(right) + 1, int(bottom) + 1
        mask = Image.new("L", (FINER * (right - left), FINER * (bottom - top)))
        ImageDraw.Draw(mask).text((-FINER * left, -FINER * top), text, 255, letters, where)
        x, y = (round(value * self._scale) for value in place)
        if turned:
            self._page.paste(
                colour, (x + top, y - right), mask.reduce(FINER).rotate(90, expand=True)
            )
        else:
            self._page.paste(colour, (x + left, y + top), mask.reduce(FINER))

    def _rule(self, ends: Floats, colour: str, width: float) -> None:
        """A level or upright line, on whole pixels so that it is sharp."""
        thick = max(round(width * self._scale), 1)
        low, high = np.rint(np.sort(ends, axis=0) * self._scale - thick / 2).astype(int).tolist()
        self._page.paste(colour, (*low, high[0] + thick, high[1] + thick))

    @contextmanager
    def _smoothed(
        self, points: Floats, margin: float, colour: str
    ) -> Iterator[tuple[ImageDraw.ImageDraw, Floats]]:
        """A pen on a fine mask round the `points`, and those on it. The mask is then coloured."""
        corner = np.floor((points.min(axis=0) - margin) * self._scale).astype(int)
        size = np.ceil((points.max(axis=0) + margin) * self._scale).astype(int) + 1 - corner
        mask = Image.new("L", (FINER * size).tolist())
        yield ImageDraw.Draw(mask), (points * self._scale - corner) * FINER
        self._page.paste(colour, tuple(corner.tolist()), mask.reduce(FINER))


def _dashed(points: Floats, pattern: Floats) -> Iterator[Floats]:
    """The dashes of a line."""
    along = np.r_[0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum()]
    cuts = np.r_[0, np.tile(pattern, int(along[-1] / pattern.sum()) + 1).cumsum()][:-1]
    ends = np.column_stack([np.interp(cuts, along, axis) for axis in points.T])
    corners = np.searchsorted(along, cuts)
    for i in range(0, int(np.searchsorted(cuts, along[-1])), 2):
        yield np.concatenate(
            [ends[i : i + 1], points[corners[i] : corners[i + 1]], ends[i + 1 : i + 2]]
        )
