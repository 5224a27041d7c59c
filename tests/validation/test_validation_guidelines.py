"""The IMO and RiMEA verification cases."""

from itertools import pairwise

import pytest

from validation import verification
from validation.simulated import mean_crossing_time


def test_forty_metres_take_forty_seconds():
    assert verification.corridor_time() == pytest.approx(40, abs=0.3)


def test_everyone_goes_round_a_corner():
    answer = verification.corner()
    assert answer.summary["completed"]
    assert answer.summary["mass_error"] < 1e-10
    assert answer.columns["line:corner"][-1] == pytest.approx(20, abs=0.1)
    assert 1 < mean_crossing_time(answer) / verification.SHORTEST_WAY_ROUND < 1.25


@pytest.mark.parametrize(
    ("meeting", "oncoming"),
    [(verification.between_rooms, (0, 10)), (verification.head_on, (0, 10, 50))],
)
def test_crossing_takes_longer_against_more_people(meeting, oncoming):
    times = [verification.main_crowd_time(meeting(people)) for people in oncoming]
    assert all(later > 1.03 * earlier for earlier, later in pairwise(times))


def test_twice_the_doors_halve_an_evacuation():
    two, four = (verification.evacuation(doors, 300).summary["event_time"] for doors in (2, 4))
    assert four / two == pytest.approx(0.5, abs=0.05)


def test_a_second_equal_bottleneck_does_not_jam():
    first, second = verification.two_bottlenecks()
    assert first > 3
    assert second < 1
