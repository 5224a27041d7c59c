"""Series whose rows are at uneven times, since a run jumps over empty and steady time.

Across such a gap the crowd stays as it is at the gap's end, and counts change at a constant rate.
"""

import numpy as np

from footbridge.arrays import Floats, Ints

GAP = 3.0  # s: rows that are further apart have a gap between them
# Seconds into a gap. They are close at first, where a bridge's motion still grows or dies away.
HELD_AT = np.unique(np.rint(1.25 ** np.arange(60)))


def with_shifted(time: Floats, *shifts: float) -> Floats:
    """`time`, and those of its moments plus a shift that fall in a gap.

    A figure that looks so many seconds back or ahead has its corners there.
    """
    long = np.r_[False, np.diff(time) > GAP, False]
    if not long.any():
        return time
    moments = np.add.outer(shifts, time).ravel()
    return np.union1d(time, moments[long[np.searchsorted(time, moments)]])


def held(times: Floats) -> tuple[Floats, Ints]:
    """The `times` of samples with more inside each gap, and the sample that stands for each.

    Straight lines between these follow the crowd, as they do between samples a second apart.
    """
    inside = [
        times[row] + HELD_AT[: np.searchsorted(HELD_AT, times[row + 1] - times[row] - 0.5)]
        for row in np.flatnonzero(np.diff(times) > GAP)
    ]
    filled = np.sort(np.concatenate([times, *inside]))
    return filled, np.searchsorted(times, filled) if inside else np.arange(len(times))


def most_in_spells(time: Floats, values: Floats, count: int) -> Floats:
    """The greatest of each column of `values` in each of `count` equal spells from time 0."""
    edges = np.linspace(0, time[-1], count + 1)
    place = np.interp(edges, time, np.arange(len(time)))
    low, upper = place.astype(int), (place % 1)[:, None]
    at_edges = values[low] * (1 - upper) + values[np.ceil(place).astype(int)] * upper
    most = np.maximum(at_edges[:-1], at_edges[1:])
    spells, firsts = np.unique(np.searchsorted(edges[1:-1], time), return_index=True)
    most[spells] = np.maximum(most[spells], np.maximum.reduceat(values, firsts))
    return most
