"""A summary in a few readable lines."""

from collections.abc import Mapping
from typing import Any


def digest(summary: Mapping[str, Any]) -> list[tuple[str, str]]:
    """(label, value) for each headline figure that the run could give."""
    s, deck = summary, summary["deck"]
    rows = [
        ("Crowd", f"{s['people']:,.0f} people on {deck['length']:.4g} m × {deck['width']:.3g} m")
    ]
    if (time := s["event_time"]) is not None:
        minutes, seconds = divmod(round(time), 60)
        clock = f"{minutes} min {seconds} s, " if minutes else ""
        rows.append(
            ("Event time", f"{time:.1f} s ({clock}{time / s['crossing_time']:.2f} crossings)")
        )
    rows.append(("Peak on deck", f"{s['peak_on_deck']:,.0f} people"))
    if s["peak_density_place"]:
        x, y = (round(value, 1) + 0.0 for value in s["peak_density_place"])
        where = f"at ({x:.1f}, {y:.1f}), t = {s['peak_density_time']:.0f} s"
        rows.append(("Peak density", f"{s['peak_density']:.2f} people/m² {where}"))
    if s["steady_flow"] is not None:
        density = f"{s['midspan_density']:.2f} people/m² at mid-span"
        rows.append(("Steady flow", f"{s['steady_flow']:.2f} people/s at {density}"))
    if s["delta_rho"] is not None:
        denser = "mid-line" if s["delta_rho"] > 0 else "sides"
        shape = "flat" if abs(s["delta_rho"]) < 0.1 else f"denser at the {denser}"
        rows.append(("Profile δρ", f"{s['delta_rho']:.2f} ({shape})"))
    if s["mean_wait"] is not None:
        waits = f"mean wait {s['mean_wait']:.0f} s, longest {s['longest_wait']:.0f} s"
        rows.append(("Queue", f"up to {s['peak_queue']:,.0f} people; {waits}"))
    for name, own in (s["directions"] or {}).items():
        ended = "did not clear" if own["event_time"] is None else f"in {own['event_time']:.1f} s"
        flow = "" if own["steady_flow"] is None else f", {own['steady_flow']:.2f} people/s"
        rows.append((f"Direction: {name}", f"{own['people']:,.0f} people {ended}{flow}"))
    return rows
