"""Builds the weights that turn densities into integrals over what each cell sees, by rays."""

import numpy as np

from footbridge.arrays import Floats, Ints
from footbridge.kernels.cells import Cells
from footbridge.kernels.jit import inlined, inner, long_kernel
from footbridge.kernels.rays import (
    MEAN,
    REPULSION_ASIDE,
    REPULSION_X,
    REPULSION_Y,
    SLOPE_ASIDE,
    RaySegments,
    Sector,
    radius_for_area,
    trace,
)
from footbridge.kernels.simd import SIMD_WIDTH
from footbridge.kernels.sources import Merging, WeightSums, enter, keep_sources


@long_kernel
def fill_weights(
    cells: Cells,
    heading: Floats,
    view: Sector,
    around: Sector,
    merging: Merging,
    probes: Ints,
    rays: RaySegments,
    sums: WeightSums,
    sources: Ints,
    weights: Floats,
    counts: Ints,
) -> int:
    """Append each block's `sources` and `weights`, and their number to `counts`.

    Returns the number of blocks done, fewer than asked when any of the arrays is too short.
    """
    entries = 0
    for block in range(len(probes)):
        slots = look_along_rays(cells, probes[block], heading, view, merging, rays, sums)
        if around.radius:
            slots = fit_along_rays(
                cells, probes[block], heading, around, merging, rays, sums, slots
            )
        end = keep_sources(merging, sums, slots, sources, weights, entries) if slots >= 0 else -1
        if end < 0:
            return block
        counts[block], entries = end - entries, end
    return len(probes)


@inner
def look_along_rays(
    cells: Cells,
    probes: Ints,
    heading: Floats,
    view: Sector,
    merging: Merging,
    rays: RaySegments,
    sums: WeightSums,
) -> int:
    """Enter what each probe sees in its lane. Returns the slots in use, or −1 if space ran out."""
    slots, kept, weight, entry, integrals = (
        0,
        merging.integrals,
        sums.weight,
        sums.entry,
        rays.integrals,
    )
    for lane in range(SIMD_WIDTH):
        probe = probes[lane]
        hx, hy = heading[probe, 0], heading[probe, 1]
        radius = (
            np.sqrt(2 * view.area / (view.spacing * len(view.fan))) if view.area else view.radius
        )
        count, seen = trace(cells, probe, hx, hy, view, radius, rays)
        if count >= 0 and seen < view.area * (1 - 1e-9):
            count, seen = trace(cells, probe, hx, hy, view, view.radius, rays)
            if count >= 0:
                radius = radius_for_area(view, rays.length[: len(view.fan)])
                count, seen = trace(cells, probe, hx, hy, view, radius, rays)
        slots = enter(merging, sums, rays.cell, count, slots) if count >= 0 else -1
        if slots < 0:
            return -1
        for i in range(len(kept)):
            kind, scale = kept[i], 1 / max(seen, 1e-30) if kept[i] == MEAN else 1.0
            if kind == REPULSION_ASIDE:
                for stretch in range(count):
                    x, y = integrals[stretch, REPULSION_X], integrals[stretch, REPULSION_Y]
                    weight[entry[stretch], i, lane] += hx * y - hy * x
            elif kind != SLOPE_ASIDE:
                for stretch in range(count):
                    weight[entry[stretch], i, lane] += scale * integrals[stretch, kind]
    return slots


@inner
def fit_along_rays(
    cells: Cells,
    probes: Ints,
    heading: Floats,
    around: Sector,
    merging: Merging,
    rays: RaySegments,
    sums: WeightSums,
    slots: int,
) -> int:
    """Likewise for the slope, in the disc `around` each probe, after so many `slots` are in use."""
    for lane in range(SIMD_WIDTH):
        probe = probes[lane]
        hx, hy = heading[probe, 0], heading[probe, 1]
        count, _ = trace(cells, probe, hx, hy, around, around.radius, rays)
        if count < 0 or slots < 0:
            return -1
        slots = enter(merging, sums, rays.cell, count, slots)
        if slots >= 0:
            fit_slope(cells, probe, heading, around, merging, rays, sums, lane, count)
    return slots


@inner
def fit_slope(
    cells: Cells,
    probe: int,
    heading: Floats,
    around: Sector,
    merging: Merging,
    rays: RaySegments,
    sums: WeightSums,
    lane: int,
    count: int,
) -> None:
    """Add the weights of ∇ρ·e⊥: the slope, across the heading, of the plane that fits ρ best.

    The fit is by least squares over the first `count` cells of `rays`, which have been entered.
    Each counts by its visible area under a Gaussian of standard deviation `around.body_radius`.
    """
    hx, hy = heading[probe, 0], heading[probe, 1]
    total = mx = my = xx = xy = yy = 0.0
    for stretch in range(count):
        x, y = _offset(cells, probe, rays.cell[stretch], hx, hy)
        share = rays.integrals[stretch, MEAN]
        total, mx, my = total + share, mx + share * x, my + share * y
        xx, xy, yy = xx + share * x * x, xy + share * x * y, yy + share * y * y
    if not total > 0:
        return
    mx, my = mx / total, my / total
    # In a passage narrower than the disc, the true slope would make people overshoot from wall to
    # wall at each step. So the ground is taken to spread at least as far as it does beside a wall.
    least = 0.4 * total * around.body_radius**2
    xx, yy = max(xx - total * mx * mx, least), max(yy - total * my * my, least)
    xx, yy = 1.001 * xx, 1.001 * yy  # cells in one diagonal row must not make the fit singular
    xy -= total * mx * my
    column = 0
    while merging.integrals[column] != SLOPE_ASIDE:
        column += 1
    for stretch in range(count):
        x, y = _offset(cells, probe, rays.cell[stretch], hx, hy)
        leverage = (xx * (y - my) - xy * (x - mx)) / (xx * yy - xy * xy)
        sums.weight[sums.entry[stretch], column, lane] += rays.integrals[stretch, MEAN] * leverage


@inlined
def _offset(cells: Cells, probe: int, cell: int, hx: float, hy: float) -> tuple[float, float]:
    """From one centroid to another: along the heading (hx, hy), and to its left, m."""
    x = cells.centre[cell, 0] - cells.centre[probe, 0]
    y = cells.centre[cell, 1] - cells.centre[probe, 1]
    return hx * x + hy * y, hx * y - hy * x
