"""Text: its font, its size on the page, and the numbers along an axis."""

import math
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path

from PIL import ImageFont

from footbridge.report.charts.chart import Axis

SIZE, TITLE_SIZE = 9.0, 9.5  # points
LEADING = 1.2  # from line to line, in sizes
STEPS = (1, 2, 2.5, 5, 10)  # between ticks, in powers of ten


@cache
def font(pixels: float, bold: bool = False) -> ImageFont.FreeTypeFont:
    """DejaVu Sans, from Matplotlib's files. Pillow looks among the system's if it is not there."""
    package = find_spec("matplotlib")
    folder = Path((package and package.origin) or "").parent / "mpl-data/fonts/ttf"
    file = folder / f"DejaVuSans{'-Bold' * bold}.ttf"
    return ImageFont.truetype(str(file), pixels, layout_engine=ImageFont.Layout.BASIC)


@lru_cache(4096)
def width_of(text: str, size: float = SIZE, bold: bool = False) -> float:
    """Of its longest line. A browser's font is seldom wider."""
    return max(map(font(100, bold).getlength, text.split("\n"))) * size / 100


def height_of(text: str, size: float = SIZE) -> float:
    """Of all its lines; 0 without text."""
    return (text.count("\n") + 1) * LEADING * size if text else 0.0


def short(name: str, most: int = 28) -> str:
    """A name that a user typed, on one line and short enough for a label."""
    text = " ".join("".join(c if c.isprintable() else " " for c in name).split())
    return text if len(text) <= most else f"{text[: most - 1]}…"


def intervals(axis: Axis, length: float, level: bool) -> int:
    """The most intervals between ticks whose numbers stay apart on an axis of this `length`."""
    most = max(min(axis.most, int(length / (SIZE * (3 if level else 2)))), 1)
    while level and most > 1:
        ticks = _round_ticks(axis, most)
        if (len(ticks) - 1) * (max(map(width_of, ticks.values())) + SIZE / 2) <= length:
            break
        most -= 1
    return most


def ticks_of(axis: Axis, length: float, level: bool) -> dict[float, str]:
    """The text at each tick of a `level` or a vertical axis."""
    return _round_ticks(axis, intervals(axis, length, level)) if axis.ticks is None else axis.ticks


def _round_ticks(axis: Axis, most: int) -> dict[float, str]:
    """At least two."""
    low, high = sorted((axis.low, axis.high))
    least = (high - low) / most
    power = math.floor(math.log10(least))
    steps = [step * 10.0**p for p in (power - 1, power) for step in STEPS]
    widest = next(step for step in steps if step >= least * (1 - 1e-9))
    for step in reversed(steps[: steps.index(widest) + 1]):
        numbers = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
        if len(numbers) > 1:
            break
    digits = next(d for d in range(30) if abs(round(step, d) - step) < 1e-6 * step)
    return {n * step: f"{n * step:.{digits}f}".replace("-", "−") for n in numbers}
