"""Chooses the reader for a plan."""

from collections.abc import Mapping
from pathlib import Path

from shapely import LineString, Polygon
from shapely.errors import GEOSException

from footbridge.decks.deck import Deck
from footbridge.decks.ends import OWN, WantedEnds
from footbridge.decks.mesh import DeckMesh
from footbridge.errors import InputError
from footbridge.plans.built_in import built_in_with_ends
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
from footbridge.plans.zone_layers import zone_labels
from footbridge.scenario.deck_keys import KIND_NAMES, USES, DeckKeys
from footbridge.scenario.plan_files import PLAN_SUFFIXES
from footbridge.scenario.zone_keys import ZoneKeys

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


def read_plan(
    keys: DeckKeys,
    cell_size: float | None = None,
    ends: WantedEnds | None = None,
    zones: Mapping[str, ZoneKeys] | None = None,
) -> Deck | DeckMesh:
    """The deck that `keys` describe, in metres. Its notes say what was assumed or mended.

    `cell_size` (m) sets how finely curves are drawn and a .geo file is meshed. Without `ends`,
    the deck has an entrance and an exit.
    """
    ends = ends or WantedEnds(keys={name: f"deck.{name}" for name in OWN})
    keys = _with_own_marks(keys, ends)
    context = PlanContext(keys, cell_size, ends=ends, zones=zones or {})
    for name, label in zone_labels(context).items():
        _require_layers(keys, label, f"zones.{name}.outline")
    try:
        try:
            return _deck(context)
        except ImplausibleSizeError as size:
            raise size.with_cures(lambda unit: _fits(context, unit)) from None
        except GEOSException as tangle:  # round-off defeats the library on needle-like shapes
            raise InputError(
                f"the shapes are too tangled to be joined ({str(tangle).split('. ')[0][:120]}). "
                "Look for stray points and spikes, and redraw them."
            ) from None
    except InputError as error:
        error.file = error.file or keys.file
        error.key = error.key or (None if keys.file else f"deck.{keys.kind}")
        raise


def _with_own_marks(keys: DeckKeys, ends: WantedEnds) -> DeckKeys:
    """The keys, in which ends.entrance and ends.exit stand for deck.entrance and deck.exit."""
    for name, marks in ends.marks.items():
        if name in OWN and getattr(keys, name) is not None:
            raise InputError(f"deck.{name} places this end too. Keep one.", f"ends.{name}")
        for label in (mark for mark in marks if not isinstance(mark, list)):
            _require_layers(keys, label, f"ends.{name}")
    return keys.model_copy(update={name: ends.marks[name] for name in OWN if name in ends.marks})


def _require_layers(keys: DeckKeys, label: str | int, key: str) -> None:
    if keys.kind not in USES["layers"]:
        raise InputError(
            f"{KIND_NAMES[keys.kind]} has no layer or group {label!r}. Give points, as in "
            "[[0, -2], [0, 2], ...].",
            key,
        )


def _fits(tried: PlanContext, unit: str) -> bool:
    """Whether the plan's size would pass in this unit. Only such a unit is offered as a cure."""
    keys = tried.keys.model_copy(update={"units": unit})
    context = PlanContext(keys, trial=True, ends=tried.ends, zones=tried.zones)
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
    if context.keys.built_in:
        return built_in_with_ends(context)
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
