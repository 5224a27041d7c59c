"""Stairs, ramps and standing people."""

import numpy as np
import pytest

JUELICH = {"behaviour": {"speed_law": "juelich"}, "numerics": {"cell_size": 0.5}}
SPEED, DECK = 1.37, {"length": 14, "width": 2}
MIDDLE = [[4, -1], [10, -1], [10, 1], [4, 1]]
FEW = {"size": 6, "arrivals": 0.1}


def steady_flow(history):
    counts = np.array([0.3, 0.8]) * history["left"][-1]
    return (np.diff(counts) / np.diff(np.interp(counts, history["left"], history["time"])))[0]


@pytest.mark.parametrize(
    ("keys", "speed"),
    [
        ({"kind": "stair", "upwards": [1, 0]}, 0.610),
        ({"kind": "stair", "upwards": [-1, 0]}, 0.694),
        ({"kind": "stair", "upwards": [1, 0], "speed_up": 0.5}, 0.5),
        ({"kind": "ramp", "upwards": [1, 0], "gradient": 0.08}, 0.916 * SPEED),
        ({"kind": "ramp", "upwards": [-1, 0], "gradient": 0.08}, 1.041 * SPEED),
    ],
)
def test_single_walkers_have_the_published_speed_on_a_slope(event, keys, speed):
    zones = {"slope": {"outline": MIDDLE, **keys}}
    found = event(deck=DECK, crowd=FEW, zones=zones, **JUELICH).summary["streams"]["crowd"]
    assert found["mean_travel_time"] == pytest.approx(8 / SPEED + 6 / speed, rel=0.02)


@pytest.mark.parametrize(("sense", "capacity"), [(1, 0.94), (-1, 1.07)])
def test_a_stair_carries_its_capacity_and_is_named_as_the_limit(event, sense, capacity):
    zones = {"steps": {"outline": MIDDLE, "kind": "stair", "upwards": [sense, 0]}}
    outcome = event(deck=DECK, crowd={"size": 260, "arrivals": 5}, zones=zones, **JUELICH)
    assert steady_flow(outcome.history) / 2 == pytest.approx(capacity, rel=0.03)
    assert "stair" in outcome.summary["overload"]["limit"]


def test_a_stair_is_rated_by_its_own_levels(event):
    everywhere = [[0, -1], [14, -1], [14, 1], [0, 1]]
    zones = {"steps": {"outline": everywhere, "kind": "stair", "upwards": [1, 0]}}
    crowd = {"size": 0, "initial_density": 0.5}
    found = [event(deck=DECK, crowd=crowd, zones=z, **JUELICH).summary for z in (zones, {})]
    assert [summary["worst_level"] for summary in found] == ["A", "C"]


def test_the_papers_law_slows_on_a_stair_but_is_not_credible_there(event):
    zones = {"steps": {"outline": MIDDLE, "kind": "stair", "upwards": [1, 0]}}
    found = event(deck=DECK, crowd=FEW, zones=zones, behaviour={"wall_angle": 0}).summary
    time = found["streams"]["crowd"]["mean_travel_time"]
    assert time == pytest.approx(8 / 1.18 + 6 / 0.61, rel=0.03)
    assert not found["credible"]


def standers(**keys):
    outline = [[4, 0.5], [14, 0.5], [14, 2], [4, 2]]
    return {"parapet": {"outline": outline, "kind": "standing", "density": 3, **keys}}


def test_an_event_may_have_only_standers(event):
    zones = standers(during=[5, 25])
    outcome = event(deck={"length": 18}, crowd={"size": 0}, zones=zones, **JUELICH)
    history, found = outcome.history, outcome.summary
    assert np.interp([2, 15], history["time"], history["on_deck"]) == pytest.approx([0, 45])
    assert (found["completed"], found["event_time"], found["people"]) == (True, 25, 0)
    assert found["peak_density"] == pytest.approx(3, rel=0.01)


def test_standers_narrow_the_way_only_while_they_are_there(event):
    def run(zones):
        return event(deck={"length": 18}, crowd={"size": 300}, zones=zones, **JUELICH)

    free, narrowed = steady_flow(run({}).history), run(standers())
    assert steady_flow(narrowed.history) == pytest.approx(free * 2.5 / 4, rel=0.12)
    assert narrowed.summary["mass_error"] == 0
    assert steady_flow(run(standers(during=[0, 2])).history) == pytest.approx(free, rel=0.01)


def test_standers_who_bar_the_way_for_a_time_are_no_stall(event):
    wall = {"outline": MIDDLE, "kind": "standing", "density": 5, "during": [0, 200]}
    found = event(deck=DECK, crowd={"size": 10}, zones={"wall": wall}, **JUELICH).summary
    assert found["completed"]
    assert 200 < found["streams"]["crowd"]["event_time"] < 220
