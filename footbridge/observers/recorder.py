"""Samples the crowd once a second, so that no figure depends on how often frames are written."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from footbridge.arrays import Floats
from footbridge.assessment.bands import BAND_LIMITS, BANDS, STAIR_BAND_LIMITS
from footbridge.assessment.segments import Cuts, cut_strips
from footbridge.kernels.density_classes import DensityClasses, classify
from footbridge.kernels.gauge_sums import GaugeWeights, weigh
from footbridge.model.event import Event, Observer, State
from footbridge.observers.counting_lines import CountingLines
from footbridge.observers.main_way import MainWay
from footbridge.observers.peak_density import PeakDensity

DENSEST = 2000  # hundredths of a person/m²: the highest threshold that a scenario can set
MANY_CELLS = 200_000  # beyond this, the levels of density are 0.5 apart, not 0.1
SERIES = ("class_area", "band_people", "walking", "strip_people", "crossed")
BY_SEGMENT = ("", "_left", "_spread", "_spread_left")  # endings of "people" and of "standing"


class Recorder(Observer):
    """Makes the arrays of record.npz, which docs/results.md lists. Must come after `peak`.

    Each rank keeps its own part of the sums; they are added up only when asked for.
    """

    def __init__(self, event: Event, way: MainWay, chord: Floats | None, peak: PeakDensity):
        domain, self._ground = event.domain, event.programme.ground
        self._event, self._way, self._peak = event, way, peak
        self.whole = True  # False after a resume from a checkpoint that has no record
        step = 10 if domain.facts.cells <= MANY_CELLS else 50
        stairs = STAIR_BAND_LIMITS * self._ground.has_stairs
        chosen = (*BAND_LIMITS, *stairs, event.scenario.report.density_threshold)
        self._series = SERIES + ("band_area",) * self._ground.has_stairs
        kinds = ("people", "standing")[: 1 + bool(event.programme.standing.zones)]
        self._series += tuple(kind + ending for kind in kinds for ending in BY_SEGMENT)
        self._start_classes(
            np.union1d(np.arange(step, 601, step), np.round(100 * np.array(chosen)))
        )

        cells, deck = domain.subdomain.cells, domain.deck
        strips = Cuts(deck[:0], deck[:0], np.zeros(0), 0)
        if chord is not None:
            chord = chord[::-1] if domain.facts.axes.mirrored else chord
            strips = cut_strips(deck, cells.corners[deck], chord, way.segments.span)
        self._strip_area = domain.mpi.sum(strips.sum(cells.area))
        self._strips = _weights(strips)
        self._along = _weights(way.cuts)
        self._by_segment = _weights(
            way.cuts, (1.0, way.left, way.spread.sum(axis=0), way.spread[1])
        )
        sections = domain.facts.sections
        storeys = [way.storey_of(domain, s) for s in sections if s.station is not None]
        self._sections = CountingLines(
            event.traffic, {str(i): s.line for i, s in enumerate(sections)}, storeys
        )
        self._crossed = np.zeros((len(event.cohorts), len(sections)))  # since the last sample
        self._rows: dict[str, list[Floats]] = {}
        self._times: list[float] = []
        self._peaks: list[float] = []

    def _start_classes(self, levels: Floats) -> None:
        """`levels` are in hundredths of a person/m²."""
        self._levels, owned = levels, self._event.domain.subdomain.owned
        limits = np.round(100 * np.array([BAND_LIMITS, STAIR_BAND_LIMITS]))
        lowest = np.append(0.0, levels)
        self._classes = DensityClasses(
            class_of=np.searchsorted(levels, np.arange(DENSEST + 2)),
            band_of=np.array([np.searchsorted(own, lowest, side="right") for own in limits]),
            stair=self._ground.stair.astype(np.uint8),
            seconds=np.zeros((len(levels) + 1, owned), np.float32),
            highest=np.zeros((owned, 2), np.float32),
        )

    def observe(self, event: Event) -> None:
        """Count who passed the sections, and take a sample if `peak` has."""
        self._sections.add_crossings(self._crossed)
        if self._peak.time == event.time and self.whole:
            for name, row in self._sample(event).items():
                self._rows.setdefault(name, []).append(row.astype(_precision(name)))
            self._times.append(event.time)
            self._peaks.append(self._peak.highest)
            self._crossed[:] = 0

    def _sample(self, event: Event) -> dict[str, Floats]:
        peak, area = self._peak, event.domain.subdomain.cells.area
        lasts = event.time - (self._times[-1] if self._times else 0.0)
        areas, bands = np.zeros(len(self._levels) + 1), np.zeros((2, len(BANDS)))
        walking, people = np.zeros(self._way.cuts.pieces), reduce(np.add, event.mass)
        standers = event.mass[len(event.traffic) :]
        across = np.zeros((len(event.streams) + len(standers), len(self._strip_area)))
        if len(peak.cells):
            classify(
                self._classes, peak.cells, peak.means, area, people, event.time, lasts, areas, bands
            )
            dt = event.lasted * bool(event.steps)
            walked = (each.walked(dt, self._way.extent) for each in event.traffic)
            weigh(self._along, reduce(np.add, walked, np.zeros(len(people))), walking)
            for mass, row in zip(
                (*(stream.mass for stream in event.streams), *standers) if across.size else (),
                across,
                strict=False,
            ):
                weigh(self._strips, mass, row)
        sample = (areas, bands[0], walking, across, self._crossed, bands[1])
        found = dict(zip((*SERIES, "band_area"), sample, strict=True))
        for kind, mass in zip(("people", "standing"), (people, *standers), strict=False):
            sums = np.empty((len(BY_SEGMENT), len(walking)))
            weigh(self._by_segment, mass, sums.ravel())
            found |= {kind + ending: row for ending, row in zip(BY_SEGMENT, sums, strict=True)}
        return {name: found[name] for name in self._series}

    def save(self) -> State:
        """The record so far. What is by cell is whole only on the root. Collective."""
        if not self.whole:
            return {}
        domain, segments = self._event.domain, self._way.segments
        series = {
            name: domain.mpi.sum(rows).astype(_precision(name))
            if domain.mpi.size > 1
            else np.array(rows)
            for name, rows in self._rows.items()
        }
        return series | {
            "time": np.array(self._times),
            "peak_density": np.array(self._peaks),
            "levels": self._levels / 100,
            "class_seconds": domain.gatherer.gather(np.ascontiguousarray(self._classes.seconds.T)),
            "highest": domain.gatherer.gather(self._classes.highest),
            "segment_area": segments.area,
            "segment_centre": segments.centre,
            "strip_area": self._strip_area,
            "crossed_since": domain.mpi.sum(self._crossed),
        }

    def restore(self, state: State) -> None:
        """The root takes the sums so far as its own part."""
        domain = self._event.domain
        if not state:
            self.whole = False
            return
        own, root = domain.subdomain.index[: domain.subdomain.owned], domain.mpi.is_root
        self._start_classes(np.round(100 * state["levels"]))
        self._classes.seconds[:] = state["class_seconds"][own].T
        self._classes.highest[:] = state["highest"][own]
        self._times, self._peaks = state["time"].tolist(), state["peak_density"].tolist()
        self._series = tuple(name for name in self._series if name in state)
        self._rows = {name: list(state[name] * root) for name in self._series}
        self._crossed[:] = state["crossed_since"] * root

    def longest_worse_than(self, band: int) -> tuple[float, float, Floats]:
        """The most seconds that one place has been worse than a `band`, 0 for A. Collective.

        Also the time at which that place was at its densest, and the place.
        """
        domain, classes = self._event.domain, self._classes
        level, stair = (classes.seconds[own > band].sum(0, dtype=float) for own in classes.band_of)
        seconds = np.where(classes.stair, stair, level).round(2)
        longest = domain.mpi.largest(seconds.max(initial=0))
        # Of equal cells the first in the whole mesh is named, whichever rank has it.
        first = np.flatnonzero(seconds == longest)[:1]
        score = -domain.subdomain.index[first].min(initial=domain.facts.cells)
        found = (classes.highest[first, 1], domain.subdomain.cells.centre[first])
        time, place = domain.mpi.best(float(score), found)
        return float(longest), float(time[0]), place[0]


def _precision(series: str) -> type:
    """The people along the span make load cases, which must add up to the weight on deck."""
    return float if series == "people" else np.float32


def _weights(cuts: Cuts, factors: Sequence[float | Floats] = (1.0,)) -> GaugeWeights:
    """A gauge for each piece, once for each of the `factors` on the cuts' shares."""
    order = np.argsort(cuts.piece, kind="stable")
    counts = np.tile(np.bincount(cuts.piece, minlength=cuts.pieces), len(factors))
    return GaugeWeights(
        np.cumsum(np.r_[0, counts]),
        np.tile(cuts.cell[order].astype(np.uint32), len(factors)),
        np.concatenate([(cuts.share * factor)[order] for factor in factors]),
    )
