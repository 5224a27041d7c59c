"""Finds the cell under each pixel once, so that any field is then drawn by one look-up.

A map therefore costs the same, in time and in bytes, for a thousand cells and for a million.
"""

import numpy as np

from footbridge.arrays import Floats, Ints


def cell_at_pixels(points: Floats, cells: Ints, columns: int, rows: int) -> Ints:
    """The convex, anticlockwise cell at each pixel's centre, or −1. `points` are in pixels."""
    x, y = (points[:, axis][cells.T] - 0.5 for axis in (0, 1))
    left, bottom = (np.ceil(v.min(axis=0) - 1e-6).astype(int).clip(0) for v in (x, y))
    wide = (np.floor(x.max(axis=0)).astype(int).clip(max=columns - 1) - left + 1).clip(0)
    high = (np.floor(y.max(axis=0)).astype(int).clip(max=rows - 1) - bottom + 1).clip(0)
    counts = wide * high
    cell = np.repeat(np.arange(len(cells)), counts)
    row, column = np.divmod(np.arange(len(cell)) - (np.cumsum(counts) - counts)[cell], wide[cell])
    row, column = row + bottom[cell], column + left[cell]
    for end in range(cells.shape[1]):
        ax, ay, bx, by = x[end - 1, cell], y[end - 1, cell], x[end, cell], y[end, cell]
        inside = (bx - ax) * (row - ay) - (by - ay) * (column - ax) >= -1e-6
        cell, row, column = cell[inside], row[inside], column[inside]
    image = np.full((rows, columns), -1, np.int32)
    image[row, column] = cell
    return image
