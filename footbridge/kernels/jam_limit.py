"""How many of those heading for a cell fit into it without passing the jam density."""

from typing import NamedTuple

from footbridge.arrays import Floats
from footbridge.kernels.jit import kernel


class Room(NamedTuple):
    """What a cell holds, and how much of that people leave to those who come the other way."""

    full: Floats  # people, by cell
    least_left: float  # share of a cell
    most_left: float
    left_for_each: float  # between those bounds, places left for each oncoming person in the cell
    headings: Floats  # e, by traffic and cell; empty if every other traffic counts as oncoming


@kernel
def acceptance(limits: Room, present: Floats, offered: Floats, accepted: Floats) -> int:
    """The share of each traffic's `offered` people that a cell takes; all by traffic and cell.

    `present` may have one more row, of standers. People with headings e and e' go the same way
    by the share (1 + e·e')/2. Returns the number of cuts made.
    """
    cuts, count, e = 0, len(offered), limits.headings
    for cell in range(len(limits.full)):
        full = limits.full[cell]
        room, walkers, coming, wanted = full, 0.0, 0.0, 0.0
        px = py = ox = oy = 0.0
        for row in range(len(present)):
            room -= present[row, cell]
        for row in range(count):
            walkers, coming = walkers + present[row, cell], coming + offered[row, cell]
            if len(e):
                hx, hy = e[row, cell, 0], e[row, cell, 1]
                px, py = px + present[row, cell] * hx, py + present[row, cell] * hy
                ox, oy = ox + offered[row, cell] * hx, oy + offered[row, cell] * hy
        for row in range(count):
            accepted[row, cell] = 1.0
            if not offered[row, cell]:
                continue
            own, asking = present[row, cell], offered[row, cell]
            if len(e):
                hx, hy = e[row, cell, 0], e[row, cell, 1]
                own = (walkers + hx * px + hy * py) / 2
                asking = max((coming + hx * ox + hy * oy) / 2, asking)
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
