"""The frames of a run, read once and reduced to what the figures need."""

import numpy as np

from footbridge.arrays import Floats
from footbridge.assessment.bulk_figures import FULL
from footbridge.assessment.patches import Patches
from footbridge.assessment.sections import Segments, Strips
from footbridge.results.stored_run import StoredRun

MOST_FRAMES = 2000
MOST_VALUES = 60_000_000  # kept in memory, in single precision


def evenly(count: int, most: int) -> list[int]:
    """At most `most` of `count` indices, at a constant stride but for the last."""
    stride = max(-(-(count - 1) // max(most - 1, 1)), 1)
    return [*range(0, count - 1, stride), count - 1]


class FrameSeries:
    """Arrays have a row for each of `times`. Dicts are by field prefix, with "" for the total."""

    def __init__(self, stored: StoredRun, patches: Patches, strips: Strips | None):
        stored.require_frames()
        prefixes = ("", *stored.directions.values())
        most = np.clip(MOST_VALUES // (len(prefixes) * len(patches.area)), 200, MOST_FRAMES)
        self.frames = evenly(len(stored.frames), int(most))
        self.times: Floats = stored.times[self.frames]
        self.segments = Segments(stored.deck)
        rows, across = len(self.frames), 0 if strips is None else len(strips.offset)
        # People/m² over about 1 m², by patch; people/m² by strip; people by segment.
        self.density = {p: np.empty((rows, len(patches.area)), np.float32) for p in prefixes}
        self.across = {p: np.empty((rows, across)) for p in prefixes}
        self.along: Floats = np.empty((rows, len(self.segments.station)))
        for row, frame in enumerate(self.frames):
            fields = stored.fields(frame, [f"{prefix}density" for prefix in prefixes])
            self.along[row] = self.segments.weights @ fields["density"]
            for prefix in prefixes:
                self.density[prefix][row] = patches.mean_density(fields[f"{prefix}density"])
                if strips is not None:
                    self.across[prefix][row] = strips.weights @ fields[f"{prefix}density"]

        self.on_deck: Floats = self.along.sum(axis=1)
        edges = np.r_[self.times[0], (self.times[1:] + self.times[:-1]) / 2, self.times[-1]]
        # The seconds that each frame stands for, in the whole event and in the full regime.
        self.lasts: Floats = np.diff(edges)
        full = self.on_deck >= min(FULL * stored.summary["peak_on_deck"], self.on_deck.max())
        self.lasts_full: Floats = self.lasts * full

    @property
    def densest(self) -> int:
        """The row with the peak density; of those that all but share it, the fullest."""
        peaks = self.density[""].max(axis=1)
        return int(np.where(peaks >= 0.995 * peaks.max(), self.on_deck, -1).argmax())

    def mean(self, values: Floats, when_full: bool = False) -> Floats:
        """Over time, of an array with a row for each frame."""
        lasts = self.lasts_full if when_full else self.lasts
        weights = lasts / lasts.sum() if lasts.any() else np.full(len(lasts), 1 / len(lasts))
        return weights.astype(values.dtype) @ values
