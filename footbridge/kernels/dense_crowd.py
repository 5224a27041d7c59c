"""The velocity under the measured speed laws. docs/model.md explains each term."""

from typing import NamedTuple

import numpy as np

from footbridge.arrays import Floats, Ints
from footbridge.kernels.jit import inlined, kernel

# The columns of what is seen. The last is there only if people also feel the paper's repulsion.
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
    net: Floats  # (cells, 2) Σ walkers · e; empty if all follow one field and nobody stands
    room_taken: Floats  # in people: their number, and more where they have to pass each other
    against: Floats  # (traffic, cells) the people whom each traffic has to pass


@inlined
def crossing(headings: Floats, one: int, other: int, cell: int) -> float:
    """min(1, 3.5 (1 − e·e')): the share of one traffic's people whom another has to pass."""
    x, y = headings[one, cell, 0], headings[one, cell, 1]
    alike = x * headings[other, cell, 0] + y * headings[other, cell, 1]
    return min(WEAVING * max(1 - alike, 0.0), 1.0)


@kernel
def mix_streams(mass: Floats, headings: Floats, passing_room: float, out: Occupancy) -> None:
    """Add up `mass`, by traffic and cell. A row beyond those with `headings` e is of standers.

    n − |Σ n_i e_i| of a cell's n walkers walk against each other: none if all head the same way,
    29% if two equal streams cross at right angles, and all if they meet head on. Each of those
    takes `passing_room` more room.
    """
    for cell in range(mass.shape[1]):
        walkers = x = y = 0.0
        for row in range(len(headings)):
            own = mass[row, cell]
            walkers += own
            x, y = x + own * headings[row, cell, 0], y + own * headings[row, cell, 1]
        for row in range(len(headings)):
            against = 0.0
            for other in range(len(headings) * (walkers > 0)):
                if other != row and mass[other, cell]:
                    against += mass[other, cell] * crossing(headings, row, other, cell)
            out.against[row, cell] = against
        people = walkers + (mass[-1, cell] if len(mass) > len(headings) else 0.0)
        out.people[cell], out.walkers[cell] = people, walkers
        out.net[cell, 0], out.net[cell, 1] = x, y
        out.room_taken[cell] = people + passing_room * max(walkers - np.sqrt(x * x + y * y), 0.0)


@kernel
def in_the_way(present: Occupancy, row: int, out: Floats) -> None:
    """The people in each cell from whom the traffic of this `row` steps aside.

    One who has to be passed counts half. If all counted alike, nothing would keep two streams
    mixed, and they would break into patches of the size of the cells.
    """
    for cell in range(len(out)):
        out[cell] = present.people[cell] - 0.5 * present.against[row, cell]


@kernel
def kladek_velocity(
    law: KladekLaw,
    moving: Ints,
    heading: Floats,
    seen: Floats,
    present: Occupancy,
    row: int,
    velocity: Floats,
) -> float:
    """Write w, m/s, at the `moving` cells. Returns the largest sideways repulsion, m/s.

        w = v e + (v_i·e⊥ − λ V ∇ρ·e⊥) e⊥,    shortened until |w| ≤ V and ρ |w| ≤ q_max

    e is the `heading`, and e⊥ points to its left. With ρ the cell's density and ρ̄ that seen ahead,

        v = V (1 − exp(−γ (1/ρ̄ − 1/ρ_jam))) + β V (ρ − ρ̄)/ρ_jam,

    but the share who each have another to pass walk at `_passing_speed`. `row` is their traffic's.
    """
    per_jam, strongest = 1 / law.jam_density, 0.0
    passing = len(present.net) > 0 and len(law.passing_density) > 0
    for cell in moving:
        # Speeds are shares of the free speed until the end.
        hx, hy, free = heading[cell, 0], heading[cell, 1], law.speed[cell]
        people, per_area, ahead = present.people[cell], present.per_area[cell], seen[cell, AHEAD]
        walkers = present.walkers[cell]
        spare = max(1 / max(ahead, 1e-9) - per_jam, 0.0)
        onwards = 1 - np.exp(np.float32(-min(law.gamma[cell] * spare, 50.0)))
        pressed = law.press * per_jam * (present.room_taken[cell] * per_area - ahead)
        onwards = min(max(onwards + pressed, 0.0), 1.0)
        against = present.against[row, cell] if passing else 0.0
        if against > 0:
            met = against / max(walkers - against, against)
            head_on = (walkers - hx * present.net[cell, 0] - hy * present.net[cell, 1]) / 2
            most = law.passing_density[cell] * (1 + SLANT_GAIN * max(1 - head_on / against, 0.0))
            # Those who pass heed the crowd ahead too, or they would pack into a plug.
            density = people * max(per_area, ahead / (present.room_taken[cell] + 1e-300))
            onwards += met * (_passing_speed(density / most, 1 - 2 * against / walkers) - onwards)

        aside = -law.sidestep * seen[cell, SIDEWAYS_SLOPE]
        aside = np.copysign(min(max(abs(aside) - LEAST_SIDESTEP, 0.0), 1.0), aside)
        if law.repulsion:
            repelled = law.repulsion * seen[cell, SIDEWAYS_REPULSION]
            aside, strongest = aside + repelled / free, max(strongest, abs(repelled))
        excess = max(walkers * per_area * free / law.capacity[cell], 1.0)
        scale = free / max(excess * np.sqrt(onwards * onwards + aside * aside), 1.0)
        velocity[cell, 0] = scale * (onwards * hx - aside * hy)
        velocity[cell, 1] = scale * (onwards * hy + aside * hx)
    return strongest


@inlined
def _passing_speed(load: float, along: float) -> float:
    """v/V = (1 + load⁴)^(−1/4) for two equal streams, where `load` = ρ V/q₂.

    `along` is 0 for those, and ±1 for a few people in a crowd that goes the other way. The few
    follow each other in a lane, and get through a dense crowd up to twice as fast.
    """
    even = 1 / np.sqrt(np.sqrt(1 + (load * load) ** 2))
    return max(even, min(even * (1 + abs(along)), LANE_SPEED))
