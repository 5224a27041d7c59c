"""What gauges read: weighted sums of the people in cells, and transfers over a line."""

from typing import NamedTuple

import numpy as np

from footbridge.arrays import Floats, Ints
from footbridge.kernels.jit import kernel
from footbridge.kernels.remap import Transfers

# How a counting line meets a cell: it cuts or touches it, or also reaches a wall there.
TOUCHED, ON_WALL = 1, 2


class GaugeWeights(NamedTuple):
    """Sparse rows of weights on cells."""

    ends: Ints  # row r has the entries ends[r]:ends[r + 1]
    cells: Ints
    weights: Floats


def gauge_weights(rows: list[Floats]) -> GaugeWeights:
    """The weights of several gauges, each given as a weight for every cell."""
    cells = [np.flatnonzero(row).astype(np.uint32) for row in rows]
    weights = [row[chosen] for row, chosen in zip(rows, cells, strict=True)]
    return GaugeWeights(
        np.cumsum([0, *map(len, cells)]), np.concatenate(cells), np.concatenate(weights)
    )


@kernel
def weigh(rows: GaugeWeights, mass: Floats, out: Floats) -> None:
    """Read each gauge r: out[r] = Σ weight · mass, with `mass` the people in each cell."""
    ends, cells, weights = rows
    for row in range(len(ends) - 1):
        total = 0.0
        for entry in range(ends[row], ends[row + 1]):
            total += weights[np.uint64(entry)] * mass[cells[np.uint64(entry)]]
        out[row] = total


@kernel
def crossings(
    transfers: Transfers, entries: int, line: Floats, centre: Floats, heading: Floats, touched: Ints
) -> float:
    """People whose transfers cross the segment `line` from its left to its right, less the reverse.

    A transfer runs from centroid to centroid, or from a centroid along its heading out of the
    deck. Where the line reaches a wall, one that cuts the corner beyond its end counts too.
    """
    source, target, amount = transfers.source, transfers.target, transfers.amount
    ox, oy, ex, ey = line[0, 0], line[0, 1], line[1, 0] - line[0, 0], line[1, 1] - line[0, 1]
    net = 0.0
    for i in range(entries):
        k, q = source[i], target[i]
        px, py = centre[k, 0] - ox, centre[k, 1] - oy
        if q < len(centre):
            qx, qy, contact = centre[q, 0] - ox, centre[q, 1] - oy, max(touched[k], touched[q])
        elif touched[k]:
            qx, qy, contact = px + 1e3 * heading[k, 0], py + 1e3 * heading[k, 1], touched[k]
        else:
            continue
        before, after = ex * py - ey * px, ex * qy - ey * qx
        if (before > 0) != (after > 0):
            t = before / (before - after)
            along = (ex * (px + t * (qx - px)) + ey * (py + t * (qy - py))) / (ex * ex + ey * ey)
            if 0 <= along < 1 or contact == ON_WALL:
                net += amount[i] if before > 0 else -amount[i]
    return net
