"""Modes as functions of the place, before they are laid on the deck's segments."""

from collections.abc import Callable
from dataclasses import dataclass

from footbridge.arrays import Floats
from footbridge.structure.modes import Direction, Nodes

MAX_FREQUENCY = 10.0  # Hz; the fourth harmonic of brisk walking

type Shape = Callable[[Floats, Floats], Floats]  # φ by station and offset to the left, m


@dataclass(frozen=True, kw_only=True)
class ShapedMode:
    """Scaled to a largest amplitude of 1."""

    name: str
    direction: Direction
    frequency: float  # Hz
    modal_mass: float  # kg
    damping: float  # a share of critical
    shape: Shape


@dataclass(frozen=True, kw_only=True)
class ModeSet:
    """The modes of a beam, or of a file."""

    modes: list[ShapedMode]
    reach: tuple[float, float]  # stations, m
    nodes: Nodes | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
