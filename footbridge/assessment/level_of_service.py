"""How crowded the deck gets: Fruin's level of service, and the time above a threshold."""

from typing import Any

import numpy as np

from footbridge.arrays import Flags, Floats, Ints
from footbridge.assessment.bands import BAND_LIMITS, BANDS, ROUNDING, STAIR_BAND_LIMITS
from footbridge.assessment.bulk_figures import first_time
from footbridge.assessment.patches import Patches
from footbridge.assessment.samples import Samples


def band_of(density: Floats, stair: Flags) -> Ints:
    """0 for A to 5 for F, by the limits of walkways or of stairs. A band includes its upper one."""
    level, stepped = (
        np.searchsorted(np.multiply(limits, ROUNDING), density)
        for limits in (BAND_LIMITS, STAIR_BAND_LIMITS)
    )
    return np.where(stair, stepped, level)


def band_shares(samples: Samples, patches: Patches) -> dict[str, dict[str, float]]:
    """By band: its limits, and its shares of the deck's area and of the time people spend there."""
    spent, area = samples.mean(samples.band_people), patches.area.sum()
    worst = band_of(samples.highest, patches.stair)
    columns: dict[str, Any] = {
        "from_density": (0.0, *BAND_LIMITS),
        "to_density": (*BAND_LIMITS, np.nan),
        "person_time_share": spent / (spent.sum() or np.nan),
        "area_share": samples.mean(samples.band_area) / area,
        "area_share_when_full": samples.mean(samples.band_area, when_full=True) / area,
        "area_share_at_worst": np.bincount(worst, patches.area, len(BANDS)) / area,
        "duration": [samples.lasts.sum(), *map(samples.any_above, BAND_LIMITS)],
    }
    if patches.stair.any():
        reached = (samples.band_area[:, band:].any(axis=1) for band in range(1, len(BANDS)))
        columns["duration"] = [samples.lasts.sum(), *(samples.lasts @ rows for rows in reached)]
        columns["stair_from_density"] = (0.0, *STAIR_BAND_LIMITS)
        columns["stair_to_density"] = (*STAIR_BAND_LIMITS, np.nan)
    return {band: {key: float(v[i]) for key, v in columns.items()} for i, band in enumerate(BANDS)}


class Exceedance:
    """Where and for how long density passes `threshold`, people/m²."""

    def __init__(self, samples: Samples, patches: Patches, threshold: float):
        self._samples, self._patches, self.threshold = samples, patches, threshold
        self.area = samples.area_above(threshold)  # m², by sample
        self.duration = samples.time_above(threshold)  # s, by patch

    def figures(self) -> dict[str, Any]:
        """The "threshold" entry of figures.json."""
        samples, patches, level = self._samples, self._patches, self.threshold * ROUNDING
        ever, longest = samples.highest > level, self.duration.round(2).argmax()
        passed, station = bool(ever.any()), patches.station[ever]
        return {
            "density": self.threshold,
            "duration": samples.any_above(self.threshold),
            "first_time": first_time(samples.times, samples.peaks, level),
            "last_time": first_time(samples.times[::-1], samples.peaks[::-1], level),
            "area": float(patches.area[ever].sum()),
            "largest_area": float(self.area.max()),
            "stations": [float(station.min()), float(station.max())] if passed else None,
            "longest_duration": float(self.duration[longest]),
            "longest_place": patches.centre[longest].tolist() if passed else None,
            "longest_place_peak_time": float(samples.highest_time[longest]) if passed else None,
        }
