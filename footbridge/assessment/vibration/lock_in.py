"""Whether walkers start the deck swaying.

Each walker acts sideways as a damper of −k (Dallard; Macdonald). With all lateral modes and dampers
together, the deck is stable while every root of

    M q̈ + (C − k ∫ρ φ_i φ_j dA) q̇ + K q = 0

decays. For one mode alone that is k ∫ρφ² dA < 4π ξ f_n M.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.optimize import brentq

from footbridge.arrays import Floats
from footbridge.assessment.bulk_figures import first_time
from footbridge.assessment.vibration.crowd import Crowd
from footbridge.structure.modes import Structure

# The share of k against a mode's frequency in Hz: measured from 0.5 to 1, and assumed beyond.
BAND = ((0.0, 0.5, 1.0, 1.5), (0.0, 1.0, 1.0, 0.0))
EXACT_ROWS = 24  # the coupled roots are found at so many moments; between them the modes are scaled
MOST_DAMPING = 0.3  # of critical


def amplified(peak: float, ratio: float) -> float:
    """The most that a lateral `peak` can grow to, where walkers cancel this `ratio` of the damping.

    σ² is inversely proportional to the damping that is left. The ratio is below 1.
    """
    return float(peak / np.sqrt(max(1 - ratio, 1e-6)))


class Sway:
    """The equations of some lateral modes, with the dampers that hang on them."""

    def __init__(self, structure: Structure, numbers: Sequence[int], force: float):
        """`numbers` are those of the modes, and `force` is k, N·s/m."""
        modes = self._modes = [structure.modes[number] for number in numbers]
        dampers = [damper for damper in structure.dampers if damper.direction == "lateral"]
        parts = [(m.modal_mass, m.frequency, m.damping) for m in modes]
        parts += [(d.mass, d.frequency, d.damping) for d in dampers]
        self._mass, frequency, damping = np.array(parts).T
        # Each row is the stretch of one spring: a mode's own, or that from a damper to the deck.
        stretch = np.eye(len(parts))
        for row, damper in enumerate(dampers, len(modes)):
            stretch[row, : len(modes)] = -damper.shape[list(numbers)]
        omega = 2 * np.pi * frequency
        self._stiffness = stretch.T * (self._mass * omega**2) @ stretch
        self._damping = stretch.T * (2 * damping * self._mass * omega) @ stretch
        roots = np.sqrt(force * np.interp(frequency[: len(modes)], *BAND))
        self._force = np.outer(roots, roots)

    def ratio(self, walkers: Floats) -> float:
        """The `walkers`, by segment and half, as a share of the like crowd that starts a sway."""
        halves, count = np.array([mode.halves for mode in self._modes]), len(self._modes)
        push = np.zeros_like(self._damping)
        push[:count, :count] = self._force * np.einsum(
            "sh,ishg,jshg->ij", walkers / 2, halves, halves
        )
        if not push.trace() > 1e-9:
            return 0.0
        size, per_mass = len(push), 1 / self._mass[:, None]

        def growth(scale: float) -> float:
            forces = -per_mass * np.c_[self._stiffness, self._damping - scale * push]
            return float(np.linalg.eigvals(np.r_[np.eye(size, 2 * size, size), forces]).real.max())

        # Start well below any one mode's limit, so that the first loss of stability is found.
        omega = 2 * np.pi * np.array([m.frequency for m in self._modes])
        own = 2 * omega * [m.damping * m.modal_mass for m in self._modes]
        scale = 0.5 / float((push.diagonal()[:count] / own).sum())
        while growth(2 * scale) < 0:
            scale *= 2
        return 1 / float(brentq(growth, 0, 2 * scale, rtol=1e-6))


class LockIn:
    """The margin through an event."""

    def __init__(self, structure: Structure, crowd: Crowd, force: float):
        """`force` is k, N·s/m. The structure has a lateral mode."""
        self._structure, self._crowd, self._force = structure, crowd, force
        self._numbers = [
            number
            for number, mode in enumerate(structure.modes)
            if mode.direction == "lateral" and mode.frequency < BAND[0][-1]
        ]
        axis, (first, last) = structure.axis, structure.reach
        edges = np.linspace(0, axis.length, len(axis.area) + 1).clip(first, last)
        area = np.diff(edges) * axis.width
        self._one_person = np.outer(area / area.sum(), [0.5, 0.5])  # spread evenly

    @cached_property
    def ratio(self) -> Floats:
        """By sample: the walkers as a share of the like crowd that would start a sway."""
        crowd, modes = self._crowd, self._structure.modes
        alone = np.zeros(len(crowd.times))
        for number in self._numbers:
            squares = modes[number].squares
            each = self._ratio(self._one_person, [number]) / (self._one_person * squares).sum()
            alone = np.maximum(alone, each * np.einsum("tsh,sh->t", crowd.walkers, squares))
        if len(self._numbers) < 2 or not alone.any():
            return alone
        busy = np.flatnonzero(alone > 0.3 * alone.max())
        rows = np.union1d(busy[:: len(busy) // EXACT_ROWS + 1], [alone.argmax()])
        together = [self._ratio(crowd.walkers[row]) / alone[row] for row in rows]
        return alone * np.interp(crowd.times, crowd.times[rows], together)

    def figures(self) -> dict[str, Any]:
        """The "lock_in" entry of vibration.json. A crowd is None if none would start a sway."""
        ratio, times, modes = self.ratio, self._crowd.times, self._structure.modes
        bare = replace(self._structure, dampers=())

        def people(numbers: list[int], structure: Structure) -> float | None:
            share = self._ratio(self._one_person, numbers, structure)
            return 1 / share if share else None

        own: list[dict[str, Any]] = [
            {
                "name": modes[number].name,
                "frequency": modes[number].frequency,
                "critical_people": people([number], self._structure),
                "without_dampers": people([number], bare),
            }
            for number in self._numbers
        ]
        weakest = min(own, key=lambda mode: mode["critical_people"] or np.inf, default=None)
        return {
            "ratio": float(ratio.max()),
            "time": float(times[ratio.argmax()]),
            "first_lost": first_time(times, ratio, 1.0),
            "critical_people": people(self._numbers, self._structure),
            "damping_needed": self._damping_needed() if ratio.max() > 1 else None,
            "frequency": weakest and weakest["frequency"],
            "modes": own,
        }

    def _ratio(
        self, walkers: Floats, numbers: list[int] | None = None, structure: Structure | None = None
    ) -> float:
        if not (numbers := numbers or self._numbers):
            return 0.0
        return Sway(structure or self._structure, numbers, self._force).ratio(walkers)

    def _damping_needed(self) -> float | None:
        """The least share of critical in every lateral mode that keeps the event just stable."""
        structure, walkers = self._structure, self._crowd.walkers[self.ratio.argmax()]

        def excess(damping: float) -> float:
            modes = tuple(replace(m, damping=max(m.damping, damping)) for m in structure.modes)
            return self._ratio(walkers, structure=replace(structure, modes=modes)) - 1

        if excess(0.0) <= 0:
            return min(structure.modes[number].damping for number in self._numbers)
        return (
            float(brentq(excess, 0, MOST_DAMPING, rtol=1e-4)) if excess(MOST_DAMPING) < 0 else None
        )
