"""Writes the derived figures and tables."""

import json
from pathlib import Path

import pandas as pd

from footbridge.results import layout, loads
from footbridge.results.analysis import Analysis

# Written to 0.1 mm, since the nine digits that suit the rest would spoil map coordinates.
PLACES = ("x", "y")


def write_figures(analysis: Analysis) -> None:
    """figures.json."""
    text = json.dumps(analysis.figures(), indent=2, allow_nan=False)
    with layout.replacing(analysis.directory / layout.FIGURES) as file:
        file.write(f"{text}\n".encode())


def write_tables(analysis: Analysis) -> None:
    """The loads and the profile. Without frames there is only the total load."""
    folder, weight = analysis.directory, analysis.weight
    _write(folder / layout.LOAD_TOTAL, loads.total_load(analysis, weight))
    if analysis.frames:
        film = analysis.film
        span = loads.span_load(film, weight).rename(columns="{:.7g}".format).reset_index()
        _write(folder / layout.LOAD_SPAN, span)
        _write(folder / layout.LOAD_ENVELOPE, loads.load_envelope(film, weight))
        _write(folder / layout.LOAD_MAP, loads.load_map(analysis, film, analysis.patches, weight))
        _write(folder / layout.PROFILE, analysis.profile)


def _write(path: Path, table: pd.DataFrame) -> None:
    row = ",".join("%.4f" if name in PLACES else "%.9g" for name in table) + "\n"
    body = "".join(row % tuple(values) for values in table.to_numpy().round(12).tolist())
    with layout.replacing(path) as file:
        file.write((",".join(table) + "\n" + body.replace("nan", "")).encode())
