"""Which physical groups of a Gmsh file play which part."""

from dataclasses import dataclass

from footbridge.decks.ends import OWN
from footbridge.errors import InputError
from footbridge.plans.context import PlanContext
from footbridge.plans.gmsh.mesh_files import GmshMesh, Group
from footbridge.plans.roles import listed, named, role
from footbridge.plans.zone_layers import sloping_layers, zone_labels

# Version 2.2 has room for one group on each element, and Mesh.SaveAll writes none there.
REFILL = "Save the mesh in version 4.1, or without Mesh.SaveAll"


@dataclass(frozen=True)
class GroupRoles:
    """The groups of each part. With no `deck`, every other surface is deck."""

    deck: list[Group]
    region: list[Group]
    obstacles: list[Group]
    entrance: list[Group]
    exit: list[Group]
    walls: list[Group]
    ends: dict[str, list[Group]]  # the named ones
    zones: dict[str, list[Group]]  # by the table of [zones] that names them
    sloping: list[Group]  # other surfaces that are named as a stair or a ramp


def group_roles(mesh: GmshMesh, context: PlanContext) -> GroupRoles:
    """By the scenario's keys where it has them, and else by name."""
    keys, groups = context.keys, mesh.groups
    empty = [group for group in groups if not mesh.elements(group.dimension, [group])]
    dimensions = {"layers": 2, "entrance_region": 2, "obstacles": 2, "entrance": 1, "exit": 1}
    used = {
        key: [
            group
            for label in keys.marks(key)
            if not isinstance(label, list)
            for group in _labelled(label, groups, dimension, context.key_of(key))
        ]
        for key, dimension in dimensions.items()
    }
    for key, part in used.items():
        if named_empty := [group.label for group in part if group in empty]:
            points = "" if dimensions[key] == 2 else ", or give the end as [[x, y], [x, y]]"
            raise InputError(
                f"the group {listed(named_empty)} holds no elements. {REFILL}{points}.",
                context.key_of(key),
            )
    curves = [g for g in groups if g.dimension == 1 and g not in empty]
    offered = [g.name for g in curves if g.name and _role(g) != "wall"]
    context.ends.require_known(offered)
    ends = {
        name: [
            group
            for label in context.ends.marks.get(name, [name])
            if not isinstance(label, list)
            for group in _labelled(label, groups, 1, f"ends.{name}")
        ]
        for name in context.ends.named
    }
    zones = {
        name: _labelled(label, groups, 2, f"zones.{name}.outline")
        for name, label in zone_labels(context).items()
    }
    zoned = [group for part in zones.values() for group in part]
    _tell_of_empty([group for group in empty if group.dimension in (1, 2)], context)
    free = [g for g in groups if g not in empty and not any(g in part for part in used.values())]

    free = [group for group in free if group not in zoned]
    surfaces = [group for group in (*used["layers"], *free) if group.dimension == 2]
    sloping = [g for g in surfaces if g not in zoned and sloping_layers([g.name], context)]

    def having(dimension: int, wanted: str) -> list[Group]:
        return [group for group in free if (group.dimension, _role(group)) == (dimension, wanted)]

    for key in ("entrance", "exit"):
        if getattr(keys, key) is None:
            used[key] = having(1, key)
    if keys.entrance_region is None:
        used["entrance_region"] = having(2, "entrance")
    if keys.obstacles is None:
        used["obstacles"] = having(2, "obstacle")
    told = [
        f"{'deck' if key == 'layers' else key.replace('_', ' ')}: {listed(g.label for g in part)}"
        for key, part in used.items()
        if part and (key not in OWN or context.ends.has_own)
    ]
    told += [f"end {name}: {listed(g.label for g in end)}" for name, end in ends.items() if end]
    spent = [
        *(group for part in (*used.values(), *ends.values()) for group in part),
        *having(1, "wall"),
    ]
    if told and (idle := [g.label for g in free if g.dimension == 1 and g not in spent]):
        told.append(f"walls, or not used: {listed(idle, 8)}")
    if told:
        context.note(f"Groups used as {'; '.join(told)}.")
    return GroupRoles(
        used["layers"],
        used["entrance_region"],
        used["obstacles"],
        used["entrance"],
        used["exit"],
        having(1, "wall"),
        ends,
        zones,
        sloping,
    )


def _tell_of_empty(empty: list[Group], context: PlanContext) -> None:
    """Warn if one of them would have shaped the run, and no key stands in for it."""
    if not empty:
        return
    text = f"The file names groups that hold no elements: {listed(g.label for g in empty)}."
    keys = {"entrance": "entrance", "exit": "exit", "obstacle": "obstacles"}
    missed = [keys[found] for group in empty if (found := _role(group)) in keys]
    if unset := [
        f"deck.{key}" for key in dict.fromkeys(missed) if getattr(context.keys, key) is None
    ]:
        context.warnings.append(f"{text} {REFILL}, or give {' and '.join(unset)} as points.")
    else:
        context.note(text)


def _role(group: Group) -> str | None:
    waiting = any(word in group.name.lower() for word in ("queue", "reservoir", "waiting"))
    return "entrance" if waiting and group.dimension == 2 else role(group.name)


def _labelled(label: str | int, groups: list[Group], dimension: int, key: str) -> list[Group]:
    candidates = [group for group in groups if group.dimension == dimension]
    if numbered := [group for group in candidates if str(group.number) == str(label)]:
        return numbered
    what = "group of curves" if dimension == 1 else "group of surfaces"
    if isinstance(label, int):
        known = ", ".join(f"{group.number} {group.name}".strip() for group in candidates[:20])
        raise InputError(f"there is no {what} {label}. The file has: {known or 'none'}.", key)
    name = named(label, [group.label for group in candidates], key, what)
    return [group for group in candidates if group.label == name]
