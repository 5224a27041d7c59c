"""What the counts through time say: regimes, travel and waiting times, flows. Needs no frames."""

from typing import Any

import numpy as np
import shapely

from footbridge.arrays import Floats, Table
from footbridge.assessment.clock import LAST_PERSON
from footbridge.assessment.gaps import with_shifted
from footbridge.results.stored_run import StoredRun

FLOW_WINDOW = 10.0  # s
SAMPLES = 1000
REGIME_FIGURES = ("start", "end", "duration", "mean_on_deck")


def regimes(stored: StoredRun) -> dict[str, dict[str, float]]:
    """The filling, full and leaving regimes, as far as the event went through them."""
    rows = {}
    if full := stored.summary["full_regime"]:
        time, on_deck = (stored.history[name] for name in ("time", "on_deck"))
        end = stored.summary["event_time"] or stored.summary["simulated_time"]
        edges = np.minimum([0.0, *full, end], end)
        for name, start, stop in zip(
            ("filling", "full", "leaving"), edges, edges[1:], strict=False
        ):
            if stop > start:
                people = np.interp(np.linspace(start, stop, SAMPLES), time, on_deck).mean()
                figures = (start, stop, stop - start, people)
                rows[name] = dict(zip(REGIME_FIGURES, figures, strict=True))
    return rows


def journeys(stored: StoredRun) -> Table:
    """Times of evenly spaced people of each stream, taking that nobody overtakes on one way.

    The n-th person passes a point when the count there reaches n. People who start on the deck
    are ahead of all others and have no row. A time is missing if the run ended before it.
    A stream with fixed shares has rows for each destination; one that chooses its end has none.
    """
    history, tables = stored.history, []
    time = history["time"]
    for name, prefix in stored.streams.items():
        arrived, waiting, on_deck, left = (
            history[prefix + column] for column in ("arrived", "waiting", "on_deck", "left")
        )
        count = min(int(arrived[-1] + LAST_PERSON), SAMPLES)
        step, entered = arrived[-1] / max(count, 1), on_deck + left
        person = (np.arange(count) + 0.5) * step
        counts = (arrived, arrived - waiting, entered - on_deck[0])
        arrives, admitted, enters = (_reaches(time, c, person) for c in counts)
        for end, (bound, gone) in _by_destination(stored, name, entered, left).items():
            share = bound[-1] / entered[-1] if entered[-1] else 1.0
            leaves = _reaches(time, gone, share * (person + on_deck[0]))
            columns = {
                "direction": np.full(count, name, object),
                "person": person,
                "arrives": arrives,
                "enters": enters,
            }
            columns |= {"leaves": leaves, "wait": admitted - arrives}
            columns |= {"travel_time": leaves - enters, "destination": np.full(count, end, object)}
            tables.append(columns | {"people": np.full(count, share * step)})
    return {column: np.concatenate([table[column] for table in tables]) for column in tables[0]}


def _by_destination(
    stored: StoredRun, name: str, entered: Floats, left: Floats
) -> dict[str | None, tuple[Floats, Floats]]:
    """A stream's counts of those who have stepped on and off; under None if ends are chosen."""
    own = (stored.summary.get("streams") or {}).get(name)
    ends = list(own["to"]) if own else ["entrance" if name == "counterflow" else "exit"]
    if len(ends) == 1:
        return {ends[0]: (entered, left)}
    if own and own["chooses"]:
        return {None: (entered, left)}
    counts = {
        end: [stored.history[f"{name}_{count}:{end}"] for count in ("on_deck", "left")]
        for end in ends
    }
    return {end: (on + off, off) for end, (on, off) in counts.items() if on[-1] + off[-1] > 0}


def travel_time(journeys: Table, one_route: bool) -> dict[str, float | None]:
    """Mean and 95th percentile over the people in `journeys` who crossed the whole deck, s.

    There is no percentile unless all take `one_route`, since only then does nobody overtake.
    """
    crossed = ~np.isnan(journeys["travel_time"])
    times, weights = journeys["travel_time"][crossed], journeys["people"][crossed]
    if not len(times):
        return {"mean_travel_time": None, "slow_travel_time": None}
    return {
        "mean_travel_time": float(np.average(times, weights=weights)),
        "slow_travel_time": float(np.quantile(times, 0.95, weights=weights, method="inverted_cdf"))
        if one_route
        else None,
    }


def flow(time: Floats, count: Floats) -> tuple[Floats, Floats]:
    """Times, and the people/s over the 10 s round each, past a point with this cumulative count."""
    sides = (-FLOW_WINDOW / 2, FLOW_WINDOW / 2)
    moments = with_shifted(time, *sides)
    before, after = (np.clip(moments + side, 0, time[-1]) for side in sides)
    passed = np.interp(after, time, count) - np.interp(before, time, count)
    return moments, passed / np.maximum(after - before, 1e-12)


def line_figures(stored: StoredRun, name: str) -> dict[str, Any]:
    """Of one counting line."""
    gauges, column = stored.gauges, f"line:{name}"
    _, rate = flow(gauges["time"], gauges[column])
    return {
        "count": gauges[column][-1],
        "peak_flow": rate.max(),
        "directions": {d: gauges[p + column][-1] for d, p in stored.directions.items()} or None,
        "streams": {
            stream: gauges[prefix + column][-1] for stream, prefix in stored.streams.items()
        },
    }


def area_figures(stored: StoredRun, name: str) -> dict[str, Any]:
    """Of one counting area, whose size is that of its part on the deck."""
    deck, gauges = stored.deck, stored.gauges
    size = shapely.intersection(deck.ground, shapely.Polygon(deck.areas[name])).area
    count = gauges[f"area:{name}"]
    return {
        "area": size,
        "peak_count": count.max(),
        "peak_time": gauges["time"][count.argmax()],
        "peak_density": count.max() / size if size else None,
    }


def _reaches(time: Floats, count: Floats, levels: Floats) -> Floats:
    return np.interp(levels, np.maximum.accumulate(count), time, right=np.nan)
