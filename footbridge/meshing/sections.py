"""Finds the deck's narrowest cross-sections, which everyone on their way must pass."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import shapely
from shapely.ops import substring

from footbridge.arrays import Floats
from footbridge.decks.mesh import DECK
from footbridge.meshing.tagged import FIRST_OPENING, INNER, TaggedMesh
from footbridge.meshing.topology import cell_edges, chains

MOST_SECTIONS = 16
MOST_WALLS = 24  # beyond this, only the openings themselves are taken
PLACES = 150  # tried along a wall, besides its corners and the obstacles
NARROWING = 1.1  # a narrow place counts if the way is this much wider between it and the next


@dataclass(frozen=True)
class Section:
    """A straight line from one wall to another."""

    line: Floats  # (2, 2) local coordinates
    width: float  # clear of obstacles, m
    gaps: int  # into which obstacles divide it
    stair: bool = False  # whether it lies on one
    station: float | None = None  # m; tells its storey, on a deck that passes over itself


def narrowest_sections(mesh: TaggedMesh, rings: list[shapely.Polygon]) -> tuple[Section, ...]:
    """Each distinct narrowing between two of the walls that the openings part; narrowest first.

    `rings` are those of the deck's edge.
    """
    rim = (mesh.region == DECK)[:, None] & (mesh.tags != INNER)
    edges, tags = cell_edges(mesh.cells)[rim], mesh.tags[rim]
    outer = max(rings, key=lambda ring: ring.area).simplify(1e-4)
    found = [Section(o.path[[0, -1]], o.width, 1) for o in mesh.openings if len(o.path) == 2]
    closed = edges[tags < FIRST_OPENING]
    walls = [mesh.points[[*closed[c, 0], closed[c[-1], 1]]] for c in chains(closed)]
    walls = [shapely.LineString(w).simplify(1e-3) for w in walls if (w[0] != w[-1]).any()]
    if len(walls) == 1:  # round a deck with one opening, the way there and the way back
        walls = [substring(walls[0], half, half + 0.5, normalized=True) for half in (0, 0.5)]
    if outer.is_valid and len(walls) <= MOST_WALLS:
        holes = [ring.buffer(0) for ring in rings if ring.area < 0.999 * outer.area]
        ground, obstacles = outer.buffer(2e-3, join_style="mitre"), shapely.union_all(holes)
        shapely.prepare(ground)
        found = [
            s for pair in combinations(walls, 2) for s in _between(pair, ground, obstacles)
        ] or found
    return tuple(sorted(found, key=lambda section: round(section.width, 2))[:MOST_SECTIONS])


def _between(
    walls: tuple[shapely.LineString, ...], ground: shapely.Geometry, obstacles: shapely.Geometry
) -> list[Section]:
    """The narrowings between two walls, from the shortest lines that lead from one to the other."""
    parts = shapely.get_parts(obstacles)
    marks = shapely.points(
        shapely.get_coordinates([*shapely.centroid(parts), *shapely.oriented_envelope(parts)])
    )
    lines = []
    for one, other in (walls, walls[::-1]):
        corners = shapely.points(shapely.get_coordinates(one))
        along = [np.linspace(0, one.length, PLACES + 1), one.project(corners), one.project(marks)]
        shortest = shapely.shortest_line(one.interpolate(np.concatenate(along)), other)
        ends = shapely.get_coordinates(shortest).reshape(-1, 2, 2)
        lines.append(ends if one is walls[0] else ends[:, ::-1])
    ends = np.concatenate(lines)
    chords = shapely.linestrings(ends)
    inside = shapely.covers(ground, chords) & (shapely.length(chords) > 0.05)
    ends, chords = ends[inside], chords[inside]
    # The two walls run in opposite senses, so this rises steadily along the way.
    place = walls[0].project(shapely.points(ends[:, 0])) - walls[1].project(
        shapely.points(ends[:, 1])
    )
    order = np.argsort(place.round(4), kind="stable")
    ends, chords, place = ends[order], chords[order], place[order]
    clear = chords.copy()
    blocked = shapely.intersects(obstacles, chords)
    clear[blocked] = shapely.difference(chords[blocked], obstacles)
    width = shapely.length(clear)
    kept: list[int] = []
    for index in narrowings(width.round(2), place):
        chord = chords[index]
        apart = all(chord.distance(chords[other]) > width[other] for other in kept)
        if apart and (blocked[index] or _square(chord, walls)) and _in_the_open(chord, ground):
            kept.append(index)
    return [
        Section(ends[i], float(width[i]), int(shapely.get_num_geometries(clear[i]))) for i in kept
    ]


def _square(chord: shapely.LineString, walls: tuple[shapely.LineString, ...]) -> bool:
    """Whether it is the shortest line from both its ends, and no slanting one from a corner."""
    back = shapely.distance(shapely.points(chord.coords), walls[::-1])
    return bool(back.min() > chord.length - 0.005)


def _in_the_open(chord: shapely.LineString, ground: shapely.Geometry) -> bool:
    """Whether it crosses the deck, and does not run along a wall."""
    return bool(chord.intersection(ground.boundary.buffer(0.01)).length < 0.1)


def narrowings(width: Floats, place: Floats) -> list[int]:
    """The distinct minima of `width`, least first; of equal ones in a row, the middle one."""
    chosen, seen = [], np.zeros(len(width), bool)
    for index in np.argsort(width, kind="stable").tolist():
        if seen[index]:
            continue
        wide = np.flatnonzero(width > NARROWING * width[index])
        first = wide[wide < index].max(initial=-1) + 1
        stretch = np.arange(first, wide[wide > index].min(initial=len(width)))
        if not seen[stretch].any():
            least = stretch[width[stretch] == width[index]]
            middle = (place[least[0]] + place[least[-1]]) / 2
            chosen.append(int(least[np.abs(place[least] - middle).round(3).argmin()]))
        seen[stretch] = True
    return chosen
