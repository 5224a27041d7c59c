"""The IMO and RiMEA verification cases."""

from itertools import pairwise

import pytest

from validation import verification
from validation.simulated import mean_crossing_time, simulate

COARSE = {"numerics.cell_size": 0.5}


def test_forty_metres_take_forty_seconds():
    assert verification.corridor_time() == pytest.approx(40, abs=0.3)


def test_everyone_goes_round_a_corner():
    answer = verification.corner()
    assert answer.summary["completed"]
    assert answer.summary["mass_error"] < 1e-10
    assert answer.columns["line:corner"][-1] == pytest.approx(20, abs=0.1)
    assert 1 < mean_crossing_time(answer) / verification.SHORTEST_WAY_ROUND < 1.25


@pytest.mark.parametrize("meeting", [verification.between_rooms, verification.head_on])
def test_crossing_takes_longer_against_more_people_but_never_locks(meeting):
    times = [verification.main_crowd_time(simulate(meeting(n), COARSE)) for n in (0, 50, 100)]
    assert all(later > 1.03 * earlier for earlier, later in pairwise(times))
    assert times[-1] < verification.SLOWEST * times[0]


def test_a_hall_empties_at_its_doors_measured_flow():
    for doors in (2, 4):
        time = simulate(verification.hall(doors, 600), COARSE).summary["event_time"]
        assert time == pytest.approx(600 / (1.9 * doors), rel=0.06)


def test_a_door_passes_the_guides_flow_under_design_capacities():
    assert 1.2 < verification.door_flow("design") <= 1.3


def test_a_second_equal_bottleneck_does_not_jam():
    first, second = verification.two_bottlenecks()
    assert first > 3
    assert second < 1
