"""Writes the columns and arrays that a run recorded, and reads the columns."""

import csv
import io
import zipfile
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from footbridge.arrays import Floats, Table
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


def read_table(path: Path) -> Table:
    """The columns of a CSV file of numbers, with NaN for an empty field."""
    with path.open(encoding="utf-8-sig") as file:
        names = next(csv.reader(file))
        body = f"\n{file.read()}\n"
    if body.isspace():
        raise ValueError("it has no rows")
    # ",," comes twice, since one pass fills every other field of a row of empty ones.
    for empty in (",,", ",,", ",\n", "\n,"):
        body = body.replace(empty, "nan".join(empty))
    values = np.loadtxt(filter(str.strip, body.splitlines()), delimiter=",", quotechar='"', ndmin=2)
    return dict(zip(names, values.T.copy(), strict=True))


def write_arrays(path: Path, arrays: Mapping[str, Floats]) -> None:
    """Write a NumPy archive. Its arrays are mostly zeros, so the quickest compression will do."""
    with (
        layout.replacing(path) as file,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        for name, values in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.lib.format.write_array(member, np.asarray(values), allow_pickle=False)
