"""What the engineer's files say, before it is scaled and placed."""

import math
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from footbridge.arrays import Floats
from footbridge.errors import InputError
from footbridge.structure.columns import MASSES, MOTIONS, PROPERTIES, SHAPE_OF
from footbridge.structure.tables import ModelTable


@dataclass
class ExportedMode:
    """In the file's own scale and units."""

    nodes: list[str] = field(default_factory=list)
    motion: dict[str, Floats] = field(default_factory=dict)  # by one of MOTIONS, at the nodes
    figures: dict[str, float] = field(default_factory=dict)  # frequency, mass, damping
    direction: str | None = None
    mass_unit: float | None = None  # kg, of its modal mass, if the file states it
    length_unit: float | None = None  # m, of its displacements, likewise


@dataclass
class Export:
    """Gathered from any number of tables."""

    modes: dict[str, ExportedMode] = field(default_factory=dict)
    places: dict[str, Floats] = field(default_factory=dict)  # x, y and z of each node
    by_station: bool = False  # x is then the station
    length_unit: float | None = None  # m, if a header states it
    model_mass_unit: float | None = None  # kg, in which the model was solved, if that is stated
    # By mode and figure: the file and the column that gave it.
    _sources: dict[tuple[str, str], tuple[Path, str]] = field(default_factory=dict)

    def mode(self, name: str) -> ExportedMode:
        """A new one, unless it is known."""
        return self.modes.setdefault(name, ExportedMode())

    def add(self, table: ModelTable) -> None:
        """Take the places, shapes and figures that a table has."""
        nodes = self._add_places(table)
        self._add_shapes(table, nodes)
        # The masses in a table of nodes are those of the nodes.
        if any(role in table for role in PROPERTIES) and (table.has_shapes or nodes is None):
            self._add_figures(table)

    def _add_places(self, table: ModelTable) -> list[str] | None:
        nodes = table.labels("node") if "node" in table else None
        in_plan = "x" in table and ("y" in table or "z" in table)
        first = "station" if "station" in table and not in_plan else "x"
        if first not in table:
            return nodes
        self.by_station = not in_plan
        unit = table.length_unit("x", "y", "z") if in_plan else table.length_unit(first)
        if unit and self.length_unit not in (None, unit):
            problem = "this places nodes in another unit than an earlier table. Use one unit."
            raise InputError(problem, file=table.sheet.path)
        self.length_unit = unit or self.length_unit
        along = table.numbers(first)
        rest = [table.numbers(r) if in_plan and r in table else 0 * along for r in "yz"]
        places = np.column_stack([along, *rest])
        nodes = nodes or [" ".join(f"{v:.10g}" for v in p[: 3 if in_plan else 1]) for p in places]
        self.places.update(zip(nodes, places, strict=True))
        return nodes

    def _add_shapes(self, table: ModelTable, nodes: list[str] | None) -> None:
        if not table.has_shapes:
            return
        motion = {role: table.numbers(role) for role in MOTIONS if role in table}
        count, names = len(table.sheet.rows), _mode_names(table)
        if nodes is None:  # one block of rows for each mode, in the order of the nodes
            if not self.places:
                problem = "no column says where the shapes are given. Add station, or x and y."
                raise InputError(problem, file=table.sheet.path)
            if count % len(self.places):
                raise InputError(
                    f"these {count} rows name no station or node, and are no multiple of the "
                    f"{len(self.places)} nodes in structure.node_file. Add such a column.",
                    file=table.sheet.path,
                )
            nodes = list(self.places) * (count // len(self.places))
            if "mode" not in table and not table.sheet_mode:
                names = [str(row // len(self.places) + 1) for row in range(count)]
        for role in table.wide:
            mode = self._unshaped(role.removeprefix(SHAPE_OF), table)
            mode.nodes, mode.motion = nodes, {"shape": table.numbers(role)}
        for name in dict.fromkeys(names) if motion else ():
            mode, rows = self._unshaped(name, table), np.flatnonzero(np.array(names) == name)
            mode.nodes = [nodes[row] for row in rows]
            mode.motion = {role: values[rows] for role, values in motion.items()}
            mode.length_unit = table.length_unit("ux", "uy", "uz", "vertical", "lateral", "shape")

    def _unshaped(self, name: str, table: ModelTable) -> ExportedMode:
        """The mode whose shape this table gives. No other may have given it."""
        if (mode := self.mode(name)).motion:
            raise InputError(
                f"this gives a second shape of mode {name}. Number the modes through all tables, "
                "and remove those that hold no mode shapes.",
                file=table.sheet.path,
            )
        mode.direction = next((w for w in ("vertical", "lateral") if w in name), mode.direction)
        return mode

    def _add_figures(self, table: ModelTable) -> None:
        names = _mode_names(table)
        figures = {r: table.numbers(r) for r in ("frequency", "mass", "damping") if r in table}
        if "frequency" in table and table.units("frequency") & {"rad", "radians"}:
            figures["frequency"] /= math.tau
        if "period" in table and "frequency" not in table:
            figures["frequency"] = 1 / np.maximum(table.numbers("period"), 1e-9)
        if "damping" in table and "percent" in table.units("damping"):
            figures["damping"] /= 100
        for figure, values in figures.items():
            for name, value in zip(names, values, strict=True):
                self._set_figure(name, figure, float(value), table)
        for name in names if "mass" in table else ():
            units = (MASSES[unit] for unit in table.units("mass") if unit in MASSES)
            self.mode(name).mass_unit = next(units, None)
        for row, way in enumerate(table.labels("direction") if "direction" in table else ()):
            if way not in ("vertical", "lateral"):
                column = table.columns["direction"]
                raise table.sheet.mistake(row, column, "is no direction: vertical or lateral.")
            self.mode(names[row]).direction = way

    def _set_figure(self, name: str, figure: str, value: float, table: ModelTable) -> None:
        """A later file replaces an earlier one's figure, but a file must agree with itself."""
        figures, column = self.mode(name).figures, figure if figure in table else "period"
        path, earlier = self._sources.get((name, figure), (None, None))
        if path == table.sheet.path:
            # Short periods are printed with few digits, so the frequency is the better figure.
            slack = 0.01 + 0.001 * value * ("period" in (column, earlier))
            if not math.isclose(value, figures[figure], rel_tol=slack):
                problem = f"mode {name} has a {figure} of {value:g}, and also {figures[figure]:g}."
                raise InputError(f"{problem} Keep one, from one load case.", file=path)
            if column == "period":
                return
        figures[figure], self._sources[name, figure] = value, (table.sheet.path, column)


def _mode_names(table: ModelTable) -> list[str]:
    """The mode of each row. Unless they are named, shapes are of one mode, and figures of many."""
    count = len(table.sheet.rows)
    if "mode" not in table:
        single = table.sheet_mode or "1"
        return [single if table.has_shapes else str(row + 1) for row in range(count)]
    if "" in (names := table.labels("mode")):
        problem = "names no mode. Give its number, or remove the rows of other load cases."
        raise table.sheet.mistake(names.index(""), table.columns["mode"], problem)
    return names
