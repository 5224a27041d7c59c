"""What gauges read: weighted sums of the people in cells, and transfers over a line."""

from typing import NamedTuple

import numpy as np

from footbridge.arrays import Floats, Ints
from footbridge.kernels.cohorts import Parts
from footbridge.kernels.jit import kernel, long_kernel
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
        total = other = 0.0  # two sums in turn, so that additions need not queue
        for entry in range(ends[row], ends[row + 1]):
            total, other = other, total + weights[np.uint64(entry)] * mass[cells[np.uint64(entry)]]
        out[row] = total + other


class LineSegments(NamedTuple):
    """The straight pieces of some counting lines."""

    ends: Floats  # (pieces, 2, 2)
    line: Ints  # of each piece
    contacts: Ints  # (pieces, cells) TOUCHED, ON_WALL or 0
    near: Ints  # (pairs, 2) a cell, and a piece that transfers out of it may cross


@long_kernel
def crossings(
    transfers: Transfers,
    entries: int,
    lines: LineSegments,
    centre: Floats,
    heading: Floats,
    parts: Parts,
    out: Floats,
) -> None:
    """Add to `out`, by cohort and line, those who crossed from left to right, less the reverse.

    A transfer runs from centroid to centroid, or from a centroid along its heading out of the
    deck. Where the line reaches a wall, one that cuts the corner beyond its end counts too.
    """
    source, target, amount = transfers.source, transfers.target, transfers.amount
    people = parts.people_before  # empty if the traffic is one cohort
    for pair in range(len(lines.near)):
        k, piece = lines.near[pair, 0], lines.near[pair, 1]
        ox, oy = lines.ends[piece, 0, 0], lines.ends[piece, 0, 1]
        ex, ey = lines.ends[piece, 1, 0] - ox, lines.ends[piece, 1, 1] - oy
        px, py = centre[k, 0] - ox, centre[k, 1] - oy
        for i in range(transfers.first[k], entries):
            if source[i] != k:
                break
            q, contact = target[i], lines.contacts[piece, k]
            if q < len(centre):
                qx, qy = centre[q, 0] - ox, centre[q, 1] - oy
                contact = max(contact, lines.contacts[piece, q])
            elif contact:
                qx, qy = px + 1e3 * heading[k, 0], py + 1e3 * heading[k, 1]
            else:
                continue
            before, after = ex * py - ey * px, ex * qy - ey * qx
            if (before > 0) != (after > 0):
                t = before / (before - after)
                along = ex * (px + t * (qx - px)) + ey * (py + t * (qy - py))
                if 0 <= along / (ex * ex + ey * ey) < 1 or contact == ON_WALL:
                    net = amount[i] if before > 0 else -amount[i]
                    for row in range(len(out)):
                        share = parts.before[row, k] / people[k] if len(people) and net else 1.0
                        out[row, lines.line[piece]] += share * net


@kernel
def distances_walked(
    transfers: Transfers, entries: int, centre: Floats, heading: Floats, extent: Floats, out: Floats
) -> None:
    """Add to each cell's `out` the person-metres that its transfers made along its heading.

    Those who left the deck count as having moved by their cell's `extent`.
    """
    for i in range(entries):
        k, q = transfers.source[i], transfers.target[i]
        moved = extent[k]
        if q < len(centre):
            dx, dy = centre[q, 0] - centre[k, 0], centre[q, 1] - centre[k, 1]
            moved = dx * heading[k, 0] + dy * heading[k, 1]
        out[k] += moved * transfers.amount[i]
