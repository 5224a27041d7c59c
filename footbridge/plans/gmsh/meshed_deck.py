"""From a Gmsh file to a tagged mesh."""

from pathlib import Path

import numpy as np
import shapely
from shapely import Polygon

from footbridge.arrays import Ints
from footbridge.decks.deck import Deck
from footbridge.decks.mesh import DECK, INLET, DeckMesh, region_before
from footbridge.errors import InputError
from footbridge.plans.context import PlanContext, pieces
from footbridge.plans.drawing import to_metres, typed, typed_obstacle
from footbridge.plans.drawn_deck import finished
from footbridge.plans.ends.marks import Marks, find_ends
from footbridge.plans.geometry.boundary import Stretch, boundaries_of
from footbridge.plans.geometry.linework import enclosed, merged
from footbridge.plans.geometry.offsetting import Ground
from footbridge.plans.gmsh.cell_arrays import (
    areas,
    codes,
    edges_of,
    flat,
    ground,
    one_kind,
    outer_edges,
)
from footbridge.plans.gmsh.mesh_files import GmshMesh, read_geo, read_msh
from footbridge.plans.gmsh.physical_groups import GroupRoles, group_roles
from footbridge.plans.gmsh.walkable_cells import WalkableCells, walkable_cells
from footbridge.plans.roles import listed
from footbridge.plans.size_limits import MAX_MESH_CELLS
from footbridge.plans.units import require_plausible, settle_units

COARSER = 2  # a cell size this many times the file's asks for a new mesh


def meshed_deck(path: Path, context: PlanContext) -> Deck | DeckMesh:
    """The file's own cells; or its outline, to be meshed afresh, if they cannot be used."""
    script = path.suffix.lower() == ".geo"
    mesh = _meshed_script(path, context) if script else read_msh(path)
    parts = group_roles(mesh, context)
    surface = walkable_cells(mesh, parts, context)
    area = _area(surface, context)
    boundary = outer_edges(surface.cells[~surface.gathering])
    tagged = {key: _tagged(key, surface, parts, boundary, context) for key in ("entrance", "exit")}
    entrances, exits = (
        [*shapely.linestrings(surface.points[edges]), *_typed(key, context)]
        for key, edges in tagged.items()
    )
    obstacles = _typed("obstacles", context) + _inner_walls(surface, parts, boundary)
    if cause := _why_afresh(surface, obstacles, None if script else context.cell_size):
        context.note(f"{cause}, so the deck is meshed afresh from its outline.")
        if surface.gathering.any():
            context.note("The file's entrance region gives way to one of entrance.length.")
        return finished(Ground(area), obstacles, entrances, exits, context)
    inlet, outlet = tagged.values()
    if not (len(inlet) and len(outlet)) or _typed("entrance", context) or _typed("exit", context):
        ins, outs = _found(area, entrances, exits, mesh, context)
        inlet = inlet if surface.gathering.any() else _covered(ins, surface, boundary, "entrance")
        outlet = _covered(outs, surface, boundary, "exit")
    if np.isin(codes(inlet), codes(outlet)).any():
        raise InputError("the entrance and the exit share edges. Keep them apart.", "deck.exit")
    cells, source = one_kind(surface.points, surface.cells)
    if cells.shape[1] == 3 and len(cells) > len(surface.cells):
        context.note("Quadrilaterals were split into triangles.")
    used, cells = np.unique(cells, return_inverse=True)
    return DeckMesh(
        points=surface.points[used],
        cells=cells.reshape(len(source), -1),
        region=np.where(surface.gathering[source], region_before(INLET), DECK),
        ends=(np.searchsorted(used, inlet), np.searchsorted(used, outlet)),
        notes=tuple(context.notes),
        coordinates=context.coordinates,
        warnings=tuple(context.warnings),
    )


def _why_afresh(surface: WalkableCells, obstacles: Marks, cell_size: float | None) -> str | None:
    """The reason, if any, why the file's cells will not do."""
    if obstacles:
        return "Obstacles or walls cut through cells"
    if flat(surface.points, surface.cells).any():
        return "Some cells have no area"
    edges = surface.points[edges_of(surface.cells)[0]]
    size = np.linalg.norm(edges[:, 1] - edges[:, 0], axis=1).mean()
    if cell_size and cell_size > COARSER * size:
        return f"The file's cells of {size:.2g} m are far finer than numerics.cell_size"
    return None


def _meshed_script(path: Path, context: PlanContext) -> GmshMesh:
    """A look at the curves settles the unit and the cell size before any surface is meshed."""
    if context.keys.units == "degrees":
        raise InputError("a .geo file must be drawn in a unit of length.", "deck.units")
    curves = read_geo(path)
    edges = np.concatenate([np.empty((0, 2), int), *curves.elements(1)])
    if not len(edges):
        raise InputError("the script draws no curves. Draw the deck as a plane surface.")
    settle_units(context, curves.points[np.unique(edges), :2], None)
    lines = shapely.multilinestrings(context.coordinates.to_metres(curves.points[:, :2])[edges])
    if not (shapes := enclosed(merged(shapely.union_all([lines], grid_size=1e-6)))):
        raise InputError("the script's curves enclose nothing in the x-y plane. Close the outline.")
    area = max(shapes, key=lambda shape: shape.area)
    require_plausible(context, area)
    cell = context.cell_for(area)
    if (count := area.area / (0.433 * cell**2)) > MAX_MESH_CELLS:
        raise InputError(
            f"cells of {cell:g} m would number {count:.2g}, and the limit is {MAX_MESH_CELLS:,}. "
            "Give a larger size.",
            "numerics.cell_size",
        )
    most_edges = lines.length / cell * (MAX_MESH_CELLS / count) ** 0.5 + len(edges)
    return read_geo(
        path, cell / context.coordinates.scale, context.cell_size is not None, most_edges
    )


def _area(surface: WalkableCells, context: PlanContext) -> Polygon:
    cells = surface.cells[~surface.gathering]
    covered = pieces(ground(surface.points, cells), 2)
    if not covered or (len(covered) > 1 and surface.gathering.any()):
        raise InputError("the deck's cells are not one area beside the entrance region. Mend them.")
    area = max(covered, key=lambda part: part.area)
    total = np.abs(areas(surface.points, cells)).sum()
    crowded = np.unique(codes(edges_of(surface.cells)[0]), return_counts=True)[1].max() > 2
    if crowded or abs(total - area.area) > 1e-6 * total:
        raise InputError(
            f"cells overlap: they add up to {total:.6g} m² on {area.area:.6g} m² of deck. Mesh "
            "each part of the deck once, or choose surfaces with deck.layers."
        )
    require_plausible(context, area)
    return area


def _tagged(
    key: str, surface: WalkableCells, parts: GroupRoles, boundary: Ints, context: PlanContext
) -> Ints:
    """The deck's outer edges that the file marks as this end."""
    groups = getattr(parts, key)
    marked = np.isin(codes(boundary), codes(surface.edges(groups)))
    if key == "entrance" and surface.gathering.any():
        shared = np.isin(codes(boundary), codes(outer_edges(surface.cells[surface.gathering])))
        if _typed(key, context) or (context.keys.entrance and (marked & ~shared).any()):
            raise InputError(
                "the file has an entrance region, and people enter where it meets the deck. "
                "Remove this key, or name the region in deck.obstacles to leave it out.",
                "deck.entrance",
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
            f"deck.{key}",
        )
    return boundary[marked]


def _typed(key: str, context: PlanContext) -> Marks:
    make = typed_obstacle if key == "obstacles" else typed
    return [to_metres(make(m), context) for m in context.keys.marks(key) if isinstance(m, list)]


def _inner_walls(surface: WalkableCells, parts: GroupRoles, boundary: Ints) -> Marks:
    """Curves named as walls that have deck on both sides."""
    walls = surface.edges(parts.walls)
    on_deck = np.isin(codes(walls), codes(edges_of(surface.cells[~surface.gathering])[0]))
    inner = walls[on_deck & ~np.isin(codes(walls), codes(boundary))]
    return merged(list(shapely.linestrings(surface.points[inner])))


def _found(
    area: Polygon, entrances: Marks, exits: Marks, mesh: GmshMesh, context: PlanContext
) -> tuple[list[Stretch], list[Stretch]]:
    try:
        return find_ends(boundaries_of(area), entrances, exits, context)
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
        raise InputError("this end is narrower than the cells there. Widen it.", f"deck.{key}")
    return boundary[np.any(hits, axis=0)]
