"""Works out a plan's coordinates from its unit or reference system."""

import numpy as np

from footbridge.arrays import Floats
from footbridge.decks.coordinates import Coordinates
from footbridge.errors import InputError

METRES_IN = {
    "m": 1.0,
    "mm": 0.001,
    "cm": 0.01,
    "ft": 0.3048,
    "in": 0.0254,
    "km": 1000.0,
    "yd": 0.9144,
    "us-ft": 1200 / 3937,
}
MAP_SPAN = 0.5  # degrees; a plan that spans more is not in longitude and latitude
SCALE_ERROR = 0.005  # a map projection that stretches lengths by more is replaced


def looks_like_degrees(points: Floats) -> bool:
    """Whether these may be the longitudes and latitudes of one structure."""
    east, north = points.T
    span = max(np.ptp((east - east[0] + 180) % 360), np.ptp(north))
    return bool(span < MAP_SPAN and np.abs(points).max() <= 360 and np.abs(north).max() <= 180)


def coordinates_for(unit: str, points: Floats) -> Coordinates:
    """The frame of a plan with these points, in a unit or in a map's reference system."""
    if unit in METRES_IN:
        return Coordinates(unit, METRES_IN[unit])
    import pyproj

    try:
        system = pyproj.CRS("OGC:CRS84" if unit == "degrees" else unit).to_2d()
        to_globe = pyproj.Transformer.from_crs(system, system.geodetic_crs, always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError(
            f"the reference system {unit[:60]!r} is not known. Say what the coordinates are, as "
            'in units = "m" or "degrees".',
            "deck.units",
        ) from None
    if system.is_geographic:
        _require_degrees(points)
        unit, scale = "degrees", 111e3
    else:
        scale = system.axis_info[0].unit_conversion_factor
        unit = min(METRES_IN, key=lambda name: abs(METRES_IN[name] - scale))
    east, north = to_globe.transform(*points.T.tolist())
    if not np.isfinite([east, north]).all():
        raise InputError(f"the plan lies outside {system.name}. Give its unit.", "deck.units")
    unwrapped = east[0] + (np.array(east) - east[0] + 180) % 360 - 180
    centre = (unwrapped.min() + unwrapped.max()) / 2, (min(north) + max(north)) / 2
    if not system.is_geographic:
        factors = pyproj.Proj(system).get_factors(*centre)
        if max(abs(factors.meridional_scale - 1), abs(factors.parallel_scale - 1)) < SCALE_ERROR:
            return Coordinates(unit, scale)
    conversion = pyproj.crs.coordinate_operation.TransverseMercatorConversion(
        latitude_natural_origin=centre[1], longitude_natural_origin=centre[0]
    )
    local = pyproj.crs.ProjectedCRS(conversion, geodetic_crs=system.geodetic_crs)
    return Coordinates(unit, scale, pyproj.Transformer.from_crs(system, local, always_xy=True))


def _require_degrees(points: Floats) -> None:
    if not looks_like_degrees(points):
        raise InputError(
            "these are not the longitudes and latitudes of one bridge: they span more than "
            f'{MAP_SPAN}°, or lie off the globe. Give their unit, as in units = "m".',
            "deck.units",
        )
    if np.abs(points[:, 1]).max() > 90:
        raise InputError("a latitude is beyond 90°. Write longitude first, then latitude.")
