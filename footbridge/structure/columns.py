"""What a column of a structural program's table holds, by its name."""

import re

from footbridge.inputs.sheet import words

LENGTHS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
MASSES = {"kg": 1.0, "t": 1000.0, "tonne": 1000.0, "tonnes": 1000.0}
UNITS = {*LENGTHS, *MASSES, "hz", "s", "sec", "rad", "radians", "per", "percent"}
UNITS |= {"cyc", "cycle", "cycles"}
NAMES = {
    "node": "node joint nodeid nodeno nodenumber nodelabel point",
    "mode": "mode stepnum modeno modenumber",
    "station": "station chainage distance",
    "x": "x xorr globalx",
    "y": "y globaly",
    "z": "z globalz",
    "ux": "ux u1 dx",
    "uy": "uy u2 dy",
    "uz": "uz u3 dz",
    "rx": "rx r1 ur1",
    "ry": "ry r2 ur2",
    "rz": "rz r3 ur3",
    "vertical": "vertical",
    "lateral": "lateral",
    "shape": "shape phi amplitude",
    "frequency": "frequency freq f naturalfrequency",
    "period": "period",
    "mass": "mass modalmass generalizedmass generalisedmass",
    "damping": "damping dampingratio",
    "direction": "direction",
}
ROLES = {name: role for role, names in NAMES.items() for name in names.split()}
MOTIONS = ("ux", "uy", "uz", "rx", "ry", "rz", "vertical", "lateral", "shape")
PROPERTIES = ("frequency", "period", "mass", "damping", "direction")
SHAPE_OF = "shape of "  # with a mode's label, the role of a column in a wide table


def label(name: str) -> str:
    """Of a mode or node: "Mode 1", "phi_1" and "1.0" are all "1"."""
    own = [w for w in words(re.sub(r"\.0+$", "", name)) if w not in ("mode", "phi", "shape")]
    return " ".join(own)


def units_in(name: str) -> set[str]:
    """Those that a header states."""
    return set(words(name.replace("%", " percent "))) & UNITS


def role_of(name: str) -> str | None:
    """What a column of this name holds."""
    bare = " ".join(word for word in words(name) if word not in UNITS)
    if role := ROLES.get(bare.replace(" ", "")):
        # A mass in per cent is the share that takes part in a mode, and no modal mass.
        return None if role == "mass" and "percent" in units_in(name) else role
    wide = re.fullmatch(r"(vertical |lateral )?\d+( vertical| lateral)?", label(bare))
    return SHAPE_OF + wide[0] if wide and not re.search(r"\d[.,]\d|-\d", name) else None
