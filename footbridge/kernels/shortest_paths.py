"""Ways out through the cells: the shortest, and the time along a walking field."""

import numpy as np

from footbridge.arrays import Flags, Floats, Ints
from footbridge.kernels.jit import long_kernel


@long_kernel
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


@long_kernel
def sweep_times(across: Ints, onward: Floats, own: Floats, order: Ints, time: Floats) -> float:
    """Solve T_k = own_k + Σ onward[k, edge] · T_neighbour, in s. Returns the largest change.

    That is the upwind form of e·∇T = −1/v, with T = 0 beyond an exit. One sweep in the `order`
    from the exit backwards all but solves it.
    """
    first = -1.0
    for _ in range(1000):
        change = 0.0
        for cell in order:
            total = own[cell]
            for side in range(across.shape[1]):
                if across[cell, side] >= 0:
                    total += onward[cell, side] * time[across[cell, side]]
            change, time[cell] = max(change, abs(total - time[cell])), total
        first = max(first, change)
        if change < 1e-10:
            break
    return first
