"""Samples from frames, for results of format 1. They miss whatever happened between frames."""

import numpy as np

from footbridge.arrays import Floats
from footbridge.assessment.bands import BAND_LIMITS, BANDS, ROUNDING
from footbridge.assessment.clock import lasting
from footbridge.assessment.frame_series import FrameSeries
from footbridge.assessment.patches import Patches
from footbridge.assessment.samples import Samples
from footbridge.assessment.segments import (
    Segments,
    Strips,
    axis_sums,
    cut_segments,
    cut_strips,
    sides,
)
from footbridge.results.stored_run import StoredRun

SHORTFALL = 0.03  # frames that miss more than this share of a peak are too sparse


class FrameSamples(Samples):
    """Crossings of a level are interpolated between frames."""

    def __init__(self, stored: StoredRun, patches: Patches, series: FrameSeries):
        super().__init__(stored, patches)
        self._density, self.times = series.density[""], series.times
        edges = np.r_[self.times[0], (self.times[1:] + self.times[:-1]) / 2, self.times[-1]]
        self.lasts, self.peaks = np.diff(edges), self._density.max(axis=1)
        self.highest, self.highest_time = (
            self._density.max(axis=0),
            self.times[self._density.argmax(axis=0)],
        )
        self.on_deck = series.on_deck
        self.fullest = int(series.on_deck.argmax())
        self.heaviest = stored.fields(series.frames[self.fullest], ["density"])["density"]

        deck, chord = stored.deck, stored.summary["deck"]["midspan_chord"]
        cells, corners, heading = (
            np.flatnonzero(deck.on_deck),
            deck.points[deck.cells],
            deck.fields["direction"],
        )
        cuts = cut_segments(cells, deck.station[cells], corners[cells], heading[cells], deck.length)
        sums = axis_sums(cuts, corners, deck.area, heading)
        self.segments = Segments(
            deck.length, sums[0], sums[1:3].T / np.maximum(sums[0], 1e-300)[:, None]
        )
        left = cuts._replace(share=cuts.share * sides(cuts, corners, sums, deck.length)[0][1])
        strips, self.strips = cuts._replace(share=0 * cuts.share), None
        if chord is not None:
            strips = cut_strips(cells, corners[cells], np.array(chord), deck.length)
            self.strips = Strips(np.array(chord), strips.sum(deck.area), deck.length)

        rows, limits = len(self.times), np.multiply(BAND_LIMITS, ROUNDING)
        self.band_area, self.band_people = np.empty((2, rows, len(BANDS)))
        self.along, self.left = np.empty((2, rows, cuts.pieces))
        self.across = {
            p: np.empty((rows, strips.pieces if self.strips else 0)) for p in series.density
        }
        for row, frame in enumerate(series.frames):
            fields = stored.fields(frame, [f"{prefix}density" for prefix in self.across])
            people, band = (
                fields["density"] * deck.area,
                np.searchsorted(limits, self._density[row]),
            )
            self.band_area[row] = np.bincount(band, patches.area, len(BANDS))
            self.band_people[row] = np.bincount(band, patches.area * self._density[row], len(BANDS))
            self.along[row], self.left[row] = cuts.sum(people), left.sum(people)
            if self.strips:
                for prefix, density in self.across.items():
                    own = strips.sum(fields[f"{prefix}density"] * deck.area)
                    density[row] = own / np.maximum(self.strips.area, 1e-12)

    def area_above(self, level: float) -> Floats:
        """At each frame."""
        return np.array([self._patches.area[row > level * ROUNDING].sum() for row in self._density])

    def time_above(self, level: float) -> Floats:
        """With density linear in time between frames."""
        seconds, above = np.zeros(len(self.highest)), self.peaks > level
        for row in np.flatnonzero(above[1:] | above[:-1]):
            seconds += _time_above(self.times[row : row + 2], self._density[row : row + 2], level)
        return seconds

    def any_above(self, level: float) -> float:
        """With the peak linear in time between frames."""
        return float(_time_above(self.times, self.peaks, level))

    def warning(self) -> str | None:
        """What the reader must know if the frames miss the peaks or the people's time on deck."""
        summary, history = self._stored.summary, self._stored.history
        spent = np.trapezoid(history["on_deck"], history["time"])
        misses = (
            1 - self.on_deck.max() / (summary["peak_on_deck"] or 1e-300),
            (1 - float(self.peaks.max()) / (summary["peak_density"] or 1e-300)) / 3,
            abs(1 - self.lasts @ self.on_deck / (spent or 1e-300)),
        )
        if summary["peak_on_deck"] < 0.5 or max(misses) <= SHORTFALL:
            return None
        gap = lasting(float(np.diff(self.times).max(initial=0)))
        return (
            "This result is of format 1, whose level of service, time above the threshold and "
            f"loads along the span come from frames up to {gap} "
            f"apart. They are too sparse: they show at most {self.on_deck.max():,.0f} of the "
            f"{summary['peak_on_deck']:,.0f} people who were on the deck at once. Run its "
            "scenario.toml again before relying on those figures."
        )


def _time_above(time: Floats, values: Floats, level: float) -> Floats:
    """The seconds for which `values`, joined linearly down their first axis, exceed `level`."""
    high, low = np.maximum(values[1:], values[:-1]), np.minimum(values[1:], values[:-1])
    return np.diff(time) @ np.clip((high - level * ROUNDING) / np.maximum(high - low, 1e-12), 0, 1)
