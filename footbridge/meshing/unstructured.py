"""Triangles on any outline."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely

from footbridge.arrays import Floats, Ints
from footbridge.decks.deck import Deck
from footbridge.decks.mesh import DECK, DeckMesh, region_before
from footbridge.meshing.gmsh_model import GmshModel, outward, path_length
from footbridge.meshing.grading import AT_CORNERS, Grading
from footbridge.meshing.local_axes import LocalAxes
from footbridge.plans.gmsh.session import gmsh_session

CORNER = math.radians(21.3)  # a sharper turn stays a vertex; gentler ones are resampled as a curve
MOST_TURN = math.radians(61.3)  # per mesh edge, so that a mast stays round
# Outlines are rounded to 0.1 mm: Gmsh's triangles can change with the last bit of a coordinate.
DECIMALS = 4
# Of a mesh that is to be quartered: its edges along a wall, and their distance from it in cells.
LEAST_EDGES, MOST_STRAY = 4, 0.05

type Run = tuple[int, Floats, int]  # the index of its opening or −1, its path, and its mesh edges


def local_plan(
    deck: Deck, axes: LocalAxes
) -> tuple[shapely.Polygon, list[tuple[int, shapely.LineString]]]:
    """The outline, anticlockwise, and each opening with its end; local and rounded."""

    def local[G: shapely.Geometry](geometry: G) -> G:
        return shapely.transform(geometry, lambda p: axes.to_local(p).round(DECIMALS) + 0.0)

    outline = shapely.remove_repeated_points(local(deck.outline))
    outline = shapely.orient_polygons(shapely.normalize(outline))
    return outline, [(end, local(line)) for end, lines in enumerate(deck.ends) for line in lines]


def mesh_unstructured(
    deck: Deck,
    axes: LocalAxes,
    origins: Sequence[int],
    *,
    cell_size: float,
    entrance_length: float,
    grading: Grading | None = None,
) -> DeckMesh:
    """Mesh `deck.outline` and an entrance region before each of the ends `origins`, locally.

    Cells are of `cell_size` unless a `grading` sizes them.
    """
    outline, ends = local_plan(deck, axes)
    options = {
        "Mesh.Algorithm": 6,
        "Mesh.MeshSizeMax": grading.largest if grading else cell_size,
        "Mesh.MeshSizeExtendFromBoundary": 0,
        "Mesh.MeshSizeFromPoints": 0,
        "Mesh.LcIntegrationPrecision": 1e-3,
        "Mesh.Smoothing": 3,
    }
    with gmsh_session(options) as gmsh:
        gmsh_model = GmshModel(gmsh, len(deck.ends))
        if grading:
            gmsh.model.mesh.setSizeCallback(lambda _, __, x, y, *___: grading.at(x, y))
        loops: list[list[int]] = []
        openings: dict[int, list[tuple[Floats, int]]] = {}
        for ring in (outline.exterior, *outline.interiors):
            loops.append([])
            runs = _runs(np.array(ring.coords), [line for _, line in ends])
            for end, path, edges in _divided(runs, cell_size, grading):
                curves = gmsh_model.path(path, edges)
                loops[-1] += curves
                if end >= 0:
                    gmsh_model.ends[ends[end][0]] += curves
                    openings.setdefault(end, []).append((path, edges))
        gmsh_model.surface(DECK, loops)
        for owner, (end, own) in enumerate(openings.items(), start=1):
            if ends[end][0] in origins:
                size = grading.at(*own[0][0][0]) if grading else cell_size
                loop = _entrance_loop(gmsh_model, own, owner, entrance_length, size)
                gmsh_model.surface(region_before(ends[end][0]), [loop])
        return gmsh_model.mesh(corners=3)


def harmless_halvings(deck: Deck, axes: LocalAxes, cell_size: float, entrance_length: float) -> int:
    """How often, up to twice, `cell_size` can be doubled and the cells then quartered.

    The coarse edges must stay close to the outline, and be several to each wall and end.
    """
    outline, ends = local_plan(deck, axes)
    rings, lines = (outline.exterior, *outline.interiors), [line for _, line in ends]
    runs = [run for ring in rings for run in _runs(np.array(ring.coords), lines)]
    shortest = min(entrance_length, *(path_length(path) for _, path, _ in runs))

    def strays(path: Floats, edges: int) -> bool:
        line = shapely.LineString(path)
        chords = shapely.LineString(line.interpolate(np.linspace(0, line.length, edges + 1)))
        return not shapely.dwithin(chords, shapely.points(path), MOST_STRAY * cell_size).all()

    for halvings in (2, 1):
        coarse = cell_size * 2**halvings
        if shortest >= LEAST_EDGES * coarse and not any(
            strays(path, edges) for _, path, edges in _divided(runs, coarse, None)
        ):
            return halvings
    return 0


def _runs(ring: Floats, ends: list[shapely.LineString]) -> list[Run]:
    """Cut a closed ring at its corners and ends. Each run has the fewest edges that it needs."""
    steps = np.diff(ring, axis=0)
    middles = shapely.points(ring[:-1] + steps / 2)
    end_of = np.full(len(steps), -1)
    for index, end in enumerate(ends):
        end_of[shapely.dwithin(end, middles, 2 * 10.0**-DECIMALS)] = index
    heading = steps[:, 0] + 1j * steps[:, 1]
    turn = np.abs(np.angle(heading / np.roll(heading, 1)))
    borders = end_of != np.roll(end_of, 1)
    cuts: Ints = np.flatnonzero(borders | (turn > CORNER))
    if len(cuts) < 3:
        cuts = np.union1d(cuts, np.arange(3) * len(steps) // 3)
    # Starting where an end does keeps each end's runs in order.
    cuts = np.roll(cuts, -int(borders[cuts].argmax()))
    runs = []
    for start, stop in pairwise([*cuts, cuts[0]]):
        members = np.arange(start, stop + 1 + (stop <= start) * len(steps)) % len(steps)
        path, bend = ring[members], turn[members[1:-1]].sum()
        edges = max(1, math.ceil(bend / MOST_TURN))
        runs.append((int(end_of[start]), path[[0, -1]] if bend < 1e-9 else path, edges))
    return runs


def _divided(runs: list[Run], cell_size: float, grading: Grading | None) -> Iterator[Run]:
    """With edges of the size wanted. Under a `grading`, each edge is a run of its own."""
    for end, path, fewest in runs:
        length = path_length(path)
        if grading is None:
            yield end, path, max(fewest, round(length / cell_size + 1e-3))
            continue
        line = shapely.LineString(path)
        along = np.linspace(0, length, 2 + int(length / grading.finest))
        middles = shapely.get_coordinates(line.interpolate((along[1:] + along[:-1]) / 2))
        passed = np.r_[0, np.cumsum(np.diff(along) / [grading.at(x, y) for x, y in middles])]
        # Long edges would cut a curve's corners, and so narrow the way.
        curved = math.ceil(length / AT_CORNERS / grading.scale) * (len(path) > 2)
        if curved > passed[-1]:
            passed = along * curved / length
        edges = max(fewest, round(passed[-1] + 1e-3))
        stops = np.interp(np.linspace(0, passed[-1], edges + 1)[1:-1], passed, along)
        points = [path[0], *shapely.get_coordinates(line.interpolate(stops)), path[-1]]
        yield from ((end, np.array(pair), 1) for pair in pairwise(points))


def _entrance_loop(
    gmsh_model: GmshModel,
    runs: list[tuple[Floats, int]],
    owner: int,
    length: float,
    cell_size: float,
) -> list[int]:
    """The loop of curves around the region that an end sweeps when pulled off the deck."""
    shift = outward(np.concatenate([np.stack([p[:-1], p[1:]], axis=1) for p, _ in runs]), length)
    first, last = runs[0][0][0], runs[-1][0][-1]
    columns = max(1, round(length / cell_size))
    loop = list(gmsh_model.path(np.array([first, first + shift]), columns, (0, owner)))
    for path, edges in runs:
        loop += gmsh_model.path(path + shift, edges, (owner, owner))
    loop += gmsh_model.path(np.array([last + shift, last]), columns, (owner, 0))
    for path, edges in reversed(runs):
        loop += gmsh_model.path(path[::-1], edges)
    return loop
