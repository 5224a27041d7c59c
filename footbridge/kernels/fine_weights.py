"""Builds the weights of a fine mesh: by edges where a block's view is open, and else by rays."""

from footbridge.arrays import Flags, Floats, Ints
from footbridge.kernels.cells import Cells
from footbridge.kernels.edge_sums import HEADING_X, HEADING_Y, SEEN, Sight, sweep
from footbridge.kernels.interaction_weights import fit_along_rays, fit_slope, look_along_rays
from footbridge.kernels.jit import inner, long_kernel
from footbridge.kernels.lane_arithmetic import load_row
from footbridge.kernels.rays import (
    MEAN,
    REPULSION_ASIDE,
    REPULSION_X,
    REPULSION_Y,
    SLOPE_ASIDE,
    RaySegments,
    Sector,
)
from footbridge.kernels.simd import SIMD_WIDTH, store_row
from footbridge.kernels.sources import Merging, WeightSums, enter, keep_sources


@long_kernel
def fill_fine_weights(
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
    solid: Flags,
    sight: Sight,
) -> int:
    """As `fill_weights`. A block that is not `solid` may lie on both sides of a wall."""
    entries = 0
    for block in range(len(probes)):
        own = probes[block]
        if count := sweep(cells, own, heading, view, sight) if solid[block] else 0:
            slots = _enter_groups(merging, sums, rays, sight, count, 0)
            _copy(merging, sums, sight, count if slots >= 0 else 0)
        else:
            slots = look_along_rays(cells, own, heading, view, merging, rays, sums)
        if around.radius and slots >= 0:
            if count := sweep(cells, own, heading, around, sight) if solid[block] else 0:
                slots = _enter_groups(merging, sums, rays, sight, count, slots)
                for lane in range(SIMD_WIDTH if slots >= 0 else 0):
                    for i in range(count):
                        rays.integrals[i, MEAN] = sight.integrals[i, MEAN, lane]
                    fit_slope(cells, own[lane], heading, around, merging, rays, sums, lane, count)
            else:
                slots = fit_along_rays(cells, own, heading, around, merging, rays, sums, slots)
        end = keep_sources(merging, sums, slots, sources, weights, entries) if slots >= 0 else -1
        if end < 0:
            return block
        counts[block], entries = end - entries, end
    return len(probes)


@inner
def _enter_groups(
    merging: Merging, sums: WeightSums, rays: RaySegments, sight: Sight, count: int, slots: int
) -> int:
    """`enter` the groups in `sight`, each by its first cell, which `rays` then lists."""
    if count > len(rays.cell):
        return -1
    for i in range(count):
        rays.cell[i] = sight.borders.cell[sight.groups[i]]
    return enter(merging, sums, rays.cell, count, slots)


@inner
def _copy(merging: Merging, sums: WeightSums, sight: Sight, count: int) -> None:
    """The groups' integrals become their weights."""
    kept, integrals, rows = merging.integrals, sight.integrals, sight.probes
    hx, hy, per_seen = (
        load_row(rows, HEADING_X),
        load_row(rows, HEADING_Y),
        1.0 / load_row(rows, SEEN),
    )
    for column in range(len(kept)):
        kind = kept[column]
        for i in range(count if kind != SLOPE_ASIDE else 0):
            x, y = (
                load_row(integrals, 3 * i + REPULSION_X),
                load_row(integrals, 3 * i + REPULSION_Y),
            )
            weight = x if kind == REPULSION_X else y
            if kind == MEAN:
                weight = load_row(integrals, 3 * i + MEAN) * per_seen
            elif kind == REPULSION_ASIDE:
                weight = hx * y - hy * x
            store_row(sums.weight, len(kept) * sums.entry[i] + column, weight)
