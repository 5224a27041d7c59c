"""The colours of every picture. They stay distinct to colour-blind readers and in grey."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

INK, MUTED, RULE, PALE, WHITE = "#1d2733", "#5b6775", "#d9dee4", "#f0f2f5", "#ffffff"
# Okabe and Ito's palette.
BLUE, VERMILION, GREEN, ORANGE = "#0072b2", "#d55e00", "#009e73", "#e69f00"
PURPLE, SKY = "#cc79a7", "#56b4e9"
SERIES = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY)
BAND_COLOURS = ("#eef4f8", "#bfdcec", "#f2c14e", "#e58438", "#b5322e", "#45103f")


@dataclass(frozen=True)
class Ramp:
    """Evenly spaced colours, between which `levels` shades are blended."""

    stops: str
    levels: int = 255  # one more marks a pixel without a value, and all fit in a byte

    @property
    def shades(self) -> NDArray[np.uint8]:
        """Red, green and blue of each level."""
        return _blended(self.stops, self.levels)


# Brewer's YlGnBu and Oranges, and Smith and van der Walt's magma, reversed.
DENSITY = Ramp("#ffffd9 #edf8b1 #c7e9b4 #7fcdbb #41b6c4 #1d91c0 #225ea8 #253494 #081d58")
DURATION = Ramp("#fff5eb #fee6ce #fdd0a2 #fdae6b #fd8d3c #f16913 #d94801 #a63603 #7f2704")
LOAD = Ramp(
    "#fcfdbf #fde0a1 #fec287 #fea571 #fb8761 #f4695c #e55064 #cf4070 #b5367a "
    "#9b2e7f #812581 #681c81 #4f127b #341069 #1c1044 #090720 #000004"
)
SERVICE = Ramp(" ".join(BAND_COLOURS), len(BAND_COLOURS))


@dataclass(frozen=True)
class Scale:
    """Gives each value from `low` to `high` a shade of the `ramp`."""

    ramp: Ramp
    high: float
    low: float = 0.0

    def levels(self, values: NDArray[Any]) -> NDArray[np.uint8]:
        """The level of each value; the one after the ramp's last for NaN."""
        count = self.ramp.levels
        level = ((values - self.low) * (count / (self.high - self.low))).clip(0, count - 1)
        return np.where(np.isnan(level), count, level).astype(np.uint8)


@cache
def _blended(stops: str, levels: int) -> NDArray[np.uint8]:
    given = np.frombuffer(bytes.fromhex(stops.replace("#", "")), np.uint8).reshape(-1, 3)
    places = np.linspace(0, len(given) - 1, levels)
    channels = [np.interp(places, np.arange(len(given)), channel) for channel in given.T]
    return np.rint(np.column_stack(channels)).astype(np.uint8)
