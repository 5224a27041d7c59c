"""The ends of a Gmsh file's deck, as edges of its cells."""

from itertools import combinations

import numpy as np
import shapely
from shapely import Polygon

from footbridge.arrays import Ints
from footbridge.decks.ends import OWN
from footbridge.decks.mesh import own_names
from footbridge.errors import InputError
from footbridge.plans.context import PlanContext
from footbridge.plans.drawing import to_metres, typed
from footbridge.plans.ends.marks import Marks
from footbridge.plans.ends.named import EndMarks, numbered_ends
from footbridge.plans.geometry.boundary import Stretch, boundaries_of
from footbridge.plans.gmsh.cell_arrays import (
    codes,
    outer_edges,
)
from footbridge.plans.gmsh.mesh_files import GmshMesh, Group
from footbridge.plans.gmsh.physical_groups import GroupRoles
from footbridge.plans.gmsh.walkable_cells import WalkableCells
from footbridge.plans.roles import listed


def marked_edges(
    surface: WalkableCells, parts: GroupRoles, boundary: Ints, context: PlanContext
) -> tuple[dict[str, Ints], EndMarks]:
    """By name, the outer edges that the file marks for each end, and all of the end's marks."""
    groups = {name: getattr(parts, name) for name in OWN if context.ends.has_own} | parts.ends
    tagged = {name: _tagged(name, own, surface, boundary, context) for name, own in groups.items()}
    marks = {
        name: [*shapely.linestrings(surface.points[edges]), *_typed(name, context)]
        for name, edges in tagged.items()
    }
    return tagged, marks


def numbered_edges(
    area: Polygon,
    surface: WalkableCells,
    tagged: dict[str, Ints],
    marks: EndMarks,
    context: PlanContext,
) -> tuple[list[Ints], dict[str, int]]:
    """The edges of each end, and its number by name."""
    exact = {name: e for name, e in tagged.items() if len(e) and not _typed(name, context)}
    if len(exact) == len(tagged) and not context.ends.named:
        ends, names = list(exact.values()), own_names()
    else:
        runs, names = _found(area, marks, surface.mesh, context)
        boundary, ends = outer_edges(surface.cells[~surface.gathering]), []
        for name, number in names.items():
            if number == len(ends):
                kept = context.ends.named or (name == "entrance" and surface.gathering.any())
                key = context.ends.key_of(name)
                ends.append(
                    exact[name]
                    if kept and name in exact
                    else _covered(runs[number], surface, boundary, key)
                )
    for (one, first), (other, second) in combinations(names.items(), 2):
        if first != second and np.isin(codes(ends[first]), codes(ends[second])).any():
            both = "the entrance and the exit" if (one, other) == OWN else f"{one!r} and {other!r}"
            raise InputError(f"{both} share edges. Keep them apart.", context.ends.key_of(other))
    return ends, names


def gathering_end(surface: WalkableCells, ends: list[Ints]) -> int | None:
    """The end, if any, at which the file's entrance region meets the deck."""
    if not surface.gathering.any():
        return None
    deck, region = (outer_edges(surface.cells[c]) for c in (~surface.gathering, surface.gathering))
    shared = np.sort(codes(deck[np.isin(codes(deck), codes(region))]))
    return next((n for n, e in enumerate(ends) if np.array_equal(np.sort(codes(e)), shared)), None)


def _tagged(
    key: str, groups: list[Group], surface: WalkableCells, boundary: Ints, context: PlanContext
) -> Ints:
    """The deck's outer edges that the file marks as this end."""
    marked = np.isin(codes(boundary), codes(surface.edges(groups)))
    if key == "entrance" and surface.gathering.any():
        shared = np.isin(codes(boundary), codes(outer_edges(surface.cells[surface.gathering])))
        if _typed(key, context) or (context.keys.entrance and (marked & ~shared).any()):
            raise InputError(
                "the file has an entrance region, and people enter where it meets the deck. "
                "Remove this key, or name the region in deck.obstacles to leave it out.",
                context.ends.key_of(key),
            )
        if (marked != shared).any():
            context.note("The entrance is taken where the entrance region meets the deck.")
        return boundary[shared]
    if groups and not marked.any():
        cure = (
            "Name the surface behind it in deck.entrance_region"
            if key == "entrance"
            else ("Name the surface beyond it in deck.obstacles")
        )
        raise InputError(
            f"the group {listed(group.label for group in groups)} is not on the edge of the deck. "
            f"{cure}, or give another group.",
            context.ends.key_of(key),
        )
    return boundary[marked]


def _typed(key: str, context: PlanContext) -> Marks:
    marks = context.keys.marks(key) if key in OWN else context.ends.marks.get(key, [])
    return [to_metres(typed(mark), context) for mark in marks if isinstance(mark, list)]


def _found(
    area: Polygon, marks: EndMarks, mesh: GmshMesh, context: PlanContext
) -> tuple[list[list[Stretch]], dict[str, int]]:
    try:
        return numbered_ends(boundaries_of(area), marks, context)
    except InputError as error:
        if labels := [
            group.label
            for group in mesh.groups
            if mesh.elements(1, [group]) and group.dimension == 1
        ]:
            error.problem += f" An end may also be a group of curves: {listed(labels)}."
        raise


def _covered(runs: list[Stretch], surface: WalkableCells, boundary: Ints, key: str) -> Ints:
    """The outer edges whose middles lie on these runs."""
    middles = shapely.points(surface.points[boundary].mean(axis=1))
    hits = [shapely.dwithin(run.line, middles, 1e-6) for run in runs]
    if not all(hit.any() for hit in hits):
        raise InputError("this end is narrower than the cells there. Widen it.", key)
    return boundary[np.any(hits, axis=0)]
