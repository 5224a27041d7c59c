"""Writes tables that hold users' text."""

import csv
import io
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from footbridge.results.layout import replacing

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_rows(path: Path, rows: Sequence[Mapping[str, Any]]) -> None:
    """Write CSV that a spreadsheet opens as UTF-8, and in which no text becomes a formula."""
    text = io.StringIO()
    table = csv.writer(text)
    table.writerow(map(as_cell, rows[0]))
    table.writerows(map(as_cell, row.values()) for row in rows)
    with replacing(path) as file:
        file.write(text.getvalue().encode("utf-8-sig", "replace"))


def as_cell(value: Any) -> Any:
    """The value as it is written, so that text cannot become a formula."""
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.10g}"
    is_formula = isinstance(value, str) and value.lstrip(" ").startswith(FORMULA_STARTS)
    return f"'{value}" if is_formula else value
