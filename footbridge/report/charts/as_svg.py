"""A chart as an SVG element for a page. Its text stays text."""

import base64
import io

from markupsafe import Markup, escape
from PIL import Image

from footbridge.arrays import Floats
from footbridge.report.charts.canvas import DPI, Anchor, Box
from footbridge.report.charts.chart import WIDTH
from footbridge.report.charts.layout import Layout
from footbridge.report.charts.marks import Dashes
from footbridge.report.charts.painting import paint


def as_svg(layout: Layout, description: str) -> Markup:
    """It has no background. The `description` is for those who cannot see it."""
    canvas = _Elements()
    paint(layout, canvas)
    return Markup(
        f'<svg viewBox="0 0 {WIDTH:g} {layout.height:.2f}" role="img" '
        f'aria-label="{escape(description)}" stroke-linejoin="round">{"".join(canvas.parts)}</svg>'
    )


def image_address(image: Image.Image) -> str:
    """The image itself, in the form of an address."""
    file = io.BytesIO()
    image.save(file, "PNG", compress_level=3)
    return f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"


class _Elements:
    """A canvas."""

    def __init__(self) -> None:
        self.parts: list[str] = []

    def stroke(self, paths: list[Floats], colour: str, width: float, dashes: Dashes = ()) -> None:
        pattern = " ".join(f"{length * width:.2f}" for length in dashes) or "none"
        self.parts.append(
            f'<path d="{"".join(map(_path, paths))}" fill="none" stroke="{colour}" '
            f'stroke-width="{width:g}" stroke-dasharray="{pattern}"/>\n'
        )

    def fill(self, corners: Floats, colour: str, opacity: float = 1.0) -> None:
        self.parts.append(f'<path d="{_path(corners)}z" fill="{colour}" opacity="{opacity:g}"/>\n')

    def image(self, image: Image.Image, box: Box) -> None:
        left, top, width, height = box
        # Enlarged here, since a browser would blur it.
        size = (max(round(width * DPI / 72), 1), max(round(height * DPI / 72), 1))
        address = image_address(image.resize(size, Image.Resampling.NEAREST))
        self.parts.append(
            f'<image x="{left:.2f}" y="{top:.2f}" width="{width:.2f}" height="{height:.2f}" '
            f'preserveAspectRatio="none" href="{address}"/>\n'
        )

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
        x, y = (f"{value:.2f}" for value in place)
        look = ' font-weight="bold"' * bold + f' transform="rotate(-90 {x} {y})"' * turned
        self.parts.append(
            f'<text x="{x}" y="{y}" font-size="{size:g}" fill="{colour}" '
            f'text-anchor="{anchor}"{look}>{escape(text)}</text>\n'
        )


def _path(points: Floats) -> str:
    return "M" + " ".join(["%.2f"] * points.size) % tuple(points.ravel().tolist())
