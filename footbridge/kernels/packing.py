"""Packs and unpacks what ranks send each other."""

import numpy as np

from footbridge.arrays import Floats, Ints
from footbridge.kernels.jit import kernel


@kernel
def copy_words(source: Ints, places: Ints, target: Ints, unpack: bool) -> None:
    """target = source[places] or, to `unpack`, target[places] = source."""
    if unpack:
        for i in range(len(places)):
            target[places[i]] = source[i]
    else:
        for i in range(len(places)):
            target[i] = source[places[i]]


@kernel
def pack_nonzero(values: Floats, places: Ints, parcel: Floats) -> int:
    """List (i, values[places[i]]) wherever that is not zero. Returns the number of pairs."""
    count = 0
    for i in range(len(places)):
        if values[places[i]]:
            parcel[count, 0], parcel[count, 1] = i, values[places[i]]
            count += 1
    return count


@kernel
def add_pairs(parcel: Floats, count: int, places: Ints, values: Floats) -> None:
    """Add what `pack_nonzero` listed."""
    for pair in range(count):
        values[places[np.uint32(parcel[pair, 0])]] += parcel[pair, 1]
