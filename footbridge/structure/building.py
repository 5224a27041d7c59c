"""From the keys of [structure] to its modes."""

import numpy as np

from footbridge.scenario.structure_keys import StructureKeys
from footbridge.structure.modes import ACROSS, DeckAxis, Direction, Mode, Structure


def build_structure(keys: StructureKeys, axis: DeckAxis) -> Structure | None:
    """None if the keys give no modes."""
    if not (keys.spans and keys.mass):
        return None
    [span], start = keys.spans, keys.start or 0.0
    along = np.clip((axis.station - start) / span, 0, 1)
    firsts: dict[Direction, float | None] = {
        "vertical": keys.vertical_frequency,
        "lateral": keys.lateral_frequency,
    }
    modes = [
        Mode(
            name=f"{direction} {n}",
            direction=direction,
            frequency=first * n**2,
            modal_mass=keys.mass * span / 2,
            damping=keys.damping or 0.005,
            shape=np.outer(np.sin(n * np.pi * along), np.ones(len(ACROSS))),
        )
        for direction, first in firsts.items()
        for n in (1, 2)
        if first
    ]
    ordered = tuple(sorted(modes, key=lambda mode: mode.frequency))
    return Structure(axis=axis, modes=ordered, reach=(start, start + span))
