"""Shapes on named layers: what all readers of drawings and maps return."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from footbridge.errors import InputError
from footbridge.plans.context import PlanContext, counted
from footbridge.plans.roles import listed, named, role
from footbridge.plans.size_limits import MAX_SHAPES, require_few_vertices
from footbridge.scenario.deck_keys import Points


@dataclass(frozen=True)
class Shape:
    """One point, line or polygon."""

    geometry: shapely.Geometry
    layer: str = ""
    widths: Sequence[float] = ()  # m, at each vertex of a centreline


@dataclass(frozen=True)
class Drawing:
    """A plan in its own coordinates. Only the layers that are used get loaded."""

    layers: list[str]
    load: Callable[[str], list[Shape]]
    units: str | None = None  # a unit or a map's reference system, if the file states one
    hidden: set[str] = field(default_factory=set)
    cad: bool = False  # a CAD sheet holds much besides the deck

    @classmethod
    def of(cls, shapes: list[Shape], units: str | None = None) -> "Drawing":
        """The drawing with these shapes."""
        layers = defaultdict(list)
        for shape in shapes:
            layers[shape.layer].append(shape)
        return cls(list(layers), layers.__getitem__, units)


@dataclass
class Selection:
    """The shapes that play each part."""

    deck: list[Shape]
    obstacles: list[Shape]
    entrance: list[Shape]
    exit: list[Shape]
    walls: list[Shape]  # beside a deck that has layers of its own
    sure: bool  # whether nothing but the deck can be on its layers

    def in_metres(self, context: PlanContext) -> "Selection":
        """The same shapes, once the plan's unit is settled."""
        parts = {
            name: [replace(shape, geometry=to_metres(shape.geometry, context)) for shape in shapes]
            for name, shapes in vars(self).items()
            if isinstance(shapes, list)
        }
        return Selection(**parts, sure=self.sure)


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


def select(drawing: Drawing, context: PlanContext) -> Selection:
    """Share out the layers, by the scenario's keys where it has them, and else by name."""
    keys = context.keys

    def given(key: str) -> list[str]:
        labels = (mark for mark in keys.marks(key) if not isinstance(mark, list))
        return [named(label, drawing.layers, f"deck.{key}", "layer") for label in labels]

    used = {key: given(key) for key in ("layers", "obstacles", "entrance", "exit")}
    taken = {name for names in used.values() for name in names} | drawing.hidden
    roles = {name: role(name) for name in drawing.layers if name not in taken}

    def having(*wanted: str | None) -> list[str]:
        return [name for name, found in roles.items() if found in wanted]

    if keys.entrance is None:
        used["entrance"] = having("entrance") or having("crowd")
    if keys.exit is None:
        used["exit"] = having("exit")
    if not used["obstacles"] and keys.obstacles != []:
        used["obstacles"] = having("obstacle")
    if not drawing.cad:
        likely = having("walkable", "deck", "wall", "centreline", None)
    elif keys.width:
        likely = having("centreline")
    else:
        likely = having("walkable") or having("deck") or having("wall")
    sure = bool(keys.layers) or not drawing.cad or len(likely) == 1
    used["layers"] = (
        used["layers"] or likely or having("walkable", "deck", None) or having("centreline")
    )
    beside = drawing.cad and not keys.layers and not keys.width
    used["walls"] = [name for name in having("wall") if beside and name not in used["layers"]]
    shapes = {key: [s for name in names for s in drawing.load(name)] for key, names in used.items()}
    for key in ("obstacles", "entrance", "exit"):
        make = typed_obstacle if key == "obstacles" else typed
        shapes[key] += [Shape(make(mark)) for mark in keys.marks(key) if isinstance(mark, list)]
    _require_few([shape for part in shapes.values() for shape in part])
    if not shapes["layers"]:
        raise InputError(
            f"no layer has lines that could be the deck. The file has: {listed(drawing.layers)}. "
            "Name the deck's layers.",
            "deck.layers",
        )
    _note_layers(drawing, used, context)
    return Selection(shapes.pop("layers"), **shapes, sure=sure)


def _require_few(shapes: list[Shape]) -> None:
    if len(shapes) > MAX_SHAPES:
        raise InputError(
            f"{counted(len(shapes), 'shape')} are more than the limit of {MAX_SHAPES:,}. Choose "
            "fewer layers with deck.layers, or join lines into polylines."
        )
    require_few_vertices(shapely.get_num_coordinates([shape.geometry for shape in shapes]).sum())


def _note_layers(drawing: Drawing, used: dict[str, list[str]], context: PlanContext) -> None:
    if len(drawing.layers) < 2:
        return
    parts = {"deck" if key == "layers" else key: names for key, names in used.items()}
    parts["not used"] = [
        n for n in drawing.layers if not any(n in names for names in used.values())
    ]
    told = [f"{part}: {listed(names, 8)}" for part, names in parts.items() if any(names)]
    context.note(f"Layers used as {'; '.join(told)}.")
