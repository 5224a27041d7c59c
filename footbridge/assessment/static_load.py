"""The crowd's static weight on the deck. `weight` is that of one person, in kN."""

import pandas as pd

from footbridge.assessment.frame_series import evenly
from footbridge.assessment.patches import Patches
from footbridge.assessment.samples import Samples
from footbridge.results.stored_run import StoredRun

MOST_ROWS = 2000  # of the load through time, besides the worst moments


def total_load(stored: StoredRun, weight: float) -> pd.DataFrame:
    """On the whole deck, at every step."""
    history = stored.history
    return pd.DataFrame({"time": history["time"], "total_kN": weight * history["on_deck"]})


def span_load(samples: Samples, weight: float) -> pd.DataFrame:
    """kN/m by time and station. A long event is thinned, but keeps each segment's worst moment."""
    worst = {samples.fullest, *samples.along.argmax(axis=0).tolist()}
    rows = sorted({*evenly(len(samples.times), MOST_ROWS), *worst})
    return pd.DataFrame(
        samples.along[rows] * (weight / samples.segments.length),
        index=pd.Index(samples.times[rows], name="time"),
        columns=pd.Index(samples.segments.station, name="station"),
    )


def load_envelope(samples: Samples, weight: float) -> pd.DataFrame:
    """By segment: the most that it ever carries, and its load when the deck carries the most."""
    segments, people = samples.segments, samples.along
    return pd.DataFrame(
        {
            "station": segments.station,
            "length": segments.length,
            "x": segments.centre[:, 0],
            "y": segments.centre[:, 1],
            "area": segments.area,
            "envelope_kN_per_m": people.max(axis=0) * (weight / segments.length),
            "envelope_time": samples.times[people.argmax(axis=0)],
            "heaviest_kN_per_m": people[samples.fullest] * (weight / segments.length),
        }
    )


def load_map(samples: Samples, patches: Patches, weight: float) -> pd.DataFrame:
    """By patch: the most on its square metre, and its force when the deck carries the most."""
    table = pd.DataFrame(
        {
            "x": patches.centre[:, 0],
            "y": patches.centre[:, 1],
            "station": patches.station,
            "area": patches.area,
            "envelope_kN_per_m2": weight * samples.highest.astype(float),
            "heaviest_kN": weight * patches.people(samples.heaviest),
        }
    )
    return table.sort_values("station", kind="stable", ignore_index=True)
