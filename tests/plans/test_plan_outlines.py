"""Outlines are mended, and read the same wherever and however they are drawn."""

import math

import numpy as np
import pytest
import shapely
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from shapely import LineString, Point, Polygon, box

from footbridge import InputError

seeded = settings(
    derandomize=True,
    max_examples=30,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
SPAN = [[0, 0], [30, 0], [30, 4], [0, 4]]
ENDS = {"entrance": [[0, 0], [0, 4]], "exit": [[30, 0], [30, 4]]}
ARC = np.exp(1j * np.linspace(0, 1.2, 150))
DECKS = {
    "tapered": Polygon([[0, 0], [30, 0.5], [30, 3.5], [0, 4]]),
    "slanted": Polygon([[0, 0], [30, 0], [33, 4], [0, 4]]),
    "switchback": box(0, 0, 20, 5) - box(-1, 2.2, 17, 2.5),
    "arc": Polygon(
        [(z.real, z.imag) for z in [*30 * ARC, *(np.linspace(34, 33, 150) * ARC)[::-1]]]
    ),
    "mast": Polygon([[0, 0], [30, 0], [30, 3], [0, 4]]) - Point(9, 1.5).buffer(0.4),
}


def edges(deck):
    rings = (deck.outline.exterior, *deck.outline.interiors)
    return np.concatenate([np.hypot(*np.diff(ring.coords, axis=0).T) for ring in rings])


def assert_sound(deck):
    """What meshing relies on."""
    assert deck.outline.is_valid
    rings = [
        list(ring.coords)[:-1] * 2 for ring in (deck.outline.exterior, *deck.outline.interiors)
    ]
    for end in (*deck.entrances, *deck.exits):
        run = list(end.coords)
        assert any(ring[i : i + len(run)] == run for ring in rings for i in range(len(ring)))
    if deck.blocks:
        tiles = [Polygon(np.r_[block.right, block.left[::-1]]) for block in deck.blocks]
        assert sum(tile.area for tile in tiles) == pytest.approx(deck.outline.area)


@seeded
@given(
    name=st.sampled_from(sorted(DECKS)),
    angle=st.floats(0, 2 * math.pi),
    mirror=st.sampled_from([1, -1]),
    winding=st.sampled_from([1, -1]),
    start=st.integers(0, 999),
    offset=st.sampled_from([0, 5.4e6]),
)
def test_placement_does_not_matter(plan, name, angle, mirror, winding, start, offset):
    cos, sin = math.cos(angle), math.sin(angle)
    turn = np.array([[cos, sin], [-sin * mirror, cos * mirror]])
    rings = [np.array(ring.coords)[:-1] for ring in shapely.get_rings(DECKS[name])]
    moved = [np.roll(ring[::winding], start, axis=0) @ turn + offset for ring in rings]
    reference, deck = plan(outline=DECKS[name]), plan(outline=Polygon(moved[0], moved[1:]))
    assert_sound(deck)
    pairs = zip(
        (reference.outline, *reference.entrances, *reference.exits),
        (deck.outline, *deck.entrances, *deck.exits),
        strict=True,
    )
    for expected, found in pairs:
        back = shapely.transform(found, lambda points: (points - offset) @ turn.T)
        assert back.hausdorff_distance(expected) < 1e-6
    assert len(deck.blocks) == len(reference.blocks)
    assert deck.length == pytest.approx(reference.length)


@seeded
@given(st.integers(0, 2**32 - 1))
def test_clutter_is_cleaned_away(plan, seed):
    random, points = np.random.default_rng(seed), []
    for start, end in zip(np.array(SPAN), np.roll(SPAN, -1, axis=0), strict=True):
        for share in [0, *np.sort(random.uniform(0.1, 0.9, 3))]:
            point = start + share * (end - start)
            outward = (end - start)[::-1] * [1, -1] / math.dist(start, end)
            extras = [
                [point],  # a repeated point
                [point + random.normal(0, 1e-3, 2)],  # a tiny edge, perhaps backwards
                [point + outward * 2, point],  # a spike
                [point + outward * 2, point + 1e-4 * (end - start)],  # a sliver
            ]
            points += [point, *extras[random.integers(4)]]
    deck = plan(outline=np.array(points), **ENDS)
    assert_sound(deck)
    assert deck.outline.hausdorff_distance(Polygon(SPAN)) < 0.03
    assert edges(deck).min() > 0.04
    assert [end.length for end in deck.entrances + deck.exits] == pytest.approx([4, 4], abs=0.03)


@seeded
@given(st.lists(st.tuples(st.integers(0, 30), st.integers(0, 6)), min_size=3, max_size=9))
def test_any_points_give_a_sound_deck_or_a_message(plan, no_picture, points):
    try:
        deck = plan(outline=points)
    except InputError as error:
        assert error.key.startswith("deck.")
    else:
        assert_sound(deck)
        assert shapely.MultiPoint(points).convex_hull.buffer(1e-6).covers(deck.outline)


def test_a_bow_tie_is_refused_with_its_crossing(plan):
    with pytest.raises(InputError, match=r"crosses itself at \[15, 2\]"):
        plan(outline=[[0, 0], [30, 4], [30, 0], [0, 4]])


def test_an_outline_that_doubles_back_draws_a_parapet(plan):
    deck = plan(outline=[[0, 0], [20, 0], [20, 4], [0, 4], [0, 2], [18, 2], [0, 2]])
    assert not deck.outline.intersects(Point(9, 2))
    assert [end.centroid.x for end in deck.entrances + deck.exits] == pytest.approx([0, 0])


def test_gaps_that_people_pass_stay_open_on_coarse_cells(plan):
    deck = plan(2.0, outline=SPAN, obstacles=[box(14, 0.3, 16, 3.98)], **ENDS)
    assert (deck.outline & LineString([(15, -1), (15, 5)])).length == pytest.approx(0.3)


def test_obstacles(plan):
    speck, rail = box(5, 1, 5.01, 1.01), [[10, 2], [20, 2]]
    deck = plan(outline=SPAN, obstacles=[speck, rail, box(24, -1, 26, 1), box(50, 0, 51, 1)])
    assert deck.outline.area == pytest.approx(120 - 2 - 10.05 * 0.05)
    assert "off the deck" in " ".join(deck.notes)
    with pytest.raises(InputError, match="2 pieces with no way between"):
        plan(outline=SPAN, obstacles=[box(2, -1, 3, 5)], **ENDS)


def test_only_ribbons_get_blocks(plan):
    assert plan(outline=SPAN).length == 30
    for name, expected in {
        "slanted": True,
        "arc": True,
        "switchback": False,
        "mast": False,
    }.items():
        assert bool(plan(outline=DECKS[name]).blocks) == expected
    assert not plan(outline=SPAN, entrance=ENDS["entrance"], exit=[[30, 1], [30, 3]]).blocks


@pytest.mark.parametrize(("scale", "unit"), [(1000, "mm"), (100, "cm")])
def test_implausible_units_name_the_cure(plan, scale, unit):
    with pytest.raises(InputError, match=f'deck.units.*units = "{unit}" '):
        plan(outline=np.array(SPAN) * scale)
    deck = plan(outline=np.array(SPAN) * scale, units=unit)
    assert deck.outline.area == pytest.approx(120)
    assert deck.coordinates.to_metres(np.array([[scale, 0]])).tolist() == [[1, 0]]
