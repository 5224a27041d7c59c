"""Works out a plan's coordinates from its unit or reference system."""

import math
from typing import Any

import numpy as np
import shapely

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


def may_be_degrees(geometries: list[shapely.Geometry]) -> bool:
    """Whether these are on the globe, though perhaps far apart: as metres, they would be specks."""
    points = shapely.get_coordinates(geometries)
    if looks_like_degrees(points):
        return True
    runs = [shapely.get_coordinates(part) for part in shapely.get_parts(geometries)]
    steps = np.concatenate([np.hypot(*np.diff(run, axis=0).T) for run in runs])
    steps = steps[steps > 0]
    if not len(steps) or (np.abs(points).max(axis=0) > (360, 90)).any():
        return False
    specks = steps[steps < 0.02]
    return bool(np.median(steps) < 5e-4 or (2 * len(specks) >= len(steps) and specks.sum() < 0.25))


def map_system(name: str) -> Any:
    """The pyproj.CRS of a plan's x and y, without heights and without a shift of datum."""
    import pyproj

    try:
        system = pyproj.CRS("OGC:CRS84" if name == "degrees" else name).to_2d()
        system = system.source_crs or system if system.is_bound else system
        if system.is_geographic or system.is_projected or system.is_engineering:
            return system
    except pyproj.exceptions.ProjError:
        pass
    raise _unknown(name)


def _unknown(name: str) -> InputError:
    return InputError(
        f"the reference system {name[:60]!r} is not known. Say what the coordinates are, as "
        'in units = "m" or "degrees".',
        "deck.units",
    )


def coordinates_for(unit: str, points: Floats) -> Coordinates:
    """The frame of a plan with these points, in a unit or in a map's reference system."""
    if unit in METRES_IN:
        return Coordinates(unit, METRES_IN[unit])
    import pyproj

    stated, system = unit, map_system(unit)
    if system.is_geographic:
        unit, scale = "degrees", 111e3
    else:
        scale = system.axis_info[0].unit_conversion_factor
        unit = min(METRES_IN, key=lambda name: abs(METRES_IN[name] - scale))
    if system.is_engineering:  # a site's own grid
        return Coordinates(unit, scale)
    try:
        projection = _projection(system, points, scale)
    except pyproj.exceptions.ProjError:
        raise _unknown(stated) from None
    return Coordinates(unit, scale, projection)


def _projection(system: Any, points: Floats, scale: float) -> Any:
    """The way to a plane centred on the points; None if the system's own lengths are true."""
    import pyproj

    globe = system.geodetic_crs
    transformer = pyproj.Transformer.from_crs(system, globe, always_xy=True)
    degrees = round(math.degrees(globe.axis_info[0].unit_conversion_factor), 12)  # 0.9 in a grad

    def to_degrees(points: Floats) -> Floats:
        return degrees * np.array(transformer.transform(*points.T.tolist()))

    if system.is_geographic:
        _require_degrees(points * degrees)
    east, north = to_degrees(points)
    if not np.isfinite([east, north]).all():
        raise InputError(f"the plan lies outside {system.name}. Give its unit.", "deck.units")
    if not system.is_geographic:
        # Steps of a metre are measured on the ellipsoid. PROJ's own scale factors take Web
        # Mercator's sphere for the Earth, and miss its stretch of 0.7% at the equator.
        angles = np.radians([0, 45, 90, 135])
        start = np.tile((points.min(axis=0) + points.max(axis=0)) / 2, (4, 1))
        stop = start + np.c_[np.cos(angles), np.sin(angles)] / scale
        lengths = system.get_geod().inv(*to_degrees(start), *to_degrees(stop))[2]
        if np.abs(lengths - 1).max() < SCALE_ERROR:
            return None
    unwrapped = east[0] + (east - east[0] + 180) % 360 - 180
    conversion = pyproj.crs.coordinate_operation.TransverseMercatorConversion(
        latitude_natural_origin=(north.min() + north.max()) / 2,
        longitude_natural_origin=(unwrapped.min() + unwrapped.max()) / 2,
    )
    local = pyproj.crs.ProjectedCRS(conversion, geodetic_crs=globe)
    return pyproj.Transformer.from_crs(system, local, always_xy=True)


def far_apart(points: Floats) -> InputError:
    """The refusal of longitudes and latitudes that lie too far apart for one bridge."""
    farthest = points[np.abs(points - points[0]).sum(axis=1).argmax()]
    a, b = (f"[{x:.6g}, {y:.6g}]" for x, y in (points[0], farthest))
    return InputError(
        f"the file holds several bridges, or stray points, far apart: at {a} and {b}. Keep one "
        "bridge in the file, or choose it by name with deck.layers."
    )


def _require_degrees(points: Floats) -> None:
    if not looks_like_degrees(points):
        if may_be_degrees([shapely.linestrings(np.r_[points[:1], points])]):
            raise far_apart(points)
        raise InputError(
            "these are not the longitudes and latitudes of one bridge: they span more than "
            f'{MAP_SPAN}°, or lie off the globe. Give their unit, as in units = "m".',
            "deck.units",
        )
    if np.abs(points[:, 1]).max() > 90:
        raise InputError("a latitude is beyond 90°. Write longitude first, then latitude.")
