"""A mesh as the kernels see it."""

from typing import NamedTuple

import numpy as np

from footbridge.arrays import Floats, Ints

# What lies across an edge, where no cell does.
WALL, EXIT = -1, -2


class Cells(NamedTuple):
    """Convex cells, anticlockwise. Edge i runs from corner i to the next."""

    corners: Floats  # (n, 3 or 4, 2) m
    across: Ints  # (n, 3 or 4) int32: the neighbour, WALL or EXIT
    area: Floats  # (n,) m²
    centre: Floats  # (n, 2) the centroid


def measure(corners: Floats) -> tuple[Floats, Floats]:
    """Signed areas and centroids by the shoelace formula, taken from a corner to keep precision."""
    near = corners[:, 1:-1] - corners[:, :1]
    far = corners[:, 2:] - corners[:, :1]
    fans = (near[..., 0] * far[..., 1] - near[..., 1] * far[..., 0]) / 2
    area = fans.sum(axis=1)
    return area, corners[:, 0] + np.einsum("ct,ctx->cx", fans, near + far) / (3 * area[:, None])


def outward_normals(corners: Floats) -> Floats:
    """The unit normal of each edge, (n, 3 or 4, 2)."""
    edges = np.roll(corners, -1, axis=1) - corners
    normals = np.stack([edges[..., 1], -edges[..., 0]], axis=-1)
    return normals / np.linalg.norm(normals, axis=-1, keepdims=True)
