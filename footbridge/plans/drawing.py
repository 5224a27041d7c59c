"""Shapes on named layers: what all readers of drawings and maps return."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely

from footbridge.errors import InputError
from footbridge.plans.context import PlanContext
from footbridge.plans.tags import Tags
from footbridge.scenario.deck_keys import MAX_COORDINATE, Points


@dataclass(frozen=True, eq=False)
class Shape:
    """One point, line or polygon."""

    geometry: shapely.Geometry
    layer: str = ""
    widths: Sequence[float] = ()  # m, at each vertex of a centreline
    tags: Tags = field(default_factory=dict)  # a map feature's properties, as text
    body: shapely.Geometry | None = None  # the ground under a line that CAD draws with a width
    heights: Sequence[float] = ()  # at each vertex of a centreline, if the plan has them
    height_unit: str | None = None  # the plan's own unit of length, unless it is given


@dataclass(frozen=True)
class Drawing:
    """A plan in its own coordinates. Only the layers that are used get loaded."""

    layers: list[str]
    load: Callable[[str], list[Shape]]  # by layer or alias; the same objects every time
    units: str | None = None  # a unit or a map's reference system, if the file states one
    hidden: set[str] = field(default_factory=set)
    cad: bool = False  # a CAD sheet holds much besides the deck
    roles: Mapping[str, str | None] = field(default_factory=dict)  # where the name does not tell
    aliases: Collection[str] = ()  # other names by which a key may choose shapes
    centreline: bool = False  # the lines cannot be an outline

    @classmethod
    def of(
        cls, shapes: list[Shape], units: str | None = None, centreline: bool = False
    ) -> "Drawing":
        """The drawing with these shapes."""
        layers = defaultdict(list)
        for shape in shapes:
            layers[shape.layer].append(shape)
        return cls(list(layers), layers.__getitem__, units, centreline=centreline)


def heights_of(geometry: shapely.Geometry) -> list[float]:
    """The third coordinates of a line, if it has them all."""
    if geometry.geom_type != "LineString" or not geometry.has_z:
        return []
    heights = shapely.get_coordinates(geometry, include_z=True)[:, 2]
    return heights.tolist() if (np.abs(heights) < MAX_COORDINATE).all() else []


def to_metres(geometry: shapely.Geometry, context: PlanContext) -> shapely.Geometry:
    """A geometry of the plan, in metres."""
    with np.errstate(invalid="ignore"):
        finite = np.isfinite(context.coordinates.to_metres(shapely.get_coordinates(geometry))).all()
    if not finite:
        raise InputError(
            f"a point is no place in a plan drawn in {context.coordinates.unit}. Mend it."
        )
    return shapely.transform(geometry, context.coordinates.to_metres)


def typed(points: Points) -> shapely.Geometry:
    """Points typed in a scenario: a point, a line, or an area if they return to their start."""
    if all(point == points[0] for point in points):
        return shapely.Point(points[0])
    closed = len(points) > 3 and points[0] == points[-1]
    return shapely.Polygon(points) if closed else shapely.LineString(points)


def typed_obstacle(points: Points) -> shapely.Geometry:
    """An outline, closed or not; two points are a railing."""
    return shapely.Polygon(points) if len(points) > 2 else shapely.LineString(points)
