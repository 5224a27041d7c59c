"""The frames of a run, read once and reduced to what maps and films need."""

import numpy as np

from footbridge.arrays import Floats
from footbridge.assessment.patches import Patches
from footbridge.results import layout
from footbridge.results.stored_run import StoredRun

MOST_FRAMES = 2000
MOST_VALUES = 60_000_000  # kept in memory, in single precision


def evenly(count: int, most: int) -> list[int]:
    """At most `most` of `count` indices, at a constant stride but for the last."""
    stride = max(-(-(count - 1) // max(most - 1, 1)), 1)
    return [*range(0, count - 1, stride), count - 1]


class FrameSeries:
    """Arrays have a row for each of `times`. `density` is by field prefix, "" for the total."""

    def __init__(self, stored: StoredRun, patches: Patches):
        stored.require_frames()
        prefixes = ("", *stored.mapped.values())
        most = np.clip(MOST_VALUES // (len(prefixes) * len(patches.area)), 200, MOST_FRAMES)
        worst = {
            i
            for i, (_, name) in enumerate(stored.frames)
            if any(w in name for w in layout.WORST_FRAMES)
        }
        self.frames = sorted({*evenly(len(stored.frames), int(most)), *worst})
        self.times: Floats = stored.times[self.frames]
        rows = len(self.frames)
        # People/m² over about 1 m², by patch.
        self.density = {p: np.empty((rows, len(patches.area)), np.float32) for p in prefixes}
        self.on_deck: Floats = np.empty(rows)
        for row, frame in enumerate(self.frames):
            fields = stored.fields(frame, [f"{prefix}density" for prefix in prefixes])
            self.on_deck[row] = patches.people(fields["density"]).sum()
            for prefix in prefixes:
                self.density[prefix][row] = patches.mean_density(fields[f"{prefix}density"])

    @property
    def densest(self) -> int:
        """The row with the peak density; of those that all but share it, the fullest."""
        peaks = self.density[""].max(axis=1)
        return int(np.where(peaks >= 0.995 * peaks.max(), self.on_deck, -1).argmax())
