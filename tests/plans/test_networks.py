"""A map's ways as a deck with stairs, ramps and named ends."""

import numpy as np
import pytest
import shapely
from plan_samples import area, on_globe, save, way
from shapely import LineString, Point
from typer.testing import CliRunner

from footbridge import InputError, Scenario
from footbridge.cli import app
from footbridge.decks.ends import WantedEnds
from footbridge.plans.reading import read_plan
from footbridge.plans.tags import gradient

FOOT = {"highway": "footway"}
STEPS = {"highway": "steps"}
BRIDGE = {"highway": "footway", "bridge": "yes", "layer": "1"}
SPAN = way((0, 0), (20, 0), (40, 0), **BRIDGE)
STATION = [
    SPAN,
    way((0, -12), (0, 0), incline="up", **STEPS),
    way((20, 0), (20, 12), incline="down", width="2", **STEPS),
    way((40, 0), (70, 0), incline="-5%", **FOOT),
]


def read(*ways, name="a.osm", **keys):
    keys = {"file": save(name, ways), "widths": {"steps": 2.5, "footway": 3}} | keys
    return read_plan(Scenario.read({"deck": keys}).deck, None, WantedEnds())


def at(*points):
    return [list(on_globe(Point(point)).coords[0]) for point in points]


def metres(deck, *points):
    return deck.coordinates.to_metres(np.array(at(*points)))


def open_between(deck, a, b):
    return deck.outline.covers(LineString(metres(deck, a, b)))


def head(deck, zone):
    return tuple((zone.ascent[-1] - metres(deck, (0, 0))[0]).round())


@pytest.mark.parametrize("name", ["a.osm", "a.geojson", "a.gpkg"])
@pytest.mark.parametrize("order", [1, -1])
def test_a_station_bridge(name, order):
    deck = read(*STATION[::order], name=name)
    widths = {name: deck.ends[number][0].length for name, number in deck.names.items()}
    assert widths == pytest.approx({"southwest_stair": 2.5, "north_stair": 2, "east": 3}, abs=0.01)
    assert [(z.name, head(deck, z), z.gradient) for z in deck.zones] == [
        ("stair_1", (0, 0), 0),
        ("stair_2", (20, 0), 0),
        ("ramp_1", (40, 0), 0.05),
    ]
    # The bridge stays level where the stair joins its side.
    assert deck.zones[1].ground.area == pytest.approx(2 * 10.5, abs=0.05)
    assert any("footway 3 m (2 ways), steps 2.5 m (1 way)" in note for note in deck.notes)


@pytest.mark.parametrize(
    ("text", "value"),
    [("8%", 0.08), ("-8,5 %", -0.085), ("45°", 1), ("1:20", 0.05), ("6", 0.06), ("up", None)],
)
def test_inclines(text, value):
    assert gradient({"incline": text}) == pytest.approx(value)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("span", "steps", "top", "reason"),
    [
        (BRIDGE, {}, (40, 0), "layers"),
        (BRIDGE | {"layer": "0"}, {}, (40, 0), "meets the bridge"),
        (BRIDGE | {"level": "1"}, {"level": "3;1"}, (50, 0), "levels"),
    ],
)
def test_steps_without_an_incline(order, span, steps, top, reason):
    deck = read(way((0, 0), (40, 0), **span), way(*[(40, 0), (50, 0)][::order], **STEPS, **steps))
    assert head(deck, deck.zones[0]) == top
    assert any(reason in note for note in deck.notes)


def test_steps_that_nothing_directs():
    ways = way((0, 0), (40, 0), **FOOT), way((40, 0), (50, 0), **STEPS)
    assert read(*ways).zones[0].ascent is None
    deck = read(*ways, entrance=at((0, 0)), exit=at((50, 0)))
    assert deck.zones == ()
    assert "level deck" in deck.warnings[0]


@pytest.mark.parametrize("tags", [STEPS, STEPS | {"bridge": "yes", "layer": "1"}, FOOT], ids=str)
def test_a_way_that_runs_back_beside_the_bridge_opens_only_at_its_head(tags):
    deck = read(SPAN, way((20, 0), (20, 2), (5, 2), **tags))
    assert open_between(deck, (20, 0), (20, 2))
    assert not any(open_between(deck, (x, 0), (x, 2)) for x in (6, 10, 17))
    assert open_between(deck, (1, 1.45), (39, 1.45))
    assert len(deck.offered) == 3


def test_the_flights_of_a_switchback_stay_apart():
    flights = way((40, 0), (50, 0), (50, 2.2), (42, 2.2), incline="down", **STEPS)
    deck = read(SPAN, flights, way((20, 0), (20, -9), **FOOT))
    assert open_between(deck, (50, 0), (50, 2.2))
    assert not open_between(deck, (45, 0), (45, 2.2))
    assert "east_stair" in deck.names


def test_a_sharp_fork_is_not_cut_off():
    deck = read(SPAN, way((20, 0), (45, 8), incline="-6%", **FOOT))
    assert open_between(deck, (20, 0), (44, 7.7))
    assert deck.warnings == ()


def test_a_way_beneath_is_cut_short_with_an_end():
    steps = way((40, 0), (40, 12), incline="down", **STEPS)
    deck = read(SPAN, steps, way((40, 12), (30, 12), (30, -9), **FOOT))
    assert not open_between(deck, (30, 0), (30, 3))
    assert deck.offered["east_stair"].distance(Point(metres(deck, (30, 1.6))[0])) < 0.05
    assert "cut short" in deck.warnings[0]


def test_a_lift_is_no_short_cut_to_a_way_that_stairs_reach():
    span = way((0, 0), (20, 0), (40, 0), level="1", **BRIDGE)
    steps = way((20, 0), (20, 10), incline="down", **STEPS)
    deck = read(span, steps, way((20, 10), (35, 10), (40, 9), (40, 0), level="0", **FOOT))
    assert not open_between(deck, (39.5, 0), (39.5, 5))


def test_far_streets_and_other_bridges_are_left_out():
    span = way((-100, 0), (20, 0), **BRIDGE)
    steps = way((20, 0), (20, 12), incline="down", **STEPS)
    street = way((-200, 12), (20, 12), (300, 12), **FOOT), way((300, 12), (320, 12), **BRIDGE)
    deck = read(span, steps, *street)
    assert deck.outline.area == pytest.approx(120 * 3 + 9 * 2.5 + 60 * 3, rel=0.02)
    assert sum("30 m of level" in n or "several bridges" in n for n in deck.notes) == 2
    whole = read(span, steps, *street, entrance=at((-100, 0)), exit=at((320, 12)))
    assert whole.outline.area > 1900


def test_a_stub_within_a_stair_does_not_narrow_its_end():
    deck = read(*STATION, way((0, -12), (0.8, -12), **FOOT))
    assert deck.offered["southwest_stair"].length == pytest.approx(2.5, abs=0.01)


def test_an_outline_gives_the_span_its_width():
    ways = *STATION, area(-1, -3, 41, 3, man_made="bridge")
    assert open_between(read(*ways), (10, -2.95), (10, 2.95))
    assert not open_between(read(*ways, widths={"bridge": 4}, width=3), (10, 0), (10, 2.1))


def test_widening_keeps_a_stair_from_wall_to_wall():
    deck = read(*STATION, widen=1)
    across = LineString(metres(deck, (17, 6), (23, 6)))
    assert shapely.length(across & [deck.outline, deck.zones[1].ground]) == pytest.approx(3, 0.01)


def test_missing_and_misspelt_widths():
    with pytest.raises(InputError, match=r"widths = \{ footway = 3 \}"):
        read(*STATION, widths={"steps": 2})
    with pytest.raises(InputError, match="Did you mean steps"):
        read(*STATION, widths={"stairs": 2})


def initialised(plan):
    said = CliRunner().invoke(app, ["init", plan], catch_exceptions=False).output
    return Scenario.read("scenario.toml"), said


@pytest.mark.parametrize("outline", [[], [area(-1, -3, 41, 3, man_made="bridge")]])
def test_init_writes_a_network_that_is_ready_to_run(outline):
    scenario, said = initialised(save("a.osm", STATION + outline))
    assert "guesses" in said
    assert {*scenario.ends} == {"southwest_stair", "north_stair", "east"}
    stream = scenario.streams["main"]
    assert {stream.origin, stream.to} == {"southwest_stair", "east"}
    assert (scenario.has_crowd, scenario.behaviour.speed_law) == (False, "juelich")
    assert len(read_plan(scenario.deck, None, WantedEnds.of(scenario.ends, [])).zones) == 3


def test_init_asks_for_a_direction_that_nothing_shows():
    ways = way((0, 0), (40, 0), **FOOT), way((40, 0), (50, 0), **STEPS)
    scenario, said = initialised(save("a.osm", ways))
    assert "Mend [zones]" in said
    assert scenario.zones["stair_1"].upwards is None


@pytest.mark.usefixtures("no_picture")
def test_init_names_the_arms_of_a_drawing(tmp_path):
    tee = shapely.box(0, 0, 40, 4) | shapely.box(18, 0, 21, 20)
    (tmp_path / "tee.wkt").write_text(tee.wkt)
    scenario, _ = initialised("tee.wkt")
    deck = read_plan(scenario.deck, None, WantedEnds.of(scenario.ends, []))
    widths = {name: deck.ends[number][0].length for name, number in deck.names.items()}
    assert widths == pytest.approx({"east": 4, "north": 3, "west": 4})


def test_steps_beneath_the_span_put_no_stair_on_it():
    deck = read(*STATION, way((0, 0), (12, 0.4), incline="down", **STEPS))
    assert not any(zone.ground.intersects(Point(metres(deck, (1.8, 0))[0])) for zone in deck.zones)
    assert "passes under" in deck.warnings[0]


def test_the_foot_of_a_stair_beside_the_span_does_not_open_onto_it():
    head, foot = way((20, 0), (20, 2.6), **BRIDGE), way((8, 2.6), (2, 2.6), **FOOT)
    deck = read(SPAN, head, way((20, 2.6), (8, 2.6), incline="down", **STEPS), foot)
    assert not any(open_between(deck, (x, 0), (x, 2.6)) for x in np.arange(2.5, 17, 0.5))
    assert open_between(deck, (20, 2.6), (3, 2.6))
