"""How many of those heading for a cell fit into it without passing the jam density."""

from typing import NamedTuple

import numpy as np

from footbridge.arrays import Floats
from footbridge.kernels.dense_crowd import crossing
from footbridge.kernels.jit import long_kernel


class Room(NamedTuple):
    """What a cell holds, and how much of that people leave to those who come the other way."""

    full: Floats  # people, by cell
    least_left: float  # share of a cell
    most_left: float
    left_for_each: float  # between those bounds, places left for each oncoming person in the cell
    headings: Floats  # e, by traffic, axis and cell; empty if all other traffic counts as oncoming
    spare: Floats  # working space, by cell


@long_kernel
def acceptance(limits: Room, present: Floats, offered: Floats, accepted: Floats) -> int:
    """The share of each traffic's `offered` people that a cell takes; all by traffic and cell.

    `present` may have one more row, of standers. Returns the number of cuts made.
    """
    cuts, count, headings = 0, len(offered), limits.headings
    cells, roomy = np.uint64(len(limits.full)), 1 - max(limits.least_left, limits.most_left) - 1e-9
    for cell in range(cells):
        limits.spare[cell] = roomy * limits.full[cell]
    for row in range(len(present)):
        for cell in range(cells):
            limits.spare[cell] -= present[row, cell]
    for row in range(count):
        for cell in range(cells):
            limits.spare[cell] -= offered[row, cell]
            accepted[row, cell] = 1.0
    for cell in range(cells):
        if limits.spare[cell] > 0:  # as in most cells, everyone fits whichever way they go
            continue
        full = limits.full[cell]
        room, walkers, wanted = full, 0.0, 0.0
        for row in range(len(present)):
            room -= present[row, cell]
            walkers += present[row, cell] * (row < count)
        for row in range(count):
            if not offered[row, cell]:
                continue
            # Those of other traffic who go the same way count as its own.
            own, asking = present[row, cell], offered[row, cell]
            for other in range(len(headings)):
                if other != row:
                    alike = 1 - crossing(headings, row, other, cell)
                    own += alike * present[other, cell]
                    asking += alike * offered[other, cell]
            left = min(limits.left_for_each * max(walkers - own, 0.0), limits.most_left * full)
            own_room = max(min((1 - limits.least_left) * full, full - left) - own, 0.0)
            if asking > own_room:
                accepted[row, cell] = own_room / asking
                cuts += 1
            wanted += min(offered[row, cell], own_room * (offered[row, cell] / asking))
        if wanted > max(room, 0.0):
            for row in range(count):
                accepted[row, cell] *= max(room, 0.0) / wanted
            cuts += 1
    return cuts
