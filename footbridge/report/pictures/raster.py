"""Finds the cell under each pixel once, so that any field is then drawn by one look-up.

A map therefore costs the same, in time and in bytes, for a thousand cells and for a million.
"""

import numpy as np

from footbridge.arrays import Floats, Ints


def cell_at_pixels(points: Floats, cells: Ints, columns: int, rows: int) -> Ints:
    """The convex, anticlockwise cell at each pixel's centre, or −1. `points` are in pixels."""
    cell, row, column = _covered(points, cells, columns, rows)
    image = np.full((rows, columns), -1, np.int32)
    image[row, column] = cell
    return image


def cells_at_pixels(points: Floats, cells: Ints, columns: int, rows: int) -> Ints:
    """The same where cells overlap: as many images as the most cells at one pixel."""
    cell, row, column = _covered(points, cells, columns, rows)
    pixel = row * columns + column
    order = np.argsort(pixel, kind="stable")
    depth = np.arange(len(order)) - np.searchsorted(pixel[order], pixel[order])
    images = np.full((depth.max(initial=0) + 1, rows, columns), -1, np.int32)
    images[depth, row[order], column[order]] = cell[order]
    return images


def _covered(points: Floats, cells: Ints, columns: int, rows: int) -> tuple[Ints, Ints, Ints]:
    """The cell, row and column of each pixel's centre that a cell covers."""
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
    return cell, row, column
