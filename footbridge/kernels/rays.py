"""Integrates over what a person sees (paper, §3.1), by following rays until a wall.

In polar coordinates the kernel K = −c·e / max(r, R_b) gives K dy = −c·e·min(r/R_b, 1) dr dφ, which
is integrated exactly along each ray; the angle takes the midpoint rule. So the body radius, the
sector's edges and the shadows of parapets need no special case.
"""

from typing import NamedTuple

import numpy as np

from footbridge.arrays import Floats, Ints
from footbridge.kernels.cells import EXIT, Cells
from footbridge.kernels.jit import inlined, inner
from footbridge.kernels.ray_paths import Passages, Paths, distance, follow, path_space

# The integrals of a ray: ∫K/c along x and y, in m, and its weight in the mean density.
REPULSION_X, REPULSION_Y, MEAN = 0, 1, 2
# Two more are put together from those: ∫K/c across the heading, and the density's slope across it.
REPULSION_ASIDE, SLOPE_ASIDE = 3, 4


class Sector(NamedTuple):
    """A sensory region: the sector of radius R and half-angle α about the heading, as rays."""

    fan: Floats  # (rays, 2) cosine and sine of each ray's angle from the heading
    spacing: float  # rad
    radius: float  # m
    body_radius: float  # m
    area: float  # if positive, the radius shrinks until this much deck is seen, m²
    gaussian: bool  # whether ground counts as exp(−r²/2R_b²)


class RaySegments(NamedTuple):
    """The stretches of rays within groups of cells, as `trace` leaves them, and its tools."""

    cell: Ints  # the first of each stretch
    integrals: Floats  # (stretches, 3)
    length: Floats  # (rays,) m
    passages: Passages
    paths: Paths


def ray_space(passages: Passages, rays: int, steps: int) -> RaySegments:
    """Room for so many rays, each through so many cells."""
    cell, integrals = np.empty(rays * steps, np.uint32), np.empty((rays * steps, 3))
    return RaySegments(cell, integrals, np.empty(rays), passages, path_space(rays, steps))


def sector(
    *, radius: float, half_angle: float, body_radius: float, spacing: float, area: float = 0.0
) -> Sector:
    """A sector with rays about `spacing` apart. Lengths are in metres, angles in radians."""
    rays = 2 * max(8, round(half_angle / spacing))
    angles = half_angle * ((2 * np.arange(rays) + 1) / rays - 1)
    fan = np.c_[np.cos(angles), np.sin(angles)]
    return Sector(fan, 2 * half_angle / rays, float(radius), float(body_radius), float(area), False)


def gaussian_disc(deviation: float) -> Sector:
    """All round, weighted by a Gaussian with this standard `deviation`, m; nothing if that is 0."""
    reach, spacing = 2.5 * deviation, np.radians(7.5)
    disc = sector(radius=reach, half_angle=np.pi, body_radius=deviation, spacing=spacing)
    return disc._replace(gaussian=True)


@inner
def trace(
    cells: Cells, origin: int, hx: float, hy: float, view: Sector, radius: float, out: RaySegments
) -> tuple[int, float]:
    """Follow each ray from the centroid of `origin`, heading along (hx, hy), up to `radius`.

    Returns the number of stretches, or −1 if `out` is too short, and the whole weight seen.
    Open ground beyond an exit counts as seen, and as empty.
    """
    crossed, integrals, length, passages, paths = out
    (_, start, turns, _, beyond, border), edges = passages, paths.edges
    p, body = complex(cells.centre[origin, 0], cells.centre[origin, 1]), view.body_radius
    if not hx * hx + hy * hy > 0:  # without a heading, one sees nothing
        crossed[0] = origin
        integrals[0, REPULSION_X] = integrals[0, REPULSION_Y] = integrals[0, MEAN] = 0.0
        for ray in range(len(view.fan)):
            length[ray] = 0.0
        return 1, 0.0
    for ray in range(len(view.fan)):
        paths.direction[ray] = complex(hx, hy) * complex(view.fan[ray, 0], view.fan[ray, 1])
    if not follow(passages, origin, p, len(view.fan), radius, paths):
        return -1, 0.0
    count, seen = 0, 0.0
    for ray in range(len(view.fan)):
        ends, steps = np.uint64(0), paths.steps[ray]
        for step in range(steps):
            edge = edges[ray, ends] = edges[ray, np.uint64(step)]
            # The slope under a Gaussian is fitted to each cell's own place.
            ends += np.uint64(border[edge] | view.gaussian | (step == steps - 1))
        e, cell, near, near_push, near_seen = paths.direction[ray], origin, 0.0, 0.0, 0.0
        for end in range(ends):
            edge, at = edges[ray, np.uint64(end)], np.uint64(count)
            far = min(max(distance(start, turns, edge, p, e), near), radius)
            far_push = far - body / 2 if far > body else far * far * (0.5 / body)
            push, far_seen = -view.spacing * (far_push - near_push), _attention(view, far)
            crossed[at], integrals[at, MEAN] = cell, far_seen - near_seen
            integrals[at, REPULSION_X], integrals[at, REPULSION_Y] = push * e.real, push * e.imag
            count += 1
            cell, near, near_push, near_seen = beyond[edge], far, far_push, far_seen
            if cell < 0 or near >= radius:
                break
        length[ray] = radius if cell == EXIT else near
        seen += _attention(view, length[ray])
    return count, seen


@inlined
def _attention(view: Sector, reach: float) -> float:
    """The weight, in the mean density, of one ray's first `reach` metres.

    A window weighs by area. A person's attention falls as 1 − r/R along each line of sight:
    weighed by area, far people would count for more than near ones, and a dense crowd that
    reacts so breaks up into waves.
    """
    if view.gaussian:
        return -view.spacing * np.expm1(-0.5 * (reach / view.body_radius) ** 2)
    if view.area:
        return view.spacing * reach * reach / 2
    return view.spacing * reach * (1 - reach * (0.5 / view.radius))


@inner
def radius_for_area(view: Sector, length: Floats) -> float:
    """The radius within which rays of these lengths see `view.area`, at most `view.radius`."""
    radius = 0.0
    for _ in range(len(length)):
        blocked, free = 0.0, 0
        for reach in length:
            if reach <= radius:
                blocked += reach * reach
            else:
                free += 1
        if not free:
            break
        wider = np.sqrt(max(2 * view.area / view.spacing - blocked, 0.0) / free)
        if wider <= radius:
            break
        radius = wider
    return min(radius, view.radius)
