"""People take the quicker way, and do not swing between ways."""

import numpy as np
import pytest

from footbridge import InputError

JUELICH = {"behaviour": {"speed_law": "juelich"}, "numerics": {"cell_size": 0.8}}
TEE = {"outline": [[0, 0], [7, 0], [7, -4], [10, -4], [10, 0], [36, 0], [36, 4], [0, 4]]}
ENDS = {"near": [[0, 0], [0, 4]], "far": [[36, 0], [36, 4]], "stair": [[7, -4], [10, -4]]}
# A straight way of 20 m, and a loop beside it that is some 14 m longer.
LOOP = {
    "outline": [[0, 0], [20, 0], [20, 3], [18, 3], [18, 13], [2, 13], [2, 3], [0, 3]],
    "obstacles": [[[5, 3], [15, 3], [15, 10], [5, 10]]],
    "entrance": [[0, 0], [0, 3]],
    "exit": [[20, 0], [20, 3]],
}
LINES = {"straight": [[10, 0], [10, 3]], "loop": [[10, 10], [10, 13]]}
STEPS = {"outline": [[8, 0], [12, 0], [12, 3], [8, 3]], "kind": "stair", "upwards": [1, 0]}


def flows(history, column, times):
    return np.diff(np.interp(times, history["time"], history[column])) / np.diff(times)


@pytest.fixture
def choosing(event):
    def run(size, deck=TEE, **near):
        streams = {"a": {"from": "stair", "to": ["near", "far"], "size": size, "arrivals": 2.6}}
        ends = ENDS | {"near": {"at": ENDS["near"], **near}}
        return event(deck=deck, ends=ends, streams=streams, **JUELICH)

    return run


def test_without_a_queue_all_take_the_nearer_end(choosing):
    assert choosing(60).summary["streams"]["a"]["left_by"]["far"] < 0.1


def test_a_queue_grows_until_both_ways_take_as_long_and_then_stays(choosing):
    outcome = choosing(520, capacity=1.0)
    assert flows(outcome.history, "a_left:far", np.arange(80, 201, 10)) == pytest.approx(
        2.6 - 1.0, abs=0.1
    )
    own = outcome.summary["streams"]["a"]
    near, far = (own["to"][end]["mean_travel_time"] for end in ("near", "far"))
    assert near == pytest.approx(far, rel=0.15)
    assert own["mass_error"] == 0
    # The stopwatches that people carry agree with the area between the counts.
    spent = sum(trip["people"] * trip["mean_travel_time"] for trip in own["to"].values())
    assert spent / 520 == pytest.approx(own["mean_travel_time"], rel=0.01)


def test_a_door_on_the_way_makes_nobody_swing_either(choosing):
    jambs = [[[3, low], [3.3, low], [3.3, low + 1.5], [3, low + 1.5]] for low in (0, 2.5)]
    history = choosing(620, TEE | {"obstacles": jambs}).history
    assert np.ptp(flows(history, "a_left:far", np.arange(120, 231, 10))) < 0.2


def test_people_avoid_an_end_while_it_is_closed(choosing):
    history = choosing(390, closed=[[30, 120]]).history
    assert flows(history, "a_left:far", [70, 110]) == pytest.approx(2.6, abs=0.1)
    assert flows(history, "a_left:near", [140, 150]) == pytest.approx(2.6, abs=0.2)


@pytest.fixture
def on_the_loop(event):
    def share(zones=(), **keys):
        streams = {"a": {"from": "entrance", "to": "exit", "size": 100, "arrivals": 1, **keys}}
        gauges = event(deck=LOOP, streams=streams, lines=LINES, zones=dict(zones), **JUELICH).gauges
        return gauges["line:loop"][-1] / streams["a"]["size"]

    return share


def test_of_two_ways_to_one_end_people_take_the_shorter_until_it_jams(on_the_loop):
    assert on_the_loop() < 0.01
    slow = {"steps": STEPS | {"capacity_up": 0.3}}
    assert on_the_loop(slow, size=300, arrivals=2) == pytest.approx(1 - 0.3 * 3 / 2, abs=0.12)


def test_a_stream_that_keeps_off_stairs_goes_round(on_the_loop):
    assert on_the_loop({"steps": STEPS}) < 0.1
    assert on_the_loop({"steps": STEPS}, stairs=False) == pytest.approx(1, abs=0.01)


def test_an_end_behind_stairs_is_refused_unless_the_list_has_another(set_up):
    steps = STEPS | {"outline": [[3, 0], [5, 0], [5, 4], [3, 4]]}

    def prepare(to):
        streams = {"a": {"from": "stair", "to": to, "size": 5, "stairs": False}}
        return set_up(deck=TEE, ends=ENDS, zones={"steps": steps}, streams=streams, **JUELICH)

    assert any('"near"' in note for note in prepare(["near", "far"]).notes)
    with pytest.raises(InputError, match=r"streams\.a\.to.*without stairs"):
        prepare({"near": 0.5, "far": 0.5})
