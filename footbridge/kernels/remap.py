"""Moves each cell and hands its people to the cells that it then overlaps (paper, §3.3).

    ρ'_q = Σ_k ρ_k · area(E_q ∩ (E_k + w_k Δt)) / area(E_q)

E_k is cell k, w_k its velocity in m/s and ρ_k its density in people/m².

Every amount handed over is a whole multiple of a tiny `quantum`, a power of two. Sums of such
numbers are exact in double precision, so mass is conserved to the last bit and the order of
summation, which differs between partitions, does not matter.
"""

from typing import Any, NamedTuple

import numpy as np

from footbridge.arrays import Flags, Floats, Ints
from footbridge.kernels.cells import Cells
from footbridge.kernels.clipping import Overlaps, find_overlaps
from footbridge.kernels.cones import AREA_ROWS, MOMENT_ROWS, NUDGE, UNFITTED, Cones, refit
from footbridge.kernels.jit import inlined, inner, kernel, long_kernel
from footbridge.kernels.simd import add, add_row, portion, zeros

single: Any = np.float32


class Motion(NamedTuple):
    """One step's movement of the cells. The constant scheme leaves the last two empty."""

    dt: float
    velocity: Floats  # (n, 2) m/s, after the wall rule
    slope: Floats  # (n, 2) ∇ρ/ρ, 1/m
    strain: Floats  # (n, 4) Δt·∂w_i/∂x_j as xx, xy, yx, yy


class Masses(NamedTuple):
    """Where the remap takes people from, and where it puts them."""

    quantum: float
    mass: Floats  # (owned cells,)
    inflow: Floats  # (cells + 1,); the last entry is the exit's


class Transfers(NamedTuple):
    """The transfers out of the `watched` cells, for those who count or undo them."""

    watched: Flags
    first: Ints  # by cell, where its transfers began when it last had any
    source: Ints
    target: Ints
    amount: Floats


@long_kernel
def remap(
    cells: Cells,
    cones: Cones,
    space: Overlaps,
    motion: Motion,
    people: Masses,
    transfers: Transfers,
    moving: Ints,
    rest: Ints,
    entries: int,
) -> tuple[int, int]:
    """Move to each cell q the people of cell k that land in it: ∫ ρ_k over E_k ∩ (E_q − w_k Δt).

    What would land beyond a wall stays. `transfers` needs SIMD_WIDTH entries for each watched
    cell. Returns how many it holds, and the number of cells in `rest` that are left for
    `remap_by_clipping`.
    """
    entries, missed = _by_polynomials(cones, motion, people, transfers, moving, rest, entries)
    for cell in rest[:missed]:
        dx, dy = _displacement(motion.velocity, cell, motion.dt)
        a, b = _in_cone(cones.axes, cell, dx, dy)
        if not (a >= 0 and b > 0):
            refit(cells, cell, dx, dy, cones, space)
    return _by_polynomials(cones, motion, people, transfers, rest[:missed], rest, entries)


@inlined
def _displacement(velocity: Floats, cell: int, dt: float) -> tuple[float, float]:
    """w Δt in m, turned by a hair so that it never runs exactly along an edge."""
    wx, wy = velocity[cell, 0], velocity[cell, 1]
    return dt * (wx - NUDGE * wy), dt * (wy + NUDGE * wx)


@inlined
def _in_cone(axes: Floats, cell: int, dx: float, dy: float) -> tuple[float, float]:
    """The (a, b) for which (dx, dy) = a·A + b·B, with A and B the sides of the cell's cone."""
    return axes[cell, 0] * dx + axes[cell, 1] * dy, axes[cell, 2] * dx + axes[cell, 3] * dy


@inner
def _by_polynomials(
    cones: Cones,
    motion: Motion,
    people: Masses,
    transfers: Transfers,
    moving: Ints,
    rest: Ints,
    entries: int,
) -> tuple[int, int]:
    """Move cells by the overlaps that `cones` has fitted, which is where a run spends its time.

    Cells whose displacement the fit does not cover are left alone, and listed in `rest`.
    """
    (dt, velocity, slope, strain), (quantum, mass, inflow) = motion, people
    axes, targets, rows, amounts = cones.axes, cones.targets, cones.rows, cones.amounts
    per_quantum, missed = 1 / quantum, 0
    for cell in moving:
        dx, dy = _displacement(velocity, cell, dt)
        a, b = _in_cone(axes, cell, dx, dy)
        count = cones.fanout[cell]
        if not (a >= 0 and b > 0 and a + b <= 1 and count != UNFITTED):
            rest[missed] = cell
            missed += dx != 0 or dy != 0
            continue
        row, a, b = cell * rows.shape[1], single(a), single(b)
        shares = add_row(add_row(zeros(), rows, row, a), rows, row + 1, b)
        corners = add_row(add_row(zeros(), rows, row + 2, a * a), rows, row + 3, a * b)
        shares = add(add_row(shares, rows, row + 4, b * b), corners)
        if len(slope):
            for j in range(2):
                u, v = _in_cone(axes, cell, strain[cell, j], strain[cell, 2 + j])
                first = row + AREA_ROWS + j * MOMENT_ROWS
                moment = _moment(rows, first, a, b, slope[cell, j], single(u), single(v))
                shares = add(shares, moment)
        given = portion(amounts, shares, mass[cell] * per_quantum, quantum)
        if given > mass[cell]:
            fewer = (1 - 1e-9) * mass[cell] / given
            given = portion(amounts, shares, fewer * mass[cell] * per_quantum, quantum)
        mass[cell] -= given
        for lane in range(count):
            inflow[targets[cell, lane]] += amounts[lane]
        if transfers.watched[cell]:
            transfers.first[cell] = entries
            for lane in range(count):
                entries = _note(transfers, entries, cell, targets[cell, lane], amounts[lane])
    return entries, missed


@inlined
def _moment(rows: Floats, row: int, a: Any, b: Any, g: Any, u: Any, v: Any) -> Any:
    """g·M + u·∂M/∂a + v·∂M/∂b for one component M of the pieces' first moments.

    The slope g weighs the moment. The derivative is the first-order effect of the strain: the
    people whom the cell's stretching, (u, v) per metre, carries over the edges of each piece.
    """
    a1, b1 = g * a + u, g * b + v
    a2, b2 = a1 + u, b1 + v
    low = add_row(add_row(zeros(), rows, row, a1), rows, row + 1, b1)
    middle = add_row(add_row(zeros(), rows, row + 2, a * a2), rows, row + 3, b * a1 + a * v)
    high = add_row(add_row(zeros(), rows, row + 4, b * b2), rows, row + 5, a * a * (a2 + u))
    low = add_row(low, rows, row + 6, a * (b * a2 + a * v))
    middle = add_row(middle, rows, row + 7, b * (a * b2 + b * u))
    return add(add(low, middle), add_row(high, rows, row + 8, b * b * (b2 + v)))


@inlined
def _note(transfers: Transfers, entries: int, source: int, target: int, amount: float) -> int:
    at = np.uint64(entries)
    transfers.source[at], transfers.target[at], transfers.amount[at] = source, target, amount
    return entries + 1


@long_kernel
def remap_by_clipping(
    cells: Cells,
    space: Overlaps,
    motion: Motion,
    people: Masses,
    transfers: Transfers,
    moving: Ints,
    entries: int,
) -> tuple[int, int]:
    """The same remap for any displacement, clipping each cell where it lands.

    Returns `transfers`'s length and the number of cells done, fewer than all if it filled up.
    """
    quantum, mass, inflow = people
    for position, cell in enumerate(moving):
        count = _clip_afresh(cells, cell, motion, space)
        if transfers.watched[cell] and entries + count > len(transfers.amount):
            return entries, position
        transfers.first[cell], whole = entries, 0.0
        for i in range(count):
            whole += space.pieces[i, 0]
        quanta = mass[cell] / quantum / max(whole + 1e-12, 1.0)
        for i in range(count):
            amount = np.floor(space.pieces[i, 0] * quanta) * quantum
            inflow[space.targets[i]] += amount
            mass[cell] -= amount
            if transfers.watched[cell]:
                entries = _note(transfers, entries, cell, space.targets[i], amount)
    return entries, len(moving)


@inner
def _clip_afresh(cells: Cells, cell: int, motion: Motion, space: Overlaps) -> int:
    """Clip the moved and strained cell. Leaves each target's share in `space.pieces[:, 0]`."""
    dx, dy = _displacement(motion.velocity, cell, motion.dt)
    xx, xy, yx, yy, gx, gy = 1.0, 0.0, 0.0, 1.0, 0.0, 0.0
    if len(motion.slope):
        xx, xy = 1.0 + motion.strain[cell, 0], np.float64(motion.strain[cell, 1])
        yx, yy = np.float64(motion.strain[cell, 2]), 1.0 + motion.strain[cell, 3]
        gx, gy = np.float64(motion.slope[cell, 0]), np.float64(motion.slope[cell, 1])
    for i in range(cells.corners.shape[1]):
        x = cells.corners[cell, i, 0] - cells.centre[cell, 0]
        y = cells.corners[cell, i, 1] - cells.centre[cell, 1]
        space.moved[i, 0], space.moved[i, 1] = dx + xx * x + xy * y, dy + yx * x + yy * y
    swell = xx * yy - xy * yx
    gx, gy = (yy * gx - yx * gy) / swell, (xx * gy - xy * gx) / swell
    count = find_overlaps(cells, cell, dx, dy, space)
    for i in range(count):
        area, mx, my = space.pieces[i, 0], space.pieces[i, 1], space.pieces[i, 2]
        people = area + gx * (mx - area * dx) + gy * (my - area * dy)
        space.pieces[i, 0] = max(people, 0.0) / (swell * cells.area[cell])
    return count


@kernel
def send_back(
    transfers: Transfers,
    entries: int,
    accepted: Floats,
    exit_of: Ints,
    let_out: Floats,
    people: Masses,
) -> None:
    """Redo the listed transfers with the share that each target has `accepted`.

    For those that leave the deck, the share is `let_out` at the source's exit, `exit_of`.
    """
    (_, _, source, target, amount), (quantum, mass, inflow) = transfers, people
    inflow.fill(0.0)
    for i in range(np.uint64(entries)):
        leaves = target[i] == len(inflow) - 1
        share = let_out[exit_of[source[i]]] if leaves else accepted[target[i]]
        if share < 1:
            taken = np.floor(amount[i] * share / quantum) * quantum
            mass[source[i]] += amount[i] - taken
            amount[i] = taken
        inflow[target[i]] += amount[i]


@kernel
def hold_leavers(
    transfers: Transfers, entries: int, exit_of: Ints, let_out: Floats, people: Masses
) -> None:
    """`send_back` where every cell has accepted all."""
    (_, _, source, target, amount), (quantum, mass, inflow) = transfers, people
    gone = len(inflow) - 1
    for i in range(np.uint64(entries)):
        if target[i] == gone:
            held = amount[i] - np.floor(amount[i] * let_out[exit_of[source[i]]] / quantum) * quantum
            mass[source[i]] += held
            amount[i] -= held
            inflow[gone] -= held


@kernel
def count_leavers(
    transfers: Transfers, entries: int, gone: int, exit_of: Ints, out: Floats
) -> None:
    """Add up the listed transfers to the target `gone` by their source's exit, `exit_of`."""
    out.fill(0.0)
    for i in range(np.uint64(entries)):
        if transfers.target[i] == gone:
            out[exit_of[transfers.source[i]]] += transfers.amount[i]


@kernel
def settle(people: Masses, least: Floats, moving: Ints) -> int:
    """Add the inflow to the mass and clear it; list the cells that hold more than `least`."""
    _, mass, inflow = people
    count = np.uint64(0)
    for cell in range(np.uint64(len(least))):
        mass[cell] += inflow[cell]
        moving[count] = cell
        count += np.uint64(mass[cell] > least[cell])
    inflow.fill(0.0)
    return int(count)
