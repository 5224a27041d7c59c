"""A summary in a few readable lines."""

from collections.abc import Mapping
from typing import Any

from footbridge.assessment.bands import worst_level
from footbridge.assessment.clock import LONG, Clock, lasting
from footbridge.assessment.verdict import Verdict
from footbridge.report import wording
from footbridge.report.stream_rows import end_rows, stream_rows
from footbridge.results.stored_ends import has_streams

MARKS = ("? is unknown", "~ is rough, as the values do not converge steadily")


def summary_rows(summary: Mapping[str, Any]) -> list[tuple[str, str]]:
    """(label, value) for each headline figure that the run could give, with any error."""
    s, clock = summary, Clock.of(summary)
    marks: set[str] = set()

    def figure(name: str, places: int) -> str:
        value, error = wording.with_error(s, name, places)
        marks.update(meaning for meaning in MARKS if meaning[0] in error.replace("≈", "~"))
        return f"{value} {error}".strip().replace("−", "-").replace("≈", "~")

    def duration(name: str) -> str:
        told = wording.stated(s, name)
        return " ".join(filter(None, (told.value, told.error, told.unit))).replace("≈", "~")

    rows = [("Crowd", f"{wording.attendance(s)} on {wording.deck_size(s)}")]
    if (time := s["event_time"]) is not None:
        told = (
            duration("event_time")
            if time > LONG
            else f"{figure('event_time', 1)} s".replace(",", "")
        )
        asides = [lasting(time)] * (60 <= time <= LONG)
        asides += [clock.until(time)] * bool(clock.start)
        rows.append(("Event time", told + f" ({', '.join(asides)})" * bool(asides)))
    rows.append(("Peak on deck", f"{figure('peak_on_deck', 0)} people"))
    if s["peak_density_place"]:
        x, y = s["peak_density_place"]
        where = f"at ({x:z.1f}, {y:z.1f}), at {clock.at(s['peak_density_time'])}"
        rows.append(("Peak density", f"{figure('peak_density', 2)} people/m² {where}"))
        band = worst_level(s)
        share = (s.get("service_shares") or {}).get(band)
        told = f", for {wording.percent(share)} of people's time" if share else ""
        rows.append(("Level of service", f"{band} at worst{told}"))
    if s["steady_flow"] is not None and s["people"]:
        density = f"{figure('midspan_density', 2)} people/m² at mid-span"
        rows.append(("Steady flow", f"{figure('steady_flow', 2)} people/s at {density}"))
    if s["delta_rho"] is not None and s["people"] and abs(s["delta_rho"]) >= 0.1:
        denser = "mid-line" if s["delta_rho"] > 0 else "sides"
        rows.append(("Profile δρ", f"{figure('delta_rho', 2)} (denser at the {denser})"))
    if s["mean_wait"] is not None:
        waits = f"mean wait {duration('mean_wait')}, longest {duration('longest_wait')}"
        rows.append(("Queue", f"up to {figure('peak_queue', 0)} people off the deck; {waits}"))
    delays = [own["longest_delay"] for own in (s.get("streams") or {}).values()]
    if held := [(d["before"] + d["on_deck"], d["on_deck"]) for d in delays if d and d["on_deck"]]:
        total, on_deck = map(lasting, max(held))
        part = "all" if total == on_deck else f"of which {on_deck}"
        rows.append(("Delay", f"up to {total}, {part} in the crowd on the deck"))
    for name, own in ({} if has_streams(s) else s["directions"] or {}).items():
        ended = (
            "did not clear"
            if own["event_time"] is None
            else f"clear at {clock.at(own['event_time'])}"
        )
        flow = f", {own['steady_flow']:.2f} people/s" if (own["steady_flow"] or 0) >= 0.005 else ""
        rows.append((f"Direction: {name}", f"{own['people']:,.0f} people, {ended}{flow}"))
    rows += [*stream_rows(s, clock), *end_rows(s)]
    if sizes := ", ".join(
        f"{size:.3g}" for size in (s.get("refinement") or {}).get("cell_sizes", ())
    ):
        rows.append(("Mesh error ±", "; ".join([f"from cells of {sizes} m", *sorted(marks)])))
    return rows


def verdict_rows(verdict: Verdict | None, clock: Clock) -> list[tuple[str, str]]:
    """The verdict, and a row for each criterion that does not pass."""
    if verdict is None:
        return []
    rows = [
        (
            "Verdict",
            f"{wording.OUTCOMES[verdict.outcome].upper()}. {wording.verdict_words(verdict)}",
        )
    ]
    for check in verdict.failures:
        told = (check.found, wording.where_and_when(check, clock), check.doubt)
        text = f"{check.asked}: {', '.join(filter(None, told))}"
        rows.append((f"  {check.key}", text.replace("−", "-").replace("\N{NO-BREAK SPACE}", " ")))
    return rows
