"""Puts tables and charts into docs/validation.md."""

import io
import math
import re
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

from footbridge.report.pictures import style


class Page:
    """Each table stands under a comment that names it."""

    def __init__(self, path: Path):
        self._path = path

    def table(self, name: str, heading: list[str], rows: list[list[str]]) -> None:
        """Replace the table, and print it."""
        lines = [heading, ["---"] * len(heading), *rows]
        table = "".join(f"| {' | '.join(line)} |\n" for line in lines)
        print(table, flush=True)
        marker = f"<!-- table: {name} -->\n"
        text, found = re.subn(f"{marker}(\\|.*\n)*", marker + table, self._path.read_text("utf-8"))
        if not found:
            raise LookupError(f"{self._path} has no {marker}")
        self._path.write_text(text, "utf-8")

    def figure(self, name: str, figure: Figure) -> None:
        """Write the chart, with a palette to keep it small."""
        picture = Image.open(io.BytesIO(style.encoded(figure, "png", dpi=100))).convert("RGB")
        small = picture.quantize(128, Image.Quantize.FASTOCTREE)
        small.save(self._path.parent / "figures" / f"validation-{name}.png", optimize=True)


def against(measured: float, simulated: float, allowed: float = math.inf) -> str:
    """Both figures and the relative error; one beyond `allowed` is marked as a miss."""
    error = simulated / measured - 1
    text = f"{measured:.2f} → {simulated:.2f} ({round(100 * error):+d}%)".replace("-", "−")
    return marked(text, abs(error) <= allowed)


def marked(text: str, met: bool) -> str:
    """The text, in bold and called a miss unless its target was met."""
    return text if met else f"**{text} miss**"
