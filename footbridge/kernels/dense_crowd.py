"""The velocity under the measured speed laws. docs/model.md explains each term."""

from typing import Any, NamedTuple

import numpy as np

from footbridge.arrays import Floats, Ints
from footbridge.kernels.jit import inlined, kernel

TINY = 1e-30  # people
# The rows of what is seen. The last is there only if people also feel the paper's repulsion.
AHEAD, SIDEWAYS_SLOPE, SIDEWAYS_REPULSION = 0, 1, 2
# A sidestep slower than this share of the free speed is none. In an even crowd, round-off would
# otherwise turn people to and fro, and each change of side makes the remap clip their cell afresh.
LEAST_SIDESTEP = 0.002
LANE_SPEED = 0.6  # of the free speed: the most that a lane through a dense crowd allows
WEAVING = 3.5  # people whose headings differ by more than 44° have to pass between each other
SLANT_GAIN = 0.12  # on the two-way capacity, for streams that cross at a small angle


class KladekLaw(NamedTuple):
    """The parameters of `kladek_velocity`. The first four are by cell."""

    speed: Floats  # V, m/s
    gamma: Floats  # γ, people/m²
    capacity: Floats  # q_max, people/(m·s)
    passing_density: Floats  # q₂/V, people/m²; empty if oncoming people count only as density
    jam_density: float  # ρ_jam, people/m²
    press: float  # β
    sidestep: float  # λ, m³/person
    repulsion: float  # c, m²/s


class Occupancy(NamedTuple):
    """Everyone together, in each of a rank's cells."""

    per_area: Floats  # 1/m²
    people: Floats
    walkers: Floats  # those of them who do not stand
    net: Floats  # (2, cells) Σ walkers · e; empty if all follow one field and nobody stands
    room_taken: Floats  # in people: their number, and more where they have to pass each other
    against: Floats  # (traffic, cells) the people whom each traffic has to pass


@inlined
def crossing(headings: Floats, one: int, other: int, cell: Any) -> float:
    """min(1, 3.5 (1 − e·e')): the share of one traffic's people whom another has to pass."""
    x, y = headings[one, 0, cell], headings[one, 1, cell]
    alike = x * headings[other, 0, cell] + y * headings[other, 1, cell]
    return min(WEAVING * max(1 - alike, 0.0), 1.0)


@kernel
def mix_streams(mass: Floats, headings: Floats, passing_room: float, out: Occupancy) -> None:
    """Add up `mass`, by traffic and cell. A row beyond those with `headings` e is of standers.

    n − |Σ n_i e_i| of a cell's n walkers walk against each other: none if all head the same way,
    29% if two equal streams cross at right angles, and all if they meet head on. Each of those
    takes `passing_room` more room.
    """
    count, cells = len(headings), np.uint64(mass.shape[1])
    walkers, net, against = out.walkers, out.net, out.against
    for cell in range(cells):
        walkers[cell] = net[0, cell] = net[1, cell] = 0.0
    for row in range(count):
        for cell in range(cells):
            walkers[cell] += mass[row, cell]
            net[0, cell] += mass[row, cell] * headings[row, 0, cell]
            net[1, cell] += mass[row, cell] * headings[row, 1, cell]
            against[row, cell] = 0.0
        for other in range(row):
            for cell in range(cells):
                share = crossing(headings, row, other, cell)
                against[row, cell] += mass[other, cell] * share
                against[other, cell] += mass[row, cell] * share
    standing = len(mass) > count
    for cell in range(cells):
        out.people[cell] = people = walkers[cell] + standing * mass[len(mass) - 1, cell]
        onward = np.sqrt(net[0, cell] * net[0, cell] + net[1, cell] * net[1, cell])
        out.room_taken[cell] = people + passing_room * max(walkers[cell] - onward, 0.0)


@kernel
def in_the_way(present: Occupancy, row: int, out: Floats) -> None:
    """The people in each cell from whom the traffic of this `row` steps aside.

    One who has to be passed counts half. If all counted alike, nothing would keep two streams
    mixed, and they would break into patches of the size of the cells.
    """
    for cell in range(np.uint64(len(out))):
        out[cell] = present.people[cell] - 0.5 * present.against[row, cell]


@kernel
def kladek_velocity(
    law: KladekLaw,
    moving: Ints,
    heading: Floats,
    seen: Floats,
    present: Occupancy,
    row: int,
    onwards: Floats,
    velocity: Floats,
) -> float:
    """Write w, m/s, at the `moving` cells. Returns the largest sideways repulsion, m/s.

        w = v e + (v_i·e⊥ − λ V ∇ρ·e⊥) e⊥,    shortened until |w| ≤ V and ρ |w| ≤ q_max

    e is the `heading`, and e⊥ points to its left. With ρ the cell's density and ρ̄ that seen ahead,

        v = V (1 − exp(−γ (1/ρ̄ − 1/ρ_jam))) + β V (ρ − ρ̄)/ρ_jam,

    but the share who each have another to pass walk at `_passing_speed`. `row` is their traffic's.
    `heading` and `seen` have a column for each cell, and `onwards` is working space.
    """
    passing = len(present.net) > 0 and len(law.passing_density) > 0
    first = 0
    while first < len(moving):
        # Runs of consecutive cells, without a branch inside, go through the vector units.
        last = first
        while last + 1 < len(moving) and moving[last + 1] == moving[last] + 1:
            last += 1
        start, stop = np.uint64(moving[first]), np.uint64(moving[last] + 1)
        first = last + 1
        _onwards(law, start, stop, seen, present, onwards)
        if passing:
            _while_passing(law, start, stop, heading, seen, present, row, onwards)
        _with_sidestep(law, start, stop, heading, seen, present, onwards, velocity)
    strongest = 0.0
    for cell in moving[: len(moving) * (law.repulsion > 0)]:
        strongest = max(strongest, abs(law.repulsion * seen[SIDEWAYS_REPULSION, cell]))
    return strongest


@inlined
def _onwards(
    law: KladekLaw, start: Any, stop: Any, seen: Floats, present: Occupancy, out: Floats
) -> None:
    """v/V of people who follow each other."""
    per_jam = 1 / law.jam_density
    for cell in range(start, stop):
        ahead = np.float64(seen[AHEAD, cell])
        spare = max(1 / max(ahead, 1e-9) - per_jam, 0.0)
        pressed = law.press * per_jam * (present.room_taken[cell] * present.per_area[cell] - ahead)
        out[cell] = min(max(1 - _decay(law.gamma[cell] * spare) + pressed, 0.0), 1.0)


@inlined
def _decay(x: float) -> float:
    """exp(−x) within 1e-7 for x ≥ 0, in plain arithmetic: the 16th power of a Padé fraction."""
    x = min(x, 32.0) / 16
    even, odd = 1 + x * x / 10, x * (0.5 + x * x / 120)
    root = (even - odd) / (even + odd)
    root *= root
    root *= root
    root *= root
    return root * root


@inlined
def _while_passing(
    law: KladekLaw,
    start: Any,
    stop: Any,
    heading: Floats,
    seen: Floats,
    present: Occupancy,
    row: int,
    onwards: Floats,
) -> None:
    """Change v/V to `_passing_speed` for the share who each have another to pass."""
    for cell in range(start, stop):
        walkers, against = present.walkers[cell] + TINY, present.against[row, cell]
        met = against / max(walkers - against, against)
        net = heading[0, cell] * present.net[0, cell] + heading[1, cell] * present.net[1, cell]
        slant = max(1 - (walkers - net) / (2 * against + TINY), 0.0)
        most = law.passing_density[cell] * (1 + SLANT_GAIN * min(slant, 1.0))
        # Those who pass heed the crowd ahead too, or they would pack into a plug.
        per_area = max(
            present.per_area[cell], seen[AHEAD, cell] / (present.room_taken[cell] + TINY)
        )
        speed = _passing_speed(present.people[cell] * per_area / most, 1 - 2 * against / walkers)
        onwards[cell] += met * (speed - onwards[cell])


@inlined
def _with_sidestep(
    law: KladekLaw,
    start: Any,
    stop: Any,
    heading: Floats,
    seen: Floats,
    present: Occupancy,
    onwards: Floats,
    velocity: Floats,
) -> None:
    """`velocity` has each cell's two components in turn."""
    repelling = len(seen) - 1  # without repulsion this row is another, and counts for nothing
    for cell in range(start, stop):
        hx, hy, free, ahead = heading[0, cell], heading[1, cell], law.speed[cell], onwards[cell]
        aside = -law.sidestep * seen[SIDEWAYS_SLOPE, cell]
        aside = np.copysign(min(max(abs(aside) - LEAST_SIDESTEP, 0.0), 1.0), aside)
        aside += law.repulsion * seen[repelling, cell] / free
        flow = present.walkers[cell] * present.per_area[cell] * free
        excess = max(flow / law.capacity[cell], 1.0)
        scale = free / max(excess * np.sqrt(ahead * ahead + aside * aside), 1.0)
        velocity[cell + cell] = scale * (ahead * hx - aside * hy)
        velocity[cell + cell + np.uint64(1)] = scale * (ahead * hy + aside * hx)


@inlined
def _passing_speed(load: float, along: float) -> float:
    """v/V = (1 + load⁴)^(−1/4) for two equal streams, where `load` = ρ V/q₂.

    `along` is 0 for those, and ±1 for a few people in a crowd that goes the other way. The few
    follow each other in a lane, and get through a dense crowd up to twice as fast.
    """
    even = 1 / np.sqrt(np.sqrt(1 + (load * load) * (load * load)))
    return max(even, min(even * (1 + abs(along)), LANE_SPEED))
