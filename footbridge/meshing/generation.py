"""From a scenario to its mesh."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import shapely

from footbridge.arrays import Floats
from footbridge.decks.coordinates import Coordinates
from footbridge.decks.deck import Deck
from footbridge.decks.ends import WantedEnds
from footbridge.decks.gauges import widened_area, widened_line
from footbridge.decks.mesh import DECK, INLET, DeckMesh, EndUse
from footbridge.decks.zones import Zone
from footbridge.errors import InputError
from footbridge.kernels.cells import measure
from footbridge.meshing.aligned import mesh_aligned, squareness
from footbridge.meshing.local_axes import LocalAxes
from footbridge.meshing.origins import origins_of
from footbridge.meshing.sections import Section, narrowest_sections
from footbridge.meshing.tagged import Opening, TaggedMesh, tagged
from footbridge.meshing.topology import anticlockwise
from footbridge.meshing.unstructured import mesh_unstructured
from footbridge.meshing.user_mesh import quartered, too_coarse, with_entrances
from footbridge.plans.reading import read_plan
from footbridge.scenario import Scenario

CELL_SIZE = 0.25  # m: the coarsest that resolves the 0.5 m strips of δρ
LEAST_ROWS = 8
LEAST_SQUARENESS = 0.49  # of aligned cells; a deck that shears them more gets triangles
# Along a long and even deck the crowd changes slowly, so by default its cells are twice as long.
LONG_DECK, EVEN_SQUARENESS, LONG_ASPECT = 49.9, 0.995, 2.0
# The area of a cell of unit size, by its number of corners.
UNIT_AREA = {3: 3**0.5 / 4, 4: 1.0}


class DeckSize(NamedTuple):
    """A deck's size, known before it is meshed."""

    cells: float
    cell_size: float  # m
    aspect: float  # of the cells
    area: float  # m²
    width: float  # of Γ_in, m


class _Meshed(NamedTuple):
    mesh: DeckMesh
    axes: LocalAxes
    cell_size: float
    kind: str | None
    aspect: float = 1.0


type Guard = Callable[[DeckSize], None]


@dataclass(frozen=True)
class MeshFacts:
    """What every rank knows of the whole mesh."""

    coordinates: Coordinates
    axes: LocalAxes
    ends: dict[str, int]  # each one's number, by name; an end may have two names
    openings: tuple[Opening, ...]
    zones: tuple[Zone, ...]  # in local coordinates
    sections: tuple[Section, ...]  # the narrowest
    cells: int
    cell_size: float
    aspect: float
    kind: str | None  # "aligned" or "unstructured"; None for a user's own mesh
    region_area: Floats  # m², by region
    length: float | None  # along the centreline, where the deck has one
    lines: dict[str, Floats]  # counting lines and areas, in local coordinates
    areas: dict[str, Floats]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def cell_length(self) -> float:
        """Along the flow, m."""
        return self.aspect * self.cell_size

    def width_of(self, end: int) -> float:
        """The width of all an end's openings, m."""
        return sum(opening.width for opening in self.openings if opening.end == end)

    @property
    def deck_size(self) -> DeckSize:
        """The sizes that a run's cost follows from."""
        width = self.width_of(INLET)
        return DeckSize(
            self.cells, self.cell_size, self.aspect, float(self.region_area[DECK]), width
        )


def mesh_scenario(
    scenario: Scenario, uses: Sequence[EndUse], guard: Guard
) -> tuple[TaggedMesh, MeshFacts]:
    """Read or build the deck and mesh it, for these `uses` of its ends; `guard` may refuse."""
    wanted = WantedEnds.of(scenario.ends, uses)
    deck = read_plan(scenario.deck, scenario.numerics.cell_size, wanted)
    origins = origins_of(deck, uses, wanted)
    if isinstance(deck, Deck):
        mesh, axes, size, kind, aspect = _from_outline(deck, scenario, origins, guard)
    else:
        mesh, axes, size, kind, aspect = _from_mesh(deck, scenario, origins, guard)
        coarse = too_coarse(mesh, size, scenario.behaviour.sensory_radius)
        deck = replace(deck, warnings=deck.warnings + coarse)
    finished = tagged(mesh)
    area = measure(finished.points[finished.cells])[0]

    def local(
        shapes: dict[str, list[list[float]]], widened: Callable[..., Floats]
    ) -> dict[str, Floats]:
        plan = {name: deck.coordinates.to_metres(np.array(xy)) for name, xy in shapes.items()}
        if widen := scenario.deck.widen:
            plan = {name: widened(xy, deck, widen) for name, xy in plan.items()}
        return {name: axes.to_local(xy) for name, xy in plan.items()}

    return finished, MeshFacts(
        coordinates=deck.coordinates,
        axes=axes,
        ends=deck.names,
        openings=finished.openings,
        zones=tuple(
            Zone(
                name=name,
                kind=keys.kind,
                ground=shapely.Polygon(axes.to_local(np.array(keys.outline))),
                ascent=keys.upwards and axes.to_local(np.array([[0, 0], keys.upwards])),  # type: ignore[arg-type]
                gradient=keys.gradient or 0.0,
            )
            for name, keys in scenario.zones.items()
        ),
        sections=narrowest_sections(finished),
        cells=len(area),
        cell_size=size,
        aspect=aspect,
        kind=kind,
        region_area=np.bincount(finished.region, area, minlength=1 + len(mesh.ends)),
        length=deck.length if isinstance(deck, Deck) else None,
        lines=local(scenario.lines, widened_line),
        areas=local(scenario.areas, widened_area),
        notes=deck.notes,
        warnings=deck.warnings,
    )


def _from_outline(deck: Deck, scenario: Scenario, origins: Sequence[int], guard: Guard) -> _Meshed:
    kind = scenario.numerics.mesh or ("aligned" if deck.blocks else "unstructured")
    if kind == "aligned" and not deck.blocks:
        raise _cannot_align("is no simple ribbon")
    outline, length = shapely.orient_polygons(deck.outline), scenario.entrance.length
    entered = sum(opening.length for end in origins for opening in deck.ends[end])
    widest = max(end.length for end in (*deck.entrances, *deck.exits))
    width = max(widest, 2 * outline.area / outline.length)
    size = scenario.numerics.cell_size or min(CELL_SIZE, round(width / LEAST_ROWS, 3))
    corners = 4 if kind == "aligned" else 3
    aspects = _aspects(deck, scenario) if kind == "aligned" else [1.0]
    cells = (outline.area + entered * length) / (UNIT_AREA[corners] * aspects[0] * size**2)
    guard(
        DeckSize(cells, size, aspects[0], outline.area, sum(end.length for end in deck.entrances))
    )
    rings = [np.array(ring.coords) for ring in (outline.exterior, *outline.interiors)]
    edges = np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
    middles = shapely.points(edges.mean(axis=1))
    inlet = shapely.dwithin(shapely.MultiLineString(deck.entrances), middles, 1e-5)
    exits = shapely.get_coordinates(shapely.MultiLineString(deck.exits))
    axes = LocalAxes.of(edges[inlet], np.vstack([edges[:, 0], exits]))
    if kind == "aligned":
        for aspect in aspects:
            mesh = mesh_aligned(
                deck, axes, origins, cell_size=size, aspect=aspect, entrance_length=length
            )
            if squareness(mesh) > (LEAST_SQUARENESS if aspect == aspects[-1] else EVEN_SQUARENESS):
                return _Meshed(mesh, axes, size, kind, aspect)
        if scenario.numerics.mesh:
            raise _cannot_align("bends or narrows too sharply for cells of this size")
    mesh = mesh_unstructured(deck, axes, origins, cell_size=size, entrance_length=length)
    return _Meshed(mesh, axes, size, "unstructured")


def _aspects(deck: Deck, scenario: Scenario) -> list[float]:
    """The shapes of aligned cell to try, in order."""
    numerics = scenario.numerics
    long = len(deck.blocks) == 1 and (deck.length or 0) > LONG_DECK
    if numerics.cell_aspect or numerics.cell_size or not long:
        return [float(numerics.cell_aspect or 1)]
    return [LONG_ASPECT, 1.0]


def _cannot_align(why: str) -> InputError:
    return InputError(
        f"this deck {why}, so it cannot be meshed along the flow. Remove the key, or set it to "
        '"unstructured".',
        "numerics.mesh",
    )


def _from_mesh(mesh: DeckMesh, scenario: Scenario, origins: Sequence[int], guard: Guard) -> _Meshed:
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
    return _Meshed(mesh, axes, size / 2**halvings, None)
