"""The answer of a run, in words and in a few figures."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from footbridge.assessment.bulk_figures import LAST_PERSON
from footbridge.assessment.level_of_service import BANDS, band_of

type Summary = Mapping[str, Any]

MISSING = "–"
STATUS = {
    "completed": "The deck cleared",
    "stalled": "Stalled",
    "gridlock": "Gridlock",
    "out_of_time": "Out of time",
    "interrupted": "Interrupted",
    "running": "Unfinished",
}
ENDINGS = {
    "stalled": "The crowd came to a standstill, and the deck did not clear.",
    "gridlock": "The two crowds blocked each other, and the deck did not clear.",
    "out_of_time": "The deck had not cleared when the run reached its time limit.",
}
# Label, unit and decimals of the summary's figures.
FIGURES = {
    "event_time": ("Event time", "s", 0),
    "peak_on_deck": ("Peak on deck", "people", 0),
    "peak_density": ("Peak density", "people/m²", 2),
    "steady_flow": ("Steady flow", "people/s", 2),
    "midspan_density": ("Density at mid-span", "people/m²", 2),
    "delta_rho": ("Profile δρ", "", 2),
    "peak_queue": ("Longest queue", "people", 0),
    "mean_wait": ("Mean wait", "s", 0),
    "longest_wait": ("Longest wait", "s", 0),
    "crossing_time": ("Unhindered crossing", "s", 0),
}


class Stated(NamedTuple):
    """A figure as it is printed."""

    label: str
    value: str
    unit: str = ""
    error: str = ""
    remark: str = ""


def number(value: float | None, decimals: int = 0) -> str:
    """With thousands separators and a true minus sign."""
    if value is None or math.isnan(value):
        return MISSING
    return f"{value:z,.{decimals}f}".replace("-", "−")


def percent(share: float | None) -> str:
    """A share that is small but there does not round to nothing."""
    if share is None:
        return MISSING
    return "< 1%" if 1e-6 < share < 0.005 else f"{share:.0%}"


def clock(seconds: float) -> str:
    """As in 7 min 26 s."""
    minutes, rest = divmod(round(seconds), 60)
    if minutes >= 60:
        return f"{minutes // 60} h {minutes % 60} min"
    return f"{minutes} min{f' {rest} s' * bool(rest)}" if minutes else f"{rest} s"


def place(point: list[float]) -> str:
    """A point of the plan, in metres."""
    return f"({point[0]:z.1f},\N{NO-BREAK SPACE}{point[1]:z.1f})".replace("-", "−")


def with_error(summary: Summary, key: str, decimals: int, scale: float = 1.0) -> tuple[str, str]:
    """A figure times `scale`, and its mesh error if the run was refined: ≈ is rough, ? unknown."""
    found = (summary.get("refinement") or {}).get("figures", {}).get(key)
    if summary.get(key) is None:
        return MISSING, ""
    if found is None or found["error"] is None:
        return number(scale * summary[key], decimals), "± ?" if found else ""
    error = scale * found["error"]
    decimals += 0 < error < 10.0**-decimals
    # Rounded up, so that an error never shows as less than it is.
    error = math.ceil(round(error * 10**decimals, 6)) / 10**decimals
    rough = "≈" if error and found["order"] is None else ""
    return number(scale * summary[key], decimals), f"± {rough}{number(error, decimals)}"


def stated(summary: Summary, key: str, remark: str = "") -> Stated:
    """One of `FIGURES`, with its error."""
    label, unit, decimals = FIGURES[key]
    value, error = with_error(summary, key, decimals)
    return Stated(label, value, "" if value == MISSING else unit, error, remark)


def headline(summary: Summary) -> str:
    """What happened, in a sentence."""
    if summary["people"] < LAST_PERSON:
        return "Nobody crosses: the scenario has no people."
    if not summary["completed"]:
        return ENDINGS.get(summary["status"], "The run had not finished when this was written.")
    count, ways = number(summary["people"]), ", in two directions," * bool(summary["directions"])
    who = "1 person crosses" if count == "1" else f"{count} people cross"
    return f"{who} the deck{ways} in {clock(summary['event_time'])}."


def crowding(summary: Summary, threshold: float, above: Summary | None) -> str:
    """Whether the density threshold is passed; `above` is None without frames."""
    limit = f"the threshold of {threshold:g}\N{NO-BREAK SPACE}people/m²"
    if above and above["duration"]:
        area = number(above["area"], int(above["area"] < 10))
        lasting = clock(above["duration"]) if above["duration"] >= 1 else "under a second"
        return f"Density passes {limit} for {lasting}, on {area} m² of deck."
    if summary["peak_density"] > threshold * (1 + 1e-5):
        return f"Density passes {limit}{' only briefly, between two frames' * bool(above)}."
    return f"Density stays within {limit}."


def key_figures(summary: Summary, figures: Summary) -> list[Stated]:
    """The eight that answer most questions."""
    s, load = summary, figures["load"]
    ratio = (s["event_time"] or 0) / s["crossing_time"]
    spot = figures["peak_density_station"]
    ending = "" if s["completed"] else "the deck did not clear"
    band = BANDS[int(band_of(s["peak_density"]))]
    bands = figures["level_of_service"]
    share = bands and bands[band]["person_time_share"]
    midspan, wait = stated(s, "midspan_density"), stated(s, "longest_wait")
    travel, light = figures["mean_travel_time"], load["peak_total_kN"] < 10
    total, error = with_error(s, "peak_on_deck", int(light), load["person_weight"] / 1000)
    return [
        stated(s, "event_time", f"{ratio:.1f} unhindered crossings" if ratio else ending),
        stated(s, "peak_on_deck", f"on {number(s['deck']['area'])} m²"),
        stated(s, "peak_density", "" if spot is None else f"{number(spot)} m along the span"),
        Stated(
            "Worst level of service",
            band,
            remark=f"for {percent(share)} of people's time" if share else "",
        ),
        Stated(
            "Peak crowd load", total, "kN", error, f"locally {load['peak_kN_per_m2']:.2f} kN/m²"
        ),
        stated(s, "steady_flow", _aside("at", midspan)),
        Stated(
            "Mean travel time",
            number(travel),
            "" if travel is None else "s",
            remark=f"{number(s['crossing_time'])} s unhindered",
        ),
        stated(s, "mean_wait", _aside("longest", wait)),
    ]


def _aside(lead: str, figure: Stated) -> str:
    words = (lead, figure.value, figure.error, figure.unit)
    return "" if figure.value == MISSING else " ".join(filter(None, words))
