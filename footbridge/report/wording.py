"""The answer of a run, in words and in a few figures."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from footbridge.assessment.bands import ROUNDING, worst_level
from footbridge.assessment.clock import LAST_PERSON, Clock, lasting
from footbridge.assessment.verdict import Check, Verdict, mesh_error
from footbridge.results.stored_ends import has_midspan, has_streams

type Summary = Mapping[str, Any]

MISSING = "–"
UNREFINED = 0.1  # the share by which a peak density may move on a finer mesh
OUTCOMES = {"pass": "Passes", "fail": "Fails", "unsure": "Not certain"}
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
    return "< 1%" if 1e-6 < share < 0.005 else f"{share:z.0%}"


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
    # Rounded up, and never to nothing, so that a figure claims no more than is known.
    error = max(math.ceil(round(scale * found["error"] * 10**decimals, 6)), 1) / 10**decimals
    rough = "≈" if found["error"] and found["order"] is None else ""
    return number(scale * summary[key], decimals), f"± {rough}{number(error, decimals)}"


def stated(summary: Summary, key: str, remark: str = "") -> Stated:
    """One of `FIGURES`, with its error. A long time is told in hours and minutes."""
    label, unit, decimals = FIGURES[key]
    value, error = with_error(summary, key, decimals)
    if unit == "s" and (summary.get(key) or 0) >= 120:
        return Stated(label, lasting(summary[key]), "", error and f"{error} s", remark)
    return Stated(label, value, "" if value == MISSING else unit, error, remark)


def deck_size(summary: Summary) -> str:
    """As in 50 m × 5 m, with side arms."""
    deck = summary["deck"]
    if deck.get("parallel_ways"):  # They have no one length or width.
        return f"{deck['area']:,.0f} m², with ways side by side"
    width = deck.get("usual_width", deck["width"])
    return f"{deck['length']:.4g} m × {width:.3g} m" + ", with side arms" * deck.get(
        "branched", False
    )


def headline(summary: Summary) -> str:
    """What happened, in a sentence."""
    standing = summary.get("peak_standing") or 0.0
    if summary["people"] < LAST_PERSON and not standing:
        return "Nobody crosses: the scenario has no people."
    if not summary["completed"]:
        ending = ENDINGS.get(summary["status"], "The run had not finished when this was written.")
        return ending.replace("two crowds", "streams") if has_streams(summary) else ending
    clock, end = Clock.of(summary), summary["event_time"]
    if summary["people"] < LAST_PERSON:
        between = f", {clock.until(end)}" * bool(clock.start)
        return (
            f"Up to {people(standing)} stand on the deck, in an event of {lasting(end)}{between}."
        )
    streams = [own for own in (summary.get("streams") or {}).values() if own["people"]]
    ways = f", in {len(streams)} streams," * (len(streams) > 1)
    if summary["directions"]:
        ways = ", in two directions,"
    if standing:  # They may stay after the last walker has left.
        end = max(own["event_time"] or 0.0 for own in streams)
    count = number(summary["people"])
    who = "1 person crosses" if count == "1" else f"{count} people cross"
    between = f", {clock.until(end)}" * bool(clock.start)
    others = f" Up to {people(standing)} stand on it." * bool(standing)
    return f"{who} the deck{ways} in {lasting(end)}{between}.{others}"


def people(count: float) -> str:
    """As in 1 person or 1,200 people."""
    return f"{number(count)} {'person' if round(count) == 1 else 'people'}"


def attendance(summary: Summary) -> str:
    """Who takes part, as in 150 people and 60 standing."""
    walking, standing = f"{summary['people']:,.0f} people", summary.get("peak_standing")
    if not standing:
        return walking
    if summary["people"] < LAST_PERSON:
        return f"{people(standing)} standing"
    return f"{walking} walking and {number(standing)} standing"


def unhindered(summary: Summary) -> float | None:
    """The mean seconds of the people's trips on an empty deck; None if that is not known."""
    streams = (summary.get("streams") or {}).values()
    if not has_streams(summary) and not summary.get("zones"):
        return None if summary["deck"].get("branched") else summary["crossing_time"]
    trips = [t for own in streams for t in own["to"].values() if t["people"] and t["unhindered"]]
    total = sum(trip["people"] for trip in trips)
    return sum(trip["people"] * trip["unhindered"] for trip in trips) / total if total else None


def crowding(summary: Summary, threshold: float, above: Summary | None) -> str:
    """Whether the density threshold is passed; `above` is None without samples."""
    limit, peak = (
        f"the threshold of {threshold:g}\N{NO-BREAK SPACE}people/m²",
        summary["peak_density"],
    )
    error = mesh_error(summary, "peak_density")
    if error and abs(peak - threshold) <= error:
        value = " ".join(with_error(summary, "peak_density", 2))
        return f"The peak density, {value}, is too near {limit} to tell whether it passes it."
    if above and above["duration"]:
        area = number(above["area"], int(above["area"] < 10))
        duration = lasting(above["duration"]) if above["duration"] >= 1 else "under a second"
        return f"Density passes {limit} for {duration}, on {area} m² of deck."
    if peak > threshold * ROUNDING:
        return f"Density passes {limit}{' only briefly, between two frames' * bool(above)}."
    if (summary.get("overload") or {}).get("queue"):
        return f"Density peaks at only {peak:.2f} people/m², as the crowd is held off the deck."
    if not summary.get("credible", True):
        return f"Density peaks at {peak:.2f} people/m², but a real crowd would be denser."
    if not error and peak > threshold / (1 + UNREFINED):
        return f"Density peaks at {peak:.2f}, so near {limit} that a finer mesh could pass it."
    return f"Density stays within {limit}."


def key_figures(summary: Summary, figures: Summary) -> list[Stated]:
    """The eight that answer most questions; four of them, if people only stand."""
    s, load, clock = summary, figures["load"], Clock.of(summary)
    ending = "the deck did not clear"
    if s["completed"]:
        ending = f"clear at {clock.at(s['event_time'] or 0, False)}" * bool(clock.start)
    spot = figures["peak_density_station"]
    densest = ""
    if spot is not None:
        where = f"{number(spot)} m along" if has_midspan(s) else place(s["peak_density_place"])
        densest = f"{where}, at {clock.at(s['peak_density_time'])}"
    band, bands = worst_level(s), figures["level_of_service"]
    share = bands and bands[band]["person_time_share"]
    travel, light = figures["mean_travel_time"], load["peak_total_kN"] < 10
    total, error = with_error(s, "peak_on_deck", int(light), load["person_weight"] / 1000)
    busiest = max(
        figures["sections"],
        key=lambda f: (f["level_by_flow"], f["minute_flow"] / f["width"]),
        default=None,
    )
    flow = stated(s, "steady_flow", "through mid-span")
    if busiest:
        kind = " of stair" * busiest.get("stair", False)
        where = f"through {busiest['width']:.3g} m{kind}: level {busiest['level_by_flow']} by flow"
        flow = Stated("Busiest minute", number(busiest["minute_flow"], 1), "people/s", remark=where)
    free = unhindered(s)
    tiles = [
        Stated(
            "Worst level of service",
            band,
            remark=f"for {percent(share)} of people's time" if share else "",
        ),
        stated(s, "peak_density", densest),
        stated(s, "peak_queue", _aside("waits of up to", stated(s, "longest_wait"))),
        stated(s, "event_time", ending),
        stated(s, "peak_on_deck", f"on {number(s['deck']['area'])} m²"),
        Stated(
            "Peak crowd load", total, "kN", error, f"locally {load['peak_kN_per_m2']:.2f} kN/m²"
        ),
        flow,
        Stated(
            "Mean travel time",
            MISSING if travel is None else lasting(travel),
            remark=f"{lasting(free)} unhindered" if free else "",
        ),
    ]
    standers_alone = s["people"] < LAST_PERSON and s.get("peak_standing")
    return [tiles[i] for i in (0, 1, 4, 5)] if standers_alone else tiles


def where_and_when(check: Check, clock: Clock) -> str:
    """Of a criterion at its worst."""
    told = [f"at {place(check.place)}"] if check.place else []
    return ", ".join(told + ([] if check.time is None else [f"at {clock.at(check.time)}"]))


def verdict_words(verdict: Verdict) -> str:
    """In a sentence."""
    count, failed = len(verdict.checks), sum(c.outcome == "fail" for c in verdict.checks)
    if verdict.outcome == "fail":
        return "The event fails " + (
            "its criterion." if count == 1 else f"{failed} of its {count} criteria."
        )
    if verdict.outcome == "unsure":
        return f"No criterion is seen to fail, but {verdict.failures[0].doubt}."
    met = {1: "its criterion", 2: "both its criteria"}.get(count, f"all {count} of its criteria")
    close = ", but so narrowly that a finer mesh may not: run it with --refine" * verdict.close
    return f"The event meets {met}{close}."


def case_words(name: str) -> str:
    """A load case's name, as in span_2_alone."""
    _, *parts = name.split("_", 2)
    if name.startswith("spans"):
        return f"Spans {parts[0]} and {parts[1]} together"
    kinds = {"alone": "against its neighbours", "one_side": "most to one side"}
    return f"Span {parts[0]}, {kinds[parts[1]] if parts[1:] else 'at its heaviest'}"


def _aside(lead: str, figure: Stated) -> str:
    words = (lead, figure.value, figure.error, figure.unit)
    return "" if figure.value == MISSING else " ".join(filter(None, words))
