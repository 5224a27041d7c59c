"""An engineer's figures, worked out from what a run recorded. Each is computed once, on demand."""

import math
from dataclasses import asdict
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from footbridge.arrays import Table
from footbridge.assessment import static_load, travel
from footbridge.assessment.bands import BAND_LIMITS, BANDS
from footbridge.assessment.clock import Clock
from footbridge.assessment.frame_samples import FrameSamples
from footbridge.assessment.frame_series import FrameSeries
from footbridge.assessment.hand_check import hand_check
from footbridge.assessment.level_of_service import Exceedance, band_shares
from footbridge.assessment.patches import Patches
from footbridge.assessment.samples import RecordedSamples, Samples
from footbridge.assessment.span_loads import SpanLoads
from footbridge.assessment.streams import Streams
from footbridge.assessment.supports import supports
from footbridge.assessment.verdict import Verdict, judge
from footbridge.assessment.vibration.cautions import cautions
from footbridge.errors import InputError
from footbridge.results import layout
from footbridge.results.stored_run import StoredRun

if TYPE_CHECKING:
    from footbridge.assessment.vibration.event import Vibration


class Assessment(StoredRun):
    """A stored run with its figures.

    Those from samples raise an InputError if the run is of format 1 and kept no frames.
    """

    @property
    def weight(self) -> float:
        """Of a person, kN."""
        return self.keys.person_weight / 1000

    @property
    def clock(self) -> Clock:
        """Names the event's moments."""
        return Clock.of(self.summary)

    @property
    def sampled(self) -> bool:
        """Whether there is anything to take samples from."""
        return self.summary.get("sections") is not None or bool(self.frames)

    @cached_property
    def patches(self) -> Patches:
        """The places at which density is averaged."""
        return Patches(self.deck)

    @cached_property
    def series(self) -> FrameSeries:
        """The frames, reduced."""
        return FrameSeries(self, self.patches)

    @cached_property
    def samples(self) -> Samples:
        """The crowd through time."""
        if self.record is None:
            return FrameSamples(self, self.patches, self.series)
        return RecordedSamples(self, self.patches, self.record)

    @cached_property
    def journeys(self) -> Table:
        """When people arrive, enter and leave."""
        return travel.journeys(self)

    @cached_property
    def by_stream(self) -> Streams:
        """The figures of each stream and each trip."""
        return Streams(self, self.journeys)

    @cached_property
    def profile(self) -> Table:
        """Density across mid-span, averaged over the full regime; no rows without a chord."""
        samples, strips = self.samples, self.samples.strips
        blocked = np.zeros(0, bool) if strips is None else strips.blocked
        columns = {"offset": np.zeros(0) if strips is None else strips.offset}
        for prefix, density in samples.across.items():
            columns[f"{prefix}density"] = np.where(blocked, np.nan, samples.mean(density, True))
        return columns

    @cached_property
    def effective_width(self) -> float | None:
        """At mid-span, m."""
        samples, strips = self.samples, self.samples.strips
        return strips.effective_width(samples.mean(samples.across[""], True)) if strips else None

    @cached_property
    def level_of_service(self) -> dict[str, dict[str, float]]:
        """The shares of each of Fruin's bands."""
        return band_shares(self.samples, self.patches)

    @cached_property
    def exceedance(self) -> Exceedance:
        """Of the scenario's density threshold."""
        return Exceedance(self.samples, self.patches, self.keys.density_threshold)

    @cached_property
    def supports(self) -> list[float]:
        """Their stations, m; none unless the scenario gives spans."""
        try:
            return supports(self.judged_by.structure, self.summary["deck"]["length"])
        except InputError as error:
            error.file = self.directory / layout.SCENARIO
            raise

    @cached_property
    def span_loads(self) -> SpanLoads | None:
        """None unless the scenario gives spans."""
        return SpanLoads(self.samples, self.supports, self.weight) if self.supports else None

    @cached_property
    def vibration(self) -> "Vibration | None":
        """None unless [structure] gives modes."""
        keys = self.judged_by
        if not keys.structure.has_modes:
            return None
        from footbridge.assessment.vibration.crowd import recorded_crowd
        from footbridge.assessment.vibration.event import Vibration
        from footbridge.structure.building import build_structure

        try:
            if self.record is None:
                raise InputError(
                    "this result is of format 1, which did not record how fast people walked. "
                    "Run its scenario.toml again.",
                    "structure",
                )
            structure = build_structure(keys.structure, self.samples.segments.axis)
        except InputError as error:
            error.file = error.file or self.directory / layout.SCENARIO
            raise
        crowd = recorded_crowd(self.record, self.summary["simulated_time"], keys.walkers)
        return Vibration(structure, crowd, keys) if structure else None

    def vibration_figures(self) -> dict[str, Any] | None:
        """The content of vibration.json; None without modes."""
        if not self.vibration:
            return None
        figures, deck = _plain(self.vibration.figures()), self.deck
        stairs = deck.station[deck.fields["stair"] > 0] if "stair" in deck.fields else np.zeros(0)
        beam = not self.judged_by.structure.file
        figures["warnings"] += cautions(figures, self.vibration.structure, stairs, beam, self.clock)
        return figures

    def warnings(self, sampled: bool = True) -> list[str]:
        """The run's own, and those that an old result needs today."""
        found = list(self.summary["warnings"])
        if sampled and self.sampled and isinstance(self.samples, FrameSamples):
            found += filter(None, [self.samples.warning()])
        law = self.tables.get("behaviour", {}).get("speed_law", "paper")
        if self.summary.get("sections") is None and law != "paper":
            found.append(
                f'This result is of format 1, when the "{law}" law did not let people step aside. '
                "Its densities may be far too high. Run the event again from your own scenario."
            )
        return found

    def verdict(self, sampled: bool = True) -> Verdict | None:
        """By the scenario's criteria; None if it has none."""
        summary = self.summary
        if sampled and self.sampled and self.record is None and self.judged_by.criteria.worse_for:
            summary = summary | {"worse_than": self._worse_than()}
        criteria = self.judged_by.criteria
        return judge(summary, criteria, self.vibration_figures() if criteria.of_vibration else None)

    def _worse_than(self) -> dict[str, Any]:
        """What a summary of format 1 lacks. Frames that are too sparse cannot tell."""
        assert isinstance(self.samples, FrameSamples)
        worse = {}
        for band, limit in zip(BANDS, () if self.samples.warning() else BAND_LIMITS, strict=False):
            above = Exceedance(self.samples, self.patches, limit).figures()
            if above["longest_place"]:
                worse[band] = {
                    "longest": above["longest_duration"],
                    "time": above["longest_place_peak_time"],
                    "place": above["longest_place"],
                }
        return worse

    def load_figures(self, sampled: bool = True) -> dict[str, Any]:
        """The largest loads: in all, on a square metre, and on a segment of the span."""
        history, peak_density = self.history, self.summary["peak_density"]
        figures = {
            "person_weight": self.keys.person_weight,
            "peak_total_kN": self.weight * history["on_deck"].max(),
            "peak_total_time": history["time"][history["on_deck"].argmax()],
            "peak_kN_per_m2": self.weight * peak_density,
            **dict.fromkeys(("peak_kN_per_m", "peak_station", "heaviest_time", "spans")),
        }
        if sampled:
            envelope = static_load.load_envelope(self.samples, self.weight)
            worst = envelope["envelope_kN_per_m"].argmax()
            figures["peak_kN_per_m"] = envelope["envelope_kN_per_m"][worst]
            figures["peak_station"] = envelope["station"][worst]
            figures["heaviest_time"] = self.samples.times[self.samples.fullest]
            figures["spans"] = self.span_loads.figures() if self.span_loads else None
        return figures

    def figures(self, sampled: bool = True) -> dict[str, Any]:
        """The content of figures.json. Those that need samples are None unless `sampled`."""
        sampled = sampled and self.sampled
        summary, verdict = self.summary, self.verdict(sampled)
        streams = {name: self.by_stream.times([name]) for name in self.streams}
        return _plain(
            {
                "format_version": layout.FORMAT_VERSION,
                "verdict": verdict and asdict(verdict),
                "warnings": self.warnings(sampled),
                "regimes": travel.regimes(self),
                **self.by_stream.times(self.streams),
                "directions": {name: streams[name] for name in self.directions} or None,
                "streams": streams,
                "trips": self.by_stream.trips(),
                "effective_width": self.effective_width if sampled else None,
                "peak_density_station": self._station_of(summary["peak_density_place"]),
                "level_of_service": self.level_of_service if sampled else None,
                "threshold": self.exceedance.figures() if sampled else None,
                "sections": [hand_check(section) for section in summary.get("sections") or ()],
                "load": self.load_figures(sampled),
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
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if isinstance(value, float | np.floating):
        return float(value) if math.isfinite(value) else None
    return value
