"""Each exported mode's frequency, modal mass and damping, from the keys or else the files."""

import numpy as np

from footbridge.errors import InputError
from footbridge.scenario.structure_keys import (
    LEAST_DAMPING,
    MOST_DAMPING,
    USUAL_DAMPING,
    StructureKeys,
)
from footbridge.structure.columns import MASSES
from footbridge.structure.export import Export, ExportedMode
from footbridge.structure.modes import ACROSS, DeckAxis
from footbridge.structure.shapes import ShapedMode

LIGHTEST, HEAVIEST = 30, 10_000  # kg/m² that move with a deck


def apply_lists(modes: dict[str, ExportedMode], keys: StructureKeys) -> None:
    """Put the keys' figures in place of the files', and require a frequency of each mode."""
    for figure, key in (("frequency", "frequencies"), ("mass", "modal_masses")):
        if values := getattr(keys, key):
            if len(values) != len(modes):
                problem = f"this lists {len(values)}, and the file has {len(modes)} modes."
                raise InputError(f"{problem} Give one for each.", f"structure.{key}")
            if all(map(str.isdecimal, modes)) and list(modes) != sorted(modes, key=int):
                raise InputError(
                    f"the file has its modes in the order {', '.join(modes)}, so this list can be "
                    "read in two ways. Sort them, or give the figures in a table with the modes.",
                    f"structure.{key}",
                )
            for mode, value in zip(modes.values(), values, strict=True):
                mode.figures[figure] = value
    for name, mode in modes.items():
        if mode.figures.get("frequency", 0) < 0.05:
            raise InputError(
                f"mode {name} has no frequency of 0.05 Hz or more. List each mode's here, in Hz, "
                "or give a table of mode and frequency as structure.frequency_file.",
                "structure.frequencies",
            )


def damping_of(name: str, mode: ExportedMode, keys: StructureKeys) -> float:
    """A share of critical."""
    value = keys.damping or mode.figures.get("damping")
    if value and LEAST_DAMPING <= value < MOST_DAMPING:
        return value
    problem = f"a damping of {value:g}; head per cent 'damping %'" if value else "no damping"
    raise InputError(
        f"mode {name} has {problem}. Give it here, as a share of critical. {USUAL_DAMPING}",
        "structure.damping",
    )


def modal_mass_of(
    name: str, mode: ExportedMode, largest: float, export: Export, keys: StructureKeys
) -> float:
    """M/φ², kg: the mass once the mode's `largest` amplitude φ on the deck is scaled to 1."""
    mass = 1.0 if keys.normalisation == "mass" else mode.figures.get("mass", 0)
    if mass <= 0:
        raise InputError(
            f"mode {name} has no modal mass. List each mode's here, or give a column 'modal "
            """mass'; or structure.normalisation = "mass", if each has a modal mass of 1.""",
            "structure.modal_masses",
        )
    moves = [np.abs(own).max() for role, own in mode.motion.items() if role[0] != "r"]
    peak = float(max(moves, default=0.0)) or largest
    if keys.normalisation is None and abs(peak - 1) > 0.01:
        raise InputError(
            f'mode {name} reaches {peak:.3g}, not 1. Give "as_given" if the modal masses belong '
            'to the shapes as they stand, "largest" if they belong to a largest displacement of '
            '1, or "mass" if each shape has a modal mass of 1.',
            "structure.normalisation",
        )
    of_masses = 1 if keys.modal_masses else mode.mass_unit
    stated = export.model_mass_unit if keys.normalisation == "mass" else of_masses
    unit = MASSES[keys.mass_unit] if keys.mass_unit else stated
    if unit is None:
        raise InputError(
            """the model's unit of mass is not stated. Give "kg", as in a model in N and m, or """
            '"t", as in one in kN and m, or in N and mm.',
            "structure.mass_unit",
        )
    return mass * unit * ((peak if keys.normalisation == "largest" else 1) / largest) ** 2


def doubt(mode: ShapedMode, keys: StructureKeys, axis: DeckAxis) -> str | None:
    """A warning if M / ∫φ² dA is no mass that a deck has, or far from `keys.mass`."""
    offset = np.outer(axis.width / 2, ACROSS[1:5])
    squares = mode.shape(np.broadcast_to(axis.station[:, None], offset.shape), offset) ** 2
    implied = mode.modal_mass / max(float(squares.mean(axis=1) @ axis.area), 1e-9)
    own = (keys.mass or 0) / axis.width.mean()
    low, high = (own / 2, own * 4) if own else (LIGHTEST, HEAVIEST)
    if low <= implied <= high:
        return None
    return (
        f"The modal mass of {mode.name}, {mode.modal_mass:,.0f} kg, implies a deck of "
        f"{implied:,.1f} kg/m², where {low:,.0f} to {high:,.0f} is plausible. Unless it mostly "
        "moves other parts of the bridge, check structure.normalisation and structure.mass_unit."
    )
