"""How crowded the deck gets: Fruin's level of service, and the time above a threshold."""

from typing import Any

import numpy as np
import pandas as pd

from footbridge.arrays import Floats, Ints
from footbridge.assessment.bulk_figures import first_time
from footbridge.assessment.frame_series import FrameSeries
from footbridge.assessment.patches import Patches

BANDS = "ABCDEF"
# Fruin's walkway bands change at 35, 25, 15, 10 and 5 ft² a person.
BAND_LIMITS = (0.31, 0.43, 0.72, 1.08, 2.15)  # people/m²
ROUNDING = 1 + 1e-5  # a crowd placed exactly on a limit is not above it


def band_of(density: Floats | float) -> Ints:
    """0 for A to 5 for F. A band includes its upper limit."""
    return np.searchsorted(np.multiply(BAND_LIMITS, ROUNDING), density)


def band_shares(series: FrameSeries, patches: Patches) -> pd.DataFrame:
    """By band: its limits, and its shares of the deck's area and of the time people spend there."""
    density, area = series.density[""], patches.area
    areas, people = np.empty((2, len(density), len(BANDS)))
    for row, values in enumerate(density):
        band = band_of(values)
        areas[row], people[row] = (np.bincount(band, w, len(BANDS)) for w in (area, area * values))
    spent = series.mean(people)
    worst = np.bincount(band_of(density.max(axis=0)), area, len(BANDS))
    columns = {
        "from_density": (0.0, *BAND_LIMITS),
        "to_density": (*BAND_LIMITS, np.nan),
        "person_time_share": spent / (spent.sum() or np.nan),
        "area_share": series.mean(areas) / area.sum(),
        "area_share_when_full": series.mean(areas, when_full=True) / area.sum(),
        "area_share_at_worst": worst / area.sum(),
    }
    return pd.DataFrame(columns, index=pd.Index(list(BANDS), name="band"))


def time_above(time: Floats, values: Floats, level: float) -> Floats:
    """The seconds for which `values`, joined linearly down their first axis, exceed `level`."""
    high, low = np.maximum(values[1:], values[:-1]), np.minimum(values[1:], values[:-1])
    return np.diff(time) @ np.clip((high - level) / np.maximum(high - low, 1e-12), 0, 1)


class Exceedance:
    """Where and for how long density passes `threshold`. Crossings are interpolated in time."""

    def __init__(self, series: FrameSeries, patches: Patches, threshold: float):
        self._film, self._patches, self.threshold = series, patches, threshold
        self._level, density = threshold * ROUNDING, series.density[""]
        self.area: Floats = np.array([patches.area[row > self._level].sum() for row in density])
        self.duration: Floats = np.zeros(len(patches.area))  # s, by patch
        for row in np.flatnonzero(self.area[1:] + self.area[:-1]):
            pair = slice(row, row + 2)
            self.duration += time_above(series.times[pair], density[pair], self._level)

    def figures(self) -> dict[str, Any]:
        """The "threshold" entry of figures.json."""
        time, peaks = self._film.times, self._film.density[""].max(axis=1)
        patches, longest = self._patches, self.duration.argmax()
        ever = self._film.density[""].max(axis=0) > self._level
        passed, station = bool(ever.any()), patches.station[ever]
        return {
            "density": self.threshold,
            "duration": float(time_above(time, peaks, self._level)),
            "first_time": first_time(time, peaks, self._level),
            "last_time": first_time(time[::-1], peaks[::-1], self._level),
            "area": float(patches.area[ever].sum()),
            "largest_area": float(self.area.max()),
            "stations": [float(station.min()), float(station.max())] if passed else None,
            "longest_duration": float(self.duration[longest]),
            "longest_place": patches.centre[longest].tolist() if passed else None,
        }
