"""Exact overlaps of a moved cell with the mesh: the areas in the paper's scheme (§3.3), in m²."""

from typing import NamedTuple

import numpy as np

from footbridge.arrays import Floats, Ints
from footbridge.kernels.cells import EXIT, Cells
from footbridge.kernels.jit import inner

SLIVER = 1e-12  # overlaps below this share of a cell are round-off


class Overlaps(NamedTuple):
    """The output of `find_overlaps`, and its working space."""

    moved: Floats  # (4, 2) input: the moved cell, relative to its old centroid
    targets: Ints  # the cells overlapped; the number of cells stands for the exit
    pieces: Floats  # per target: area, and first moments about the old centroid
    queue: Ints
    queued: Ints
    window: Floats
    polygons: Floats


def overlap_space(count: int) -> Overlaps:
    """Working space for a mesh of `count` cells."""
    return Overlaps(
        moved=np.zeros((4, 2)),
        targets=np.zeros(count + 1, np.int32),
        pieces=np.zeros((count + 1, 3)),
        queue=np.zeros(count + 1, np.int32),
        queued=np.zeros(count + 1, np.uint8),
        window=np.zeros((4, 2)),
        polygons=np.zeros((2, 64, 2)),
    )


@inner
def clip(
    subject: Floats, sides: int, window: Floats, window_sides: int, work: Floats
) -> tuple[float, float, float]:
    """(∫1, ∫x, ∫y) over the intersection of two convex anticlockwise polygons.

    Sutherland–Hodgman: cut the subject by each side of the window in turn.
    """
    for i in range(sides):
        work[0, i, 0], work[0, i, 1] = subject[i, 0], subject[i, 1]
    old = 0
    for side in range(window_sides):
        ax, ay = window[side, 0], window[side, 1]
        after = side + 1 if side + 1 < window_sides else 0
        ex, ey = window[after, 0] - ax, window[after, 1] - ay
        new, kept = 1 - old, 0
        px, py = work[old, sides - 1, 0], work[old, sides - 1, 1]
        p_depth = ex * (py - ay) - ey * (px - ax)
        for i in range(sides):
            qx, qy = work[old, i, 0], work[old, i, 1]
            q_depth = ex * (qy - ay) - ey * (qx - ax)
            if (p_depth > 0) != (q_depth > 0):
                t = p_depth / (p_depth - q_depth)
                work[new, kept, 0], work[new, kept, 1] = px + t * (qx - px), py + t * (qy - py)
                kept += 1
            if q_depth > 0:
                work[new, kept, 0], work[new, kept, 1] = qx, qy
                kept += 1
            px, py, p_depth = qx, qy, q_depth
        old, sides = new, kept
        if sides < 3:
            return 0.0, 0.0, 0.0
    area = x_moment = y_moment = 0.0
    ox, oy = work[old, 0, 0], work[old, 0, 1]
    for i in range(1, sides - 1):
        px, py = work[old, i, 0] - ox, work[old, i, 1] - oy
        qx, qy = work[old, i + 1, 0] - ox, work[old, i + 1, 1] - oy
        fan = (px * qy - py * qx) / 2
        area += fan
        x_moment += fan * (ox + (px + qx) / 3)
        y_moment += fan * (oy + (py + qy) / 3)
    return area, x_moment, y_moment


@inner
def find_overlaps(cells: Cells, source: int, dx: float, dy: float, out: Overlaps) -> int:
    """Clip `out.moved`, the cell `source` moved by about (dx, dy), with the other cells.

    The search crosses only edges that the cell sweeps on its way, so nothing jumps a parapet.
    Returns the number of targets. What no target takes lies in the source or beyond a wall.
    """
    corners, across = cells.corners, cells.across
    moved, window, queue, queued = out.moved, out.window, out.queue, out.queued
    sides = corners.shape[1]
    cx, cy = cells.centre[source, 0], cells.centre[source, 1]
    least = SLIVER * cells.area[source]
    gone = gone_x = gone_y = 0.0
    queue[0], queued[source] = source, 1
    head, tail, found = 0, 1, 0
    while head < tail:
        cell = queue[head]
        head += 1
        if cell != source:
            area, mx, my = _overlap(cells, source, cell, out)
            if area > least:
                found = _record(out, found, cell, area, mx, my)
        for i in range(sides):
            beyond = across[cell, i]
            if beyond != EXIT and (beyond < 0 or queued[beyond]):
                continue
            j = i + 1 if i + 1 < sides else 0
            ax, ay = corners[cell, i, 0] - cx, corners[cell, i, 1] - cy
            bx, by = corners[cell, j, 0] - cx, corners[cell, j, 1] - cy
            if beyond != EXIT:
                if _swept(corners, source, cx, cy, moved, dx, dy, ax, ay, bx, by, least):
                    queue[tail], queued[beyond] = beyond, 1
                    tail += 1
            elif dx * (by - ay) - dy * (bx - ax) > 0:
                # Whoever passed this edge now stands in the strip that it sweeps.
                window[0, 0], window[0, 1], window[1, 0], window[1, 1] = bx, by, ax, ay
                window[2, 0], window[2, 1] = ax + 2 * dx, ay + 2 * dy
                window[3, 0], window[3, 1] = bx + 2 * dx, by + 2 * dy
                area, mx, my = clip(moved, sides, window, 4, out.polygons)
                gone, gone_x, gone_y = gone + area, gone_x + mx, gone_y + my
    for i in range(tail):
        queued[queue[i]] = 0
    if gone > least:
        found = _record(out, found, len(corners), gone, gone_x, gone_y)
    return found


@inner
def clip_again(cells: Cells, source: int, count: int, out: Overlaps) -> None:
    """Clip a new `out.moved` with the `count` cells that `find_overlaps` found last."""
    for i in range(count):
        area, mx, my = _overlap(cells, source, out.targets[i], out)
        real = area > SLIVER * cells.area[source]
        _record(out, i, out.targets[i], real * area, real * mx, real * my)


@inner
def _overlap(cells: Cells, source: int, cell: int, out: Overlaps) -> tuple[float, float, float]:
    sides = cells.corners.shape[1]
    for i in range(sides):
        out.window[i, 0] = cells.corners[cell, i, 0] - cells.centre[source, 0]
        out.window[i, 1] = cells.corners[cell, i, 1] - cells.centre[source, 1]
    return clip(out.moved, sides, out.window, sides, out.polygons)


@inner
def _record(out: Overlaps, found: int, target: int, area: float, mx: float, my: float) -> int:
    out.targets[found] = target
    out.pieces[found, 0], out.pieces[found, 1], out.pieces[found, 2] = area, mx, my
    return found + 1


@inner
def _swept(
    corners: Floats,
    source: int,
    cx: float,
    cy: float,
    moved: Floats,
    dx: float,
    dy: float,
    ax: float,
    ay: float,
    bx: float,
    by: float,
    margin: float,
) -> bool:
    """Whether the edge ab enters the hull of a cell and its moved copy: no axis separates them."""
    sides = corners.shape[1]
    for axis in range(sides + 2):
        if axis == 0:
            nx, ny = ay - by, bx - ax
        elif axis == 1:
            nx, ny = -dy, dx
        else:
            i, j = axis - 2, axis - 1 if axis - 1 < sides else 0
            nx = corners[source, i, 1] - corners[source, j, 1]
            ny = corners[source, j, 0] - corners[source, i, 0]
        low, high = np.inf, -np.inf
        for i in range(sides):
            before = nx * (corners[source, i, 0] - cx) + ny * (corners[source, i, 1] - cy)
            after = nx * moved[i, 0] + ny * moved[i, 1]
            low, high = min(low, min(before, after)), max(high, max(before, after))
        a, b = nx * ax + ny * ay, nx * bx + ny * by
        if min(a, b) >= high - margin or max(a, b) <= low + margin:
            return False
    return True
