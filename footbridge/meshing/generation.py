"""From a scenario to its mesh."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from footbridge.arrays import Floats
from footbridge.decks.coordinates import Coordinates
from footbridge.decks.deck import Deck
from footbridge.decks.ends import WantedEnds
from footbridge.decks.gauges import widened_area, widened_line
from footbridge.decks.mesh import DECK, INLET, EndUse
from footbridge.decks.zones import Zone
from footbridge.kernels.cells import measure
from footbridge.meshing.choice import (
    DeckSize,
    Guard,
    Rush,
    from_mesh,
    from_outline,
    from_spiral,
    local_sides,
)
from footbridge.meshing.local_axes import LocalAxes
from footbridge.meshing.origins import origins_of
from footbridge.meshing.rim import islands_of, rings_of, walkable_area
from footbridge.meshing.sections import Section, narrowest_sections
from footbridge.meshing.stair_sections import spiral_sections, with_stairs
from footbridge.meshing.tagged import Opening, TaggedMesh, tagged
from footbridge.meshing.user_mesh import too_coarse
from footbridge.meshing.zones import require_one_storey, settled_zones
from footbridge.plans.reading import read_plan
from footbridge.scenario import Scenario


@dataclass(frozen=True)
class MeshFacts:
    """What every rank knows of the whole mesh."""

    coordinates: Coordinates
    axes: LocalAxes
    ends: dict[str, int]  # each one's number, by name; an end may have two names
    openings: tuple[Opening, ...]
    zones: tuple[Zone, ...]  # in local coordinates
    sections: tuple[Section, ...]  # the narrowest, and one across each stair
    islands: tuple[Floats, ...]  # the local corners of long holes between two ways, largest first
    cells: int
    cell_size: float  # m; of the finest cells, if the mesh is graded
    largest: float | None  # m; of the largest cells of a graded mesh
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

    @property
    def longest_cell(self) -> float:
        """Along the flow where cells are largest, m."""
        return self.aspect * (self.largest or self.cell_size)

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
    scenario: Scenario, uses: Sequence[EndUse], guard: Guard, rush: Rush | None = None
) -> tuple[TaggedMesh, MeshFacts]:
    """Read or build the deck and mesh it, for these `uses` of its ends; `guard` may refuse."""
    wanted = WantedEnds.of(scenario.ends, uses)
    # A graded mesh's size is found from the plan, so the plan cannot depend on it.
    drawn_to = None if scenario.numerics.grading else scenario.numerics.cell_size
    deck = read_plan(scenario.deck, drawn_to, wanted, scenario.zones)
    origins = origins_of(deck, uses, wanted)
    spiral = deck.spiral if isinstance(deck, Deck) else None
    if spiral:
        mesh, axes, size, kind, aspect, largest = from_spiral(
            spiral.sides, scenario, origins, guard
        )
    elif isinstance(deck, Deck):
        mesh, axes, size, kind, aspect, largest = from_outline(
            deck, scenario, origins, guard, rush or Rush()
        )
    else:
        mesh, axes, size, kind, aspect, largest = from_mesh(deck, scenario, origins, guard)
        coarse = too_coarse(mesh, size, scenario.behaviour.sensory_radius)
        deck = replace(deck, warnings=deck.warnings + coarse)
    finished = tagged(mesh)
    area = measure(finished.points[finished.cells])[0]
    rings = [] if spiral else rings_of(finished)
    if isinstance(deck, Deck):
        walkable = shapely.transform(deck.outline, axes.to_local).buffer(0)
    else:
        walkable = walkable_area(rings)
    zones, doubts = settled_zones(scenario, deck, axes, walkable)
    if spiral:
        for table, shape in (("lines", shapely.LineString), ("areas", shapely.Polygon)):
            for name, points in getattr(scenario, table).items():
                gauge = shapely.make_valid(shape(deck.coordinates.to_metres(np.array(points))))
                require_one_storey(gauge, deck, f"{table}.{name}")
        sections = spiral_sections(local_sides(spiral.sides, axes), zones)
    else:
        sections = with_stairs(narrowest_sections(finished, rings), zones, walkable)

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
        zones=tuple(replace(zone, ground=None) if zone.along else zone for zone in zones),
        sections=sections,
        islands=islands_of(rings) if rings else (),
        cells=len(area),
        cell_size=size,
        largest=largest,
        aspect=aspect,
        kind=kind,
        region_area=np.bincount(finished.region, area, minlength=1 + len(mesh.ends)),
        length=deck.length if isinstance(deck, Deck) else None,
        lines=local(scenario.lines, widened_line),
        areas=local(scenario.areas, widened_area),
        notes=deck.notes,
        warnings=(*deck.warnings, *doubts),
    )
