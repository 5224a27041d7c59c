"""The crowd's static weight on the deck. `weight` is that of one person, in kN."""

import numpy as np

from footbridge.arrays import Floats, Table
from footbridge.assessment.frame_series import evenly
from footbridge.assessment.gaps import GAP
from footbridge.assessment.patches import Patches
from footbridge.assessment.samples import Samples
from footbridge.results.stored_run import StoredRun

MOST_ROWS = 2000  # of the load through time, besides the worst moments


def total_load(stored: StoredRun, weight: float) -> Table:
    """On the whole deck, at every step."""
    history = stored.history
    return {"time": history["time"], "total_kN": weight * history["on_deck"]}


def span_load(samples: Samples, weight: float) -> tuple[Floats, Floats]:
    """Times, and kN/m by time and segment.

    A long event is thinned, but keeps each segment's worst moment and both ends of a steady spell.
    """
    along = samples.along
    worst = {samples.fullest, *along.argmax(axis=0).tolist()}
    changes = np.flatnonzero(np.r_[True, (along[1:] != along[:-1]).any(axis=1), True])
    firsts, lasts = changes[:-1], changes[1:] - 1
    steady = samples.times[lasts] - samples.times[firsts] > GAP
    rows = sorted({*evenly(len(along), MOST_ROWS), *worst, *firsts[steady], *lasts[steady]})
    return samples.times[rows], along[rows] * (weight / samples.segments.length)


def load_envelope(samples: Samples, weight: float) -> Table:
    """By segment: the most that it ever carries, and its load when the deck carries the most."""
    segments, people = samples.segments, samples.along
    return {
        "station": segments.station,
        "length": np.full(len(segments.station), segments.length),
        "x": segments.centre[:, 0],
        "y": segments.centre[:, 1],
        "area": segments.area,
        "envelope_kN_per_m": people.max(axis=0) * (weight / segments.length),
        "envelope_time": samples.times[people.argmax(axis=0)],
        "heaviest_kN_per_m": people[samples.fullest] * (weight / segments.length),
    }


def load_map(samples: Samples, patches: Patches, weight: float) -> Table:
    """By patch: the most on its square metre, and its force when the deck carries the most."""
    table = {
        "x": patches.centre[:, 0],
        "y": patches.centre[:, 1],
        "station": patches.station,
        "area": patches.area,
        "envelope_kN_per_m2": weight * samples.highest.astype(float),
        "heaviest_kN": weight * patches.people(samples.heaviest),
    }
    order = np.argsort(patches.station, kind="stable")
    return {name: column[order] for name, column in table.items()}
