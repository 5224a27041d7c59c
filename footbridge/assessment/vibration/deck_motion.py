"""The modes of one direction together, along the deck and through time."""

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np

from footbridge.arrays import Floats
from footbridge.assessment.vibration.comfort import CLASSES, class_numbers, comfort
from footbridge.assessment.vibration.response import Excitation, Response
from footbridge.structure.modes import Mode

CLOSE = 0.02  # modes whose responses to one force are less alike than this are independent


class DeckMotion:
    """Accelerations in m/s². Those by segment are at its livelier edge."""

    def __init__(self, modes: Sequence[tuple[Mode, Response]], excitation: Excitation):
        self.direction, self._modes = modes[0][0].direction, modes
        self._excitation, self._crowd = excitation, excitation.crowd
        self.limits = excitation.walker.guides.limits(self.direction)  # of comfort

    @cached_property
    def _terms(self) -> tuple[Floats, Floats]:
        """σ² = Σ_i Σ_j c_ij σ_i σ_j φ_i φ_j, as factors by sample and term, and by term and place.

        c_ij is the correlation of two modes' forces times that of their responses to one force.
        """
        series = [response.sigma**2 for _, response in self._modes]
        shapes = [mode.shape**2 for mode, _ in self._modes]
        for (one, first), (other, second) in combinations(self._modes, 2):
            if (alike := _alike(first, second)) > CLOSE:
                series.append(2 * alike * self._shared(one, other) * first.sigma * second.sigma)
                shapes.append(one.shape * other.shape)
        return np.array(series, np.float32).T, np.array(shapes, np.float32)

    @cached_property
    def sigma(self) -> Floats:
        """By sample and segment."""
        by_time, by_place = self._terms
        variance = np.zeros((len(by_time), by_place.shape[1]), np.float32)
        for across in range(by_place.shape[2]):
            np.maximum(variance, by_time @ by_place[..., across], out=variance)
        return np.sqrt(variance)

    @cached_property
    def independent(self) -> Floats:
        """By sample and segment: σ times the event's peak factor at that place."""
        squares = np.array([(mode.shape**2).max(axis=1) for mode, _ in self._modes])
        peaks, sigmas = np.array([(r.peak, r.rms) for _, r in self._modes]).T ** 2 @ squares
        return self.sigma * np.sqrt(peaks / np.maximum(sigmas, 1e-300)).astype(np.float32)

    @cached_property
    def peak(self) -> Floats:
        """By sample and segment: the worse of that, and of any mode under steps that bunch."""
        peak = self.independent.copy()
        for mode, response in self._modes:
            if response.bunched.any():
                np.maximum(peak, np.outer(response.bunched, np.abs(mode.shape).max(1)), out=peak)
        return peak

    def across(self, row: int) -> Floats:
        """The peak in one sample, by segment and ACROSS. It varies across the deck as σ does."""
        by_time, by_place = self._terms
        sigma = np.sqrt(np.tensordot(by_time[row], by_place, 1).clip(0))
        return self.peak[row, :, None] * sigma / np.maximum(sigma.max(axis=1, keepdims=True), 1e-30)

    def figures(self) -> dict[str, Any]:
        """The worst, and who feels each class of comfort."""
        crowd, axis = self._crowd, self._excitation.axis
        row, segment = np.unravel_index(self.peak.argmax(), self.peak.shape)
        worst, classes = float(self.peak.max()), class_numbers(self.peak, self.limits)
        on_structure = np.any([mode.shape.any(axis=1) for mode, _ in self._modes], axis=0)
        people, felt = crowd.people.sum(axis=2) * on_structure, {}
        for number, name in enumerate(CLASSES):
            count = (people * (classes == number)).sum(axis=1, dtype=float)
            felt[name] = {
                "person_seconds": float(count @ crowd.lasts),
                "most_people": float(count.max()),
                # With `count` people on average, somebody is there with this chance.
                "duration": float(-np.expm1(-count) @ crowd.lasts),
            }
        edge = livelier_edge(self.across(int(row))[segment])
        return {
            "rms": float(self.sigma.max()),
            "peak": worst,
            "independent_peak": float(self.independent.max()),
            "time": float(crowd.times[row]),
            "station": float(axis.station[segment]),
            "edge": edge,
            "place": axis.place(int(segment), {"right": -1, None: 0, "left": 1}[edge]).tolist(),
            "comfort": comfort(worst, self.limits),
            "felt": felt,
        }

    def _shared(self, one: Mode, other: Mode) -> Floats:
        """By sample, ∫ρ φ_i φ_j dA over the root of the product of the two ∫ρ φ² dA."""
        both, first, second = (
            self._crowd.on_modes(*pair, walking=True).sum(axis=1)
            for pair in ((one, other), (one, one), (other, other))
        )
        return both / np.maximum(np.sqrt(first * second), 1e-30)


def livelier_edge(across: Floats) -> str | None:
    """Which edge moves most, from sizes at ACROSS; None if the deck moves as a whole."""
    if np.ptp(across) <= 0.05 * across.max():
        return None
    return "left" if across[-1] > across[0] else "right"


def _alike(first: Response, second: Response) -> float:
    """The correlation of two resonances under one broad force, 2√(ab)(a + b)/((a + b)² + Δf²).

    a and b are their half widths ξ f, in Hz.
    """
    a, b = first.damping * first.frequency, second.damping * second.frequency
    apart = first.frequency - second.frequency
    return float(2 * np.sqrt(a * b) * (a + b) / ((a + b) ** 2 + apart**2))
