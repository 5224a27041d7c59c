"""Joins loose lines into closed outlines."""

import numpy as np
import shapely
from shapely import LineString, Polygon

from footbridge.arrays import Floats
from footbridge.plans.context import PlanContext, counted, filled, pieces

GRID = 1e-6  # m; points this close are one point


def joined(lines: list[LineString], context: PlanContext) -> list[LineString]:
    """The lines cut where they cross, with each loose end tied to what it nearly meets."""
    lines = _noded(lines)
    ends, owners = _loose_ends(lines)
    if not len(ends):
        return lines
    tips, reach = shapely.points(ends), max(context.max_gap, 10 * GRID)
    first, second = shapely.STRtree(tips).query(tips, "dwithin", reach)
    apart = np.hypot(*(ends[first] - ends[second]).T)
    free, links = set(range(len(ends))), []
    for pair in np.argsort(apart, kind="stable"):
        a, b = first[pair], second[pair]
        # Two ends of a scrap are no gap, and nor are the tails of lines that overshoot.
        stubs = shapely.length([lines[owners[a]], lines[owners[b]]]) < reach
        tied = stubs.all() and lines[owners[a]].intersects(lines[owners[b]])
        if a != b and {a, b} <= free and not tied:
            free -= {a, b}
            links.append(LineString(ends[[a, b]]))
    gaps = [link.length for link in links]
    tree = shapely.STRtree(lines)
    for end in sorted(free):
        near = [lines[i] for i in tree.query(tips[end], "dwithin", reach) if i != owners[end]]
        if lines[owners[end]].length < reach:
            near = [line for line in near if not line.intersects(lines[owners[end]])]
        if near:
            tip, foot = np.array(shapely.shortest_line(tips[end], shapely.union_all(near)).coords)
            if gap := float(np.hypot(*(foot - tip))):  # overshoot, to be sure of crossing
                links.append(LineString([tip, foot + (foot - tip) * 10 * GRID / gap]))
                gaps.append(gap)
    if wide := [gap for gap in gaps if gap > 1e-4]:
        context.note(
            f"Closed {counted(len(wide), 'gap')} between lines, of up to {1000 * max(wide):.3g} mm."
        )
    return _noded([*lines, *links])


def enclosed(lines: list[LineString]) -> list[Polygon]:
    """What each separate network of joined lines encloses, without holes."""
    faces = pieces(shapely.polygonize(lines), 2)
    if not faces:
        return []
    solids = np.array([filled(face) for face in faces])
    inside, _ = shapely.STRtree(solids).query(shapely.point_on_surface(faces), "intersects")
    depth = np.bincount(inside, minlength=len(faces))
    levels = [shapely.union_all(solids[depth == level]) for level in np.unique(depth)]
    return [filled(part) for part in pieces(levels, 2)]


def open_gap(lines: list[LineString]) -> tuple[Floats, Floats] | None:
    """The widest gap that must close, if each loose end is to meet its nearest."""
    long = [line for line in merged(lines) if line.length > 0.25]
    ends, _ = _loose_ends(lines)
    if long and len(ends):
        ends = ends[shapely.dwithin(shapely.multilinestrings(long), shapely.points(ends), GRID)]
    if len(ends) < 2:
        return None
    tips = shapely.points(ends)
    (first, second), apart = shapely.STRtree(tips).query_nearest(
        tips, exclusive=True, return_distance=True
    )
    return ends[first[apart.argmax()]], ends[second[apart.argmax()]]


def merged(lines: list[LineString] | shapely.Geometry) -> list[LineString]:
    """The lines, joined end to end wherever exactly two meet."""
    parts = pieces(lines, 1) if not isinstance(lines, list) or lines else []
    return pieces(shapely.line_merge(shapely.multilinestrings(parts)), 1) if parts else []


def _noded(lines: list[LineString]) -> list[LineString]:
    whole = shapely.union_all(lines, grid_size=GRID)
    return merged(shapely.set_precision(whole, 0))


def _loose_ends(lines: list[LineString]) -> tuple[Floats, np.ndarray]:
    """The ends that meet no other end, and the line that each belongs to."""
    tips = shapely.get_point(np.array(lines, dtype=object)[:, None], [0, -1])
    ends = shapely.get_coordinates(tips)
    _, first, count = np.unique(ends, axis=0, return_index=True, return_counts=True)
    return ends[first[count == 1]], first[count == 1] // 2
