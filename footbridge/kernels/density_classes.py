"""Sorts the deck by its density, for levels of service and times above a threshold."""

from typing import NamedTuple

import numpy as np

from footbridge.arrays import Floats, Ints
from footbridge.kernels.jit import kernel


class DensityClasses(NamedTuple):
    """What each cell has been through so far. Class c is above c of the levels of density."""

    class_of: Ints  # by hundredths of a person/m², rounded up
    band_of: Ints  # on the level and on stairs, by class: Fruin's band, 0 for A
    stair: Ints  # by cell, 1 on a stair
    seconds: Floats  # (classes, cells) spent in each
    highest: Floats  # (cells, 2) the greatest density, and when it was first all but reached


@kernel
def classify(
    classes: DensityClasses,
    cells: Ints,
    density: Floats,
    area: Floats,
    people: Floats,
    time: float,
    lasts: float,
    areas: Floats,
    bands: Floats,
) -> None:
    """Count one sample of the `density` about each of `cells`, which stands for `lasts` s.

    Also adds up the `area` by class into `areas`, and the `people` and the area by band into
    the two rows of `bands`.
    """
    for i, cell in enumerate(cells):
        # A crowd placed exactly on a level is not above it.
        hundredths = min(np.ceil(100 * density[i] / (1 + 1e-5)), len(classes.class_of) - 1)
        own = classes.class_of[int(max(hundredths, 0))]
        classes.seconds[own, cell] += lasts
        areas[own] += area[cell]
        band = classes.band_of[classes.stair[cell], own]
        bands[0, band] += people[cell]
        bands[1, band] += area[cell]
        if density[i] > classes.highest[cell, 0]:
            if density[i] > 1.001 * classes.highest[cell, 0]:
                classes.highest[cell, 1] = time
            classes.highest[cell, 0] = density[i]
