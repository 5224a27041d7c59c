"""Chooses the reader for a plan."""

from pathlib import Path

from shapely import LineString, Polygon
from shapely.errors import GEOSException

from footbridge.decks.deck import Deck
from footbridge.decks.mesh import DeckMesh
from footbridge.errors import InputError
from footbridge.plans.context import PlanContext
from footbridge.plans.drawing import Drawing, Shape
from footbridge.plans.drawn_deck import drawn_deck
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
from footbridge.plans.units import ImplausibleSizeError, TrialPassedError
from footbridge.scenario.deck_keys import DeckKeys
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


def read_plan(keys: DeckKeys, cell_size: float | None = None) -> Deck | DeckMesh:
    """The deck that `keys` describe, in metres. Its notes say what was assumed or mended.

    `cell_size` (m) sets how finely curves are drawn and a .geo file is meshed.
    """
    try:
        try:
            return _deck(PlanContext(keys, cell_size))
        except ImplausibleSizeError as size:
            raise size.with_cures(lambda unit: _fits(keys, unit)) from None
        except GEOSException as tangle:  # round-off defeats the library on needle-like shapes
            raise InputError(
                f"the shapes are too tangled to be joined ({str(tangle).split('. ')[0][:120]}). "
                "Look for stray points and spikes, and redraw them."
            ) from None
    except InputError as error:
        error.file = error.file or keys.file
        error.key = error.key or (None if keys.file else f"deck.{keys.kind}")
        raise


def _fits(keys: DeckKeys, unit: str) -> bool:
    """Whether the plan's size would pass in this unit. Only such a unit is offered as a cure."""
    context = PlanContext(keys.model_copy(update={"units": unit}), trial=True)
    try:
        _deck(context)
    except (ImplausibleSizeError, GEOSException):
        return False
    except InputError as error:  # such as a missing width, which is asked for next
        return error.key != "deck.units" and context.coordinates.unit == unit
    except TrialPassedError:
        pass
    return True


def _deck(context: PlanContext) -> Deck | DeckMesh:
    if context.keys.kind == "mesh":
        from footbridge.plans.gmsh.meshed_deck import meshed_deck

        return meshed_deck(Path(str(context.keys.file)), context)
    return drawn_deck(_drawing(context), context)


def _drawing(context: PlanContext) -> Drawing:
    keys = context.keys
    if keys.outline:
        return Drawing.of([Shape(Polygon(keys.outline))], units="m")
    if keys.centreline:
        widths = [point[2] for point in keys.centreline if len(point) == 3]
        line = LineString([point[:2] for point in keys.centreline])
        return Drawing.of([Shape(line, widths=widths)], units="m", centreline=True)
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
