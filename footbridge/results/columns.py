"""Writes the columns and arrays that a run recorded."""

import csv
import io
import zipfile
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from footbridge.arrays import Floats
from footbridge.results import layout


def write_table(path: Path, columns: Mapping[str, Floats]) -> None:
    """Write numbers as CSV, with an empty field where one is missing."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(columns)
    header = text.getvalue()
    row = ",".join(["%.15g"] * len(columns)) + "\n"
    body = "".join(row % tuple(values) for values in np.column_stack([*columns.values()]).tolist())
    with layout.replacing(path) as file:
        file.write((header + body.replace("nan", "")).encode())


def write_arrays(path: Path, arrays: Mapping[str, Floats]) -> None:
    """Write a NumPy archive. Its arrays are mostly zeros, so the quickest compression will do."""
    with (
        layout.replacing(path) as file,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        for name, values in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.lib.format.write_array(member, np.asarray(values), allow_pickle=False)
