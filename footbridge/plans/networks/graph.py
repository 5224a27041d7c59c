"""Ways as straight segments between nodes, with the walking distances along them."""

from collections import defaultdict
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import shapely

from footbridge.arrays import Floats, Ints
from footbridge.plans import tags as osm
from footbridge.plans.drawing import Shape

if TYPE_CHECKING:
    from scipy.sparse import csr_array


class Network:
    """Ways are joined where they share a vertex. Arrays are by segment unless they say so."""

    def __init__(self, ways: list[Shape]):
        self.ways = ways
        points, owner = shapely.get_coordinates([way.geometry for way in ways], return_index=True)
        _, first, node = np.unique(points.round(6), axis=0, return_index=True, return_inverse=True)
        starts = np.flatnonzero((owner[1:] == owner[:-1]) & (node[1:] != node[:-1]))
        self.points: Floats = points[first]  # by node
        self.nodes: Ints = np.c_[node[starts], node[starts + 1]]  # in the direction of the way
        self.way: Ints = owner[starts]
        self.lines = shapely.linestrings(self.points[self.nodes])
        self.length: Floats = shapely.length(self.lines)
        self.width: Floats = np.array([way.widths[0] for way in ways])[self.way]
        self.sloped = np.array([osm.slopes(way.tags) for way in ways])[self.way]
        self.bridge = np.array([osm.is_bridge(way.tags) for way in ways])[self.way]
        # The bridge proper: its level part, if it has one.
        self.span = level if (level := self.bridge & ~self.sloped).any() else self.bridge
        self.meeting: dict[int, list[int]] = defaultdict(list)  # the segments at each node
        for segment, pair in enumerate(self.nodes.tolist()):
            for end in pair:
                self.meeting[end].append(segment)

    def walk(self, sources: Ints, limit: float = np.inf, level_only: bool = False) -> Floats:
        """Each node's distance from the nearest source, m; `level_only` counts no slopes."""
        from scipy.sparse.csgraph import dijkstra

        if not np.size(sources):
            return np.full(len(self.points), np.inf)
        graph = self._graph(np.where(self.sloped, 1e-9, self.length)) if level_only else self._plain
        return dijkstra(graph, False, np.unique(sources), limit=limit, min_only=True)

    @cached_property
    def from_span(self) -> Floats:
        """Each node's distance from the bridge proper, m."""
        return self.walk(self.nodes[self.span])

    @cached_property
    def strips(self) -> np.ndarray:
        """The rectangle that each segment covers."""
        return shapely.buffer(self.lines, self.width / 2, cap_style="flat")

    def ground(self, segment: int) -> shapely.Geometry:
        """A segment's rectangle, with the corners at which it turns into others."""
        corners = [self._corner(node) for node in self.nodes[segment]]
        return shapely.union_all([self.strips[segment], *corners])

    def _corner(self, node: int) -> shapely.Geometry:
        meeting, here = self.meeting[node], self.points[node]
        half = self.width[meeting].min() / 2
        if len(meeting) != 2:
            return shapely.Point(here).buffer(half * (len(meeting) > 2))
        legs = self.points[self.nodes[meeting].sum(axis=1) - node] - here
        a, b = here + legs * np.minimum(half / 2 / self.length[meeting], 1)[:, None]
        bend = shapely.LineString([a, here, b])
        return bend.buffer(half, cap_style="flat", join_style="mitre", mitre_limit=2)

    @cached_property
    def _plain(self) -> "csr_array":
        return self._graph(self.length)

    def _graph(self, lengths: Floats) -> "csr_array":
        from scipy.sparse import csr_array

        pairs, once = np.unique(np.sort(self.nodes), axis=0, return_index=True)
        return csr_array((lengths[once], tuple(pairs.T)), shape=(len(self.points),) * 2)
