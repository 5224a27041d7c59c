"""Hands a file to GDAL, through pyogrio.

GDAL chooses its driver by what a file holds, and some drivers open other files or addresses. So
it never gets a user's path: it gets a copy with a name of ours, alone in a folder, that starts as
its format must. XML is written anew by its reader, with nothing that links elsewhere.
"""

import re
import tempfile
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely
from shapely.errors import ShapelyError

from footbridge.errors import InputError
from footbridge.plans.readers.features import Feature, as_tags
from footbridge.plans.size_limits import MAX_ENTITIES

# By suffix: the format's name, its first bytes, and the drivers that may read it.
FORMATS = {
    ".shp": ("Shapefile", b"\0\0\x27\x0a", {"ESRI Shapefile"}),
    ".gpkg": ("GeoPackage", b"SQLite format 3\0", {"GPKG"}),
    ".kml": ("KML file", b"<kml", {"LIBKML", "KML"}),
    ".osm": ("OpenStreetMap file", b"<osm", {"OSM"}),
}
OSM_SETTINGS = ".ini"
# A pair in the text in which GDAL keeps the OpenStreetMap tags that have no column of their own.
OTHER_TAG = re.compile(r'"((?:[^"\\]|\\.)*)"=>"((?:[^"\\]|\\.)*)"')


@dataclass(frozen=True)
class Table:
    """One layer of a GIS file."""

    name: str
    system: str | None  # a code, or WKT
    features: list[Feature]


def read_tables(
    suffix: str, contents: Mapping[str, bytes], layers: Sequence[str] = ()
) -> list[Table]:
    """These layers, or all with geometries. `contents` has the file and side files, by suffix."""
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError

    name, start, drivers = FORMATS[suffix]
    if not contents[suffix].startswith(start):
        raise InputError(f"this is not a {name}. Export it again, or give it its own suffix.")
    with tempfile.TemporaryDirectory(prefix="footbridge-") as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of measures, which a plan does not need
        for own, data in contents.items():
            Path(folder, f"plan{own}").write_bytes(data)
        # Other drivers read SQLite too; the prefix leaves a GeoPackage to its own.
        path, options = f"{'GPKG:' * (suffix == '.gpkg')}{folder}/plan{suffix}", {}
        if OSM_SETTINGS in contents:
            options = {"CONFIG_FILE": f"{folder}/plan{OSM_SETTINGS}"}
        try:
            layers = layers or [layer for layer, geometry in pyogrio.list_layers(path) if geometry]
            if layers and pyogrio.read_info(path, layers[0])["driver"] not in drivers:
                raise ValueError("it holds another format")
            return [_table(path, layer, options) for layer in layers]
        except InputError:
            raise
        except (DataSourceError, DataLayerError, ShapelyError, ValueError, LookupError) as error:
            said = str(error).replace(f"{folder}/", "").split(";")[0].strip(". ")[:200]
            raise InputError(f"this {name} is damaged ({said}). Export it again.") from None


def _table(path: str, layer: str, options: dict[str, str]) -> Table:
    from pyogrio.raw import read

    facts, _, shapes, columns = read(path, layer, datetime_as_string=True, **options)
    if len(shapes) > MAX_ENTITIES:
        raise InputError(
            f"there are more than {MAX_ENTITIES:,} features. Export the bridge's alone."
        )
    with np.errstate(all="ignore"):
        geometries = shapely.from_wkb(shapes, on_invalid="fix")
    features = []
    for geometry, *values in zip(geometries, *columns, strict=True):
        properties = dict(zip(facts["fields"], values, strict=True))
        for pair in OTHER_TAG.findall(str(properties.pop("other_tags", ""))):
            key, text = (re.sub(r"\\(.)", r"\1", part) for part in pair)
            properties[key] = text
        features.append(Feature(geometry, as_tags(properties)))
    return Table(layer, facts["crs"], features)
