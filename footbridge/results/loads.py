"""The crowd's static weight on the deck. `weight` is that of one person, in kN."""

import pandas as pd

from footbridge.results.film import Film
from footbridge.results.patches import Patches
from footbridge.results.record import Record


def total_load(record: Record, weight: float) -> pd.DataFrame:
    """On the whole deck, at every step."""
    history = record.history
    return pd.DataFrame({"time": history["time"], "total_kN": weight * history["on_deck"]})


def span_load(film: Film, weight: float) -> pd.DataFrame:
    """kN/m by time and station. A row times the segments' length adds up to the total."""
    return pd.DataFrame(
        film.along * (weight / film.segments.length),
        index=pd.Index(film.times, name="time"),
        columns=pd.Index(film.segments.station, name="station"),
    )


def load_envelope(film: Film, weight: float) -> pd.DataFrame:
    """By segment: the most that it ever carries, and its load when the deck carries the most."""
    segments, load = film.segments, span_load(film, weight).to_numpy()
    return pd.DataFrame(
        {
            "station": segments.station,
            "length": segments.length,
            "x": segments.centre[:, 0],
            "y": segments.centre[:, 1],
            "area": segments.area,
            "envelope_kN_per_m": load.max(axis=0),
            "envelope_time": film.times[load.argmax(axis=0)],
            "heaviest_kN_per_m": load[film.on_deck.argmax()],
        }
    )


def load_map(record: Record, film: Film, patches: Patches, weight: float) -> pd.DataFrame:
    """By patch: the most on its square metre, and its force when the deck carries the most."""
    heaviest = record.fields(film.frames[film.on_deck.argmax()], ["density"])["density"]
    table = pd.DataFrame(
        {
            "x": patches.centre[:, 0],
            "y": patches.centre[:, 1],
            "station": patches.station,
            "area": patches.area,
            "envelope_kN_per_m2": weight * film.density[""].max(axis=0).astype(float),
            "heaviest_kN": weight * patches.people(heaviest),
        }
    )
    return table.sort_values("station", kind="stable", ignore_index=True)
