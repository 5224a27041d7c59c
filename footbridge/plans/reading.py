"""Chooses the reader for a plan."""

from pathlib import Path

from shapely import LineString, Polygon

from footbridge.decks.deck import Deck
from footbridge.decks.mesh import DeckMesh
from footbridge.errors import InputError
from footbridge.plans.context import PlanContext
from footbridge.plans.drawing import Drawing, Shape
from footbridge.plans.drawn_deck import drawn_deck
from footbridge.plans.readers.centreline_table import read_centreline_table
from footbridge.plans.readers.gis import read_geojson, read_wkt
from footbridge.scenario.deck_keys import DeckKeys

SUFFIXES = ".dxf, .wkt, .geojson, .json, .csv, .msh or .geo"


def read_plan(keys: DeckKeys, cell_size: float | None = None) -> Deck | DeckMesh:
    """The deck that `keys` describe, in metres. Its notes say what was assumed or mended.

    `cell_size` (m) sets how finely curves are drawn and a .geo file is meshed.
    """
    context = PlanContext(keys, cell_size)
    try:
        if keys.kind == "mesh":
            from footbridge.plans.gmsh.meshed_deck import meshed_deck

            return meshed_deck(Path(str(keys.file)), context)
        return drawn_deck(_drawing(context), context)
    except InputError as error:
        error.file = error.file or keys.file
        error.key = error.key or (None if keys.file else f"deck.{keys.kind}")
        raise


def _drawing(context: PlanContext) -> Drawing:
    keys = context.keys
    if keys.outline:
        return Drawing.of([Shape(Polygon(keys.outline))], units="m")
    if keys.centreline:
        widths = [point[2] for point in keys.centreline if len(point) == 3]
        line = LineString([point[:2] for point in keys.centreline])
        return Drawing.of([Shape(line, widths=widths)], units="m")
    path = Path(str(keys.file))
    match path.suffix.lower():
        case ".dxf":
            from footbridge.plans.readers.dxf import read_dxf

            return read_dxf(path, context)
        case ".csv":
            return read_centreline_table(path, context)
        case ".wkt":
            return read_wkt(path)
        case ".geojson" | ".json":
            return read_geojson(path, context)
    raise InputError(f"this kind of file is not read. Export the plan as {SUFFIXES}.", "deck.file")
