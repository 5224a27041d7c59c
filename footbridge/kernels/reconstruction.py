"""What the linear scheme adds to the paper's (§3.3), to be of second order.

Within a cell, density is ρ + ∇ρ·(x − centroid) with a limited slope. The cell moves with its
velocity at mid-step, and stretches with ∇w.
"""

from typing import NamedTuple

import numpy as np

from footbridge.arrays import Floats, Ints
from footbridge.kernels.cells import Cells
from footbridge.kernels.jit import kernel

MOST_STRAIN = 0.3  # per step; keeps a cell from folding where the field is singular
IN_LINE = 0.0317  # neighbours whose spread one way is less than this share of the other


class Stencil(NamedTuple):
    """Least-squares gradients over edge neighbours: ∇f = Σ weight · (f[neighbour] − f)."""

    neighbour: Ints  # (n, sides); the cell itself across a wall
    weight: Floats  # (n, sides, 2) 1/m
    corner: Floats  # (n, sides, 2) from the centroid
    vertex: Ints  # (the owned cells and then those around them, sides)
    bounds: Floats  # (vertices, 2) the least and greatest density around each


def gradient_stencil(cells: Cells, owned: int, vertices: Ints) -> Stencil:
    """The stencil of the first `owned` cells; `vertices` are of those and all they touch."""
    across = cells.across[:owned]
    neighbour = np.where(across >= 0, across, np.arange(owned)[:, None])
    offset = np.array([xy[neighbour.T] - xy[:owned] for xy in cells.centre.T])
    pull = offset / np.maximum(offset[0] ** 2 + offset[1] ** 2, 1e-300)
    xx, xy, yy = ((pull[i] * offset[j]).sum(axis=0) for i, j in ((0, 0), (0, 1), (1, 1)))
    larger = (xx + yy) / 2 + np.hypot((xx - yy) / 2, xy)  # of the two eigenvalues
    smaller = xx + yy - larger
    # The inverse is (a·identity + b·matrix). Neighbours in a line tell only the slope along it.
    lined = smaller <= IN_LINE * larger
    b = np.where(lined, 1, -1) / np.maximum(
        larger * np.where(lined, larger - smaller, smaller), 1e-30
    )
    a = -b * np.where(lined, smaller, xx + yy)
    weight = [(a + b * xx) * pull[0] + b * xy * pull[1], b * xy * pull[0] + (a + b * yy) * pull[1]]
    used = np.bincount(vertices.ravel()) > 0
    return Stencil(
        neighbour=neighbour.astype(np.uint32),
        weight=np.array(weight, np.float32).T.copy(),
        corner=(cells.corners[:owned] - cells.centre[:owned, None]).astype(np.float32),
        vertex=(np.cumsum(used) - 1).astype(np.uint32)[vertices],
        bounds=np.zeros((used.sum(), 2), np.float32),
    )


@kernel
def limited_slopes(
    stencil: Stencil, moving: Ints, near: Ints, state: Floats, slope: Floats
) -> None:
    """∇ρ/ρ, scaled down until each corner's density lies among those of the cells around it.

    `state[:, 0]` is the density, known in the cells `near`. Kuzmin's vertex-based limiter.
    """
    neighbour, weight, corner, vertex, bounds = stencil
    sides = vertex.shape[1]
    for v in range(len(bounds)):
        bounds[v, 0], bounds[v, 1] = np.inf, 0.0
    for row in range(np.uint64(len(near))):
        density = state[near[row], 0]
        for i in range(sides):
            v = vertex[row, i]
            bounds[v, 0], bounds[v, 1] = min(bounds[v, 0], density), max(bounds[v, 1], density)
    for cell in moving:
        density = state[cell, 0]
        gx = gy = np.float32(0)
        for i in range(sides):
            rise = state[neighbour[cell, i], 0] - density
            gx, gy = gx + weight[cell, i, 0] * rise, gy + weight[cell, i, 1] * rise
        scale = np.float32(1)
        for i in range(sides):
            rise = gx * corner[cell, i, 0] + gy * corner[cell, i, 1]
            room = bounds[vertex[cell, i], np.uint32(rise > 0)] - density
            scale = min(scale, abs(room) / (abs(rise) + np.float32(1e-30)))
        scale /= density + np.float32(1e-30)
        slope[cell, 0], slope[cell, 1] = scale * gx, scale * gy


@kernel
def mid_step(
    stencil: Stencil,
    moving: Ints,
    state: Floats,
    earlier: Floats,
    dt: float,
    last_dt: float,
    velocity: Floats,
    strain: Floats,
) -> None:
    """w + (Δt/2)(∂w/∂t + w·∇w) and Δt ∇w, from `state[:, 1:]` = w, which is NaN in empty cells.

    ∂w/∂t is the change since `earlier`, the state `last_dt` ago (Adams–Bashforth).
    """
    neighbour, weight = stencil.neighbour, stencil.weight
    step, half = np.float32(dt), np.float32(0.5)
    ahead = np.float32(dt / last_dt / 2)
    for cell in moving:
        wx, wy = state[cell, 1], state[cell, 2]
        xx = xy = yx = yy = np.float32(0)
        for i in range(neighbour.shape[1]):
            ux, uy = state[neighbour[cell, i], 1] - wx, state[neighbour[cell, i], 2] - wy
            if not np.isnan(ux):
                xx, xy = xx + ux * weight[cell, i, 0], xy + ux * weight[cell, i, 1]
                yx, yy = yx + uy * weight[cell, i, 0], yy + uy * weight[cell, i, 1]
        size = step * max(abs(xx) + abs(xy), abs(yx) + abs(yy))
        scale = step if size <= MOST_STRAIN else step * np.float32(MOST_STRAIN) / size
        xx, xy, yx, yy = scale * xx, scale * xy, scale * yx, scale * yy
        strain[cell, 0], strain[cell, 1], strain[cell, 2], strain[cell, 3] = xx, xy, yx, yy
        mx, my = wx + half * (xx * wx + xy * wy), wy + half * (yx * wx + yy * wy)
        if not np.isnan(earlier[cell, 1]):
            mx, my = mx + ahead * (wx - earlier[cell, 1]), my + ahead * (wy - earlier[cell, 2])
        velocity[cell, 0], velocity[cell, 1] = mx, my


@kernel
def pack_state(mass: Floats, area: Floats, moving: Ints, velocity: Floats, state: Floats) -> None:
    """Write each cell's density and, where it holds people, its velocity into `state`."""
    for cell in range(len(mass)):
        state[cell, 0], state[cell, 1], state[cell, 2] = mass[cell] / area[cell], np.nan, np.nan
    for cell in moving:
        state[cell, 1], state[cell, 2] = velocity[cell, 0], velocity[cell, 1]
