"""The kinds of file that hold a plan, and the files that belong with one."""

from pathlib import Path

PLAN_SUFFIXES = (
    *(".dxf", ".geojson", ".json", ".shp", ".zip", ".gpkg", ".kml", ".kmz", ".osm"),
    *(".wkt", ".csv", ".msh", ".geo"),
)
# A Shapefile's index, attributes, reference system and code page.
SIDE_SUFFIXES = (".shx", ".dbf", ".prj", ".cpg")


def side_files(path: Path) -> dict[str, Path]:
    """The files that are read with this one, by their suffix in lower case."""
    if path.suffix.lower() != ".shp":
        return {}
    spellings = (spelled for suffix in SIDE_SUFFIXES for spelled in (suffix.upper(), suffix))
    return {s.lower(): side for s in spellings if (side := path.with_suffix(s)).is_file()}


def side_contents(path: Path) -> dict[str, bytes]:
    """What the side files hold, to tell whether a plan has changed."""
    return {suffix: side.read_bytes() for suffix, side in side_files(path).items()}
