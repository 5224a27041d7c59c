"""How many of those heading for a cell fit into it without passing the jam density."""

from typing import NamedTuple

from footbridge.arrays import Floats
from footbridge.kernels.jit import kernel


class Room(NamedTuple):
    """What a cell holds, and how much of that each stream leaves to the others."""

    full: Floats  # people, by cell
    least_left: float  # share of a cell
    most_left: float
    left_for_each: float  # between those bounds, places left for each other person in the cell


@kernel
def acceptance(limits: Room, present: Floats, offered: Floats, accepted: Floats) -> int:
    """The share of each stream's `offered` people that a cell takes; all by stream and cell.

    Returns the number of cuts made.
    """
    cuts = 0
    for cell in range(len(limits.full)):
        full = limits.full[cell]
        room, wanted = full, 0.0
        for stream in range(len(present)):
            room -= present[stream, cell]
        for stream in range(len(present)):
            others = full - room - present[stream, cell]
            left = min(limits.left_for_each * others, limits.most_left * full)
            most = min((1 - limits.least_left) * full, full - left)
            own_room = max(most - present[stream, cell], 0.0)
            accepted[stream, cell] = 1.0
            if offered[stream, cell] > own_room:
                accepted[stream, cell] = own_room / offered[stream, cell]
                cuts += 1
            wanted += min(offered[stream, cell], own_room)
        if wanted > max(room, 0.0):
            for stream in range(len(present)):
                accepted[stream, cell] *= max(room, 0.0) / wanted
            cuts += 1
    return cuts
