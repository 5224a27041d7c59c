"""From a Gmsh file to a tagged mesh."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely
from shapely import Polygon

from footbridge.arrays import Ints
from footbridge.decks.deck import Deck
from footbridge.decks.mesh import DECK, INLET, DeckMesh, region_before
from footbridge.errors import InputError
from footbridge.plans.context import PlanContext, pieces
from footbridge.plans.drawing import to_metres, typed_obstacle
from footbridge.plans.drawn_deck import finished
from footbridge.plans.ends.marks import Marks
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
    stacked,
)
from footbridge.plans.gmsh.mesh_ends import gathering_end, marked_edges, numbered_edges
from footbridge.plans.gmsh.mesh_files import GmshMesh, Group, read_geo, read_msh
from footbridge.plans.gmsh.physical_groups import GroupRoles, group_roles
from footbridge.plans.gmsh.walkable_cells import WalkableCells, walkable_cells
from footbridge.plans.size_limits import MAX_MESH_CELLS
from footbridge.plans.units import require_plausible, settle_units
from footbridge.plans.zone_layers import layer_zones

COARSER = 2  # a cell size this many times the file's asks for a new mesh


def meshed_deck(path: Path, context: PlanContext) -> Deck | DeckMesh:
    """The file's own cells; or its outline, to be meshed afresh, if they cannot be used."""
    script = path.suffix.lower() == ".geo"
    mesh = _meshed_script(path, context) if script else read_msh(path)
    parts = group_roles(mesh, context)
    surface = walkable_cells(mesh, parts, context)
    area = _area(surface, context)
    boundary = outer_edges(surface.cells[~surface.gathering])
    tagged, marks = marked_edges(surface, parts, boundary, context)
    typed_in = [mark for mark in context.keys.marks("obstacles") if isinstance(mark, list)]
    obstacles = [to_metres(typed_obstacle(mark), context) for mark in typed_in]
    obstacles += _inner_walls(surface, parts, boundary)
    zones = layer_zones(
        {name: _ground_of(groups, surface) for name, groups in parts.zones.items()},
        {group.name: _ground_of([group], surface) for group in parts.sloping},
        context,
    )
    if cause := _why_afresh(surface, obstacles, None if script else context.cell_size):
        context.note(f"{cause}, so the deck is meshed afresh from its outline.")
        if surface.gathering.any():
            context.note("The file's entrance region gives way to one of entrance.length.")
        return finished(Ground(area, zones=zones), obstacles, marks, context)
    ends, names = numbered_edges(area, surface, tagged, marks, context)
    entered = gathering_end(surface, ends)
    if entered is None and surface.gathering.any():
        context.note("The file's entrance region lies before none of the ends, and is left out.")
        deck = ~surface.gathering
        surface = replace(surface, cells=surface.cells[deck], gathering=surface.gathering[deck])
    cells, source = one_kind(surface.points, surface.cells)
    if cells.shape[1] == 3 and len(cells) > len(surface.cells):
        context.note("Quadrilaterals were split into triangles.")
    used, cells = np.unique(cells, return_inverse=True)
    return DeckMesh(
        points=surface.points[used],
        cells=cells.reshape(len(source), -1),
        region=np.where(surface.gathering[source], region_before(entered or INLET), DECK),
        ends=tuple(np.searchsorted(used, end) for end in ends),
        notes=tuple(context.notes),
        coordinates=context.coordinates,
        warnings=tuple(context.warnings),
        names=names,
        zones=zones,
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


def _ground_of(groups: list[Group], surface: WalkableCells) -> Marks:
    """The area that these groups of surfaces cover."""
    cells = surface.welded[stacked(surface.mesh.elements(2, groups))]
    return [ground(surface.points, cells)] if len(cells) else []


def _inner_walls(surface: WalkableCells, parts: GroupRoles, boundary: Ints) -> Marks:
    """Curves named as walls that have deck on both sides."""
    walls = surface.edges(parts.walls)
    on_deck = np.isin(codes(walls), codes(edges_of(surface.cells[~surface.gathering])[0]))
    inner = walls[on_deck & ~np.isin(codes(walls), codes(boundary))]
    return merged(list(shapely.linestrings(surface.points[inner])))
