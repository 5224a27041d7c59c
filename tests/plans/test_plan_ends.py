"""Ends are snapped to the outline, guessed where that is plain, and otherwise asked for."""

import re
import tomllib
from pathlib import Path

import pytest
from shapely import LineString, MultiLineString, Point, Polygon, box

from footbridge import InputError

SPAN = box(0, 0, 30, 4)
WEST, EAST = [(0, 0), (0, 4)], [(30, 0), (30, 4)]


def tips(end):
    return sorted((round(x, 6), round(y, 6)) for x, y in (end.coords[0], end.coords[-1]))


@pytest.mark.parametrize(
    ("mark", "expected"),
    [
        ([[0, 4], [0, 0]], WEST),
        ([[0.3, -0.2], [0.2, 4.3]], WEST),
        ([[-0.5, -3], [-0.5, 7]], WEST),
        ([[0, 0.04], [0, 3.95]], WEST),
        ([[0.2, 2]], WEST),
        (box(0.2, 0.2, 3, 3.8), WEST),
        (box(-3, -1, 1, 5), WEST),
        ([[[0, 0], [0, 2]], [[0, 2.01], [0, 4]]], WEST),
        ([[0.1, 1], [-0.1, 3]], [(0, 1), (0, 3)]),
        (box(5, -1, 7, 0.5), [(5, 0), (7, 0)]),
        (box(5, 0.1, 7, 0.6), [(5, 0), (7, 0)]),
        ([[2, 0], [0, 0], [0, 4]], [(0, 4), (2, 0)]),
    ],
)
def test_marks_are_snapped(plan, mark, expected):
    (entrance,) = plan(outline=SPAN, entrance=mark, exit=EAST).entrances
    assert sum(tips(entrance), ()) == pytest.approx(sum(expected, ()), abs=2e-3)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"entrance": [[15, 0], [15, 4]]}, "deck.entrance.* 15 m from the edge"),
        ({"exit": [[300, 0], [300, 4]]}, "deck.exit.* 270 m from the edge"),
        ({"entrance": [[0, 1], [0, 1.1]]}, "0.1 m wide"),
        ({"entrance": WEST, "exit": [[0, 1], [0, 3]]}, "overlaps the entrance"),
        ({"exit": [[10, 0], [14, 0]]}, "marks no entrance"),
    ],
)
def test_doubtful_marks_are_refused(plan, no_picture, keys, cause):
    with pytest.raises(InputError, match=cause):
        plan(outline=SPAN, **keys)


def test_several_exits_and_one_on_a_stairwell(plan):
    exits = MultiLineString([EAST, [(20, 0), (22, 0)], [(10, 1), (10, 3)]])
    deck = plan(outline=SPAN - box(10, 1, 13, 3), entrance=WEST, exit=exits)
    assert sorted(map(tips, deck.exits)) == [[(10, 1), (10, 3)], [(20, 0), (22, 0)], EAST]


def test_one_end_gives_the_other(plan):
    assert tips(plan(outline=SPAN, entrance=EAST).exits[0]) == WEST
    assert tips(plan(outline=SPAN, exit=WEST).entrances[0]) == EAST


@pytest.mark.parametrize(
    ("outline", "ends"),
    [
        (SPAN, [(0, 2), (30, 2)]),
        (SPAN.segmentize(0.5), [(0, 2), (30, 2)]),
        (Polygon([(0, 0), (30, 0), (36, 4), (6, 4)]), [(3, 2), (33, 2)]),
        (SPAN.buffer(-0.5).buffer(0.5), [(0, 2), (30, 2)]),
        (LineString([(2, 2), (28, 2)]).buffer(2), [(0, 2), (30, 2)]),
        (SPAN | box(13, 4, 17, 6), [(0, 2), (30, 2)]),
        (box(0, 0, 100, 4) | box(35, -18, 65, 22), [(0, 2), (100, 2)]),
        (SPAN | box(26, 0, 30, 20), [(0, 2), (28, 20)]),
        (box(0, 0, 54, 4) | box(46, 4, 100, 8), [(0, 2), (100, 6)]),
        (box(0, 0, 20, 4.2) - box(0, 2, 18, 2.2), [(0, 1), (0, 3.2)]),
        (box(0, 0, 20, 6.4) - box(0, 2, 18, 2.2) - box(2, 4.2, 20, 4.4), [(0, 1), (20, 5.4)]),
        (
            Polygon([(0, -3), (4, 0), (40, 0), (44, -3), (44, 7), (40, 4), (4, 4), (0, 7)]),
            [(0, 2), (44, 2)],
        ),
    ],
)
def test_an_elongated_deck_is_entered_at_its_ends(plan, outline, ends):
    deck = plan(outline=outline)
    middles = [end.interpolate(0.5, normalized=True) for end in deck.entrances + deck.exits]
    assert all(min(middle.distance(Point(end)) for middle in middles) < 0.3 for end in ends)
    assert "marks no entrance or exit" in " ".join(deck.notes)


@pytest.mark.parametrize(
    "outline",
    [
        box(0, 0, 20, 12),
        Point(0, 0).buffer(10),
        SPAN | box(13, 0, 17, 16),
        Polygon([(0, 0), (30, 2), (0, 4)]),
    ],
)
def test_other_decks_are_asked_about(plan, no_picture, outline):
    with pytest.raises(InputError, match="marks no entrance or exit"):
        plan(outline=outline)


def test_the_question_has_a_picture_and_an_answer_that_works(plan):
    Path("deck-ends.png").write_text("the user's own")
    for _ in range(2):
        with pytest.raises(InputError, match=r"deck-ends-2\.png") as caught:
            plan(outline=box(0, 0, 20, 12))
    assert Path("deck-ends.png").read_text() == "the user's own"
    assert Path("deck-ends-2.png").read_bytes().startswith(b"\x89PNG")
    example = re.search(r"for example (.*?\]\])\. ", str(caught.value))[1]
    deck = plan(outline=box(0, 0, 20, 12), **tomllib.loads(example.replace(" and ", "\n")))
    assert deck.entrances[0].distance(deck.exits[0]) == 20
