"""Reads Shapefiles, alone or in an archive, and GeoPackages."""

import re
import struct
from dataclasses import replace
from pathlib import Path

import shapely

from footbridge.errors import InputError
from footbridge.inputs.text import decode, read_bytes
from footbridge.plans.context import PlanContext
from footbridge.plans.drawing import Drawing
from footbridge.plans.readers.archives import unpacked
from footbridge.plans.readers.features import map_drawing
from footbridge.plans.readers.gdal import Table, read_tables
from footbridge.plans.reference_systems import map_system
from footbridge.plans.size_limits import MAX_PLAN_BYTES
from footbridge.scenario.plan_files import SIDE_SUFFIXES, side_files


def read_shapefile(path: Path, context: PlanContext) -> Drawing:
    """A .shp file, with the side files beside it."""
    files = {".shp": path} | side_files(path)
    contents = {suffix: read_bytes(file, MAX_PLAN_BYTES) for suffix, file in files.items()}
    return _drawing([_shapefile(path.stem, contents, context)], context)


def read_zipped_shapefiles(path: Path, context: PlanContext) -> Drawing:
    """Each Shapefile in the archive is a layer."""
    members = unpacked(read_bytes(path, MAX_PLAN_BYTES), (".shp", *SIDE_SUFFIXES))
    sets: dict[object, dict[str, bytes]] = {}
    for name, data in members.items():
        sets.setdefault(name.with_suffix(""), {})[name.suffix.lower()] = data
    stems = [name.with_suffix("") for name in members if name.suffix.lower() == ".shp"]
    if not stems:
        raise InputError("this archive holds no Shapefile. Unpack it, and give the plan in it.")
    return _drawing([_shapefile(stem.name, sets[stem], context) for stem in stems], context)


def read_geopackage(path: Path, context: PlanContext) -> Drawing:
    """Each table of features is a layer."""
    if (journal := Path(f"{path}-wal")).is_file() and journal.stat().st_size:
        raise InputError(
            f"its latest edits are still in {journal.name}. Close it in the program that has it "
            "open, or open and close it there, so that they are saved."
        )
    return _drawing(read_tables(".gpkg", {".gpkg": read_bytes(path, MAX_PLAN_BYTES)}), context)


def _shapefile(stem: str, contents: dict[str, bytes], context: PlanContext) -> Table:
    if ".shx" not in contents:
        raise InputError(
            f"{stem}.shx is missing. Keep the .shx, .dbf and .prj files with the .shp."
        )
    if ".dbf" not in contents:
        context.note(f"{stem}.dbf is missing, so the features have no names or widths.")
    _require_whole(stem, contents)
    # GDAL would take a system that it cannot read for none. Only WKT is passed on.
    system = decode(contents.pop(".prj", b""), Path(f"{stem}.prj")).strip()
    if system and not re.match(r"[A-Z_]+\s*\[", system):
        system = re.sub(r"\W+", "_", system)
    tables = read_tables(".shp", contents)
    return Table(stem, system or None, [feature for table in tables for feature in table.features])


def _require_whole(stem: str, contents: dict[str, bytes]) -> None:
    """GDAL reads what it can of files that are cut short or do not belong together."""
    shapes, index = (contents[suffix].ljust(100, b"\0") for suffix in (".shp", ".shx"))
    whole = all(2 * int.from_bytes(data[24:28]) <= len(data) for data in (shapes, index))
    if ".dbf" in contents:
        rows, start, size = struct.unpack("<4xIHH", contents[".dbf"][:12].ljust(12, b"\0"))
        whole &= start + rows * size <= len(contents[".dbf"])
        whole &= rows == (2 * int.from_bytes(index[24:28]) - 100) // 8
    if not whole and shapes.startswith(b"\0\0\x27\x0a"):
        raise InputError(
            f"the files of {stem}.shp are cut short, or from different exports. Export it again."
        )


def _drawing(tables: list[Table], context: PlanContext) -> Drawing:
    """The tables as one map, in the reference system of the first that has one."""
    import pyproj

    tables = [table for table in tables if table.features]
    systems = [_system(table) for table in tables]
    main, features = next(filter(None, systems), None), []
    for table, system in zip(tables, systems, strict=True):
        geometries = [feature.geometry for feature in table.features]
        if system and main and system != main and map_system(system) != map_system(main):
            try:
                move = pyproj.Transformer.from_crs(
                    map_system(system), map_system(main), always_xy=True
                )
            except pyproj.exceptions.ProjError:
                raise InputError(
                    "the layers' reference systems cannot be related. Export them in one."
                ) from None
            geometries = shapely.transform(
                geometries, move.transform, include_z=None, interleaved=False
            )
            context.note(
                f"The layer {table.name!r} was converted to {map_system(main).name}, in which "
                "typed coordinates are read too."
            )
        group = table.name if len(tables) > 1 else ""
        features += [
            replace(feature, geometry=geometry, group=group)
            for feature, geometry in zip(table.features, geometries, strict=True)
        ]
    return map_drawing(features, main, context, guess=not main)


def _system(table: Table) -> str | None:
    """A GeoPackage's layer that has no system names an undefined one."""
    named = (table.system or "").partition("[")[2]
    return None if named.lower().startswith('"undefined') else table.system
