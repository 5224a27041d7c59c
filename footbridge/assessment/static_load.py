"""The crowd's static weight on the deck. `weight` is that of one person, in kN."""

import pandas as pd

from footbridge.assessment.frame_series import FrameSeries
from footbridge.assessment.patches import Patches
from footbridge.results.stored_run import StoredRun


def total_load(stored: StoredRun, weight: float) -> pd.DataFrame:
    """On the whole deck, at every step."""
    history = stored.history
    return pd.DataFrame({"time": history["time"], "total_kN": weight * history["on_deck"]})


def span_load(series: FrameSeries, weight: float) -> pd.DataFrame:
    """kN/m by time and station. A row times the segments' length adds up to the total."""
    return pd.DataFrame(
        series.along * (weight / series.segments.length),
        index=pd.Index(series.times, name="time"),
        columns=pd.Index(series.segments.station, name="station"),
    )


def load_envelope(series: FrameSeries, weight: float) -> pd.DataFrame:
    """By segment: the most that it ever carries, and its load when the deck carries the most."""
    segments, load = series.segments, span_load(series, weight).to_numpy()
    return pd.DataFrame(
        {
            "station": segments.station,
            "length": segments.length,
            "x": segments.centre[:, 0],
            "y": segments.centre[:, 1],
            "area": segments.area,
            "envelope_kN_per_m": load.max(axis=0),
            "envelope_time": series.times[load.argmax(axis=0)],
            "heaviest_kN_per_m": load[series.on_deck.argmax()],
        }
    )


def load_map(
    stored: StoredRun, series: FrameSeries, patches: Patches, weight: float
) -> pd.DataFrame:
    """By patch: the most on its square metre, and its force when the deck carries the most."""
    heaviest = stored.fields(series.frames[series.on_deck.argmax()], ["density"])["density"]
    table = pd.DataFrame(
        {
            "x": patches.centre[:, 0],
            "y": patches.centre[:, 1],
            "station": patches.station,
            "area": patches.area,
            "envelope_kN_per_m2": weight * series.density[""].max(axis=0).astype(float),
            "heaviest_kN": weight * patches.people(heaviest),
        }
    )
    return table.sort_values("station", kind="stable", ignore_index=True)
