"""How many of those heading for a cell fit into it without passing the jam density."""

from footbridge.arrays import Floats
from footbridge.kernels.jit import kernel


@kernel
def acceptance(
    full: Floats, own_share: float, present: Floats, offered: Floats, accepted: Floats
) -> int:
    """The share of each stream's `offered` people that a cell takes; all arrays by crowd and cell.

    A cell holds at most `full` people, and `own_share` of that from one crowd. Returns the number
    of cuts made.
    """
    cuts = 0
    for cell in range(len(full)):
        room, wanted = full[cell], 0.0
        for stream in range(len(present)):
            own_room = max(own_share * full[cell] - present[stream, cell], 0.0)
            accepted[stream, cell] = 1.0
            if offered[stream, cell] > own_room:
                accepted[stream, cell] = own_room / offered[stream, cell]
                cuts += 1
            room -= present[stream, cell]
            wanted += min(offered[stream, cell], own_room)
        if wanted > max(room, 0.0):
            for stream in range(len(present)):
                accepted[stream, cell] *= max(room, 0.0) / wanted
            cuts += 1
    return cuts
