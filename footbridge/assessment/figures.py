"""An engineer's figures, worked out from what a run recorded. Each is computed once, on demand."""

import math
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from footbridge.assessment import static_load, travel
from footbridge.assessment.frame_series import FrameSeries
from footbridge.assessment.level_of_service import Exceedance, band_shares
from footbridge.assessment.patches import Patches
from footbridge.assessment.sections import Strips
from footbridge.results.layout import FORMAT_VERSION
from footbridge.results.stored_run import StoredRun


class Assessment(StoredRun):
    """A record with its figures. Those from frames raise an InputError if it has none."""

    @property
    def weight(self) -> float:
        """Of a person, kN."""
        return self.keys.person_weight / 1000

    @cached_property
    def patches(self) -> Patches:
        """The places at which density is averaged."""
        return Patches(self.deck)

    @cached_property
    def strips(self) -> Strips | None:
        """Across mid-span; None where no chord joins two parapets there."""
        chord = self.summary["deck"]["midspan_chord"]
        return None if chord is None else Strips(self.deck, np.array(chord))

    @cached_property
    def series(self) -> FrameSeries:
        """The frames, reduced."""
        return FrameSeries(self, self.patches, self.strips)

    @cached_property
    def journeys(self) -> pd.DataFrame:
        """When people arrive, enter and leave."""
        return travel.journeys(self)

    @cached_property
    def profile(self) -> pd.DataFrame:
        """Density across mid-span, averaged over the full regime; no rows without a chord."""
        series, strips = self.series, self.strips
        blocked = np.zeros(0, bool) if strips is None else strips.blocked
        columns = {"offset": np.zeros(0) if strips is None else strips.offset}
        for prefix, density in series.across.items():
            columns[f"{prefix}density"] = np.where(blocked, np.nan, series.mean(density, True))
        return pd.DataFrame(columns)

    @cached_property
    def effective_width(self) -> float | None:
        """At mid-span, m."""
        if self.strips is None:
            return None
        return self.strips.effective_width(self.series.mean(self.series.across[""], when_full=True))

    @cached_property
    def level_of_service(self) -> pd.DataFrame:
        """The shares of each of Fruin's bands."""
        return band_shares(self.series, self.patches)

    @cached_property
    def exceedance(self) -> Exceedance:
        """Of the scenario's density threshold."""
        return Exceedance(self.series, self.patches, self.keys.density_threshold)

    def load_figures(self, framed: bool = True) -> dict[str, Any]:
        """The largest loads: in all, on a square metre, and on a segment of the span."""
        history, peak_density = self.history, self.summary["peak_density"]
        figures = {
            "person_weight": self.keys.person_weight,
            "peak_total_kN": self.weight * history["on_deck"].max(),
            "peak_total_time": history["time"][history["on_deck"].idxmax()],
            "peak_kN_per_m2": self.weight * peak_density,
            **dict.fromkeys(("peak_kN_per_m", "peak_station", "heaviest_time")),
        }
        if framed:
            envelope = static_load.load_envelope(self.series, self.weight)
            worst = envelope.loc[envelope["envelope_kN_per_m"].idxmax()]
            figures["peak_kN_per_m"] = worst["envelope_kN_per_m"]
            figures["peak_station"] = worst["station"]
            figures["heaviest_time"] = self.series.times[self.series.on_deck.argmax()]
        return figures

    def figures(self, framed: bool = True) -> dict[str, Any]:
        """The content of figures.json. Those that need frames are None unless `framed`."""
        framed = framed and bool(self.frames)
        journeys, summary = self.journeys, self.summary
        directions = {
            name: travel.travel_time(journeys[journeys["direction"] == name])
            for name in self.directions
        }
        return _plain(
            {
                "format_version": FORMAT_VERSION,
                "regimes": travel.regimes(self).to_dict("index"),
                **travel.travel_time(journeys),
                "directions": directions or None,
                "effective_width": self.effective_width if framed else None,
                "peak_density_station": self._station_of(summary["peak_density_place"]),
                "level_of_service": self.level_of_service.to_dict("index") if framed else None,
                "threshold": self.exceedance.figures() if framed else None,
                "load": self.load_figures(framed),
                "lines": {name: travel.line_figures(self, name) for name in summary["lines"]},
                "areas": {name: travel.area_figures(self, name) for name in summary["areas"]},
            }
        )

    def _station_of(self, place: list[float] | None) -> float | None:
        if place is None:
            return None
        return self.deck.station[np.linalg.norm(self.deck.centre - place, axis=1).argmin()]


def _plain(value: Any) -> Any:
    """With Python's own floats, and None for NaN, as JSON needs."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, float | np.floating):
        return float(value) if math.isfinite(value) else None
    return value
