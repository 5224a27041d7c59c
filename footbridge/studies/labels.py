"""Names and units for the axes of a study's charts."""

from collections.abc import Mapping
from typing import Any

FIGURE_LABELS = {
    "event_time": "Event time (s)",
    "delta_rho": "Profile δρ",
    "peak_density": "Peak density (people/m²)",
    "peak_on_deck": "Peak on deck (people)",
}
# The first unit with an ending of the key.
UNITS = {
    "m²/s": ("repulsion",),
    "°": ("angle",),
    "m/s": ("speed", "speed_up", "speed_down"),
    "people/(m·s)": ("capacity_up", "capacity_down"),
    "people": (".size",),
    "people/s": ("rate", "capacity", "arrivals"),
    "people/m²": ("density", "gamma", "threshold"),
    "m": ("length", "width", "widen", "radius", "overlap", "cell_size", "max_gap"),
    "s": (
        "time",
        "time_step",
        "interval",
        "wait",
        "worse_for",
        ".green",
        ".cycle",
        ".offset",
        ".over",
    ),
    "N": ("weight", "walkers.force", "walkers.lateral_force"),
    "kg/m": ("structure.mass",),
    "kg": ("body_mass",),
    "Hz": ("_frequency", "step_scatter"),
    "N m²": ("_stiffness",),
    "m/s²": ("_acceleration", "damper_for"),
}
NOUNS = {
    "deck.width": "width",
    "deck.widen": "widening",
    "deck.neck_width": "width of the neck",
    "exit.capacity": "exit capacity",
    "crowd.size": "crowd",
    "counterflow.size": "counterflow",
    "crowd.arrivals": "rate of arrivals",
    "crowd.arrivals.scale": "factor on the counts",
    "trips.scale": "factor on the trips",
    "structure.damping": "damping ratio",
    "structure.mass": "deck mass",
    "structure.vertical_frequency": "vertical frequency",
    "structure.lateral_frequency": "lateral frequency",
}


def noun(key: str) -> str:
    """What a client would call a scenario key."""
    return NOUNS.get(key, key)


def unit(key: str) -> str:
    """Of a scenario key; empty if it has none."""
    is_share = key.startswith("streams.") and key.split(".")[2:3] == ["to"]
    if is_share or key.startswith(("lines.", "areas.")):  # these end with the user's own words
        return ""
    return next((name for name, endings in UNITS.items() if key.endswith(endings)), "")


def key_label(key: str) -> str:
    """A scenario key with its unit."""
    return f"{key} ({unit(key)})" if unit(key) else key


def heading(key: str) -> str:
    """A key for a client's table or chart, as in "Width (m)"."""
    return key_label(key).replace(key, NOUNS[key].capitalize()) if key in NOUNS else key_label(key)


def amount(key: str, value: float, digits: int = 4) -> str:
    """A value of a scenario key with its unit."""
    return f"{value:.{digits}g} {unit(key)}".replace(" °", "°").strip()


def shown(value: Any) -> str:
    """A key's value, as it would be typed."""
    if isinstance(value, list):
        return f"[{', '.join(map(shown, value))}]"
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{key} = {shown(item)}" for key, item in value.items()) + " }"
    if isinstance(value, float):
        return f"{value:.10g}"
    return "default" if value is None else str(value)
