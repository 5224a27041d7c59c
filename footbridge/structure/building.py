"""From the keys of [structure] to its modes and dampers."""

import numpy as np

from footbridge.errors import InputError
from footbridge.scenario.structure_keys import DamperKeys, StructureKeys
from footbridge.structure.beam_set import beam_set
from footbridge.structure.file_set import file_set
from footbridge.structure.modes import ACROSS, Damper, DeckAxis, Mode, Structure
from footbridge.structure.shapes import ShapedMode


def build_structure(keys: StructureKeys, axis: DeckAxis) -> Structure | None:
    """None if the keys give no modes."""
    if not keys.has_modes:
        return None
    found = file_set(keys, axis) if keys.file else beam_set(keys)
    ordered = sorted(found.modes, key=lambda mode: mode.frequency)
    offset = np.outer(axis.width / 2, ACROSS)
    station = np.broadcast_to(axis.station[:, None], offset.shape)
    modes = tuple(
        Mode(
            name=mode.name,
            direction=mode.direction,
            frequency=mode.frequency,
            modal_mass=mode.modal_mass,
            damping=mode.damping,
            shape=mode.shape(station, offset),
        )
        for mode in ordered
    )
    return Structure(
        axis=axis,
        modes=modes,
        dampers=tuple(_damper(own, ordered, found.reach) for own in keys.dampers or ()),
        reach=found.reach,
        nodes=found.nodes,
        notes=found.notes,
        warnings=found.warnings,
    )


def _damper(keys: DamperKeys, modes: list[ShapedMode], reach: tuple[float, float]) -> Damper:
    place = np.array([keys.station]), np.array([keys.offset])
    shape = np.array([m.shape(*place)[0] * (m.direction == keys.direction) for m in modes])
    if np.abs(shape).max() < 1e-6:
        raise InputError(
            f"no {keys.direction} mode moves at {keys.station:g} m, so a damper does nothing "
            f"there. Hang it within a span, between {reach[0]:g} and {reach[1]:g} m, and in a "
            "direction that has modes.",
            "structure.dampers",
        )
    return Damper(**keys.model_dump(exclude={"offset"}), shape=shape)
