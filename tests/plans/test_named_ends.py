import numpy as np
import pytest

from footbridge import InputError, Scenario
from footbridge.decks.mesh import EndUse
from footbridge.meshing.generation import mesh_scenario
from footbridge.scenario.end_keys import EndKeys

pytestmark = pytest.mark.usefixtures("no_picture")
WEST, EAST, SIDE = [[0, -1], [0, 1]], [[12, -1], [12, 1]], [[5, 1], [7, 1]]
STRAIGHT = {"length": 12, "width": 2}
OUTLINE = {"outline": [[0, -1], [12, -1], [12, 1], [0, 1]]}
RIBBONS = [STRAIGHT, OUTLINE, {"centreline": [[0, 0], [12, 0]], "width": 2}]
GEO = """
Point(1) = {0, -1, 0}; Point(2) = {12, -1, 0}; Point(3) = {12, 1, 0}; Point(4) = {0, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1}; Physical Surface("deck") = {1};
Physical Curve("quay") = {4}; Physical Curve("park") = {2};
"""


def meshed(deck, ends, origin, *destinations):
    scenario = Scenario.read({"deck": deck, "numerics": {"cell_size": 0.5}})
    keys = {name: EndKeys.model_validate(end) for name, end in ends.items()}
    uses = [EndUse(origin, True, "streams.a.from")] if origin else []
    uses += [EndUse(name, False, "streams.a.to") for name in destinations]
    return mesh_scenario(scenario.model_copy(update={"ends": keys}), uses, lambda _: None)


def middles(facts):
    places = {o.end: facts.axes.to_plan(o.middle).round(3).tolist() for o in facts.openings}
    return {name: places[number] for name, number in facts.ends.items()}


@pytest.mark.parametrize("deck", RIBBONS)
def test_two_named_ends_mesh_as_entrance_and_exit_do(deck):
    own, _ = meshed(deck, {}, "entrance", "exit")
    mesh, facts = meshed(deck, {"west": WEST, "east": EAST}, "west", "east")
    assert facts.ends == {"west": 0, "east": 1}
    assert np.array_equal(mesh.points[mesh.cells], own.points[own.cells])
    _, back = meshed(deck, {"east": EAST, "west": WEST}, "west", "east")
    assert (back.kind, back.length) == ("aligned", 12)
    assert middles(back) == {"east": [12, 0], "west": [0, 0]}
    assert back.region_area[1] == 0 < back.region_area[2]


@pytest.mark.parametrize("deck", RIBBONS)
def test_named_ends_join_the_own_ones_and_move_with_the_walls(deck):
    _, facts = meshed(deck | {"widen": 1}, {"side": SIDE, "far": EAST}, "side", "entrance", "far")
    assert facts.ends == {"entrance": 0, "exit": 1, "side": 2, "far": 1}
    assert middles(facts)["side"] == [6, 1.5]
    assert [facts.width_of(end) for end in range(3)] == pytest.approx([3, 3, 2])


def test_ends_that_touch_stay_apart_and_one_may_be_alone():
    ends = {"a": SIDE, "b": [[7, 1], [9, 1]]}
    assert middles(meshed(OUTLINE, ends, "a", "b")[1]) == {"a": [6, 1], "b": [8, 1]}
    _, facts = meshed(OUTLINE, {"doors": [WEST, EAST]}, None, "doors")
    assert [opening.end for opening in facts.openings] == [0, 0]
    assert facts.region_area == pytest.approx([24, 0])


def test_an_exit_that_nobody_needs_is_not_asked_for():
    square = {"outline": [[0, -1], [7, -1], [7, 1], [7, 6], [0, 6]]}
    _, facts = meshed(square, {"entrance": WEST, "b": [[7, 0], [7, 2]]}, "entrance", "b")
    assert facts.ends == {"entrance": 0, "b": 1}


def test_layers_and_groups_mark_ends(document, space, tmp_path):
    space.add_lwpolyline(OUTLINE["outline"], close=True)
    space.add_line(*SIDE, dxfattribs={"layer": "Gate"})
    document.saveas("plan.dxf")
    _, facts = meshed({"file": "plan.dxf"}, {"side": "gate", "west": WEST}, "side", "west")
    assert middles(facts) == {"side": [6, 1], "west": [0, 0]}
    (tmp_path / "plan.geo").write_text(GEO)
    _, facts = meshed({"file": "plan.geo"}, {"a": "park", "side": SIDE}, "quay", "a")
    assert middles(facts) == {"a": [12, 0], "side": [6, 1], "quay": [0, 0]}


@pytest.mark.parametrize("deck", [STRAIGHT, OUTLINE])
@pytest.mark.parametrize(
    ("ends", "to", "message"),
    [
        ({"east": EAST}, "eats", "streams.a.to: .*Did you mean 'east'.*'west', 'east'"),
        ({"east": {"capacity": 1}}, "west", "ends.east: the deck has no end"),
        ({"half": [[0, 0], [0, 1]]}, "half", "ends.half: .*overlaps a part of the end 'west'"),
        ({"far": [[40, 0], [40, 1]]}, "far", "ends.far: .* from the edge"),
        ({"gate": "GATE"}, "gate", "ends.gate: .*has no layer"),
        ({"twin": WEST}, "twin", "streams.a.from: .*nowhere to go"),
    ],
)
def test_bad_ends_are_refused(deck, ends, to, message):
    with pytest.raises(InputError, match=message):
        meshed(deck, {"west": WEST} | ends, "west", to)


def test_a_deck_with_one_opening_has_a_section_at_its_neck():
    _, facts = meshed({"shape": "bottleneck", "length": 12, "width": 2}, {"a": WEST}, None, "a")
    assert [section.width for section in facts.sections] == pytest.approx([1.25], abs=0.03)
