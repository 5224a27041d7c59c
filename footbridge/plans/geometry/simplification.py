"""Removes vertices that say little, in an order that ignores where a line starts or points."""

import heapq
import math
from collections.abc import Collection

import numpy as np
import shapely

from footbridge.arrays import Floats, Ints

STRAIGHT = 1e-4  # m; a vertex this close to a straight line is on it
MANY = 20_000  # vertices; longer lines get a rough first pass, for speed


def simplified(
    points: Floats,
    short: float,
    stray: float,
    closed: bool = True,
    pinned: Collection[int] = (),
    anchor: Floats | None = None,
) -> Ints:
    """The indices to keep, so that no edge is shorter than `short` if the line may `stray` so far.

    Vertices on a straight line go too. The cheapest goes first; between equals, the one nearest
    to `anchor`. A ring is given without its closing point.
    """
    count = len(points)
    anchor = points.mean(axis=0) if anchor is None else anchor
    local = points - anchor
    twice, rank = np.r_[local, local], np.linalg.norm(local, axis=1).round(5).tolist()
    spots = local.tolist()
    fixed = {*pinned} if closed else {*pinned, 0, count - 1}
    alive = sorted(fixed | _rough(local, stray)) if count > MANY else list(range(count))
    before = dict(zip(alive, alive[-1:] + alive[:-1], strict=True))
    after = dict(zip(alive, alive[1:] + alive[:1], strict=True))
    queue: list[tuple[float, float, float, int, int, int]] = []

    def offer(vertex: int) -> None:
        a, b = before[vertex], after[vertex]
        if vertex in fixed:
            return
        edge = min(math.dist(spots[vertex], spots[a]), math.dist(spots[vertex], spots[b]))
        cost = _farthest(twice[a + 1 : a + (b - a) % count], local[a], local[b])
        if round(cost, 6) <= (stray if round(edge, 6) < short else STRAIGHT):
            chord = round(math.dist(spots[a], spots[b]), 5)
            heapq.heappush(queue, (round(cost, 6), chord, rank[vertex], vertex, a, b))

    if len(alive) > 3 or not closed:
        for vertex in alive:
            offer(vertex)
    while queue and len(before) > (3 if closed else 2):
        *_, vertex, a, b = heapq.heappop(queue)
        if before.get(vertex) == a and after[vertex] == b:
            del before[vertex], after[vertex]
            after[a], before[b] = b, a
            offer(a)
            offer(b)
    return np.array(sorted(before))


def _farthest(points: Floats, start: Floats, end: Floats) -> float:
    """The largest distance from these points to a segment."""
    chord, offset = end - start, points - start
    share = (offset @ chord / max(float(chord @ chord), 1e-30)).clip(0, 1)
    return math.sqrt(np.square(offset - share[:, None] * chord).sum(axis=1).max(initial=0))


def _rough(points: Floats, stray: float) -> set[int]:
    # The third coordinate carries each vertex's index through the simplification.
    line = shapely.linestrings(np.c_[points[:, :2], np.arange(len(points))])
    kept = shapely.simplify(line, stray / 8, preserve_topology=False)
    indices = {int(index) for index in shapely.get_coordinates(kept, include_z=True)[:, 2]}
    if points.shape[1] > 2:  # a centreline's width matters too
        steps = np.round(points[:, 2] / stray)
        indices |= {*np.flatnonzero(np.diff(steps)).tolist()}
    return indices
