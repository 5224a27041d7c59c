"""Writes the derived figures and tables."""

import json
from pathlib import Path

import numpy as np

from footbridge.arrays import Table
from footbridge.assessment import static_load
from footbridge.assessment.figures import Assessment
from footbridge.assessment.streams import end_table
from footbridge.results import layout
from footbridge.results.rows import write_rows

# Written to 0.1 mm, since the nine digits that suit the rest would spoil map coordinates.
PLACES = ("x", "y")


def write_figures(assessment: Assessment) -> None:
    """figures.json."""
    text = json.dumps(assessment.figures(), indent=2, allow_nan=False)
    with layout.replacing(assessment.directory / layout.FIGURES) as file:
        file.write(f"{text}\n".encode())


def write_vibration(assessment: Assessment) -> None:
    """vibration.json, if the structure has modes."""
    path = assessment.directory / layout.VIBRATION
    path.unlink(missing_ok=True)  # the structure may have been removed
    if figures := assessment.vibration_figures():
        with layout.replacing(path) as file:
            file.write(f"{json.dumps(figures, indent=2, allow_nan=False)}\n".encode())


def write_tables(assessment: Assessment) -> None:
    """The loads and the profile. Without samples there is only the total load."""
    folder, weight = assessment.directory, assessment.weight
    _write(folder / layout.LOAD_TOTAL, static_load.total_load(assessment, weight))
    if not assessment.sampled:
        return
    samples = assessment.samples
    times, loads = static_load.span_load(samples, weight)
    stations = map("{:.7g}".format, samples.segments.station)
    _write(folder / layout.LOAD_SPAN, {"time": times} | dict(zip(stations, loads.T, strict=True)))
    _write(folder / layout.LOAD_ENVELOPE, static_load.load_envelope(samples, weight))
    _write(folder / layout.LOAD_MAP, static_load.load_map(samples, assessment.patches, weight))
    _write(folder / layout.PROFILE, assessment.profile)
    (folder / layout.LOAD_CASES).unlink(missing_ok=True)  # the spans may have been removed
    if assessment.span_loads:
        _write(folder / layout.LOAD_CASES, assessment.span_loads.table())


def write_streams(assessment: Assessment) -> None:
    """The tables by stream, trip and end, unless the result is older than named ends."""
    if assessment.summary.get("ends"):
        tables = {
            layout.BY_STREAM: assessment.by_stream.table(),
            layout.BY_TRIP: assessment.by_stream.trips(),
            layout.BY_END: end_table(assessment),
        }
        for name, table in tables.items():
            write_rows(assessment.directory / name, table)


def _write(path: Path, table: Table) -> None:
    row = ",".join("%.4f" if name in PLACES else "%.9g" for name in table) + "\n"
    values = np.column_stack([*table.values()]).round(12)
    body = (row * len(values)) % tuple(values.ravel().tolist())
    with layout.replacing(path) as file:
        file.write((",".join(table) + "\n" + body.replace("nan", "")).encode())
