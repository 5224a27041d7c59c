"""From a beam's keys to its vertical and lateral modes."""

import math

from footbridge.errors import InputError
from footbridge.scenario.structure_keys import StructureKeys
from footbridge.structure.beam import BeamMode, beam_modes
from footbridge.structure.modes import Direction
from footbridge.structure.shapes import MAX_FREQUENCY, ModeSet, Shape, ShapedMode

MOST_MODES = 400  # in one direction


def beam_set(keys: StructureKeys) -> ModeSet:
    """All modes up to the highest frequency, and at least one for each span.

    f = √(λ EI / m) / 2π, with λ the eigenvalue.
    """
    spans, mass, start = keys.spans, keys.mass, keys.start or 0.0
    assert spans and mass and keys.damping
    highest = keys.max_frequency or MAX_FREQUENCY
    lowest = beam_modes(spans, 1)[0].eigenvalue
    given: dict[Direction, tuple[float | None, float | None]] = {
        "vertical": (keys.vertical_frequency, keys.vertical_stiffness),
        "lateral": (keys.lateral_frequency, keys.lateral_stiffness),
    }
    modes, notes = [], []
    for direction, (frequency, stiffness) in given.items():
        first = math.sqrt(lowest * stiffness / mass) / math.tau if stiffness else frequency
        if first is None:
            notes.append(
                f"The beam has no {direction} modes, so its {direction} vibration is not "
                f"assessed. Give structure.{direction}_frequency to add them."
            )
            continue
        if not 0.05 <= first <= 1000:
            raise InputError(
                f"this gives a first frequency of {first:.2g} Hz. Give EI in N m²: steel of "
                "210 GPa with I = 0.05 m⁴ makes 1.05e10.",
                f"structure.{direction}_stiffness",
            )
        # Without its inner supports the beam would have this many, and supports only stiffen it.
        count = int(lowest**0.25 * math.sqrt(highest / first) * sum(spans) / math.pi) + 1
        if count > MOST_MODES:
            raise InputError(
                f"the beam has about {count} {direction} modes up to {highest:g} Hz, and "
                f"{MOST_MODES} are the most. Lower this, or give fewer spans.",
                "structure.max_frequency",
            )
        for n, mode in enumerate(beam_modes(spans, max(count, len(spans))), 1):
            own = first * math.sqrt(mode.eigenvalue / lowest) if n > 1 else first
            if n <= len(spans) or own <= highest * 1.0001:
                modes.append(
                    ShapedMode(
                        name=f"{direction} {n}",
                        direction=direction,
                        frequency=own,
                        modal_mass=mass * mode.modal_length,
                        damping=keys.damping,
                        shape=_from(start, mode),
                    )
                )
    return ModeSet(modes=modes, reach=(start, start + sum(spans)), notes=tuple(notes))


def _from(start: float, mode: BeamMode) -> Shape:
    return lambda station, _: mode.at(station - start)
