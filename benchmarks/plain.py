"""The paper's scheme on a straight deck, written plainly: the baseline, and a check on the package.

It shares only the mesh with the package. The interaction is one sparse matrix, integrated by
cutting each cell into small triangles, and every neighbour is clipped at every step.
"""

import time
from dataclasses import dataclass

import numba
import numpy as np
from scipy import sparse, spatial

V, C, THETA, R, ALPHA, BODY = 1.18, 0.059, np.radians(2), 2.0, np.radians(45), 0.3
RATE, FADE, CAPACITY_DENSITY = 24.0, 0.05, 1.3
CUTS = 8  # along each side of a cell, for the quadrature


@dataclass
class PlainRun:
    """What `run_plain` found."""

    time: np.ndarray
    on_deck: np.ndarray
    left: np.ndarray
    density: np.ndarray  # at the end
    interaction_seconds: float
    remap_seconds: float


def run_plain(
    points: np.ndarray, cells: np.ndarray, people: float, dt: float, until: float = np.inf
) -> PlainRun:
    """The reference behaviour on anticlockwise triangles: deck at x > 0, centred on y = 0."""
    corners = points[cells]
    centre, area = corners.mean(axis=1), np.abs(np.linalg.det(corners[:, 1:] - corners[:, :1])) / 2
    length, half_width = points.max(axis=0)
    heading = np.c_[np.ones(len(cells)), -np.tan(THETA) * centre[:, 1] / half_width]
    heading /= np.linalg.norm(heading, axis=1, keepdims=True)
    interaction = interaction_matrix(corners, area, heading)
    owners = np.repeat(np.arange(len(cells)), 3)
    incidence = sparse.csr_array((np.ones(cells.size), (owners, cells.ravel())))
    touching = incidence @ incidence.T
    on_wall = np.isclose(np.abs(corners[..., 1]), half_width).sum(axis=1) == 2
    entrance = centre[:, 0] < 0
    capacity = CAPACITY_DENSITY * area[entrance].sum()

    density, waiting = np.zeros(len(cells)), float(people)
    rows, seconds = [(0.0, 0.0, 0.0)], np.zeros(2)
    remap(corners, area, touching.indptr, touching.indices, density, heading, length)  # compiles
    while rows[-1][2] < people - 0.5 and rows[-1][0] < until - dt / 2:
        started = time.perf_counter()
        velocity = V * heading + C * (interaction @ density).reshape(-1, 2)
        velocity[on_wall & (velocity[:, 1] * centre[:, 1] > 0), 1] = 0
        middle = time.perf_counter()
        before = density[entrance] @ area[entrance]
        move = (touching.indptr, touching.indices, density, velocity * dt, length)
        density, gone = remap(corners, area, *move)
        seconds += middle - started, time.perf_counter() - middle
        gathered, outflow = before, before - density[entrance] @ area[entrance]
        for _ in range(20):
            entering = (
                RATE * min(1, waiting / (FADE * people)) * (1 - gathered / capacity) * dt / 20
            )
            waiting, gathered = waiting - entering, gathered + entering - outflow / 20
        density[entrance] = gathered / area[entrance].sum()
        rows.append((rows[-1][0] + dt, density[~entrance] @ area[~entrance], rows[-1][2] + gone))
    return PlainRun(*np.array(rows).T, density, *seconds)


def interaction_matrix(
    corners: np.ndarray, area: np.ndarray, heading: np.ndarray
) -> sparse.sparray:
    """Row 2k + i holds component i of ∫K/c over each cell, as cell k sees it."""
    centre = corners.mean(axis=1)
    size = np.linalg.norm(corners - centre[:, None], axis=2).max()
    pairs = spatial.KDTree(centre).query_pairs(R + size, output_type="ndarray")
    itself = np.repeat(np.arange(len(centre)), 2).reshape(-1, 2)
    one, other = np.concatenate([pairs, pairs[:, ::-1], itself]).T
    # The centroids of the small triangles, upright and inverted, in a cell's own coordinates.
    spots = [
        (i + shift, j + shift)
        for shift in (1 / 3, 2 / 3)
        for i in range(CUTS)
        for j in range(CUTS - i - (shift > 0.5))
    ]
    # Off the centroid's own lines, where the kernel jumps.
    weights = _integrals(corners, area, heading, one, other, np.array(spots) / CUTS + [1e-4, 3e-4])
    rows, columns = (2 * one[:, None] + [0, 1]).ravel(), np.repeat(other, 2)
    matrix = sparse.csr_array((weights.ravel(), (rows, columns)), (2 * len(area), len(area)))
    matrix.eliminate_zeros()
    return matrix


@numba.njit
def _integrals(corners, area, heading, one, other, spots):
    weights = np.zeros((len(one), 2))
    for pair in range(len(one)):
        k, cell = one[pair], corners[other[pair]]
        px, py = corners[k, :, 0].sum() / 3, corners[k, :, 1].sum() / 3
        for s in range(len(spots)):
            u, v = spots[s, 0], spots[s, 1]
            x = (1 - u - v) * cell[0, 0] + u * cell[1, 0] + v * cell[2, 0] - px
            y = (1 - u - v) * cell[0, 1] + u * cell[1, 1] + v * cell[2, 1] - py
            r = np.sqrt(x * x + y * y)
            if r < R and x * heading[k, 0] + y * heading[k, 1] > r * np.cos(ALPHA):
                push = area[other[pair]] / len(spots) / (r * max(r, BODY))
                weights[pair, 0] -= push * x
                weights[pair, 1] -= push * y
    return weights


@numba.njit
def remap(corners, area, starts, neighbours, density, shift, length):
    """The densities after each cell has moved by `shift`, and the people beyond x = `length`."""
    mass, gone = density * area, 0.0
    moved, polygon, spare = np.empty((3, 2)), np.empty((12, 2)), np.empty((12, 2))
    outside = np.array([[length, -1e3], [length + 1e3, 0.0], [length, 1e3]])
    for k in range(len(area)):
        for i in range(3):
            moved[i, 0], moved[i, 1] = (
                corners[k, i, 0] + shift[k, 0],
                corners[k, i, 1] + shift[k, 1],
            )
        for q in neighbours[starts[k] : starts[k + 1]]:
            if q != k:
                people = density[k] * _overlap(moved, corners[q], polygon, spare)
                mass[q] += people
                mass[k] -= people
        if max(moved[0, 0], moved[1, 0], moved[2, 0]) > length:
            people = density[k] * _overlap(moved, outside, polygon, spare)
            gone += people
            mass[k] -= people
    return mass / area, gone


@numba.njit
def _overlap(one, other, polygon, spare):
    for i in range(3):
        polygon[i, 0], polygon[i, 1] = one[i, 0], one[i, 1]
    count = 3
    for side in range(3):
        ax, ay = other[side, 0], other[side, 1]
        ex, ey = other[(side + 1) % 3, 0] - ax, other[(side + 1) % 3, 1] - ay
        kept = 0
        for i in range(count):
            j = i + 1 if i + 1 < count else 0
            here = ex * (polygon[i, 1] - ay) - ey * (polygon[i, 0] - ax)
            there = ex * (polygon[j, 1] - ay) - ey * (polygon[j, 0] - ax)
            if here > 0:
                spare[kept, 0], spare[kept, 1] = polygon[i, 0], polygon[i, 1]
                kept += 1
            if (here > 0) != (there > 0):
                t = here / (here - there)
                spare[kept, 0] = polygon[i, 0] + t * (polygon[j, 0] - polygon[i, 0])
                spare[kept, 1] = polygon[i, 1] + t * (polygon[j, 1] - polygon[i, 1])
                kept += 1
        if kept < 3:
            return 0.0
        for i in range(kept):
            polygon[i, 0], polygon[i, 1] = spare[i, 0], spare[i, 1]
        count = kept
    twice = 0.0
    for i in range(1, count - 1):
        px, py = polygon[i, 0] - polygon[0, 0], polygon[i, 1] - polygon[0, 1]
        twice += px * (polygon[i + 1, 1] - polygon[0, 1]) - py * (polygon[i + 1, 0] - polygon[0, 0])
    return twice / 2
