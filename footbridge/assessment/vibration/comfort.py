"""Classes of comfort, in words, since the guides number them in opposite orders."""

from collections.abc import Sequence

import numpy as np

from footbridge.arrays import Floats, Ints

CLASSES = ("maximum", "medium", "minimum", "unacceptable")


def class_numbers(peak: Floats | float, limits: Sequence[float]) -> Ints:
    """Indices into CLASSES. A class includes its upper limit."""
    return np.asarray(np.searchsorted(limits, peak))


def comfort(peak: float, limits: Sequence[float]) -> str:
    """The class of a `peak` acceleration in m/s², under the `limits` of [guides]."""
    return CLASSES[int(class_numbers(peak, limits))]
