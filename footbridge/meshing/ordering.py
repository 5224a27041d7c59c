"""Numbers cells so that neighbours in memory are neighbours on the deck."""

import numpy as np

from footbridge.arrays import Floats, Ints

# Slightly skewed axes, so that round-off never decides between cells in one row of a grid.
SKEW = np.array([[1.0, -1.3713e-3], [1.3713e-3, 0.9871]])


def compact_order(centres: Floats) -> Ints:
    """An order in which each run of 2ᵏ cells is halved across its longer side (a k-d tree)."""
    order = np.arange(len(centres))
    skewed = centres @ SKEW
    run = 1 << max(len(order) - 1, 1).bit_length()
    while run > 1:
        whole = len(order) // run * run
        for runs in (order[:whole].reshape(-1, run), order[whole:][None]):
            if runs.size:
                x, y = skewed[:, 0][runs], skewed[:, 1][runs]
                along = np.where((x.var(axis=1) > y.var(axis=1))[:, None], x, y)
                runs[:] = np.take_along_axis(runs, along.argsort(axis=1), axis=1)
        run //= 2
    return order
