"""How many of those heading for a cell fit into it."""

from footbridge.arrays import Floats
from footbridge.kernels.jit import kernel


@kernel
def acceptance(
    full: Floats, own_share: float, present: Floats, offered: Floats, accepted: Floats
) -> int:
    """The share of each crowd's `offered` people that a cell takes; all arrays by crowd and cell.

    A cell holds at most `full` people, and `own_share` of that from one crowd. Returns the number
    of cuts made.
    """
    cuts = 0
    for cell in range(len(full)):
        room, wanted = full[cell], 0.0
        for crowd in range(len(present)):
            own_room = max(own_share * full[cell] - present[crowd, cell], 0.0)
            accepted[crowd, cell] = 1.0
            if offered[crowd, cell] > own_room:
                accepted[crowd, cell] = own_room / offered[crowd, cell]
                cuts += 1
            room -= present[crowd, cell]
            wanted += min(offered[crowd, cell], own_room)
        if wanted > max(room, 0.0):
            for crowd in range(len(present)):
                accepted[crowd, cell] *= max(room, 0.0) / wanted
            cuts += 1
    return cuts
