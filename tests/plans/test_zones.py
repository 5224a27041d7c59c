import json

import numpy as np
import pytest
import shapely

from footbridge import InputError, Scenario
from footbridge.decks.mesh import EndUse
from footbridge.meshing.generation import mesh_scenario

BOX = [[0, 0], [20, 0], [20, 2], [0, 2]]
FLIGHT = [[8, 0], [12, 0], [12, 2], [8, 2]]
STAIR = {"outline": FLIGHT, "kind": "stair", "upwards": [-3, 0]}
XS, HEIGHTS = [0, 4, 8, 10, 20], [0, 0, 2, 2, 1.5]
CLIMB = {"centreline": [[x, 0] for x in XS], "width": 2, "heights": HEIGHTS}


def facts_of(deck, size=0.5, **tables):
    scenario = Scenario.read({"deck": deck, "numerics": {"cell_size": size}, "crowd": {}} | tables)
    uses = [EndUse("entrance", True, "crowd"), EndUse("exit", False, "crowd")]
    return mesh_scenario(scenario, uses, lambda _: None)[1]


def bounds(facts, zone):
    return pytest.approx(shapely.transform(zone.ground, facts.axes.to_plan).bounds, abs=0.02)


def helix(turns, pitch, radius=4):
    angle = np.linspace(0, 2 * np.pi * turns, round(72 * turns) + 1)
    points = radius * np.c_[np.cos(angle), np.sin(angle)]
    return {"centreline": points, "width": 2, "heights": (pitch * angle / 2 / np.pi).tolist()}


def test_a_typed_stair_has_its_ground_ascent_and_section():
    facts = facts_of({"outline": BOX, "widen": 1}, zones={"up": STAIR})
    (zone,), (section,) = facts.zones, facts.sections
    assert bounds(facts, zone) == (8, -0.51, 12, 2.51)
    assert facts.axes.to_plan(zone.ascent) == pytest.approx(np.array([[12, 1], [8, 1]]), abs=0.02)
    assert section.stair and section.width == pytest.approx(3)
    assert facts.axes.to_plan(section.line)[:, 0] == pytest.approx([10, 10])


def test_upwards_on_a_map_is_east_and_north():
    def degrees(points):
        return (np.array(points) / [55_800, 111_400] + [10, 60]).tolist()

    zones = {"up": {"outline": degrees(FLIGHT), "kind": "stair", "upwards": [1, 1]}}
    facts = facts_of({"outline": degrees(BOX), "units": "degrees"}, zones=zones)
    east, north = np.diff(facts.axes.to_plan(facts.zones[0].ascent), axis=0)[0]
    assert east == pytest.approx(north) and east > 0


@pytest.mark.parametrize(
    ("zones", "message"),
    [
        ({"a": {"outline": FLIGHT, "kind": "stair"}}, "upwards"),
        ({"a": STAIR | {"upwards": [0, 0]}}, "upwards"),
        ({"a": STAIR | {"kind": "ramp"}}, "gradient"),
        ({"a": STAIR | {"outline": [[8, 0], [12, 2], [12, 0], [8, 2]]}}, "crosses itself"),
        ({"a": STAIR | {"outline": [[8, 2], [12, 2], [12, 5]]}}, "misses the deck"),
        ({"a": STAIR | {"outline": "STAIR"}}, "has no layer"),
        ({"a": {"kind": "stair"}}, "shows no zone"),
        ({"b": STAIR, "a": STAIR}, "overlaps the zone 'b'"),
    ],
)
def test_bad_zones_are_refused(zones, message):
    with pytest.raises(InputError, match=f"zones.a.*{message}"):
        facts_of({"outline": BOX}, zones=zones)


def test_layers_make_zones_and_no_obstacles(document, space):
    space.add_lwpolyline(BOX, close=True)
    space.add_lwpolyline(
        [[2, 0.5], [5, 0.5], [5, 1.5], [2, 1.5]], close=True, dxfattribs={"layer": "Fans"}
    )
    for x in (-4, 20):
        flight = [[x, 0], [x + 4, 0], [x + 4, 2], [x, 2]]
        space.add_lwpolyline(flight, close=True, dxfattribs={"layer": "A-STAIRS"})
    document.saveas("plan.dxf")
    zones = {"fans": {"outline": "fans", "kind": "standing", "density": 2}}
    with pytest.raises(InputError, match=r"Write \[zones.a_stairs_1\]"):
        facts_of({"file": "plan.dxf"}, zones=zones)
    assert len(facts_of({"file": "plan.dxf", "heights": []}, zones=zones).zones) == 1
    zones |= {f"a_stairs_{n}": {"kind": "stair", "upwards": [3 - 2 * n, 0]} for n in (1, 2)}
    facts = facts_of({"file": "plan.dxf"}, zones=zones)
    assert facts.region_area[0] == pytest.approx(56)
    assert [bounds(facts, z) for z in facts.zones] == [
        (2, 0.5, 5, 1.5),
        (-4, 0, 0, 2),
        (20, 0, 24, 2),
    ]
    assert sum(section.stair for section in facts.sections) == 2


def test_a_gmsh_group_makes_a_zone(tmp_path):
    (tmp_path / "plan.geo").write_text(
        'SetFactory("OpenCASCADE");\n'
        "Rectangle(1) = {0, 0, 0, 8, 2}; Rectangle(2) = {8, 0, 0, 4, 2};\n"
        'Coherence; Physical Surface("deck") = {1}; Physical Surface("steps") = {2};\n'
    )
    facts = facts_of({"file": "plan.geo"}, zones={"steps": {"kind": "stair", "upwards": [1, 0]}})
    assert bounds(facts, facts.zones[0]) == (8, 0, 12, 2)


@pytest.mark.parametrize("source", ["keys", "csv", "dxf", "loose", "wkt", "geojson", "kml"])
def test_heights_show_stairs_and_ramps(source, tmp_path, document, space):
    points = [(x, 0, z) for x, z in zip(XS, HEIGHTS, strict=True)]
    mapped = [(x / 111_319.5, 0, z) for x, _, z in points]
    listed = " ".join(f"{x:.12f},0,{z}" for x, _, z in mapped)
    texts = {
        "csv": "x,y,Level (mm),parapet height\n"
        + "".join(f"{x},0,{1000 * z:g},1\n" for x, _, z in points),
        "wkt": shapely.LineString(points).wkt,
        "geojson": json.dumps({"type": "LineString", "coordinates": mapped}),
        "kml": "<kml><Placemark><LineString><altitudeMode>absolute</altitudeMode>"
        f"<coordinates>{listed}</coordinates></LineString></Placemark></kml>",
    }
    deck = {"file": f"plan.{source if source in texts else 'dxf'}", "width": 2}
    if source in texts:
        (tmp_path / deck["file"]).write_text(texts[source])
    else:
        for part in [points] if source == "dxf" else [points[:3], points[:1:-1]]:
            space.add_polyline3d(part)
        document.saveas("plan.dxf")
    stair, ramp = facts_of(CLIMB if source == "keys" else deck).zones
    assert (stair.name, stair.kind, stair.ground, ramp.name) == ("stair1", "stair", None, "ramp1")
    assert (*stair.along, *ramp.along, ramp.gradient) == pytest.approx((4, 8, 20, 10, 0.05), 1e-4)


def test_stations_count_from_the_first_end_and_a_third_end_needs_ground():
    back = facts_of(
        CLIMB | {"entrance": [[20, 0]]}, zones={"ramp1": {"kind": "ramp", "gradient": 0.06}}
    )
    assert [(z.along, z.gradient) for z in back.zones] == [((0, 10), 0.06), ((16, 12), 0)]
    facts = facts_of(CLIMB, ends={"side": [[8, 1], [10, 1]]})
    assert facts.zones[0].along is None and bounds(facts, facts.zones[0]) == (4, -1, 8, 1)


@pytest.mark.parametrize("way", [1, -1])
def test_steps_drawn_one_by_one_are_one_stair(way):
    steps = [(5 + 0.3 * i, 0.17 * (i + top)) for i in range(10) for top in (0, 1)]
    line = [(0, 0), *steps, (15, 1.7)][::way]
    deck = {"centreline": [[x, 0] for x, _ in line], "heights": [z for _, z in line], "width": 2}
    (stair,) = facts_of(deck).zones
    assert stair.along == pytest.approx((5, 8) if way == 1 else (10, 7))


@pytest.mark.parametrize(("size", "widen"), [(0.5, 0), (0.25, 1)])
def test_a_spiral_keeps_the_length_and_area_of_all_its_turns(size, widen):
    facts = facts_of(helix(2, 2.5) | {"widen": widen}, size)
    assert facts.length == pytest.approx(16 * np.pi, 1e-3)
    assert facts.region_area[0] == pytest.approx(16 * np.pi * (2 + widen), 3e-3)
    assert facts.zones[0].gradient == pytest.approx(2.5 / 8 / np.pi, 1e-3)
    (section,) = facts.sections
    assert section.width == pytest.approx(2 + widen, 3e-3) and section.station


def test_a_stair_of_several_storeys_has_a_section_on_each_flight():
    storey = [[0, 0], [1, 0], [5, 0], [6, 0], [6, 2], [5, 2], [1, 2], [0, 2]]
    heights = [1.5 * ((i + 2) // 4) for i in range(16)]
    facts = facts_of({"centreline": [[0.5, 0], *(2 * storey)[1:]], "width": 2, "heights": heights})
    assert [zone.kind for zone in facts.zones] == 4 * ["stair"]
    assert [round(s.width, 2) for s in facts.sections if s.stair] == 4 * [1.95]


def test_a_spiral_needs_headroom_and_takes_nothing_that_may_be_on_either_storey():
    with pytest.raises(InputError, match=r"deck\.heights: .* 1\.[78]. m of headroom"):
        facts_of(helix(1.5, 1.8))
    fans = {"outline": [[-1, 3], [1, 3], [1, 5], [-1, 5]], "kind": "standing", "density": 1}
    with pytest.raises(InputError, match="either storey"):
        facts_of(helix(1.5, 2.5), zones={"fans": fans})
    with pytest.raises(InputError, match=r"lines\.gate: .*either storey"):
        facts_of(helix(1.5, 2.5), lines={"gate": [[0, 3], [0, 5]]})


def test_islands_are_the_long_holes_with_a_way_on_both_sides():
    holes = [(2, 2, 11, 3), (14, 2, 26, 4), (28, 2, 30, 4), (31, 0.15, 39.5, 1)]
    deck = {"outline": shapely.box(0, 0, 44, 6), "obstacles": [shapely.box(*h) for h in holes]}
    assert [shapely.Polygon(ring).area for ring in facts_of(deck).islands] == pytest.approx([24, 9])


def test_branches_that_cross_at_different_heights_get_a_warning(tmp_path):
    (tmp_path / "plan.wkt").write_text("MULTILINESTRING Z ((0 0 0, 20 0 0), (10 -9 4, 10 9 4))")
    facts = facts_of({"file": "plan.wkt", "width": 2, "entrance": [[0, 0]], "exit": [[20, 0]]})
    assert "cross 4 m above each other at [10, 0]" in facts.warnings[0]
