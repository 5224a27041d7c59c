"""The bending modes of a uniform continuous beam on pinned supports (Euler and Bernoulli)."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicHermiteSpline
from scipy.sparse import coo_array
from scipy.sparse.linalg import eigsh

from footbridge.arrays import Floats

ELEMENTS_PER_HALF_WAVE = 10  # frequencies are then within 0.001%
# Of a cubic element of unit length, for deflection and slope at its two ends.
STIFFNESS = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
MASS = np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]) / 420


@dataclass(frozen=True, kw_only=True)
class BeamMode:
    """Scaled to a largest deflection of 1."""

    eigenvalue: float  # ω² m / EI, 1/m⁴
    modal_length: float  # ∫ φ² dx, m
    curve: CubicHermiteSpline  # φ by the distance from the first support

    def at(self, distance: Floats) -> Floats:
        """φ; 0 beyond the end supports."""
        return np.nan_to_num(self.curve(distance, extrapolate=False))


def beam_modes(spans: list[float], count: int) -> list[BeamMode]:
    """The lowest `count` modes."""
    # Each support raises the number of half waves by one at most.
    size = sum(spans) / (count + len(spans)) / ELEMENTS_PER_HALF_WAVE
    pieces = np.ceil(np.array(spans) / size).astype(int)
    lengths = np.repeat(spans / pieces, pieces)
    nodes = np.r_[0, lengths.cumsum()]
    unknowns = 2 * np.arange(len(lengths))[:, None] + np.arange(4)
    places = np.repeat(unknowns, 4, axis=1).ravel(), np.tile(unknowns, 4).ravel()
    free = np.setdiff1d(np.arange(2 * len(nodes)), 2 * np.r_[0, pieces.cumsum()])
    h = lengths[:, None, None]
    scale = h ** np.add.outer([0, 1, 0, 1], [0, 1, 0, 1])
    stiffness, mass = (
        coo_array(((scale * blocks).ravel(), places)).tocsc()[free][:, free]
        for blocks in (STIFFNESS / h**3, MASS * h)
    )
    start = np.random.default_rng(0).random(len(free))
    values, vectors = eigsh(stiffness, count, mass, sigma=0, v0=start)
    modes = []
    for i in values.argsort():
        whole = np.zeros(2 * len(nodes))
        whole[free] = vectors[:, i]
        curve = CubicHermiteSpline(nodes, whole[::2], whole[1::2])
        crests = curve(curve.derivative().roots(extrapolate=False))
        largest = np.nanmax(np.abs(crests))
        # Of equal crests the first points up, so that rounding never turns a mode over.
        whole /= largest * np.sign(crests[np.abs(crests) > 0.999 * largest][0])
        modes.append(
            BeamMode(
                eigenvalue=float(values[i]),
                modal_length=float(whole[free] @ (mass @ whole[free])),
                curve=CubicHermiteSpline(nodes, whole[::2], whole[1::2]),
            )
        )
    return modes
