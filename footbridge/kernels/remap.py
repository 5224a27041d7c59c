"""Moves each cell and hands its people to the cells that it then overlaps.

Every amount handed over is a whole multiple of a tiny `quantum`, a power of two. Sums of such
numbers are exact in double precision, so mass is conserved to the last bit and the order of
summation, which differs between partitions, does not matter.
"""

from typing import NamedTuple

import numpy as np

from footbridge.arrays import Flags, Floats, Ints
from footbridge.kernels.cells import Cells
from footbridge.kernels.clipping import Overlaps, find_overlaps
from footbridge.kernels.cones import AREA_ROWS, MOMENT_ROWS, NUDGE, UNFITTED, Cones, refit
from footbridge.kernels.jit import inner, kernel
from footbridge.kernels.lanes import LANES, add_row, store_row, zeros


class Motion(NamedTuple):
    """One step's movement of the cells. The constant scheme leaves the last two empty."""

    moving: Ints  # the cells that hold people
    velocity: Floats  # (n, 2) m/s, after the wall rule
    slope: Floats  # (n, 2) ∇ρ/ρ, 1/m
    strain: Floats  # (n, 4) Δt·∂w_i/∂x_j as xx, xy, yx, yy


class Ledger(NamedTuple):
    """The transfers out of the `watched` cells, for those who count or undo them."""

    watched: Flags
    source: Ints
    target: Ints
    amount: Floats


@kernel
def remap(
    cells: Cells,
    cones: Cones,
    space: Overlaps,
    motion: Motion,
    dt: float,
    quantum: float,
    mass: Floats,
    inflow: Floats,
    ledger: Ledger,
    start: int,
    entries: int,
) -> tuple[int, int]:
    """Take from `mass[k]` and add to `inflow[q]` the people of cell k that land in cell q.

    m_kq = ∫ ρ_k over E_k ∩ (E_q − w_k Δt); the last `inflow` is the exit's. What would land beyond
    a wall stays. Works from `motion.moving[start]` until done or the ledger is full, and returns
    the position reached and the ledger's length.
    """
    moving, velocity, slope, strain = motion
    axes, counts, targets, rows = cones.axes, cones.count, cones.targets, cones.rows
    watched, pieces, found = ledger.watched, space.pieces, space.targets
    linear, stride = len(slope) > 0, rows.shape[1]
    shares = np.empty(LANES, np.float32)
    per_quantum = 1 / quantum
    for position in range(start, len(moving)):
        cell = moving[position]
        wx, wy = velocity[cell, 0], velocity[cell, 1]
        if wx == 0 and wy == 0:
            continue
        dx, dy = dt * (wx - NUDGE * wy), dt * (wy + NUDGE * wx)
        a, b = axes[cell, 0] * dx + axes[cell, 1] * dy, axes[cell, 2] * dx + axes[cell, 3] * dy
        if not (a >= 0 and b > 0):
            refit(cells, cell, dx, dy, cones, space)
            a, b = axes[cell, 0] * dx + axes[cell, 1] * dy, axes[cell, 2] * dx + axes[cell, 3] * dy
        count = counts[cell]
        fitted = count != UNFITTED and a + b <= 1
        whole = 0.0
        if fitted:
            row = cell * stride
            total = add_row(zeros(), rows, row, a)
            total = add_row(total, rows, row + 1, b)
            total = add_row(total, rows, row + 2, a * a)
            total = add_row(total, rows, row + 3, a * b)
            total = add_row(total, rows, row + 4, b * b)
            if linear:
                # The slope weighs a piece's first moment M. To first order the strain G adds
                # Σ G_ij ∂M_j/∂d_i, the people whom the stretching carries over its edges.
                for j in range(2):
                    row = cell * stride + AREA_ROWS + j * MOMENT_ROWS
                    g = slope[cell, j]
                    u = axes[cell, 0] * strain[cell, j] + axes[cell, 1] * strain[cell, 2 + j]
                    v = axes[cell, 2] * strain[cell, j] + axes[cell, 3] * strain[cell, 2 + j]
                    ga, gb = g * a, g * b
                    total = add_row(total, rows, row, ga + u)
                    total = add_row(total, rows, row + 1, gb + v)
                    total = add_row(total, rows, row + 2, a * (ga + 2 * u))
                    total = add_row(total, rows, row + 3, b * (ga + u) + a * v)
                    total = add_row(total, rows, row + 4, b * (gb + 2 * v))
                    total = add_row(total, rows, row + 5, a * a * (ga + 3 * u))
                    total = add_row(total, rows, row + 6, a * (b * (ga + 2 * u) + a * v))
                    total = add_row(total, rows, row + 7, b * (a * (gb + 2 * v) + b * u))
                    total = add_row(total, rows, row + 8, b * b * (gb + 3 * v))
            store_row(shares, 0, total)
            for lane in range(LANES):
                whole += max(shares[lane], 0.0)
        else:
            count = _clip_afresh(cells, cell, dx, dy, motion, space)
            for lane in range(count):
                whole += max(pieces[lane, 0], 0.0)
        if watched[cell] and entries + count > len(ledger.amount):
            return position, entries
        quanta = mass[cell] * per_quantum
        if whole > 1 - 1e-12:
            quanta /= whole + 1e-12
        given = 0.0
        for lane in range(count):
            share = np.float64(shares[lane]) if fitted else pieces[lane, 0]
            target = targets[cell, lane] if fitted else np.uint32(found[lane])
            amount = np.floor(max(share, 0.0) * quanta) * quantum
            inflow[target] += amount
            given += amount
            if watched[cell]:
                ledger.source[entries], ledger.target[entries] = cell, target
                ledger.amount[entries] = amount
                entries += 1
        mass[cell] -= given
    return len(moving), entries


@inner
def _clip_afresh(
    cells: Cells, cell: int, dx: float, dy: float, motion: Motion, space: Overlaps
) -> int:
    """Clip a cell moved by any distance. Leaves each target's share in `space.pieces[:, 0]`."""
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
        space.pieces[i, 0] = people / (swell * cells.area[cell])
    return count


@kernel
def send_back(
    ledger: Ledger, entries: int, accepted: Floats, quantum: float, mass: Floats, inflow: Floats
) -> None:
    """Redo the ledger's transfers with the share that each target has `accepted`."""
    inflow.fill(0.0)
    source, target, amount = ledger.source, ledger.target, ledger.amount
    for i in range(entries):
        if accepted[target[i]] < 1:
            taken = np.floor(amount[i] * accepted[target[i]] / quantum) * quantum
            mass[source[i]] += amount[i] - taken
            amount[i] = taken
        inflow[target[i]] += amount[i]


@kernel
def settle(mass: Floats, inflow: Floats, least: Floats, moving: Ints) -> int:
    """Add `inflow` to `mass` and clear it; list the cells that hold more than `least`."""
    count = 0
    for cell in range(len(least)):
        mass[cell] += inflow[cell]
        moving[count] = cell
        count += mass[cell] > least[cell]
    inflow.fill(0.0)
    return count
