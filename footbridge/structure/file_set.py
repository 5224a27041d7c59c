"""From the engineer's files to modes on the deck."""

from pathlib import Path

import numpy as np

from footbridge.arrays import Floats
from footbridge.errors import InputError
from footbridge.inputs.text import read_bytes
from footbridge.scenario.structure_keys import BEAM_KEYS, StructureKeys
from footbridge.structure import figures
from footbridge.structure.columns import LENGTHS
from footbridge.structure.export import Export, ExportedMode
from footbridge.structure.modes import ACROSS, DeckAxis, Direction, Nodes
from footbridge.structure.placing import Placed, place
from footbridge.structure.shapes import MAX_FREQUENCY, ModeSet, Shape, ShapedMode
from footbridge.structure.tables import in_sheet, read_tables
from footbridge.structure.uff import add_uff, is_uff

NOTABLE = 0.1  # of a mode's largest amplitude


def file_set(keys: StructureKeys, axis: DeckAxis) -> ModeSet:
    """The modes up to the highest frequency, and at least the lowest in each direction."""
    export = _read(keys)
    given = {name: mode for name, mode in export.modes.items() if mode.motion}
    names = _nodes(given, export)
    figures.apply_lists(given, keys)
    points = np.array([export.places[name] for name in names])
    unit = _length_unit(points, export, keys, axis)
    placed = place(_upright(points, keys) * unit, export.by_station, keys, axis)
    kept = [names[row] for row in placed.rows]
    offset = np.outer(np.interp(placed.station, axis.station, axis.width) / 2, ACROSS)
    station = np.broadcast_to(placed.station[:, None], offset.shape)
    some = slice(None, None, len(station) // 300 + 1)
    modes: list[ShapedMode] = []
    notes, omitted = [], []
    for name, mode in sorted(given.items(), key=lambda item: item[1].figures["frequency"]):
        parts = _parts(name, mode, kept, placed, keys, unit)
        arm = np.abs(offset).max(axis=1)
        sizes = {way: float((abs(v) + abs(twist) * arm).max()) for way, (v, twist) in parts.items()}
        way, frequency = max(sizes, key=lambda way: sizes[way]), mode.figures["frequency"]
        whole = max(np.abs(own).max() * (role[0] != "r") for role, own in mode.motion.items())
        high = frequency > (keys.max_frequency or MAX_FREQUENCY)
        if sizes[way] <= 1e-4 * whole or (high and any(m.direction == way for m in modes)):
            omitted.append(name)
            continue
        values, twist = parts[way]
        shape = placed.line(values, twist) if placed.is_line else placed.surface(values)
        largest = max(sizes[way], float(np.abs(shape(station[some], offset[some])).max()))
        modes.append(
            ShapedMode(
                name=f"mode {name}",
                direction=way,
                frequency=frequency,
                modal_mass=figures.modal_mass_of(name, mode, largest, export, keys),
                damping=figures.damping_of(name, mode, keys),
                shape=_scaled(shape, largest),
            )
        )
        notes += [
            f"Mode {name} counts as {way}. Its {other} motion, {size / largest:.0%} of that, is "
            "left out."
            for other, size in sizes.items()
            if other != way and size > NOTABLE * largest
        ]
    if not modes:
        raise InputError("no mode moves the deck up or sideways. Add some.", "structure.file")
    if omitted:
        notes.append(
            "Modes that lie above structure.max_frequency, or move the deck neither up nor "
            f"sideways, are left out: {', '.join(omitted)}."
        )
    notes += [
        f"The file has no {way} mode, so {way} vibration is not assessed."
        for way in ("vertical", "lateral")
        if all(mode.direction != way for mode in modes)
    ]
    notes += [f"structure.{k} is unused beside a file." for k in BEAM_KEYS if keys.is_given(k)]
    if keys.damping and any("damping" in mode.figures for mode in given.values()):
        notes.append("structure.damping replaces the damping in the file.")
    warnings = list(filter(None, (figures.doubt(mode, keys, axis) for mode in modes)))
    reach = float(placed.station[0]), float(placed.station[-1])
    if reach[0] > 1 or reach[1] < axis.length - 1:
        warnings.append(
            f"The modes reach from {reach[0]:.1f} to {reach[1]:.1f} m, and the deck from 0 to "
            f"{axis.length:.1f} m. The rest is taken to stand still."
        )
    nodes = Nodes(names=kept, station=placed.station, offset=placed.offset)
    return ModeSet(
        modes=modes, reach=reach, nodes=nodes, notes=tuple(notes), warnings=tuple(warnings)
    )


def _read(keys: StructureKeys) -> Export:
    export = Export()
    for kind in ("node_", "", "frequency_"):
        if name := getattr(keys, f"{kind}file"):
            path, key = Path(name), f"{kind}columns"
            if is_uff(data := read_bytes(path)):
                add_uff(export, path, keys)
                continue
            for table in read_tables(data, path, getattr(keys, key), f"structure.{key}"):
                with in_sheet(table.name):
                    export.add(table)
    return export


def _nodes(modes: dict[str, ExportedMode], export: Export) -> list[str]:
    """Those at which every mode is given."""
    if not modes:
        raise InputError(
            "this has no real mode shapes. Give columns such as mode 1 and mode 2, or mode and "
            "uz; or, in a universal file, normal modes in data set 55 or 2414.",
            "structure.file",
        )
    names = next(iter(modes.values())).nodes
    for name, mode in modes.items():
        if len(set(mode.nodes)) < len(mode.nodes) or set(mode.nodes) != set(names):
            raise InputError(
                f"mode {name} repeats a point, or has other points than the first mode. Give "
                "each mode once at every point, from one load case.",
                "structure.file",
            )
    if lost := [name for name in names if name not in export.places]:
        problem = f"node {lost[0]} has no coordinates. Give a table of node, x, y and z here."
        raise InputError(problem, "structure.node_file")
    return names


def _length_unit(points: Floats, export: Export, keys: StructureKeys, axis: DeckAxis) -> float:
    if stated := LENGTHS[keys.length_unit] if keys.length_unit else export.length_unit:
        return stated
    extent, plan = (np.linalg.norm(np.ptp(own, axis=0)) for own in (points, axis.centre))
    if any(abs(extent / max(size, 1e-9) - 1) < 0.1 for size in (axis.length, plan)):
        return 1.0  # in no other unit would the model fit the deck
    raise InputError(
        f"the model is {extent:,.1f} long, in no stated unit, and the deck {axis.length:.1f} m. "
        f"Give one of: {', '.join(LENGTHS)}.",
        "structure.length_unit",
    )


def _upright(vectors: Floats, keys: StructureKeys) -> Floats:
    """In right-handed axes of which the third points up."""
    return vectors[:, [0, 2, 1]] * [1, -1, 1] if keys.up == "y" else vectors


def _parts(
    name: str, mode: ExportedMode, kept: list[str], placed: Placed, keys: StructureKeys, unit: float
) -> dict[Direction, tuple[Floats, Floats]]:
    """By direction: the motion of the deck's nodes, and its slope to the left, 1/m."""
    row_of = {node: row for row, node in enumerate(mode.nodes)}
    rows, still = [row_of[node] for node in kept], np.zeros(len(kept))
    motion = {role: values[rows] for role, values in mode.motion.items()}
    if "shape" in motion:
        if not (way := mode.direction or keys.direction):
            problem = f'nothing says which way mode {name} moves. Give "vertical" or "lateral"'
            raise InputError(f"{problem}, or a column 'direction'.", "structure.direction")
        motion[way] = motion["shape"]
    moves, turns = (
        _upright(np.transpose([motion.get(kind + x, still) for x in "xyz"]), keys) for kind in "ur"
    )
    tangent = placed.tangent
    # A rotation belongs to displacements in their own unit, which may not be the coordinates'.
    unit = mode.length_unit or unit
    twist = (turns[:, :2] * tangent).sum(axis=1) / unit if placed.is_line else still
    sideways = tangent[:, 0] * moves[:, 1] - tangent[:, 1] * moves[:, 0]
    return {
        "vertical": (motion.get("vertical", moves[:, 2]), twist),
        "lateral": (motion.get("lateral", sideways), still),
    }


def _scaled(shape: Shape, largest: float) -> Shape:
    return lambda station, offset: shape(station, offset) / largest
