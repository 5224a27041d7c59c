"""The overlaps of a moved cell as polynomials in its displacement, so that it is clipped once.

While a cell's displacement d stays between two neighbouring edge directions A and B, and no
corner passes through a whole cell, the pieces that it is cut into keep their shape. With
d = a·A + b·B, their areas are then quadratics in (a, b), and their first moments cubics.
"""

from typing import Any, NamedTuple

import numpy as np

from footbridge.arrays import Floats, Ints
from footbridge.kernels.cells import Cells
from footbridge.kernels.clipping import Overlaps, clip_again, find_overlaps
from footbridge.kernels.jit import inner, long_kernel
from footbridge.kernels.simd import SIMD_WIDTH

# Powers of (a, b) in the order of the rows: five for the area, then nine for each moment.
POWERS = np.array([(1, 0), (0, 1), (2, 0), (1, 1), (0, 2), (3, 0), (2, 1), (1, 2), (0, 3)])
AREA_ROWS, MOMENT_ROWS = 5, 9
INSIDE = 3  # the sample that lies between the sides of the cone
UNFITTED = -1  # a cone too thin, or with too many targets: clip at every step
THINNEST = 3e-7  # rad
# Directions are turned by this angle, so that one along an edge falls in a definite cone.
NUDGE = 1e-7
STAR = 128  # the most cells that may touch one cell
index: Any = np.uint32  # as `refit` is given its cell, so that `_cone` is compiled once


class Cones(NamedTuple):
    """Each cell's current cone and its coefficients, one target to a lane."""

    axes: Floats  # (n, 4): a = axes[:2]·d and b = axes[2:]·d. The fit holds while a + b ≤ 1.
    fanout: Ints  # (n,) targets, or UNFITTED
    targets: Ints  # (n, SIMD_WIDTH)
    rows: Floats  # (n, 5 or 23, SIMD_WIDTH) float32, per unit of the cell's area
    samples: Floats  # the (a, b) at which a cell is clipped
    fit: Floats  # from values at the samples to coefficients
    sampled: Floats
    star: Ints
    amounts: Floats


def empty_cones(count: int, moments: bool) -> Cones:
    """Cones that hold no direction yet; with `moments`, for the linear scheme."""
    powers = POWERS if moments else POWERS[:AREA_ROWS]
    samples = powers / powers.sum(axis=1).max()
    return Cones(
        axes=np.full((count, 4), np.nan),
        fanout=np.zeros(count, np.int8),
        targets=np.zeros((count, SIMD_WIDTH), np.uint32),
        rows=np.zeros((count, AREA_ROWS + 2 * MOMENT_ROWS * moments, SIMD_WIDTH), np.float32),
        samples=samples,
        fit=np.ascontiguousarray(np.linalg.inv((samples[:, None] ** powers).prod(axis=2))),
        sampled=np.zeros((3, SIMD_WIDTH, len(samples))),
        star=np.zeros(STAR, np.int32),
        amounts=np.zeros(SIMD_WIDTH),
    )


@inner
def refit(cells: Cells, cell: int, dx: float, dy: float, cones: Cones, space: Overlaps) -> None:
    """Find the cone that holds (dx, dy), clip at the samples and fit the coefficients."""
    ax, ay, bx, by = _cone(cells, cell, dx, dy, cones.star)
    span = ax * by - ay * bx
    axes, targets, sampled = cones.axes, cones.targets, cones.sampled
    axes[cell, 0], axes[cell, 1] = by / span, -bx / span
    axes[cell, 2], axes[cell, 3] = -ay / span, ax / span
    cones.fanout[cell] = UNFITTED
    if not span > THINNEST * np.hypot(ax, ay) * np.hypot(bx, by):
        return
    sampled.fill(0.0)
    count, found, leaves, area = 0, 0, False, cells.area[cell]
    for turn in range(len(cones.samples)):
        s = (turn + INSIDE) % len(cones.samples)
        a, b = cones.samples[s, 0], cones.samples[s, 1]
        sx, sy = a * ax + b * bx, a * ay + b * by
        for i in range(cells.corners.shape[1]):
            space.moved[i, 0] = cells.corners[cell, i, 0] - cells.centre[cell, 0] + sx
            space.moved[i, 1] = cells.corners[cell, i, 1] - cells.centre[cell, 1] + sy
        # Within the cone a cell meets all its targets, so they are searched for only once.
        if turn == 0 or leaves:
            found = find_overlaps(cells, cell, sx, sy, space)
        else:
            clip_again(cells, cell, found, space)
        for i in range(found):
            leaves |= space.targets[i] == len(cells.area)
            lane = 0
            while lane < count and targets[cell, lane] != space.targets[i]:
                lane += 1
            if lane == SIMD_WIDTH:
                return
            count = max(count, lane + 1)
            targets[cell, lane] = space.targets[i]
            piece = space.pieces[i, 0]
            sampled[0, lane, s] = piece / area
            sampled[1, lane, s] = (space.pieces[i, 1] - piece * sx) / area
            sampled[2, lane, s] = (space.pieces[i, 2] - piece * sy) / area
    for row in range(cones.rows.shape[1]):
        kind, power = 0, row
        if row >= AREA_ROWS:
            kind, power = 1 + (row - AREA_ROWS) // MOMENT_ROWS, (row - AREA_ROWS) % MOMENT_ROWS
        for lane in range(SIMD_WIDTH):
            coefficient = 0.0
            for s in range(len(cones.samples)):
                coefficient += cones.fit[power, s] * sampled[kind, lane, s]
            cones.rows[cell, row, lane] = coefficient
    cones.fanout[cell] = count


@long_kernel
def strides(cells: Cells, direction: Floats, star: Ints, out: Floats) -> None:
    """How far, in m, each cell can move along its unit `direction` before its fit ends."""
    for cell in range(len(out)):
        dx = direction[cell, 0] - NUDGE * direction[cell, 1]
        dy = direction[cell, 1] + NUDGE * direction[cell, 0]
        ax, ay, bx, by = _cone(cells, index(cell), dx, dy, star)
        out[cell] = (ax * by - ay * bx) / (dx * (by - ay) - dy * (bx - ax))


@inner
def _cone(
    cells: Cells, cell: int, dx: float, dy: float, star: Ints
) -> tuple[float, float, float, float]:
    """The edge directions A and B next to d, to its right and left, as long as the fit holds."""
    corners = cells.corners
    sides = corners.shape[1]
    members = _star(cells, cell, star)
    # No cone is wider than a right angle to either side.
    ax, ay, bx, by = dy, -dx, -dy, dx
    for m in range(members):
        for i in range(sides):
            j = i + 1 if i + 1 < sides else 0
            ex = corners[star[m], j, 0] - corners[star[m], i, 0]
            ey = corners[star[m], j, 1] - corners[star[m], i, 1]
            if ex * dx + ey * dy < 0:
                ex, ey = -ex, -ey
            if dx * ey - dy * ex > 0:
                if ex * by - ey * bx > 0:
                    bx, by = ex, ey
            elif ax * ey - ay * ex > 0:
                ax, ay = ex, ey
    # A corner moving along ±d must stay in the first cell that it enters.
    a_limit = b_limit = 0.0
    for m in range(members):
        for i in range(sides):
            j, h = (i + 1) % sides, (i + sides - 1) % sides
            px, py = corners[star[m], i, 0], corners[star[m], i, 1]
            first = (corners[star[m], j, 0] - px) * dy - (corners[star[m], j, 1] - py) * dx
            last = (corners[star[m], h, 1] - py) * dx - (corners[star[m], h, 0] - px) * dy
            if first * last < 0:
                continue
            sign = 1.0 if first + last > 0 else -1.0
            for far in range(1, sides - 1):
                u, v = (i + far) % sides, (i + far + 1) % sides
                ux, uy = corners[star[m], u, 0] - px, corners[star[m], u, 1] - py
                nx = corners[star[m], v, 1] - corners[star[m], u, 1]
                ny = corners[star[m], u, 0] - corners[star[m], v, 0]
                scale = sign / (nx * ux + ny * uy)
                a_limit = max(a_limit, scale * (nx * ax + ny * ay))
                b_limit = max(b_limit, scale * (nx * bx + ny * by))
    longest = 4 * np.sqrt(cells.area[cell])
    a_limit = max(a_limit * (1 + 1e-6), np.hypot(ax, ay) / longest)
    b_limit = max(b_limit * (1 + 1e-6), np.hypot(bx, by) / longest)
    return ax / a_limit, ay / a_limit, bx / b_limit, by / b_limit


@inner
def _star(cells: Cells, cell: int, star: Ints) -> int:
    """List the cells that share a corner with `cell`, itself included. Returns their number."""
    corners, across = cells.corners, cells.across
    sides = corners.shape[1]
    star[0] = cell
    head, members = 0, 1
    while head < members:
        member = star[head]
        head += 1
        for i in range(sides):
            beyond = across[member, i]
            fresh = beyond >= 0 and members < len(star)
            for m in range(members):
                fresh = fresh and star[m] != beyond
            if not fresh:
                continue
            touches = False
            for end in (i, i + 1 if i + 1 < sides else 0):
                for own in range(sides):
                    touches |= (
                        corners[member, end, 0] == corners[cell, own, 0]
                        and corners[member, end, 1] == corners[cell, own, 1]
                    )
            if touches:
                star[members] = beyond
                members += 1
    return members
