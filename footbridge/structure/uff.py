"""Universal files: nodes from data sets 15 and 2411, and real modes from 55 and 2414."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from footbridge.errors import InputError
from footbridge.structure.export import MOTIONS, Export

NORMAL_MODE = 2  # an analysis type
DISPLACEMENTS = (0, 1, 8)  # kinds of result: unknown, general, displacement
FIGURES = {
    55: {"frequency": "freq", "mass": "modal_m", "damping": "modal_damp_vis"},
    2414: {"frequency": "record12_field2", "mass": "record12_field4", "damping": "record12_field5"},
}


def is_uff(data: bytes) -> bool:
    """Whether the file starts with a data set."""
    return bool(re.match(rb"\s*-1 *\r?\n +\d+b?\s", data))


def add_uff(export: Export, path: Path) -> None:
    """Take the file's nodes and modes. A figure of 0 stands for none."""
    import pyuff

    try:
        file = pyuff.UFF(str(path))
        kinds = enumerate(file.get_set_types())
        sets = [file.read_sets(i) for i, kind in kinds if kind in (15, 55, 2411, 2414)]
    except Exception:  # pyuff raises nothing narrower
        raise InputError("this universal file is damaged. Export it again.", file=path) from None
    for own in sets:
        if own["type"] in (15, 2411):
            if len(set(own["disp_cs"])) > 1:
                problem = "its nodes move in local axes. Export the modes in global ones."
                raise InputError(problem, file=path)
            export.places.update(zip(_nodes(own), np.c_[own["x"], own["y"], own["z"]], strict=True))
    modes = [own for own in sets if _is_mode(own)]
    for number, own in enumerate(modes, 1):
        rows = own.get("data_at_node")
        if rows is None:
            rows = np.transpose([own[f"r{i + 1}"] for i in range(own["n_data_per_node"])])
        mode = export.mode(str(number))
        mode.nodes = _nodes(own)
        mode.motion = dict(zip(MOTIONS[:6], np.array(rows).T, strict=False))
        mode.figures |= {k: own[name] for k, name in FIGURES[own["type"]].items() if own.get(name)}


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
