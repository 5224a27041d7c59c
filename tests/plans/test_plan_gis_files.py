"""Shapefiles, GeoPackages, KML, OpenStreetMap and tables of WKT."""

import zipfile
from pathlib import Path

import pytest
from plan_samples import area, kml, osm, placemark, save, way

from footbridge import InputError, Scenario
from footbridge.plans.context import PlanContext
from footbridge.plans.sources import READERS
from footbridge.results import folder as results
from footbridge.results import layout
from footbridge.results.own_scenario import input_files, write_scenario
from footbridge.results.resuming import begun_with
from footbridge.scenario.plan_files import PLAN_SUFFIXES

WAYS = [
    way((0, 0), (30, 0), highway="footway", bridge="yes", name="Toll Gate Exit", width="4.125"),
    way((30, 0), (40, 0), highway="steps", incline="down", width="200 cm"),
    way((12, -30), (12, 30), waterway="canal", width="9"),
]
AREA = pytest.approx(30 * 4.125 + 10 * 2, rel=2e-3)


def zipped(name, *files):
    with zipfile.ZipFile(name, "w") as archive:
        for file in files:
            archive.write(file, f"export/{file}")
    return name


def test_every_suffix_has_a_reader():
    assert {*PLAN_SUFFIXES} == {*READERS, ".dxf", ".csv", ".msh", ".geo"}


@pytest.mark.parametrize("suffix", ["geojson", "shp", "zip", "gpkg", "kml", "kmz", "osm", "csv"])
def test_every_format_gives_the_same_deck(plan, suffix):
    name = save(f"a.{ {'zip': 'shp', 'kmz': 'kml'}.get(suffix, suffix) }", WAYS, "EPSG:27700")
    if suffix in ("zip", "kmz"):
        name = zipped(f"b.{suffix}", *Path().glob("a.*"))
    deck = plan(file=name)
    assert deck.outline.area == AREA
    assert [end.length for end in deck.entrances + deck.exits] == pytest.approx([4.125, 2])
    assert "not used: 'waterway=canal'" in deck.notes[0]


@pytest.mark.parametrize("suffix", ["geojson", "osm"])
def test_shapes_keep_their_tags(suffix):
    path = Path(save(f"a.{suffix}", WAYS))
    drawing = READERS[path.suffix](path, PlanContext(Scenario.read(path).deck))
    (steps,) = drawing.load("highway=steps")
    assert (steps.tags["incline"], list(steps.widths)) == ("down", [2, 2])


def test_a_geopackages_tables_are_layers_in_any_system(plan):
    save("a.gpkg", [area(0, 0, 30, 4, note="")], "EPSG:3857", "structure")
    save("a.gpkg", [area(9, 1, 11, 2, note="")], "EPSG:4326", "Obstacles")
    save("a.gpkg", [area(5, -20, 25, 20, note="")], "EPSG:32630", "rivers")
    assert plan(file="a.gpkg").outline.area == pytest.approx(118, rel=1e-5)
    assert plan(file="a.gpkg", obstacles=[]).outline.area == pytest.approx(120, rel=1e-5)


def test_a_shapefile_needs_its_side_files_whole(plan):
    save("a.shp", WAYS, "EPSG:27700")
    Path("a.prj").write_text("PROJCS[nonsense")
    with pytest.raises(InputError, match=r'nonsense. is not known.*units = "m"'):
        plan(file="a.shp")
    assert plan(file="a.shp", units="m").outline.area == AREA
    Path("a.dbf").write_bytes(Path("a.dbf").read_bytes()[:-200])
    with pytest.raises(InputError, match="cut short"):
        plan(file="a.shp")
    Path("a.shx").unlink()
    with pytest.raises(InputError, match=r"a\.shx is missing"):
        plan(file="a.shp")


def test_a_result_keeps_and_compares_the_side_files(plan):
    save("a.shp", WAYS, "EPSG:3857")
    Path("a.prj").rename("a.PRJ")
    scenario, folder = Scenario.read("a.shp"), Path("out")
    write_scenario(folder, scenario)
    (folder / layout.DECK).touch()
    assert begun_with(folder, scenario, scenario)
    Path("a.PRJ").unlink()
    with pytest.raises(InputError, match="Shapefile has changed"):
        begun_with(folder, scenario, scenario)
    own = Scenario.read(folder / layout.SCENARIO)
    results.clear(folder, input_files(own))
    assert plan(file=own.deck.file).outline.area == AREA
    write_scenario(folder, own)
    (folder / layout.DECK).touch()
    results.clear(folder, input_files(scenario))
    assert not (folder / layout.INPUTS).exists()


@pytest.mark.parametrize("suffix", ["shp", "gpkg", "kml", "osm"])
def test_a_file_that_points_at_another_is_not_followed(saved, suffix):
    other = Path(save("other.geojson", WAYS)).absolute()
    Path("a.shx").touch()
    layer = f'<OGRVRTLayer name="other"><SrcDataSource>{other}</SrcDataSource></OGRVRTLayer>'
    with pytest.raises(InputError, match="give it its own suffix"):
        saved(f"a.{suffix}", f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>")


def test_kml_links_are_noted_and_not_followed(saved):
    other = Path(save("other.kml", [area(0, 0, 50, 9)])).absolute()
    link = f"<NetworkLink><Link><href>{other}</href></Link></NetworkLink>"
    deck = saved("a.kml", kml(WAYS, link))
    assert deck.outline.area == AREA
    assert "Not read: 1 NetworkLink" in deck.notes[0]
    with pytest.raises(InputError, match="only 1 NetworkLink"):
        saved("a.kml", kml([], link))


def test_kml_folders_name_parts_and_may_be_hidden(saved):
    more = f"<Folder><name>Benches</name>{placemark(*area(9, 1, 11, 2))}</Folder>"
    more += f"<Folder><visibility>0</visibility>{placemark(*area(0, 2, 30, 8))}</Folder>"
    deck = saved("a.kml", kml([area(0, 0, 30, 4)], more).replace(",", ", "), "utf-16")
    assert deck.outline.area == pytest.approx(118, rel=1e-5)


def test_a_path_with_signs_that_gdal_reads_is_only_a_path(plan):
    Path(save("a.gpkg", WAYS)).rename("zip:b!c.gpkg")
    assert plan(file="zip:b!c.gpkg").outline.area == AREA


def test_deleted_ways_and_multipolygons(saved):
    text = osm([area(0, 0, 30, 4), area(9, 1, 11, 2), way((0, 2), (0, 40), highway="path")])
    members = '<member type="way" ref="1" role="outer"/><member type="way" ref="2" role="inner"/>'
    tags = '<tag k="type" v="multipolygon"/><tag k="highway" v="pedestrian"/>'
    text = text.replace("</osm>", f'<relation id="1">{members}{tags}</relation></osm>')
    deck = saved("a.osm", text.replace('id="3"', 'id="3" action="delete"'))
    assert deck.outline.area == pytest.approx(118, rel=3e-3)
    assert "beside the outline" not in " ".join(deck.notes)


@pytest.mark.parametrize(
    "text",
    [
        'id,WKT,width\n1,"LINESTRING (0 0,30 0)",4\n',
        "Survey\r\n\r\ngeom;Width (mm)\r\nLINESTRING (0 0, 30 0);4000\r\n;\r\n",
        'geometry\twidth\n"SRID=27700;LINESTRING Z (4e5 3e5 9, 400030 3e5 9)"\t4,0',
        "POLYGON ((0 0, 30 0, 30 4, 0 4, 0 0))",
    ],
)
def test_tables_of_wkt(saved, text):
    assert saved("a.csv", text).outline.area == pytest.approx(120)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.kml", kml(WAYS).replace(",0 ", ";0 ", 1), "'Toll Gate Exit' has the point"),
        ("a.kml", kml(WAYS)[:-20], "not valid XML"),
        ("a.kml", f'<!DOCTYPE kml [<!ENTITY a "b">]>{kml(WAYS)}', "entities"),
        ("a.osm", osm(WAYS).replace('node id="-1"', 'node id="7"'), "way 1 .*not in the file"),
        ("a.osm", osm(WAYS[2:]), "no layer has lines.*waterway=canal"),
        ("a.csv", 'WKT\n"LINESTRING (0 0, 9 0)"\n"LINESTRING (9 0, 30)"', "line 3: .*not valid"),
        ("a.csv", "WKT,width\nLINESTRING (0 0, 30 0),4", "in quotes"),
        ("a.csv", 'WKT,width\n"LINESTRING (0 0, 30 0)",4,5', "3 cells under 2 names"),
        ("a.zip", "PK", "cannot be opened"),
    ],
    ids=lambda value: value[:12],
)
def test_bad_files_name_the_cause(saved, name, text, cause):
    with pytest.raises(InputError, match=cause):
        saved(name, text)
