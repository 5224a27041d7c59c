"""Universal files: nodes (data sets 15 and 2411), real modes (55 and 2414) and units (164)."""

import math
import re
from pathlib import Path
from typing import Any

import numpy as np

from footbridge.errors import InputError
from footbridge.scenario.structure_keys import StructureKeys
from footbridge.structure.columns import LENGTHS, MASSES, MOTIONS
from footbridge.structure.export import Export

NORMAL_MODE = 2  # an analysis type
DISPLACEMENTS = (0, 1, 8)  # kinds of result: unknown, general, displacement
FIGURES = {
    55: {"frequency": "freq", "mass": "modal_m", "damping": "modal_damp_vis"},
    2414: {"frequency": "record12_field2", "mass": "record12_field4", "damping": "record12_field5"},
}
# By the code in data set 164: the units of length, m, and of force, N. Other codes are the user's.
SYSTEMS = {
    1: (1, 1), 2: (0.3048, 4.448222), 3: (1, 9.80665), 4: (0.3048, 0.138255),
    5: (0.001, 0.001), 6: (0.01, 0.01), 7: (0.0254, 4.448222), 8: (0.001, 9.80665),
}  # fmt: skip


def is_uff(data: bytes) -> bool:
    """Whether the file starts with a data set."""
    return bool(re.match(rb"\s*-1 *\r?\n +\d+b?\s", data))


def add_uff(export: Export, path: Path, keys: StructureKeys) -> None:
    """Take the file's nodes and modes. A figure of 0 stands for none."""
    import pyuff

    try:
        file = pyuff.UFF(str(path))
        kinds = enumerate(file.get_set_types())
        sets = [file.read_sets(i) for i, kind in kinds if kind in (15, 55, 164, 2411, 2414)]
    except Exception:  # pyuff raises nothing narrower
        raise InputError("this universal file is damaged. Export it again.", file=path) from None
    length, mass = _units([own for own in sets if own["type"] == 164], path)
    for own in sets:
        if own["type"] in (15, 2411):
            if len(set(own["disp_cs"])) > 1:
                problem = "its nodes move in local axes. Export the modes in global ones."
                raise InputError(problem, file=path)
            _require_agreement("length_unit", keys.length_unit, LENGTHS, length, path)
            export.length_unit = length or export.length_unit
            export.places.update(zip(_nodes(own), np.c_[own["x"], own["y"], own["z"]], strict=True))
    modes = [own for own in sets if _is_mode(own)]
    if modes:
        _require_agreement("mass_unit", keys.mass_unit, MASSES, mass, path)
        export.model_mass_unit = mass
    # The file's own numbers are those that a table of frequencies refers to.
    numbers = [int(own.get("mode_n") or own.get("record10_field6") or 0) for own in modes]
    if 0 in numbers or len(set(numbers)) < len(numbers):
        numbers = list(range(1, len(modes) + 1))
    for number, own in zip(numbers, modes, strict=True):
        rows = own.get("data_at_node")
        if rows is None:
            rows = np.transpose([own[f"r{i + 1}"] for i in range(own["n_data_per_node"])])
        mode = export.mode(str(number))
        mode.nodes, mode.length_unit, mode.mass_unit = _nodes(own), length, mass
        mode.motion = dict(zip(MOTIONS[:6], np.array(rows).T, strict=False))
        mode.figures |= {k: own[name] for k, name in FIGURES[own["type"]].items() if own.get(name)}


def _units(sets: list[dict[str, Any]], path: Path) -> tuple[float | None, float | None]:
    """Of length, m, and of mass, kg, which is force / length. The file gives units per m and N."""
    if not sets:
        return None, None
    factors = sets[0]["length"], sets[0]["force"]
    claims = [(own["length"], own["force"]) for own in sets]
    claims += [1 / np.array(SYSTEMS[c]) for own in sets if (c := own.get("units_code")) in SYSTEMS]
    if not (min(factors) > 0 and np.allclose(claims, factors, rtol=1e-3)):
        raise InputError(
            "the code and the factors of its units, in data set 164, do not agree. Remove that "
            "set, and give structure.length_unit and structure.mass_unit.",
            file=path,
        )
    return 1 / factors[0], factors[0] / factors[1]


def _require_agreement(
    key: str, given: str | None, units: dict[str, float], stated: float | None, path: Path
) -> None:
    if given and stated and not math.isclose(units[given], stated, rel_tol=1e-3):
        base = next(name for name, size in units.items() if size == 1)
        raise InputError(
            f'this is "{given}", but data set 164 of {path.name} makes the unit {stated:g} {base}. '
            "Remove the key; or that set, if it is wrong.",
            f"structure.{key}",
        )


def _is_mode(own: dict[str, Any]) -> bool:
    return (
        own.get("analysis_type") == NORMAL_MODE
        and own.get("spec_data_type", own.get("result_type")) in DISPLACEMENTS
        and own.get("data_ch", own.get("data_characteristic")) in (2, 3)  # vectors
        and own["data_type"] in (2, 4)  # real numbers
        and own.get("dataset_location", 1) == 1  # at nodes
    )


def _nodes(own: dict[str, Any]) -> list[str]:
    return [str(int(number)) for number in own["node_nums"]]
