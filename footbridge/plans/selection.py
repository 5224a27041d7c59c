"""Which shapes of a drawing are the deck, its obstacles and its ends."""

from dataclasses import dataclass, replace

import shapely

from footbridge.decks.ends import OWN
from footbridge.errors import InputError
from footbridge.plans.context import PlanContext, counted
from footbridge.plans.drawing import Drawing, Shape, to_metres, typed, typed_obstacle
from footbridge.plans.reference_systems import METRES_IN
from footbridge.plans.roles import DECK_ROLES, listed, named, role
from footbridge.plans.size_limits import MAX_SHAPES, require_few_vertices
from footbridge.plans.zone_layers import is_amended, sloping_layers, zone_labels
from footbridge.scenario.deck_keys import Label, Points

type Parts = dict[str, list[Shape]]  # by key of [deck], or by name


@dataclass
class Selection:
    """The shapes that play each part."""

    deck: list[Shape]
    obstacles: list[Shape]
    ends: Parts  # by name
    walls: list[Shape]  # beside a deck that has layers of its own
    zones: Parts  # by the table of [zones] that names their layer
    sloping: Parts  # by the layer that is named as a stair or a ramp
    sure: bool  # whether nothing but the deck can be on its layers

    def in_metres(self, context: PlanContext) -> "Selection":
        """The same shapes, once the plan's unit is settled."""

        def converted(shape: Shape) -> Shape:
            body = shape.body and to_metres(shape.body, context)
            unit = METRES_IN.get(shape.height_unit or context.coordinates.unit, 1.0)
            return replace(
                shape,
                geometry=to_metres(shape.geometry, context),
                body=body,
                heights=[unit * height for height in shape.heights],
                height_unit="m",
            )

        parts = {k: [*map(converted, v)] for k, v in vars(self).items() if isinstance(v, list)}
        ends, zones, sloping = (
            {name: [*map(converted, shapes)] for name, shapes in by_name.items()}
            for by_name in (self.ends, self.zones, self.sloping)
        )
        return Selection(**parts, ends=ends, zones=zones, sloping=sloping, sure=self.sure)


def select(drawing: Drawing, context: PlanContext) -> Selection:
    """Share out the layers, by the scenario's keys where it has them, and else by name."""
    keys = context.keys
    parts = {
        key: _given(keys.marks(key), context.key_of(key), drawing)
        for key in ("layers", "obstacles", *OWN)
    }
    marks = {name: own for name, own in context.ends.marks.items() if name not in OWN}
    ends = {name: _given(own, f"ends.{name}", drawing) for name, own in marks.items()}
    taken = {shape for part in parts.values() for shape in part}
    # A layer that marks the entrance or the exit still does when it is given a second name.
    taken |= {shape for end in ends.values() for shape in end if role(shape.layer) not in OWN}
    zones, sloping = _zones(drawing, taken - {*parts["layers"]}, context)
    # "Ramp" also names a part of the deck, which such a layer stays until [zones] speaks of it.
    apart = [
        on for name, on in sloping.items() if role(name) != "deck" or is_amended(name, context)
    ]
    zoned = [
        shape
        for part in (*zones.values(), *apart)
        for shape in part
        if _outlines(shape, drawing, context)
    ]
    taken.update(aside := set(zoned))
    for key in ("layers", "obstacles"):
        parts[key] = [shape for shape in parts[key] if shape not in aside]
    spent = {name for name in {s.layer for s in taken} if taken.issuperset(drawing.load(name))}
    free = [name for name in drawing.layers if name not in spent and name not in drawing.hidden]
    roles = {name: drawing.roles[name] if drawing.roles else role(name) for name in free}

    def having(*wanted: str | None) -> list[str]:
        return [name for name, found in roles.items() if found in wanted]

    def on(layers: list[str]) -> list[Shape]:
        return [shape for name in layers for shape in drawing.load(name) if shape not in taken]

    if keys.entrance is None:
        parts["entrance"] = on(having("entrance") or having("crowd"))
    if keys.exit is None:
        parts["exit"] = on(having("exit"))
    if not parts["obstacles"] and keys.obstacles != []:
        parts["obstacles"] = on(having("obstacle"))
    if not drawing.cad:
        likely = having(*DECK_ROLES)
    elif keys.width:
        likely = having("centreline")
    else:
        likely = having("walkable") or having("deck") or having("wall")
    sure = bool(keys.layers) or (drawing.cad and len(likely) == 1)
    likely = likely or having("walkable", "deck", None) or having("centreline")
    if drawing.cad and len(drawing.layers) == 1:  # whatever the only layer is called
        likely = likely or having("surroundings")
    if not keys.layers:
        parts["layers"] = on(likely)
    parts["layers"] = parts["layers"] or zoned
    beside = drawing.cad and not keys.layers and not keys.width
    parts["walls"] = on([name for name in having("wall") if beside and name not in likely])
    if not any(shapely.get_dimensions(shape.geometry) for shape in parts["layers"]):
        raise InputError(
            f"no layer has lines that could be the deck. The file has: {listed(drawing.layers)}. "
            "Name the deck's layers.",
            "deck.layers",
        )
    told = {key: part for key, part in parts.items() if key not in OWN or context.ends.has_own}
    told["zones"] = [s for part in (*zones.values(), *sloping.values()) for s in part]
    _note_layers(drawing, told | {f"end {name}": end for name, end in ends.items()}, context)
    for key in ("obstacles", "entrance", "exit"):
        make = typed_obstacle if key == "obstacles" else typed
        parts[key] += [Shape(make(mark)) for mark in keys.marks(key) if isinstance(mark, list)]
    for name, own in marks.items():
        ends[name] += [Shape(typed(mark)) for mark in own if isinstance(mark, list)]
    _require_few([shape for part in (*parts.values(), *ends.values(), zoned) for shape in part])
    ends = {name: parts.pop(name) for name in OWN} | ends
    return Selection(
        parts.pop("layers"), **parts, ends=ends, zones=zones, sloping=sloping, sure=sure
    )


def _zones(drawing: Drawing, taken: set[Shape], context: PlanContext) -> tuple[Parts, Parts]:
    """The shapes of each table of [zones] that names a layer, and of other sloping layers."""
    zones = {
        name: _given([label], f"zones.{name}.outline", drawing)
        for name, label in zone_labels(context).items()
    }
    taken = taken.union(*zones.values())
    sloping = {
        name: [s for s in drawing.load(name) if s not in taken and _outlines(s, drawing, context)]
        for name in sloping_layers(drawing.layers, context)
        if name not in drawing.hidden
    }
    return zones, {name: shapes for name, shapes in sloping.items() if shapes}


def _outlines(shape: Shape, drawing: Drawing, context: PlanContext) -> bool:
    """Whether a shape may be part of a zone's outline, rather than a centreline."""
    lines_enclose = drawing.cad and not context.keys.width
    return lines_enclose or isinstance(shape.geometry, shapely.Polygon)


def _given(marks: list[Points | Label], key: str, drawing: Drawing) -> list[Shape]:
    """The shapes that a key names."""
    names = [
        named(label, drawing.layers, key, "layer", drawing.aliases)
        for label in marks
        if not isinstance(label, list)
    ]
    return list(dict.fromkeys(shape for name in names for shape in drawing.load(name)))


def _require_few(shapes: list[Shape]) -> None:
    if len(shapes) > MAX_SHAPES:
        raise InputError(
            f"{counted(len(shapes), 'shape')} are more than the limit of {MAX_SHAPES:,}. Choose "
            "fewer layers with deck.layers, or join lines into polylines."
        )
    require_few_vertices(shapely.get_num_coordinates([shape.geometry for shape in shapes]).sum())


def _note_layers(drawing: Drawing, parts: Parts, context: PlanContext) -> None:
    if len(drawing.layers) < 2:
        return
    used = {
        "deck" if key == "layers" else key: dict.fromkeys(shape.layer for shape in shapes)
        for key, shapes in parts.items()
    }
    used["not used"] = {n: None for n in drawing.layers if not any(n in u for u in used.values())}
    told = [f"{part}: {listed(names, 8)}" for part, names in used.items() if any(names)]
    context.note(f"Layers used as {'; '.join(told)}.")
