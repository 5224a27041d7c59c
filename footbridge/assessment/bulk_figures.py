"""The bulk figures of an event, from its history."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from footbridge.arrays import Floats
from footbridge.assessment.clock import LAST_PERSON
from footbridge.assessment.gaps import with_shifted

SUSTAINED = 1.05  # a flow at mid-span that is more than this times the exit's is not steady
FAIR_SHARE = 0.1  # of the crowd: a flow that carries fewer is a passing wave
FULL = 0.95  # the walkway is full while it holds this share of its peak
PLACES, MOST_PLACES = 2001, 4_000_000  # in a crowd's order, at which waits are read

type Columns = Mapping[str, Floats]


def bulk_figures(history: Columns, size: float, prefix: str = "") -> dict[str, Any]:
    """Figures of `size` people, from the columns with `prefix`; None where there is none.

    Crossings of a threshold are interpolated between steps, so no figure jumps with the step.
    """
    time = history["time"]
    column = {
        name.removeprefix(prefix): v for name, v in history.items() if name.startswith(prefix)
    }
    for name in ("past_midspan", "midspan_density", "delta_rho"):
        column.setdefault(name, np.full(len(time), np.nan))
    share = full_share(history["on_deck"])
    lasts = share * np.diff(time)
    duration = lasts.sum()

    def when_full(name: str) -> float | None:
        mean = (lasts * (column[name][1:] + column[name][:-1])).sum() / (2 * duration or np.nan)
        return _number(mean)

    flow = _number((share * np.diff(column["past_midspan"])).sum() / (duration or np.nan))
    if flow is not None and not _steady(time, column["left"], flow, duration):
        flow = None
    walkers = column["on_deck"] - column.get("standing", 0.0)
    present = sum(column[name] for name in ("waiting", "in_entrance")) + walkers + column["left"]
    drift = np.abs(present - column["arrived"] - walkers[0]).max()
    return {
        "people": size,
        "event_time": first_time(time, column["left"], size - LAST_PERSON),
        "peak_on_deck": float(column["on_deck"].max()),
        "steady_flow": flow,
        "midspan_density": when_full("midspan_density"),
        "delta_rho": when_full("delta_rho"),
        "mass_error": float(drift / size) if size else 0.0,
        **queue_figures(time, column["waiting"], column["arrived"]),
    }


def busiest(time: Floats, count: Floats, window: float) -> tuple[float, float]:
    """The most people/s that a cumulative `count` gains over `window` s, and when that ends."""
    ends = with_shifted(time, window)
    gained = np.interp(ends, time, count) - np.interp(ends - window, time, count)
    # Of all but equal windows, the first.
    first = int(np.argmax(gained >= gained.max() - 1e-4 * abs(gained.max())))
    return float(gained.max() / window), float(ends[first])


def _steady(time: Floats, left: Floats, flow: float, duration: float) -> bool:
    """Whether this `flow` is more than a passing wave, or the filling of the deck.

    It must carry a fair share of the crowd, and people must leave at nearly that rate for as long.
    """
    if flow * duration < FAIR_SHARE * left[-1]:
        return False
    return flow <= SUSTAINED * busiest(time, left, duration)[0]


def full_share(on_deck: Floats) -> Floats:
    """The share of each step that lies in the full-walkway regime."""
    above = on_deck - FULL * on_deck.max()
    high, low = np.maximum(above[1:], above[:-1]), np.minimum(above[1:], above[:-1])
    return np.clip(high / np.maximum(high - low, 1e-300), 0, 1)


def full_regime(history: Columns) -> list[float | None] | None:
    """When the walkway first became full and when it last was; None if nobody stepped on it."""
    time, on_deck = history["time"], history["on_deck"]
    level = FULL * float(on_deck.max())
    if not level:
        return None
    return [first_time(time, on_deck, level), first_time(time[::-1], on_deck[::-1], level)]


def first_time(time: Floats, values: Floats, level: float) -> float | None:
    """When `values` first exceed `level`."""
    past = np.flatnonzero(values > level)
    if not len(past):
        return None
    around = slice(max(past[0] - 1, 0), past[0] + 1)
    return float(np.interp(level, values[around], time[around]))


def queue_figures(time: Floats, waiting: Floats, arrived: Floats) -> dict[str, float | None]:
    """Mean wait = ∫S dt / people who arrived. The longest takes first come, first served."""
    figures: dict[str, float | None] = {"peak_queue": float(waiting.max())}
    if arrived[-1] < LAST_PERSON:
        return figures | dict.fromkeys(("mean_wait", "longest_wait", "longest_wait_time"))
    entered = np.maximum.accumulate(arrived - waiting)

    def waits(places: Floats) -> Floats:
        return reached(time, entered, places) - reached(time, arrived, places)

    worst = worst_off(waits, LAST_PERSON, max(arrived[-1] - LAST_PERSON, LAST_PERSON))
    mean = (np.diff(time) * (waiting[1:] + waiting[:-1])).sum() / (2 * arrived[-1])
    return figures | {
        "mean_wait": float(mean),
        "longest_wait": float(waits(worst)[0]),
        "longest_wait_time": float(reached(time, arrived, worst)[0]),
    }


def worst_off(loss: Callable[[Floats], Floats], first: float, last: float) -> Floats:
    """Of the places in a crowd's order from `first` to `last`, the one with the greatest `loss`.

    In a large crowd, evenly spaced places would miss a few people who are held up for long. So
    every half person is tried too, by the least loss within it: the trace that a train leaves
    behind seems to wait for the next one.
    """
    places = np.linspace(first, last, PLACES)
    if (count := min(int(2 * (last - first) / LAST_PERSON), MOST_PLACES)) > PLACES:
        close = np.linspace(first, last, count)
        windows = sliding_window_view(loss(close), 3)
        worst = int(windows.min(axis=1).argmax())
        places = np.append(places, close[worst + windows[worst].argmin()])
    return places[[loss(places).round(6).argmax()]]


def reached(time: Floats, count: Floats, levels: Floats) -> Floats:
    """When a count that never falls first reached each level; the last time if it never did."""
    after = np.searchsorted(count, levels).clip(max=len(time) - 1)
    before = np.maximum(after - 1, 0)
    rise = np.maximum(count[after] - count[before], 1e-12)
    return time[before] + np.clip((levels - count[before]) / rise, 0, 1) * (
        time[after] - time[before]
    )


def _number(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None
