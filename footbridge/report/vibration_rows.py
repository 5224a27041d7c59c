"""A deck's vibration in a few readable lines."""

from collections.abc import Mapping
from typing import Any

from footbridge.assessment.clock import Clock


def vibration_rows(figures: Mapping[str, Any] | None, clock: Clock) -> list[tuple[str, str]]:
    """(label, value) for each direction and for lock-in, from the content of vibration.json."""
    if figures is None:
        return []
    rows = []
    for direction in ("vertical", "lateral"):
        if own := figures[direction]:
            told = (
                "locks in, so no amplitude is predicted"
                if own.get("locks_in")
                else f"peak {own['peak']:.2f} m/s² (comfort: {own['comfort']}), "
                f"{_where(own)}, at {clock.at(own['time'])}"
            )
            rows.append((f"{direction.title()} vibration", told))
    if (lock_in := figures["lock_in"]) and lock_in["critical_people"]:
        critical = f"{lock_in['critical_people']:,.0f} people if evenly spread"
        rows.append(("Lock-in", f"{lock_in['ratio']:.2f} times the critical crowd ({critical})"))
    if damper := figures["damper"]:
        rows.append(("Damper", damper_words(damper)))
    return rows


def damper_words(damper: Mapping[str, Any]) -> str:
    """The damper that was sized, with all that is needed to type it into the scenario."""
    offset = f" (offset = {damper['offset']:.2f})" * bool(damper["edge"])
    return (
        f"{damper['mass']:,.0f} kg for {damper['mode']}, {_where(damper)}{offset}, tuned to "
        f"{damper['frequency']:.3f} Hz with {damper['damping']:.1%} damping, "
        f"{'meets' if damper['meets'] else 'does NOT meet'} the {damper['direction']} limit of "
        f"{damper['limit']:g} m/s²"
    )


def _where(own: Mapping[str, Any]) -> str:
    return f"{own['station']:.1f} m along" + f" the {own['edge']} edge" * bool(own["edge"])
