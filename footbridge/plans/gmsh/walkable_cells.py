"""The walkable cells of a Gmsh file, as one sound piece in metres."""

from dataclasses import dataclass

import numpy as np
import shapely

from footbridge.arrays import Flags, Floats, Ints
from footbridge.errors import InputError
from footbridge.plans.context import PlanContext, counted
from footbridge.plans.gmsh.cell_arrays import areas, codes, outer_edges, piece_of, stacked
from footbridge.plans.gmsh.mesh_files import GmshMesh, Group
from footbridge.plans.gmsh.physical_groups import GroupRoles
from footbridge.plans.units import settle_units


@dataclass(frozen=True)
class WalkableCells:
    """Cells in plan."""

    mesh: GmshMesh
    points: Floats  # (n, 2) m
    cells: Ints  # (m, 4)
    gathering: Flags  # (m,) whether a cell is in the entrance region
    welded: Ints  # (n,) the point that stands for each node of the file

    def edges(self, groups: list[Group]) -> Ints:
        """The edges of these groups of curves."""
        return self.welded[np.concatenate([np.empty((0, 2), int), *self.mesh.elements(1, groups)])]


def walkable_cells(mesh: GmshMesh, parts: GroupRoles, context: PlanContext) -> WalkableCells:
    """The deck's and the entrance region's cells, each once, seen from above."""
    if mesh.elements(3):
        raise InputError("this is a mesh of volumes. Give the deck's surface alone, in plan.")
    cells = stacked(mesh.elements(2, parts.deck + parts.region if parts.deck else None))
    cells = cells[np.sort(np.unique(codes(cells), return_index=True)[1])]
    cells = cells[~_among(cells, mesh, parts.obstacles)]
    gathering = _among(cells, mesh, parts.region)
    if gathering.all():
        raise InputError(
            "there are no triangles or quadrilaterals for the deck. Gmsh saves only what is in "
            'physical groups: add Physical Surface("deck"), and mesh in 2D.'
        )
    used = mesh.points[np.unique(cells)]
    extent = np.ptp(used, axis=0)
    if extent[2] > extent[:2].min():
        raise InputError("the mesh does not lie flat. Draw the deck in the x-y plane.")
    settle_units(context, used[:, :2], None)
    if extent[2] > 1e-6 * extent.max():
        context.note("The mesh is not level; it is used as seen from above.")
    points = context.coordinates.to_metres(mesh.points[:, :2])
    welded: Ints = np.arange(len(points))
    if piece_of(cells).any():
        welded = _welded(points, cells)
        if joints := int((welded != np.arange(len(welded))).sum()):
            context.note(f"Joined the mesh's surfaces at {counted(joints, 'repeated node')}.")
    cells = welded[cells]
    whole = (np.diff(np.sort(cells, axis=1), axis=1) > 0).sum(axis=1) >= 2
    cells, gathering = cells[whole], gathering[whole]
    kept = _main_piece(points, cells, context)
    return WalkableCells(mesh, points, cells[kept], gathering[kept], welded)


def _among(cells: Ints, mesh: GmshMesh, groups: list[Group]) -> Flags:
    return np.isin(codes(cells), codes(stacked(mesh.elements(2, groups))))


def _welded(points: Floats, cells: Ints) -> Ints:
    """For each node, the first that lies within a micrometre of it."""
    boundary = np.unique(outer_edges(cells))
    spots = shapely.points(points[boundary])
    a, b = shapely.STRtree(spots).query(spots, "dwithin", 1e-6)
    welded = np.arange(len(points))
    np.minimum.at(welded, boundary[a], boundary[b])
    return welded


def _main_piece(points: Floats, cells: Ints, context: PlanContext) -> Flags:
    piece, size = piece_of(cells), np.abs(areas(points, cells))
    kept = piece == np.bincount(piece, size).argmax()
    if kept.all():
        return kept
    where = context.place(points[cells[~kept][0]].mean(axis=0))
    if size[~kept].sum() > 0.02 * size.sum():
        raise InputError(
            f"the mesh is in {len(np.unique(piece))} pieces that share no edge; one is at {where}. "
            "Make its surfaces share their curves (Coherence or BooleanFragments in Gmsh), or "
            "choose surfaces with deck.layers."
        )
    context.note(f"Left out {counted(int((~kept).sum()), 'cell')} off the deck, as at {where}.")
    return kept
