"""Names and units for the axes of a study's charts."""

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
    "m/s": ("speed",),
    "people": (".size",),
    "people/s": ("rate", "capacity", "arrivals"),
    "people/m²": ("density", "gamma", "threshold"),
    "m": ("length", "width", "radius", "overlap", "cell_size", "max_gap"),
    "s": ("time", "time_step", "interval"),
    "N": ("weight",),
}


def unit(key: str) -> str:
    """Of a scenario key; empty if it has none."""
    return next((name for name, endings in UNITS.items() if key.endswith(endings)), "")


def key_label(key: str) -> str:
    """A scenario key with its unit."""
    return f"{key} ({unit(key)})" if unit(key) else key


def amount(key: str, value: float, digits: int = 4) -> str:
    """A value of a scenario key with its unit."""
    return f"{value:.{digits}g} {unit(key)}".replace(" °", "°").strip()
