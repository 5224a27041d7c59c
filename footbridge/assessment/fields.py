"""A frame's fields as arrays, or as a PyVista mesh."""

from typing import TYPE_CHECKING

import numpy as np

from footbridge.arrays import Floats
from footbridge.assessment.figures import Assessment
from footbridge.errors import InputError
from footbridge.results.vtu import CELL_TYPES
from footbridge.structure.modes import ACROSS

if TYPE_CHECKING:
    from pyvista import UnstructuredGrid

MEAN_DENSITY = "mean_density"
ACCELERATION = "acceleration"


def cell_field(assessment: Assessment, name: str, time: float | None) -> Floats:
    """One value or vector for each cell. The deck's own fields need no frame."""
    deck = assessment.deck
    if name in deck.fields:
        return deck.fields[name].copy()
    fields = assessment.fields(assessment.frame_at(time))
    if name == MEAN_DENSITY:
        means = assessment.patches.mean_density(fields["density"])
        return np.where(deck.on_deck, means[assessment.patches.of_cell], np.nan)
    if name == ACCELERATION and (peak := _acceleration(assessment, time)) is not None:
        return peak
    if name not in fields:
        known = ", ".join([*fields, MEAN_DENSITY, *deck.fields])
        raise InputError(f"there is no field {name!r}. Give one of: {known}.")
    return fields[name].copy()


def frame_mesh(assessment: Assessment, time: float | None) -> "UnstructuredGrid":
    """The frame nearest to `time`, whose own time is in `field_data`."""
    import pyvista

    deck, frame = assessment.deck, assessment.frame_at(time)
    mesh = pyvista.UnstructuredGrid(
        {CELL_TYPES[deck.cells.shape[1]]: deck.cells.copy()}, _spatial(deck.points)
    )
    means = {MEAN_DENSITY: cell_field(assessment, MEAN_DENSITY, time)}
    for name, values in (assessment.fields(frame) | means | deck.fields).items():
        mesh.cell_data[name] = _spatial(values) if values.ndim == 2 else values.copy()
    if (peak := _acceleration(assessment, time)) is not None:
        mesh.cell_data[ACCELERATION] = peak
    mesh.field_data["time"] = [assessment.times[frame]]
    mesh.set_active_scalars("density")
    mesh.set_active_vectors("velocity")
    return mesh


def _acceleration(assessment: Assessment, time: float | None) -> Floats | None:
    """The vertical peak at each cell, m/s²."""
    vibration, deck = assessment.vibration, assessment.deck
    if not vibration or "vertical" not in vibration.motion:
        return None
    row = np.abs(vibration.crowd.times - assessment.times[assessment.frame_at(time)]).argmin()
    axis, peak = vibration.structure.axis, vibration.motion["vertical"].across(int(row))
    centre, tangent, station = axis.middle_line()
    nearest = np.interp(deck.station, station, np.arange(len(station))).round().astype(int)
    (dx, dy), (tx, ty) = (deck.centre - centre[nearest]).T, tangent[nearest].T
    across = 2 * (tx * dy - ty * dx) / axis.width[axis.area > 0][nearest]
    found = sum(
        np.interp(deck.station, axis.station, along) * np.interp(across, ACROSS, weights)
        for along, weights in zip(peak.T, np.eye(len(ACROSS)), strict=True)
    )
    return np.where(deck.on_deck, found, 0.0)


def _spatial(vectors: Floats) -> Floats:
    return np.pad(vectors, ((0, 0), (0, 1)))
