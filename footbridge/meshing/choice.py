"""Chooses the size and kind of a deck's cells, and meshes it in its local axes."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from footbridge.decks.deck import Block, Deck
from footbridge.decks.mesh import DECK, INLET, DeckMesh
from footbridge.errors import InputError
from footbridge.kernels.cells import measure
from footbridge.meshing.aligned import mesh_aligned, squareness
from footbridge.meshing.grading import AT_CORNERS, AT_FULL_BENDS, LARGEST, Filling, Grading
from footbridge.meshing.local_axes import LocalAxes
from footbridge.meshing.spiral import mesh_spiral, ribbon_area
from footbridge.meshing.topology import anticlockwise
from footbridge.meshing.unstructured import harmless_halvings, local_plan, mesh_unstructured
from footbridge.meshing.user_mesh import quartered, with_entrances
from footbridge.meshing.zones import settled_zones
from footbridge.scenario import Scenario

CELL_SIZE = 0.25  # m: the coarsest that resolves the 0.5 m strips of δρ
LEAST_ROWS = 8
# Graded cells add a second or two to an event. That is worth it only where even cells are slow:
# in a long event on more than the first of these m², and in any on more than the second.
SMALL_DECK, LARGE_DECK = 150.0, 1000.0
LEAST_SQUARENESS = 0.49  # of aligned cells; a deck that shears them more gets triangles
# Along a long and even deck the crowd changes slowly, so by default its cells are twice as long.
LONG_DECK, EVEN_SQUARENESS, LONG_ASPECT = 49.9, 0.995, 2.0
LONG_BELOW = 0.35  # m: larger cells, made twice as long, would blur the front of a crowd
MANY_TRIANGLES = 300_000  # Gmsh's time per triangle grows with their number
# The area of a cell of unit size, by its number of corners.
UNIT_AREA = {3: 3**0.5 / 4, 4: 1.0}


class DeckSize(NamedTuple):
    """A deck's size, known before it is meshed."""

    cells: float
    cell_size: float  # m
    aspect: float  # of the cells
    area: float  # m²
    width: float  # of Γ_in, m


class Rush(NamedTuple):
    """How hard an event presses on its deck."""

    long: bool = False  # whether it is likely to last some minutes
    full_width: float = 0.0  # m: a way up to this wide may fill


class Meshed(NamedTuple):
    """A mesh in local axes, with the choices that made it."""

    mesh: DeckMesh
    axes: LocalAxes
    cell_size: float
    kind: str | None
    aspect: float = 1.0
    largest: float | None = None  # the size of the largest cells, if the mesh is graded


type Guard = Callable[[DeckSize], None]


def from_outline(
    deck: Deck, scenario: Scenario, origins: Sequence[int], guard: Guard, rush: Rush
) -> Meshed:
    """Rows along the flow if the deck is a ribbon, and else triangles."""
    numerics, length = scenario.numerics, scenario.entrance.length
    kind = numerics.mesh or ("aligned" if deck.blocks else "unstructured")
    if kind == "aligned" and not deck.blocks:
        raise _cannot_align("is no simple ribbon")
    outline = shapely.orient_polygons(deck.outline)
    entered = sum(opening.length for end in origins for opening in deck.ends[end])
    widest = max(end.length for end in (*deck.entrances, *deck.exits))
    least = min(CELL_SIZE, round(max(widest, 2 * outline.area / outline.length) / LEAST_ROWS, 3))

    def require_room(size: float, cell_area: float, aspect: float = 1.0) -> None:
        cells, inlet = (outline.area + entered * length) / cell_area, deck.entrances
        guard(DeckSize(cells, size, aspect, outline.area, sum(end.length for end in inlet)))

    axes, grading, row_size = _axes(deck, outline), None, least
    if _is_graded(scenario, outline.area > (SMALL_DECK if rush.long else LARGE_DECK)):
        require_room(LARGEST, LARGEST**2)  # a plan in the wrong unit is not worth grading
        local, ends = local_plan(deck, axes)
        zones = [zone.ground for zone in settled_zones(scenario, deck, axes, local.buffer(0))[0]]
        openings, finest = [line for _, line in ends], max(least, numerics.cell_size or 0)
        grading = Grading.of(local, openings, zones, least, Filling(rush.full_width, finest))
        if kind == "aligned":
            # Rows follow the flow, so they pass a full way's corners well at a larger size.
            in_rows = Filling(rush.full_width, AT_FULL_BENDS)
            row_size = min(Grading.of(local, openings, zones, least, in_rows).finest, AT_CORNERS)
    if kind == "aligned":
        size = numerics.cell_size or row_size
        aspects = _aspects(deck, scenario, size)
        require_room(size, aspects[0] * size**2, aspects[0])
        for aspect in aspects:
            mesh = mesh_aligned(
                deck, axes, origins, cell_size=size, aspect=aspect, entrance_length=length
            )
            if squareness(mesh) > (LEAST_SQUARENESS if aspect == aspects[-1] else EVEN_SQUARENESS):
                return Meshed(mesh, axes, size, kind, aspect, size if grading else None)
        if numerics.mesh:
            raise _cannot_align("bends or narrows too sharply for cells of this size")
    size = numerics.cell_size or (grading.finest if grading else least)
    if grading:
        grading = replace(grading, scale=size / grading.finest)
    require_room(size, UNIT_AREA[3] * (grading.typical if grading else size) ** 2)
    halvings = 0
    if not grading and numerics.quartering is not False:
        cells = (outline.area + entered * length) / (UNIT_AREA[3] * size**2)
        halvings = harmless_halvings(deck, axes, size, length) if cells > MANY_TRIANGLES else 0
    mesh = mesh_unstructured(
        deck, axes, origins, cell_size=size * 2**halvings, entrance_length=length, grading=grading
    )
    for _ in range(halvings):
        mesh = quartered(mesh)
    return Meshed(mesh, axes, size, "unstructured", largest=grading.largest if grading else None)


def _axes(deck: Deck, outline: shapely.Polygon) -> LocalAxes:
    rings = [np.array(ring.coords) for ring in (outline.exterior, *outline.interiors)]
    edges = np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
    middles = shapely.points(edges.mean(axis=1))
    inlet = shapely.dwithin(shapely.MultiLineString(deck.entrances), middles, 1e-5)
    exits = shapely.get_coordinates(shapely.MultiLineString(deck.exits))
    return LocalAxes.of(edges[inlet], np.vstack([edges[:, 0], exits]))


def _is_graded(scenario: Scenario, worthwhile: bool) -> bool:
    numerics = scenario.numerics
    if numerics.grading is not None:
        return numerics.grading
    return scenario.behaviour.speed_law != "paper" and not numerics.cell_size and worthwhile


def from_spiral(sides: Block, scenario: Scenario, origins: Sequence[int], guard: Guard) -> Meshed:
    """Rows along a ribbon that passes over itself."""
    numerics, length = scenario.numerics, scenario.entrance.length
    if numerics.mesh == "unstructured":
        raise InputError(
            "a deck that passes over itself is meshed along the flow. Remove this key.",
            "numerics.mesh",
        )
    widths, area = np.hypot(*(sides.left - sides.right)[[0, -1]].T), ribbon_area(sides)
    size = numerics.cell_size or min(CELL_SIZE, round(float(widths.max()) / LEAST_ROWS, 3))
    aspect = float(numerics.cell_aspect or 1)
    cells = (area + length * widths[list(origins)].sum()) / (aspect * size**2)
    guard(DeckSize(cells, size, aspect, area, float(widths[INLET])))
    axes = LocalAxes.of(np.array([[sides.left[0], sides.right[0]]]), np.r_[sides.left, sides.right])
    mesh = mesh_spiral(local_sides(sides, axes), cell_size=size, aspect=aspect)
    if squareness(mesh) <= 0:
        raise InputError(
            "cells this large fold in the deck's turns. Give a smaller size.", "numerics.cell_size"
        )
    mesh = with_entrances(mesh, origins, length=length, cell_size=aspect * size)
    return Meshed(mesh, axes, size, "aligned", aspect)


def local_sides(sides: Block, axes: LocalAxes) -> Block:
    """The same sides in local coordinates."""
    return Block(axes.to_local(sides.left), axes.to_local(sides.right))


def _aspects(deck: Deck, scenario: Scenario, size: float) -> list[float]:
    """The shapes of aligned cell to try, in order."""
    numerics = scenario.numerics
    long = len(deck.blocks) == 1 and (deck.length or 0) > LONG_DECK and size < LONG_BELOW
    if numerics.cell_aspect or numerics.cell_size or not long:
        return [float(numerics.cell_aspect or 1)]
    return [LONG_ASPECT, 1.0]


def _cannot_align(why: str) -> InputError:
    return InputError(
        f"this deck {why}, so it cannot be meshed along the flow. Remove the key, or set it to "
        '"unstructured".',
        "numerics.mesh",
    )


def from_mesh(mesh: DeckMesh, scenario: Scenario, origins: Sequence[int], guard: Guard) -> Meshed:
    """A user's own cells, cut finer if the scenario asks."""
    if scenario.numerics.mesh == "aligned":
        raise InputError("a mesh file is used as it is. Remove this key.", "numerics.mesh")
    mesh = anticlockwise(mesh)
    area, centre = measure(mesh.points[mesh.cells[mesh.region == DECK]])
    axes = LocalAxes.of(mesh.points[mesh.ends[INLET]], centre)
    mesh = anticlockwise(replace(mesh, points=axes.to_local(mesh.points)))
    size = float(f"{np.sqrt(area.mean() / UNIT_AREA[mesh.cells.shape[1]]):.4g}")
    halvings = max(0, round(np.log2(size / (scenario.numerics.cell_size or size))))
    width = float(np.linalg.norm(np.diff(mesh.points[mesh.ends[INLET]], axis=1), axis=2).sum())
    guard(
        DeckSize(len(mesh.cells) * 4.0**halvings, size / 2**halvings, 1.0, float(area.sum()), width)
    )
    mesh = with_entrances(mesh, origins, length=scenario.entrance.length, cell_size=size)
    for _ in range(halvings):
        mesh = quartered(mesh)
    return Meshed(mesh, axes, size / 2**halvings, None)
