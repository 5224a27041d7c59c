"""Classes of comfort, in words, since the guides number them in opposite orders."""

import numpy as np

from footbridge.arrays import Floats, Ints
from footbridge.structure.modes import Direction

CLASSES = ("maximum", "medium", "minimum", "unacceptable")
LIMITS = {"vertical": (0.5, 1.0, 2.5), "lateral": (0.1, 0.3, 0.8)}  # m/s², HiVoSS


def class_numbers(direction: Direction, peak: Floats | float) -> Ints:
    """Indices into CLASSES. A class includes its upper limit."""
    return np.asarray(np.searchsorted(LIMITS[direction], peak))


def comfort(direction: Direction, peak: float) -> str:
    """The class of a `peak` acceleration in m/s²."""
    return CLASSES[int(class_numbers(direction, peak))]
