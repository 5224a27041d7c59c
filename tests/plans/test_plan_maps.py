"""WKT, GeoJSON and centrelines."""

import json
import math
import pickle

import numpy as np
import pyproj
import pytest
from shapely import Point

from footbridge import InputError

SPAN = "POLYGON ((0 0, 30 0, 30 4, 0 4, 0 0))"


def feature(kind, coordinates, **properties):
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def collection(*features, **members):
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


def on_globe(points, longitude=-0.1, latitude=51.5):
    """Metres east and north of a place, by geodesics: independent of the reader's projection."""
    globe = pyproj.Geod(ellps="WGS84")
    return [
        globe.fwd(longitude, latitude, math.degrees(math.atan2(x, y)), math.hypot(x, y))[:2]
        for x, y in points
    ]


RING = [(0, 0), (30, 0), (30, 4), (0, 4), (0, 0)]


@pytest.mark.parametrize(
    "text",
    [
        SPAN.lower(),
        f"GEOMETRYCOLLECTION ({SPAN}, POINT (1 1))",
        f'WKT,name\r\n"{SPAN}",Deck (north)\r\n',
        "POLYGON Z ((0 0 5, 30 0 6, 30 4 6, 0 4 5, 0 0 5))",
        "POLYGON ((0 0, 30 0, 30 4, 0 4))",
        "LINESTRING (0 0, 30 0, 30 4, 0 4, 0 0)",
        "MULTIPOLYGON (((0 0, 9 0, 9 4, 0 4, 0 0)), ((9.01 0, 30 0, 30 4, 9.01 4, 9.01 0)))",
    ],
)
def test_wkt(saved, text):
    deck = saved("span.wkt", text, "utf-16")
    assert deck.outline.area == pytest.approx(120)
    assert len(deck.outline.exterior.coords) == 5


@pytest.mark.parametrize("place", [(-0.1, 51.5), (179.9998, -17), (18.9, 69.6)])
def test_degrees_become_true_metres(saved, place):
    east = on_globe([(30, 0), (30, 4)], *place)
    outline = feature("Polygon", [on_globe(RING, *place)])
    deck = saved("span.geojson", collection(outline), entrance=east)
    assert deck.outline.area == pytest.approx(120, rel=1e-6)
    to_metres = pickle.loads(pickle.dumps(deck.coordinates)).to_metres
    assert deck.entrances[0].distance(Point(to_metres(np.array(east)).mean(axis=0))) < 1e-6


@pytest.mark.parametrize("code", [3857, 27700, 32630])
def test_projected_maps_keep_true_lengths(saved, code):
    project = pyproj.Transformer.from_crs(4326, code, always_xy=True).transform
    outline = feature("Polygon", [[project(*point) for point in on_globe(RING)]])
    crs = {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{code}"}}
    assert saved("span.json", collection(outline, crs=crs)).length == pytest.approx(30, rel=1e-3)


def test_features_are_known_by_their_properties(saved):
    text = collection(
        feature("Polygon", [RING], name="Station Exit Footbridge"),
        feature("LineString", [(30, 0), (30, 4)], role="Entrance"),
        feature("LineString", [(0, 1), (0, 3)], name="exit"),
        feature("Polygon", [[(9, -1), (11, -1), (11, 1), (9, 1)]], type="kiosk"),
        {"type": "Feature", "geometry": None, "properties": None},
    )
    deck = saved("span.geojson", text)
    assert (deck.outline.area, deck.entrances[0].centroid.x, deck.exits[0].length) == (118, 30, 2)


def test_pieces_of_a_centreline_are_joined_in_order(saved):
    ways = [[(20, 0), (0, 0)], [(20, 0), (30, 0)], [(38, 0), (60, 0)]]
    text = collection(*(feature("LineString", on_globe(way), width="3 m") for way in ways))
    deck = saved("ways.geojson", text)
    assert (deck.length, deck.outline.area) == pytest.approx((60, 180))
    assert deck.entrances[0].centroid.x > deck.exits[0].centroid.x
    assert "gap of 8 m" in " ".join(deck.notes)


def test_a_branching_centreline_takes_several_exits(saved):
    text = "MULTILINESTRING ((0 0, 20 0), (20 0, 30 10), (20 0, 30 -10))"
    deck = saved("fork.wkt", text, width=2, entrance=[[0, 0]], exit=[[[30, 10]], [[30, -10]]])
    assert [end.length for end in deck.exits] == pytest.approx([2, 2], abs=1e-5)
    assert not deck.outline.interiors


@pytest.mark.parametrize(
    "text",
    [
        "x,y,width\n0,0,4\n10,0,4\n30,0,2.5\n",
        "0,0,4\n10,0,4\n10,0,4\n30,0,2.5",
        "Axis of the bridge\r\n\r\nN;Width [m];Y;X\r\n1;4,0;0;0\r\n2;4;0;10\r\n3;2,5;0;30\r\n;;;",
        "x (mm)\ty (mm)\twidth (m)\n0\t0\t4\n10000\t0\t4\n30000\t0\t2.5\n",
        "chainage,easting,northing,level,width\n0,5e5,4e6,9,4\n10,500010,4e6,9,4\n30,500030,4e6,9,2.5",
    ],
)
def test_a_table_of_stations(saved, text):
    deck = saved("axis.csv", text, "utf-8-sig")
    assert (deck.length, deck.outline.area, deck.exits[0].length) == pytest.approx((30, 105, 2.5))
    assert deck.blocks


def test_a_curved_centreline_sweeps_its_sector(plan):
    angles = np.linspace(0, math.pi, 2000)
    deck = plan(centreline=20 * np.c_[np.cos(angles), np.sin(angles)], width=4)
    assert (deck.length, deck.outline.area) == pytest.approx((20 * math.pi, 80 * math.pi), rel=1e-3)
    assert deck.entrances[0].centroid.x == pytest.approx(20)
    assert deck.blocks


def test_scatter_in_a_surveyed_centreline_is_smoothed(plan):
    scatter = np.random.default_rng(1).normal(0, 0.02, (400, 2))
    deck = plan(centreline=np.c_[np.linspace(0, 25, 400), np.zeros(400)] + scatter, width=3)
    assert (deck.length, deck.outline.area) == pytest.approx((25, 75), rel=0.01)
    assert deck.blocks


@pytest.mark.parametrize("spacing", [2, 3])
def test_a_switchback_keeps_its_lanes_apart(plan, spacing):
    deck = plan(centreline=[[0, 0], [20, 0], [20, spacing], [0, spacing]], width=2)
    assert not deck.outline.intersects(Point(10, spacing / 2))
    assert deck.outline.area == pytest.approx(2 * (40 + spacing), rel=0.03)
    assert deck.exits[0].centroid.coords[0] == pytest.approx((0, spacing))


def test_the_entrance_may_be_at_the_last_point(plan):
    deck = plan(centreline=[[0, 0], [5, 0]], width=4, entrance=[[5, -2], [5, 2]])
    assert (deck.exits[0].centroid.x, deck.blocks[0].left[0].tolist()) == (0, [5, -2])


@pytest.mark.parametrize(
    ("name", "text", "keys", "cause"),
    [
        ("a.wkt", SPAN[:-3], {}, "cut short"),
        ("a.wkt", SPAN.replace("30 4", "30 four"), {}, "not valid WKT"),
        ("a.wkt", SPAN.replace("30 4", "30 nan"), {}, "infinite, missing or huge"),
        ("a.wkt", "POLYGON EMPTY", {}, "no polygon or line"),
        ("a.wkt", "GEOMETRYCOLLECTION (" * 5000, {}, "nest more than 32"),
        ("a.wkt", "LINESTRING (" + "1 1," * 200_001 + "2 2)", {}, "200,000 vertices"),
        ("a.wkt", SPAN, {"width": 4}, "deck.width.*no centreline"),
        ("a.wkt", "LINESTRING (0 0, 30 0)", {}, "give deck.width"),
        ("a.wkt", "POLYGON ((7 45, 7.0004 45, 7.0004 45.00004, 7 45))", {}, 'units = "degrees"'),
        ("a.wkt", "LINESTRING (0 0, 20 0, 20 1.5, 0 1.5)", {"width": 2}, "runs over itself"),
        ("a.geojson", '{"type": "Polygon"', {}, "not valid JSON"),
        ("a.geojson", '{"type": "Polygon", "coordinates": 4}', {}, "not valid GeoJSON"),
        ("a.geojson", "[" * 100_000, {}, "not valid GeoJSON|not valid JSON"),
        (
            "a.geojson",
            collection(feature("LineString", [(1, 103), (1, 103.001)])),
            {},
            "longitude first",
        ),
        ("a.csv", "x,y\n0,0\n30,0", {}, "deck.width"),
        ("a.csv", "x,y,width\n0,0,4\n30,0,0", {}, "point 2 .* width of 0 m"),
        ("a.csv", "x,y,width\n0,0,4\n30,0,4", {"width": 3}, "file gives the widths"),
        ("a.csv", "time,count\n0,4\n30,4", {}, "crowd.arrivals"),
        ("a.dwg", "AC1032", {}, "Export the plan as .dxf"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_files_name_the_cause(saved, name, text, keys, cause):
    with pytest.raises(InputError, match=f"{name}.*({cause})"):
        saved(name, text, **keys)
