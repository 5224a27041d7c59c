"""deck.widen, against decks that are drawn at the other width."""

import numpy as np
import pytest
import shapely
from shapely import Polygon, box
from shapely.affinity import rotate, translate

from footbridge import InputError, Scenario
from footbridge.decks.gauges import widened_area, widened_line
from footbridge.decks.shapes import built_in_deck
from footbridge.plans.reading import read_plan

ENDS = {"entrance": [[0, 0], [0, 6]], "exit": [[40, 0], [40, 6]]}
PLAIN, KIOSK, POST = box(0, 0, 40, 6), box(10, 4, 14, 6), box(20, 2, 20.5, 2.5)
HAIRPIN = {"centreline": [[0, 0], [30, 0], [30, 4], [0, 4]], "width": 3}


def deck(**keys):
    keys = Scenario.read({"deck": keys}).deck
    return built_in_deck(keys) if keys.built_in else read_plan(keys)


def same(a, b):
    return shapely.hausdorff_distance(a.boundary, b.boundary, 0.1) < 3e-3


@pytest.mark.parametrize("widen", [5, 0.3, -2])
@pytest.mark.parametrize("notched", [False, True])
def test_a_kiosk_goes_with_its_wall_and_a_post_stays(widen, notched):
    drawn = {"outline": PLAIN - KIOSK - POST} if notched else {"outline": PLAIN}
    found = deck(**drawn, **{} if notched else {"obstacles": [KIOSK, POST]}, **ENDS, widen=widen)
    half = widen / 2
    assert same(found.outline, box(0, -half, 40, 6 + half) - translate(KIOSK, 0, half) - POST)
    assert [end[0].length for end in found.ends] == pytest.approx([6 + widen] * 2, abs=1e-3)


def test_a_wall_that_comes_in_pushes_a_post():
    found = deck(outline=PLAIN, obstacles=[box(20, 0.5, 21, 1.5)], **ENDS, widen=-2)
    assert same(found.outline, box(0, 1, 40, 5) - box(20, 1, 21, 2))


@pytest.mark.parametrize("widen", [0.9, -1])
@pytest.mark.parametrize(
    "line",
    [
        HAIRPIN["centreline"],
        [[0, 0], [20, 0], [35, 12]],
        [[20 * np.sin(a), 20 - 20 * np.cos(a)] for a in np.linspace(0, 2, 60)],
    ],
)
def test_a_centreline_is_as_if_drawn_wider(line, widen):
    found = deck(centreline=np.array(line), width=3, widen=widen)
    drawn = deck(centreline=np.array(line), width=3 + widen)
    assert shapely.hausdorff_distance(found.outline, drawn.outline) < 0.05
    assert found.length == pytest.approx(drawn.length)
    assert bool(found.blocks) == bool(drawn.blocks)


@pytest.mark.parametrize("widen", [2, -2])
def test_skew_ends_stay_on_their_lines(widen):
    def turned(half):
        corners = [(-half, -half), (40 - half, -half), (44 + half, 4 + half), (4 + half, 4 + half)]
        return translate(rotate(Polygon(corners), 37, (0, 0)), 5e5, 5e6)

    a, b, c, d = map(list, turned(0).exterior.coords[:4])
    found = deck(outline=turned(0), entrance=[a, d], exit=[b, c], widen=widen)
    assert same(found.outline, turned(widen / 2))


def test_a_door_and_a_gate_keep_their_widths():
    found = deck(outline=PLAIN, entrance=[[0, 2], [0, 4]], exit=[[30, 6], [33, 6]], widen=2)
    assert found.entrances[0].bounds == pytest.approx((0, 2, 0, 4))
    assert found.exits[0].bounds == pytest.approx((30, 7, 33, 7))
    assert sum("does not reach from wall to wall" in note for note in found.notes) == 2


def test_both_branches_round_a_void_gain_the_whole():
    def looped(h):
        ring = box(10 - h, -10 - h, 50 + h, 10 + h) - box(13 + h, -7 + h, 47 - h, 7 - h)
        return ring | box(0, -1.5 - h, 11, 1.5 + h) | box(49, -1.5 - h, 60, 1.5 + h)

    ends = {"entrance": [[0, -1.5], [0, 1.5]], "exit": [[60, -1.5], [60, 1.5]]}
    assert same(deck(outline=looped(0), **ends, widen=1).outline, looped(0.5))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (HAIRPIN | {"widen": 1}, "merge two lanes .* at most 0.95"),
        (HAIRPIN | {"widen": 8}, "merge two lanes .* at most 0.95"),
        (HAIRPIN | {"widen": -2.9}, "nearer to 0"),
        ({"outline": PLAIN, **ENDS, "widen": -7}, "nearer to 0"),
        ({"outline": PLAIN, "obstacles": [KIOSK], **ENDS, "widen": -4.5}, "no way between"),
        ({"shape": "bottleneck", "widen": -2.4}, "at least -2.2"),
        ({"file": "a.msh", "widen": 1}, "give the deck as deck.outline"),
    ],
)
def test_what_cannot_be_widened_is_refused(keys, words):
    with pytest.raises(InputError, match=words) as refusal:
        deck(**keys)
    assert refusal.value.key == "deck.widen"


def test_a_neck_gains_as_much_as_the_deck():
    found = deck(shape="bottleneck", widen=1)
    assert same(found.outline, deck(shape="bottleneck", width=5, neck_width=3.5).outline)


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ([[5, 0], [5, 6]], [[5, -1], [5, 7]]),
        ([[40, 0], [40, 6]], [[40, -1], [40, 7]]),
        ([[2, 0], [8, 6]], [[1, -1], [9, 7]]),
        ([[5, -0.5], [5, 3]], [[5, -1], [5, 3]]),
        ([[12, -9], [12, 4]], [[12, -9], [12, 5]]),
    ],
)
def test_a_line_that_reached_a_wall_still_does(line, expected):
    wider = deck(outline=PLAIN, obstacles=[KIOSK], **ENDS, widen=2)
    found = widened_line(np.array(line, float), wider, 2)
    assert found == pytest.approx(np.array(expected), abs=1e-3)


@pytest.mark.parametrize(
    ("area", "ground"),
    [(box(30, 0, 40, 6), 80), (box(8, 0, 16, 6), 56), (box(1, 0, 5, 3), 16), (box(1, 1, 5, 3), 8)],
)
def test_an_area_that_reached_a_wall_still_does(area, ground):
    wider = deck(outline=PLAIN, obstacles=[KIOSK], **ENDS, widen=2)
    found = Polygon(widened_area(shapely.get_coordinates(area)[:-1], wider, 2))
    assert (found & wider.outline).area == pytest.approx(ground, rel=2e-3)
