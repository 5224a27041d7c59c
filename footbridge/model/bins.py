"""Sums of a value by cell, in bins along the deck."""

import numpy as np

from footbridge.arrays import Floats
from footbridge.parallel.communicator import Communicator


def bin_sums(mpi: Communicator, place: Floats, values: Floats, size: int) -> Floats:
    """Over all ranks, with each cell shared between the two of `size` bins nearest its `place`."""
    low = place.astype(int)
    upper = values * (place - low)
    return mpi.sum(np.bincount(low, values - upper, size) + np.bincount(low + 1, upper, size))
