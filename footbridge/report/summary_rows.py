"""A summary in a few readable lines."""

import math
from collections.abc import Mapping
from typing import Any


def summary_rows(summary: Mapping[str, Any]) -> list[tuple[str, str]]:
    """(label, value) for each headline figure that the run could give, with any error."""
    s, deck = summary, summary["deck"]
    refinement = s.get("refinement") or {"figures": {}}
    marks: set[str] = set()

    def figure(name: str, places: int, grouping: str = "") -> str:
        text = f"{s[name]:{grouping}.{places}f}"
        if (found := refinement["figures"].get(name)) is None:
            return text
        if found["error"] is None:
            marks.add("? is unknown")
            return f"{text} ± ?"
        # Rounded up, so that an error never shows as less than it is.
        error = math.ceil(round(found["error"] * 10**places, 6)) / 10**places
        if rough := bool(error and found["order"] is None):
            marks.add("~ is rough, as the values do not converge steadily")
        return f"{text} ± {'~' * rough}{error:.{places}f}"

    rows = [
        ("Crowd", f"{s['people']:,.0f} people on {deck['length']:.4g} m × {deck['width']:.3g} m")
    ]
    if (time := s["event_time"]) is not None:
        minutes, seconds = divmod(round(time), 60)
        clock = f"{minutes} min {seconds} s, " if minutes else ""
        rows.append(
            (
                "Event time",
                f"{figure('event_time', 1)} s ({clock}{time / s['crossing_time']:.2f} crossings)",
            )
        )
    rows.append(("Peak on deck", f"{figure('peak_on_deck', 0, ',')} people"))
    if s["peak_density_place"]:
        x, y = (round(value, 1) + 0.0 for value in s["peak_density_place"])
        where = f"at ({x:.1f}, {y:.1f}), t = {s['peak_density_time']:.0f} s"
        rows.append(("Peak density", f"{figure('peak_density', 2)} people/m² {where}"))
    if s["steady_flow"] is not None:
        density = f"{figure('midspan_density', 2)} people/m² at mid-span"
        rows.append(("Steady flow", f"{figure('steady_flow', 2)} people/s at {density}"))
    if s["delta_rho"] is not None:
        denser = "mid-line" if s["delta_rho"] > 0 else "sides"
        shape = "flat" if abs(s["delta_rho"]) < 0.1 else f"denser at the {denser}"
        rows.append(("Profile δρ", f"{figure('delta_rho', 2)} ({shape})"))
    if s["mean_wait"] is not None:
        waits = f"mean wait {figure('mean_wait', 0)} s, longest {figure('longest_wait', 0)} s"
        rows.append(("Queue", f"up to {figure('peak_queue', 0, ',')} people; {waits}"))
    for name, own in (s["directions"] or {}).items():
        ended = "did not clear" if own["event_time"] is None else f"in {own['event_time']:.1f} s"
        flow = "" if own["steady_flow"] is None else f", {own['steady_flow']:.2f} people/s"
        rows.append((f"Direction: {name}", f"{own['people']:,.0f} people {ended}{flow}"))
    if sizes := ", ".join(f"{size:.3g}" for size in refinement.get("cell_sizes", ())):
        rows.append(("Mesh error ±", "; ".join([f"from cells of {sizes} m", *sorted(marks)])))
    return rows
