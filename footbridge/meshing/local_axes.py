"""The deck's own coordinates.

All numerics run in a frame set by the deck alone, so a deck that is moved, turned or mirrored
gets the same mesh and the same answer, and map coordinates cost no precision.
"""

from dataclasses import dataclass

import numpy as np

from footbridge.arrays import Floats


@dataclass(frozen=True)
class LocalAxes:
    """Origin at the middle of Γ_in, x into the deck, y to the side where more of the deck lies."""

    origin: Floats
    basis: Floats  # rows: the local x and y in the plan's coordinates

    @classmethod
    def of(cls, inlet: Floats, landmarks: Floats) -> "LocalAxes":
        """`inlet` is (k, 2, 2), edges with the deck on their left; `landmarks` are any points."""
        edges = inlet[:, 1] - inlet[:, 0]
        lengths = np.linalg.norm(edges, axis=1)
        origin = inlet[0, 0] + lengths @ (inlet - inlet[0, 0]).mean(axis=1) / lengths.sum()
        chord = edges.sum(axis=0)
        if np.linalg.norm(chord) < 0.01 * lengths.sum():
            chord = edges[lengths.argmax()]
        right = chord / np.linalg.norm(chord)
        basis = np.array([[-right[1], right[0]], -right])
        x, y = ((landmarks - origin) @ basis.T).T
        # The uneven weight tells the sides apart even when their plain moments cancel.
        lean = np.mean(y * (2 + np.sin(1.234 * x + 2.345 * np.abs(y))))
        if lean < -1e-6:
            basis[1] *= -1
        return cls(origin, basis)

    @property
    def mirrored(self) -> bool:
        """Whether the local left is the plan's right."""
        return bool(np.linalg.det(self.basis) < 0)

    def to_local(self, points: Floats) -> Floats:
        """From the plan's metres."""
        return (points - self.origin) @ self.basis.T

    def to_plan(self, points: Floats) -> Floats:
        """To the plan's metres."""
        return points @ self.basis + self.origin
