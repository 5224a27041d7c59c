"""A mode as the guides see it: evenly loaded, and driven at resonance."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from footbridge.arrays import Floats
from footbridge.assessment.vibration.receptance import Tuned, accelerance
from footbridge.scenario.walker_keys import WalkerKeys
from footbridge.structure.modes import Mode, Structure

type Row = dict[str, Any]

FLAT = 0.3  # a lesser hump with more damping than this is no resonance


@dataclass(frozen=True)
class Resonance:
    """One peak of a mode's accelerance."""

    frequency: float  # Hz
    modal_mass: float  # kg, with people
    damping: float  # the share of critical that gives the peak's height without dampers

    @property
    def height(self) -> float:
        """1/(2ξM), in (m/s²)/N."""
        return 1 / (2 * self.damping * self.modal_mass)


def carried_area(structure: Structure) -> Floats:
    """The part of each segment's area that the structure carries, m²."""
    axis = structure.axis
    edges = np.linspace(0, axis.length, len(axis.area) + 1)
    return axis.width * np.diff(edges.clip(*structure.reach))


class LoadedMode:
    """One of a structure's modes, with its dampers and its integrals over the deck."""

    def __init__(self, structure: Structure, number: int):
        self.mode, self.axis = structure.modes[number], structure.axis
        mode, area = self.mode, structure.axis.area
        self.dampers = [(d, d.shape[number]) for d in structure.dampers if d.shape[number]]
        self.area = float(carried_area(structure).sum())  # S, m²
        self.shape_area = float(area @ np.abs(mode.halves).mean(axis=(1, 2)))  # ∫|φ| dA
        self.square_area = float(area @ mode.squares.mean(axis=1))  # ∫φ² dA

    def resonances(self, added_mass: float = 0.0) -> list[Resonance]:
        """With `added_mass` kg more of modal mass, and the same share of critical damping."""
        mode = self.mode
        mass = mode.modal_mass + added_mass
        frequency = mode.frequency * (mode.modal_mass / mass) ** 0.5
        if not self.dampers:
            return [Resonance(frequency, mass, mode.damping)]
        return _with_dampers(replace(mode, frequency=frequency, modal_mass=mass), self.dampers)

    def row(self, case: str, resonance: Resonance, **figures: float | None) -> Row:
        """A line of working. All guides' lines have the same columns."""
        load = ("psi", "k", "gamma", "people", "equivalent_people", "load", "modal_force")
        return {
            "mode": self.mode.name,
            "direction": self.mode.direction,
            "case": case,
            "frequency": resonance.frequency,
            **dict.fromkeys(load),
            "modal_mass": resonance.modal_mass,
            "damping": resonance.damping,
            **figures,
        }

    def crowd_row(self, case: str, resonance: Resonance, load: float, **figures: float) -> Row:
        """For `load` N/m², signed as the mode: a = load · ∫|φ| dA/(2ξM)."""
        force = load * self.shape_area
        peak = force * resonance.height
        return self.row(case, resonance, load=load, modal_force=force, peak=peak, **figures)


def factor(curve: tuple[tuple[float, ...], tuple[float, ...]], frequency: float) -> float:
    """ψ or k: straight between a curve's points, and 0 beyond them."""
    return float(np.interp(frequency, *curve, left=0, right=0))


def _with_dampers(mode: Mode, dampers: Tuned) -> list[Resonance]:
    keys = WalkerKeys()

    def gain(frequency: Floats) -> Floats:
        return accelerance(mode, dampers, keys, np.zeros(1), frequency.ravel())[0]

    grid = mode.frequency * np.geomspace(0.4, 2.5, 601)
    coarse = gain(grid)
    humps = 1 + np.flatnonzero((coarse[1:-1] > coarse[:-2]) & (coarse[1:-1] >= coarse[2:]))
    if not humps.size:
        humps = np.array([len(grid) // 2])
    # A lightly damped peak is narrower than the grid's step.
    near = np.linspace(grid[humps - 1], grid[humps + 1], 101, axis=1)
    fine = gain(near).reshape(near.shape)
    dampings = 1 / (2 * mode.modal_mass * fine.max(axis=1))
    return [
        Resonance(float(frequencies[at]), mode.modal_mass, float(damping))
        for frequencies, at, damping in zip(near, fine.argmax(axis=1), dampings, strict=True)
        if damping <= max(FLAT, dampings.min())
    ]
