"""Chooses the reader for a drawn plan."""

from pathlib import Path

from shapely import LineString, Polygon

from footbridge.errors import InputError
from footbridge.plans.context import PlanContext
from footbridge.plans.drawing import Drawing, Shape
from footbridge.plans.readers.centreline_table import read_centreline_table
from footbridge.plans.readers.geojson import read_geojson
from footbridge.plans.readers.gis_layers import (
    read_geopackage,
    read_shapefile,
    read_zipped_shapefiles,
)
from footbridge.plans.readers.kml import read_kml
from footbridge.plans.readers.osm import read_osm
from footbridge.plans.readers.wkt import holds_wkt, read_wkt, read_wkt_table
from footbridge.scenario.plan_files import PLAN_SUFFIXES

READERS = {
    ".wkt": read_wkt,
    ".geojson": read_geojson,
    ".json": read_geojson,
    ".shp": read_shapefile,
    ".zip": read_zipped_shapefiles,
    ".gpkg": read_geopackage,
    ".kml": read_kml,
    ".kmz": read_kml,
    ".osm": read_osm,
}


def read_drawing(context: PlanContext) -> Drawing:
    """The shapes that the deck's keys hold, or that are in the file they name."""
    keys = context.keys
    if keys.outline:
        return Drawing.of([Shape(Polygon(keys.outline))], units="m")
    if keys.centreline:
        widths = [point[2] for point in keys.centreline if len(point) == 3]
        line = LineString([point[:2] for point in keys.centreline])
        shape = Shape(line, widths=widths, heights=keys.heights or (), height_unit="m")
        return Drawing.of([shape], units="m", centreline=True)
    path = Path(str(keys.file))
    match path.suffix.lower():
        case ".dxf":
            from footbridge.plans.readers.dxf import read_dxf

            return read_dxf(path, context)
        case ".csv":
            return (read_wkt_table if holds_wkt(path) else read_centreline_table)(path, context)
        case suffix if suffix in READERS:
            return READERS[suffix](path, context)
    raise InputError(
        f"this kind of file is not read. Export the plan as {', '.join(PLAN_SUFFIXES)}.",
        "deck.file",
    )
