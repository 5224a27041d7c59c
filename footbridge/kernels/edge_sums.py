"""Integrates over what eight people see at once, by the cells' edges instead of by rays.

Let F(r) be an integral along a ray up to r, and R the radius. Then the integral over a cell is

    Σ_edges ∫ (F(min(r, R)) − F(R)) dφ,   plus F(R) times the whole angle if it holds the observer,

with r and φ the distance and bearing of the points on each edge. What one cell gains by an edge,
its neighbour loses, so an even crowd is summed exactly. Each edge is taken at one distance, which
suits short edges only, and there must be no shadows. Elsewhere `rays` does the work.
"""

from typing import Any, NamedTuple

import numpy as np

from footbridge.arrays import Floats, Ints
from footbridge.kernels.cells import EXIT, Cells
from footbridge.kernels.jit import inlined, inner
from footbridge.kernels.lane_arithmetic import any_negative, if_negative, load_row, root
from footbridge.kernels.rays import MEAN, REPULSION_X, REPULSION_Y, Sector
from footbridge.kernels.simd import SIMD_WIDTH, store_row, zeros

LONGEST_EDGE, RADIUS_SHARE = 0.213, 0.37  # m; and the most that an edge may be of the radius
AREA_TOLERANCE = 1e-3  # of a window that widens by a wall
MOST_WIDENINGS = 8
ONE_WAY = -3  # an edge out of a barred cell, which is a wall from its other side
# The rows of `Sight.probes`. X and Y are from the first probe, m.
X, Y, HEADING_X, HEADING_Y, RADIUS, SEEN, OPEN_ANGLE = range(7)


class Borders(NamedTuple):
    """The edges around groups of cells that are not told apart."""

    group: Ints  # (cells,)
    first: Ints  # (groups + 1,) group g has the edges first[g]:first[g + 1]
    cell: Ints  # (groups,) the first
    ends: Floats  # (edges, 4) x and y of the start and of the end, anticlockwise, m
    beyond: Ints  # (edges,) the next group, WALL, EXIT or ONE_WAY


class Sight(NamedTuple):
    """The groups that a block's probes see, as `sweep` leaves them, and its tools."""

    groups: Ints
    integrals: Floats  # (groups, 3, SIMD_WIDTH), as for rays
    probes: Floats  # (7, SIMD_WIDTH)
    place: Ints  # of every group of the mesh among `groups`; −1 between sweeps
    borders: Borders


def borders_of(cells: Cells, group: Ints) -> Borders:
    """The borders of `cells`, each run of which with the same `group` is one."""
    begins = np.r_[True, group[1:] != group[:-1]]
    number = np.cumsum(begins, dtype=np.int32) - 1
    beyond = np.where(cells.across < 0, cells.across, number[cells.across])
    own = np.arange(len(group), dtype=np.int32)[:, None]
    back = sum(column[cells.across] == own for column in cells.across.T)
    beyond[(back == 0) & (cells.across >= 0)] = ONE_WAY
    cell, side = np.nonzero(beyond != number[:, None])
    corners, sides = cells.corners.view(complex).ravel(), cells.across.shape[1]
    ends = np.empty((len(cell), 2), complex)
    ends[:, 0], ends[:, 1] = (
        corners[cell * sides + side],
        corners[cell * sides + (side + 1) % sides],
    )
    first = np.r_[0, np.cumsum(np.bincount(number[cell]))]
    return Borders(number, first, np.flatnonzero(begins), ends.view(float), beyond[cell, side])


def sight_space(borders: Borders) -> Sight:
    """Space for any view. Only the part that views fill ever takes up memory."""
    room = len(borders.cell)
    return Sight(
        np.empty(room, np.int32),
        np.empty((room, 3, SIMD_WIDTH), np.float32),
        np.empty((7, SIMD_WIDTH), np.float32),
        np.full(room, -1, np.int32),
        borders,
    )


@inner
def sweep(cells: Cells, probes: Ints, heading: Floats, view: Sector, out: Sight) -> int:
    """Integrate over the `view` of each of a block's `probes`. Returns the number of groups seen.

    It is 0 if rays are needed. Row SEEN of `out.probes` gets the whole weight seen, in which open
    ground beyond an exit counts.
    """
    rows, whole = out.probes, view.spacing * len(view.fan)
    for lane in range(SIMD_WIDTH):
        probe = probes[lane]
        rows[X, lane] = cells.centre[probe, 0] - cells.centre[probes[0], 0]
        rows[Y, lane] = cells.centre[probe, 1] - cells.centre[probes[0], 1]
        rows[HEADING_X, lane], rows[HEADING_Y, lane] = heading[probe, 0], heading[probe, 1]
        rows[RADIUS, lane] = np.sqrt(2 * view.area / whole) if view.area else view.radius
        if not heading[probe, 0] ** 2 + heading[probe, 1] ** 2 > 0.999:
            return 0
    for _ in range(MOST_WIDENINGS):
        count = _visit(cells, probes, view, out)
        for i in range(abs(count)):
            out.place[out.groups[i]] = -1
        radius, lack = load_row(rows, RADIUS), view.area - load_row(rows, SEEN)
        short = max(AREA_TOLERANCE * view.area - lack, radius - view.radius + 1e-6)
        if count <= 0 or not (view.area and any_negative(short)):
            return max(count, 0)
        # Newton's method, since the area seen grows by half the open angle with R².
        wider = radius * radius + 2.0 * max(lack, 0.0) / max(load_row(rows, OPEN_ANGLE), 1e-3)
        store_row(rows, RADIUS, min(root(wider), view.radius))
    return 0


@inner
def _visit(cells: Cells, probes: Ints, view: Sector, out: Sight) -> int:
    """Spread over the edges in view. Returns the number of groups listed; negative if it fails."""
    groups, integrals, rows, place, (group_of, first, _, ends, beyond) = out
    px, py, radius = load_row(rows, X), load_row(rows, Y), load_row(rows, RADIUS)
    hx, hy = load_row(rows, HEADING_X), load_row(rows, HEADING_Y)
    ox, oy = cells.centre[probes[0], 0], cells.centre[probes[0], 1]
    whole = view.spacing * len(view.fan)
    # The inward normals of the sector's sides; a disc has none.
    sine, cosine = (np.sin(whole / 2), np.cos(whole / 2)) if whole < 6 else (0.0, 0.0)
    left = sine * hx + cosine * hy, sine * hy - cosine * hx
    right = sine * hx - cosine * hy, sine * hy + cosine * hx
    far_push, far_seen = _push(view, radius), _attention(view, radius)
    longest, count = min(LONGEST_EDGE, RADIUS_SHARE * rows[RADIUS, 0]) ** 2, 0
    for lane in range(SIMD_WIDTH):
        if place[group_of[probes[lane]]] < 0:
            count = _list(group_of[probes[lane]], count, out)
    seen, open_angle = whole * far_seen, zeros() + whole
    _start(probes, -2 * sine * far_push * hx, -2 * sine * far_push * hy, seen, out)
    head = 0
    while head < count:
        for edge in range(first[groups[head]], first[groups[head] + 1]):
            other = beyond[edge]
            if other >= 0 and 0 <= place[other] < head:
                continue
            x, y = ends[edge, 0] - ox - px, ends[edge, 1] - oy - py
            dx, dy = ends[edge, 2] - ends[edge, 0], ends[edge, 3] - ends[edge, 1]
            low, high = _in_sector(x, y, dx, dy, left, right)
            a, b = (x + low * dx, y + low * dy), (x + high * dx, y + high * dy)
            # Decided before the square roots, so that the processor need not wait for them.
            within = a[0] * b[0] + a[1] * b[1] - radius * radius
            cross = if_negative(within, (high - low) * (x * dy - y * dx), 0.0)
            if not any_negative(min(cross, 0.0 - cross)):
                continue
            # A wall that is seen from behind casts a shadow.
            shadow = other == ONE_WAY or (other < 0 and any_negative(cross))
            if shadow or dx * dx + dy * dy > longest:
                return -count
            angle, ex, ey, distance = _subtended(a, b, cross)
            distance = min(distance, radius)
            push = far_push - _push(view, distance)
            gain = push * ex, push * ey, (_attention(view, distance) - far_seen) * angle
            _add(integrals, head, gain, 1.0)
            if other >= 0:
                if place[other] < 0:
                    count = _list(other, count, out)
                _add(integrals, place[other], gain, -1.0)
            elif other != EXIT:
                seen = seen + gain[2]
                open_angle = open_angle - if_negative(distance - radius, angle, 0.0)
        head += 1
    store_row(rows, SEEN, seen)
    store_row(rows, OPEN_ANGLE, open_angle)
    return count


@inlined
def _in_sector(x: Any, y: Any, dx: float, dy: float, left: Any, right: Any) -> Any:
    """From which share of its length to which an edge from (x, y) by (dx, dy) is in the sector."""
    low, high = zeros(), zeros() + 1.0
    for normal in (left, right):
        before = normal[0] * x + normal[1] * y
        after = before + normal[0] * dx + normal[1] * dy
        if any_negative(min(before, after)):
            cut = min(max(before / (before - after), 0.0), 1.0)
            low = if_negative(before, if_negative(after, 1.0, max(low, cut)), low)
            high = if_negative(after, min(high, cut), high)
    return low, max(high, low)


@inlined
def _subtended(a: Any, b: Any, cross: Any) -> Any:
    """Of the edge from a to b, with `cross` a × b: ∫dφ, both parts of ∫e dφ, and a distance.

    e is the unit vector towards the edge. The distance is the radius of the circular sector that
    has the same angle and area as the triangle up to the edge.
    """
    (ax, ay), (bx, by) = a, b
    to_a, to_b = root(ax * ax + ay * ay), root(bx * bx + by * by)
    per_both = 1.0 / (to_a * to_b)
    sine, cosine = cross * per_both, (ax * bx + ay * by) * per_both
    # Series for the angle over its sine, and for the inverse; good to 10⁻⁶ up to 16°.
    fall = 1.0 - cosine
    stretch = 1.0 + fall * (1 / 3 + fall * (2 / 15 + fall * (2 / 35)))
    shrink = 1.0 - fall * (1 / 3 + fall * (1 / 45))
    if any_negative(cosine - 0.96):
        # The angle is 4·arctan q, by a Padé approximant that is good to 10⁻⁴ up to 120°.
        half = root(max(2.0 + 2.0 * cosine, 1e-4))
        per_sine = 2.0 / (half * (2.0 + half))
        square = sine * sine * per_sine * per_sine
        stretch = per_sine * (420.0 + 220.0 * square) / (105.0 + square * (90.0 + 9.0 * square))
        shrink = 1.0 / stretch
    ex, ey = (by * to_a - ay * to_b) * per_both, (ax * to_b - bx * to_a) * per_both
    return sine * stretch, ex, ey, root(to_a * to_b * shrink)


@inlined
def _push(view: Sector, reach: Any) -> Any:
    """∫ min(r/R_b, 1) dr up to `reach`, m."""
    body = view.body_radius
    return if_negative(reach - body, reach * reach * (0.5 / body), reach - body / 2)


@inlined
def _attention(view: Sector, reach: Any) -> Any:
    """As in `rays`, for each radian."""
    if view.gaussian:
        # exp(−8x) is the eighth power of exp(−x), whose series is short, since x < 0.4.
        x = reach * reach * (1 / (16 * view.body_radius**2))
        power = 1.0 - x * (1.0 - x * (0.5 - x * (1 / 6 - x * (1 / 24 - x * (1 / 120)))))
        for _ in range(3):
            power = power * power
        return 1.0 - power
    if view.area:
        return reach * reach * 0.5
    return reach * (1.0 - reach * (0.5 / view.radius))


@inlined
def _list(group: int, count: int, out: Sight) -> int:
    out.groups[count], out.place[group] = group, count
    for kind in range(3):
        store_row(out.integrals, 3 * count + kind, zeros())
    return count + 1


@inlined
def _start(probes: Ints, push_x: Any, push_y: Any, seen: Any, out: Sight) -> None:
    """Give each probe's own group the integrals of its whole view."""
    for kind, whole in ((REPULSION_X, push_x), (REPULSION_Y, push_y), (MEAN, seen)):
        store_row(out.probes, SEEN, whole)
        for lane in range(SIMD_WIDTH):
            own = out.place[out.borders.group[probes[lane]]]
            out.integrals[own, kind, lane] = out.probes[SEEN, lane]


@inlined
def _add(integrals: Floats, place: int, gain: Any, sign: float) -> None:
    row = 3 * place
    store_row(integrals, row, load_row(integrals, row) + sign * gain[0])
    store_row(integrals, row + 1, load_row(integrals, row + 1) + sign * gain[1])
    store_row(integrals, row + 2, load_row(integrals, row + 2) + sign * gain[2])
