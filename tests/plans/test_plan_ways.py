"""Which of a map's features are deck, how wide they are, and in which reference system."""

import numpy as np
import pyproj
import pytest
import shapely
from plan_samples import area, geojson, on_globe, save, way
from shapely import LineString, Point

from footbridge import InputError
from footbridge.plans.tags import width

FOOT = {"highway": "footway"}
BRIDGE = {"highway": "footway", "bridge": "yes"}


@pytest.fixture
def mapped(plan):
    return lambda *features, **keys: plan(file=save("a.geojson", features), **keys)


def at(x, y):
    return [list(on_globe(Point(x, y)).coords[0])]


def covers(deck, x, y):
    return deck.outline.intersects(Point(deck.coordinates.to_metres(np.array(at(x, y)))[0]))


@pytest.mark.parametrize(
    ("tags", "metres"),
    [
        ({"width": "10'"}, 3.048),
        ({"width": "6' 6\""}, 1.9812),
        ({"width": "2,5 metres"}, 2.5),
        ({"width": "4.5E+00"}, 4.5),
        ({"width": "2.125"}, 2.125),
        ({"width": "2,500 mm"}, 2.5),
        ({"width_ft": "10"}, 3.048),
        ({"est_width": "3", "width": "4"}, 4),
        ({"width": "2-3"}, None),
        ({"width": "3 paces"}, None),
        ({"maxwidth": "2", "stroke-width": "2", "width:carriageway": "7"}, None),
    ],
)
def test_widths_as_people_write_them(tags, metres):
    assert width(tags) == pytest.approx(metres)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("tip", [(45, 0), (30, 15)])
def test_a_width_steps_where_ways_meet(mapped, order, tip):
    ways = [way(*[(0, 0), (30, 0)][::order], width=6), way(*[(30, 0), tip][::order], width=2)]
    deck = mapped(*ways[::order])
    # At a right angle, 1 m × 3 m of the narrow way lies on the wide one, and a corner is added.
    assert deck.outline.area == pytest.approx(210 if tip[1] == 0 else 208, rel=1e-4)


def test_the_key_fills_missing_widths_and_replaces_a_full_set(mapped):
    span, ramp = way((0, 0), (30, 0), width=6), way((30, 0), (40, 0), width="wide")
    with pytest.raises(InputError, match=r"'wide' .* not understood"):
        mapped(span, ramp)
    assert mapped(span, ramp, width=2).outline.area == pytest.approx(200)
    assert mapped(span, width=2).outline.area == pytest.approx(60)


@pytest.mark.parametrize("name", ["Pylon Walk", "Frame Bridge", "Pont Sortie", "Station Exit"])
def test_a_proper_name_is_no_role(mapped, name):
    deck = mapped(way((0, 0), (30, 0), name=name, width=3), way((30, 0), (40, 0), width=3))
    assert deck.outline.area == pytest.approx(120)
    deck = mapped(area(0, 0, 30, 4, name=name), area(9, 1, 11, 2, name="Coffee kiosk"))
    assert deck.outline.area == pytest.approx(118)


@pytest.mark.parametrize(
    "tags",
    [{"railway": "rail"}, {"highway": "primary"}, {"name": "River Lea"}, {"type": "road"}],
    ids=str,
)
def test_what_the_bridge_crosses_is_not_deck(mapped, tags):
    deck = mapped(way((0, 0), (30, 0)), way((9, -20), (9, 20), **tags), width=4)
    assert deck.outline.area == pytest.approx(120)
    assert "not used" in deck.notes[0]


def test_an_unmarked_line_across_the_deck_is_noted(saved):
    text = "LINESTRING (0 0, 30 0) LINESTRING (9 -20, 9 20)"
    deck = saved("a.wkt", text, width=2, entrance=[[0, 0]], exit=[[30, 0]])
    assert "Two lines cross at [9, 0]" in deck.notes[0]


def test_a_bare_width_on_a_plan_in_feet_is_doubted(saved):
    row = '\n"LINESTRING (0 0, 100 0)",10'
    assert "width_ft" in saved("a.csv", f"WKT,width{row}", units="ft").warnings[0]
    deck = saved("a.csv", f"WKT,width_ft{row}", units="ft")
    assert (deck.exits[0].length, deck.warnings) == (pytest.approx(3.048), ())


def test_a_speck_beside_a_way_is_not_the_deck(mapped):
    deck = mapped(way((0, 0), (30, 0), width=4), area(5, 3, 11, 4))
    assert deck.outline.area == pytest.approx(120)


def test_a_map_keeps_only_what_leads_to_its_bridge(mapped):
    deck = mapped(
        way((12, -20), (12, 20), **FOOT),  # the towpath beneath
        way((0, 0), (30, 0), level="1", **BRIDGE),
        way((30, 0), (30, 9), level="0", **FOOT),  # from the foot of a lift
        way((-20, 30), (50, 30), **FOOT),
        area(60, 0, 90, 20, highway="pedestrian", area="yes"),
        width=4,
    )
    assert (deck.outline.area, deck.length) == pytest.approx((120, 30))


def test_a_way_under_the_bridge_is_no_short_cut(mapped):
    loop = way((30, 0), (30, 15), (10, 15), (10, -15), **FOOT)
    keys = {"width": 2, "entrance": at(0, 0), "exit": at(20, 16)}
    deck = mapped(way((0, 0), (30, 0), **BRIDGE), loop, way((20, 15), (20, 16), **FOOT), **keys)
    assert [covers(deck, 10, y) for y in (0, 1.02, 3, -3)] == [True, False, True, False]
    assert "passes under" in deck.warnings[0]


def test_steps_beside_a_bridge_keep_a_parapet(mapped):
    steps = way((30, 0), (30, 9), (20, 9), (20, 2.8), (5, 2.8), highway="steps")
    ways = way((0, 0), (30, 0), (36, 0), **BRIDGE), steps
    deck = mapped(*ways, width=3, entrance=at(36, 0), exit=at(5, 2.8))
    assert [covers(deck, 12, y) for y in (1.4, 1.52, 2)] == [True, False, True]


def test_dead_ends_that_face_each_other_stay_apart(mapped):
    arms = [way((x, 0), (x, 9), (tip, 9)) for x, tip in ((10, 17), (30, 23))]
    deck = mapped(way((0, 0), (40, 0)), *arms, width=2, entrance=at(0, 0), exit=at(40, 0))
    assert not covers(deck, 20, 9)


def test_loops_large_and_tiny(saved):
    span = "MULTILINESTRING ((0 0, 30 0), (9 0, 9.002 0.002, 8.998 0.002, 9 0){})"
    assert saved("a.wkt", span.format(""), width=4).outline.area == pytest.approx(120)
    ring = span.format(", (20 0, 26 10, 14 10, 20 0)")
    deck = saved("a.wkt", ring, width=2, entrance=[[0, 0]], exit=[[30, 0]])
    assert len(deck.outline.interiors) == 1


@pytest.mark.parametrize("stray", [(0.05, 51.9), (0.3, 51.6), (0, 0)])
def test_places_far_apart_are_not_metres(mapped, stray):
    far = LineString([stray, (stray[0] + 0.001, stray[1])]), {}
    span = way((0, 0), (30, 0), name="Mine")
    with pytest.raises(InputError, match=r"several bridges.*deck\.layers"):
        mapped(span, far, width=4)
    assert mapped(span, far, width=4, layers="Mine").outline.area == pytest.approx(120)


@pytest.mark.parametrize(
    ("name", "code", "place", "projected"),
    [
        ("EPSG:28992+5709", 28992, (5, 52), False),
        ("urn:ogc:def:crs,crs:EPSG:6.3:25832,crs:EPSG:6.3:5783", 25832, (9, 50), False),
        ("EPSG:7405", 27700, (-2, 53), False),
        ("EPSG:27573", 27573, (3, 44), False),  # its angles are grads from Paris
        ("EPSG:4807", 4807, (3, 44), True),
        ("EPSG:3857", 3857, (103.8, 1.3), True),
    ],
)
def test_reference_systems(saved, name, code, place, projected):
    project = pyproj.Transformer.from_crs(4326, code, always_xy=True).transform
    span = shapely.transform(on_globe(shapely.box(0, 0, 4, 60), *place), project, interleaved=False)
    text = geojson([(span, {})], crs={"type": "name", "properties": {"name": name}})
    deck = saved("a.geojson", text)
    assert deck.length == pytest.approx(60, rel=1e-3)
    assert bool(deck.coordinates.projection) == projected
    if projected:
        assert deck.outline.centroid.distance(Point(0, 0)) < 0.01
    if code == 3857:
        assert saved("a.geojson", text, units="m").length == pytest.approx(60, rel=1e-3)
