"""Writes the columns that a run recorded."""

import csv
import io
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
