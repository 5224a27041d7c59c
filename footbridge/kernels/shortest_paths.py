"""Shortest ways out through the cells, for finding and mending traps in the walking field."""

import numpy as np

from footbridge.arrays import Flags, Floats, Ints
from footbridge.kernels.jit import kernel


@kernel
def relax(across: Ints, cost: Floats, distance: Floats, queue: Ints, queued: Flags) -> bool:
    """Lower `distance[k]` to min(cost[k, edge] + distance[neighbour]) until nothing changes.

    Only the first `len(cost)` cells change. Returns whether any did.
    """
    owned = len(cost)
    for cell in range(owned):
        queue[cell], queued[cell] = owned - 1 - cell, True
    head, waiting, changed = 0, owned, False
    while waiting:
        cell = queue[head]
        head, waiting, queued[cell] = (head + 1) % owned, waiting - 1, False
        best = np.inf
        for side in range(across.shape[1]):
            if across[cell, side] >= 0:
                best = min(best, cost[cell, side] + distance[across[cell, side]])
        if best < distance[cell]:
            distance[cell], changed = best, True
            for other in across[cell]:
                if 0 <= other < owned and not queued[other]:
                    queue[(head + waiting) % owned], queued[other] = other, True
                    waiting += 1
    return changed
