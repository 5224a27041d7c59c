"""The crowd through time, as the figures need it: from the record, or in format 1 from frames."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from footbridge.arrays import Floats
from footbridge.assessment.bands import BAND_LIMITS, ROUNDING
from footbridge.assessment.bulk_figures import FULL
from footbridge.assessment.gaps import held
from footbridge.assessment.patches import Patches
from footbridge.assessment.segments import Segments, Strips
from footbridge.results.stored_run import StoredRun


class Samples(ABC):
    """Series have a row for each of `times`. Densities are means over 1 m², in people/m²."""

    times: Floats  # s
    lasts: Floats  # the seconds that each sample stands for
    peaks: Floats  # the greatest density
    band_area: Floats  # m² in each of Fruin's bands
    band_people: Floats  # people in each
    segments: Segments
    along: Floats  # people in each segment
    left: Floats  # of those, the ones left of the middle line
    strips: Strips | None  # None where no chord joins two parapets at mid-span
    across: dict[str, Floats]  # density in each strip, by field prefix
    highest: Floats  # by patch: its greatest density
    highest_time: Floats  # and when that was
    heaviest: Floats  # by cell: the density when the deck holds the most people
    fullest: int  # the row of that moment

    def __init__(self, stored: StoredRun, patches: Patches):
        self._stored, self._patches = stored, patches

    @abstractmethod
    def area_above(self, level: float) -> Floats:
        """The series of the area that is denser than `level`, m²."""

    @abstractmethod
    def time_above(self, level: float) -> Floats:
        """By patch, the seconds for which it is denser than `level`."""

    @abstractmethod
    def any_above(self, level: float) -> float:
        """The seconds for which any place is denser than `level`."""

    @cached_property
    def on_deck(self) -> Floats:
        """The series of the people on the deck."""
        return self.band_people.sum(axis=1)

    def mean(self, values: Floats, when_full: bool = False) -> Floats:
        """Of a series over the event, or over the time that the deck is full."""
        full = min(FULL * self._stored.summary["peak_on_deck"], self.on_deck.max())
        lasts = self.lasts * (self.on_deck >= full) if when_full else self.lasts
        weights = lasts / lasts.sum() if lasts.any() else np.full(len(lasts), 1 / len(lasts))
        return weights @ values


class RecordedSamples(Samples):
    """One a second, whatever frames were written; fewer where the run jumped over time."""

    def __init__(self, stored: StoredRun, patches: Patches, record: dict[str, Floats]):
        super().__init__(stored, patches)
        deck, summary = stored.deck, stored.summary
        count = np.searchsorted(record["time"], summary["simulated_time"], "right")
        self.times, rows = held(record["time"][:count])
        self.peaks = record["peak_density"][rows]
        self.lasts = np.diff(self.times, prepend=0.0)
        self._levels = record["levels"]
        self._area = _above_each(record["class_area"][rows])
        self._seconds = record["class_seconds"]
        self._cell_highest = record["highest"][:, 0]
        above = np.column_stack([self.area_above(limit) for limit in BAND_LIMITS])
        self.band_area = -np.diff(above, axis=1, prepend=patches.area.sum(), append=0.0)
        if "band_area" in record:  # Stairs have limits of their own. Empty ground counts as A.
            worse = record["band_area"][rows, 1:].astype(float)
            self.band_area = np.column_stack([patches.area.sum() - worse.sum(axis=1), worse])
        self.band_people = record["band_people"][rows].astype(float)
        self.segments = Segments(deck.length, record["segment_area"], record["segment_centre"])
        self.along, self.left = record["people"][rows], record["people_left"][rows]
        chord, area = summary["deck"]["midspan_chord"], record["strip_area"]
        self.strips = None if chord is None else Strips(np.array(chord), area, deck.length)
        across = record["strip_people"][rows] / np.maximum(area, 1e-12)
        own = dict(zip(stored.streams, across.swapaxes(0, 1), strict=False))
        self.across = {"": across.sum(axis=1)} | {p: own[n] for n, p in stored.mapped.items()}
        self.highest, self.highest_time = (patches.mean_of(v) for v in record["highest"].T)
        self.heaviest = record["heaviest"] / deck.area
        self.fullest = int(np.abs(self.times - record["heaviest_time"]).argmin())

    def area_above(self, level: float) -> Floats:
        """Exact at the recorded levels, and linear between them."""
        return self._between_levels(self._area, self.peaks, level)

    def time_above(self, level: float) -> Floats:
        """Exact at the recorded levels, and linear between them."""
        seconds = self._between_levels(_above_each(self._seconds), self._cell_highest, level)
        return self._patches.mean_of(seconds)

    def any_above(self, level: float) -> float:
        """Exact at any level."""
        return float(self.lasts[self.peaks > level * ROUNDING].sum())

    def _between_levels(self, above: Floats, highest: Floats, level: float) -> Floats:
        """`above` has a column for 0 and each level, and falls to 0 at a row's `highest`."""
        levels = np.r_[0.0, self._levels, np.inf]
        below = int(np.searchsorted(levels, level + 1e-9)) - 1
        upper = np.minimum(levels[below + 1], highest)
        next_one = above[:, below + 1] if below + 1 < above.shape[1] else 0.0
        share = np.clip((level - levels[below]) / np.maximum(upper - levels[below], 1e-9), 0, 1)
        return (above[:, below] + share * (next_one - above[:, below])) * (
            highest > level * ROUNDING
        )


def _above_each(by_class: Floats) -> Floats:
    """Each column plus all those after it."""
    return np.cumsum(by_class[:, ::-1], axis=1, dtype=float)[:, ::-1]
