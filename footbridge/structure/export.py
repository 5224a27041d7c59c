"""What the engineer's files say, before it is scaled and placed."""

import math
from dataclasses import dataclass, field

import numpy as np

from footbridge.arrays import Floats
from footbridge.errors import InputError
from footbridge.structure.tables import LENGTHS, MASSES, SHAPE_OF, ModelTable

MOTIONS = ("ux", "uy", "uz", "rx", "ry", "rz", "vertical", "lateral", "shape")


@dataclass
class ExportedMode:
    """In the file's own scale and units."""

    nodes: list[str] = field(default_factory=list)
    motion: dict[str, Floats] = field(default_factory=dict)  # by one of MOTIONS, at the nodes
    figures: dict[str, float] = field(default_factory=dict)  # frequency, mass, damping
    direction: str | None = None


@dataclass
class Export:
    """Gathered from any number of tables."""

    modes: dict[str, ExportedMode] = field(default_factory=dict)
    places: dict[str, Floats] = field(default_factory=dict)  # x, y and z of each node
    by_station: bool = False  # x is then the station
    length_unit: float | None = None  # m, if a header states it
    mass_unit: float | None = None  # kg, likewise

    def mode(self, name: str) -> ExportedMode:
        """A new one, unless it is known."""
        return self.modes.setdefault(name, ExportedMode())

    def add(self, table: ModelTable) -> None:
        """Take the places, shapes and figures that a table has."""
        nodes = self._add_places(table)
        self._add_shapes(table, nodes)
        if any(role in table for role in ("frequency", "period", "mass", "damping", "direction")):
            self._add_figures(table)

    def _add_places(self, table: ModelTable) -> list[str] | None:
        nodes = table.labels("node") if "node" in table else None
        in_plan = "x" in table and ("y" in table or "z" in table)
        first = "station" if "station" in table and not in_plan else "x"
        if first not in table:
            return nodes
        self.by_station = not in_plan
        self.length_unit = next((LENGTHS[u] for u in table.units(first) if u in LENGTHS), None)
        along = table.numbers(first)
        rest = [table.numbers(r) if in_plan and r in table else 0 * along for r in "yz"]
        places = np.column_stack([along, *rest])
        nodes = nodes or [" ".join(f"{v:.10g}" for v in p[: 3 if in_plan else 1]) for p in places]
        self.places.update(zip(nodes, places, strict=True))
        return nodes

    def _add_shapes(self, table: ModelTable, nodes: list[str] | None) -> None:
        motion = {role: table.numbers(role) for role in MOTIONS if role in table}
        wide = [role for role in table.columns if role.startswith(SHAPE_OF)]
        if not (motion or wide) or (nodes is None and "frequency" in table):
            return
        count = len(table.sheet.rows)
        names = table.labels("mode") if "mode" in table else ["1"] * count
        if nodes is None:  # one block of rows for each mode, in the order of the nodes
            if not self.places or count % len(self.places):
                raise InputError(
                    f"these {count} rows name no station or node, and are no multiple of the "
                    f"{len(self.places)} nodes in structure.node_file. Add such a column.",
                    file=table.sheet.path,
                )
            nodes = list(self.places) * (count // len(self.places))
            if "mode" not in table:
                names = [str(row // len(self.places) + 1) for row in range(count)]
        for role in wide:
            mode = self.mode(role.removeprefix(SHAPE_OF))
            mode.nodes, mode.motion = nodes, {"shape": table.numbers(role)}
            mode.direction = next((w for w in ("vertical", "lateral") if w in role), mode.direction)
        for name in dict.fromkeys(names) if motion else ():
            mode, rows = self.mode(name), np.flatnonzero(np.array(names) == name)
            mode.nodes = [nodes[row] for row in rows]
            mode.motion = {role: values[rows] for role, values in motion.items()}

    def _add_figures(self, table: ModelTable) -> None:
        rows = range(len(table.sheet.rows))
        shaped = any(role in table for role in MOTIONS)
        names = [str(1 if shaped else row + 1) for row in rows]
        names = table.labels("mode") if "mode" in table else names
        figures = {r: table.numbers(r) for r in ("frequency", "mass", "damping") if r in table}
        if "frequency" in table and table.units("frequency") & {"rad", "radians"}:
            figures["frequency"] /= math.tau
        if "period" in table and "frequency" not in table:
            figures["frequency"] = 1 / np.maximum(table.numbers("period"), 1e-9)
        if "damping" in table and "percent" in table.units("damping"):
            figures["damping"] /= 100
        if "mass" in table:
            self.mass_unit = next((MASSES[u] for u in table.units("mass") if u in MASSES), None)
        for row, name in enumerate(names):
            self.mode(name).figures |= {role: float(own[row]) for role, own in figures.items()}
        for row, way in enumerate(table.labels("direction") if "direction" in table else ()):
            if way not in ("vertical", "lateral"):
                column = table.columns["direction"]
                raise table.sheet.mistake(row, column, "is no direction: vertical or lateral.")
            self.mode(names[row]).direction = way
