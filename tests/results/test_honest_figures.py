"""No figure is given where its meaning fails, and none claims more than is known."""

import pytest
from pytest import approx

from footbridge.assessment.clock import Clock, lasting
from footbridge.report import wording


def refined(name, value, error, order=1.0):
    figures = {name: {"values": [value, value], "error": error, "order": order}}
    return {name: value, "refinement": {"cell_sizes": [0.25, 0.125], "figures": figures}}


def test_a_branched_deck_has_the_size_of_its_main_way_and_no_steady_flow(event):
    # People come up a side arm in the middle of a deck of 24 m × 3 m, and leave at both its ends.
    outline = [[0, 0], [11, 0], [11, -3], [13, -3], [13, 0], [24, 0], [24, 3], [0, 3]]
    ends = {"entrance": [[11, -3], [13, -3]], "exit": [[[0, 0], [0, 3]], [[24, 0], [24, 3]]]}
    summary = event(
        deck={"outline": outline, **ends}, crowd={"size": 30}, numerics={"cell_size": 0.4}
    ).summary
    assert (summary["deck"]["length"], summary["deck"]["width"]) == approx((24, 3), rel=0.04)
    assert (summary["steady_flow"], summary["delta_rho"]) == (None, None)
    assert "side arms" in wording.deck_size(summary)


@pytest.mark.parametrize(
    ("error", "order", "told"),
    [(0.0004, 1.0, "± 0.01"), (0.171, 1.0, "± 0.18"), (0.02, None, "± ≈0.02"), (None, None, "± ?")],
)
def test_an_error_is_rounded_up_and_adds_no_digits(error, order, told):
    figure = wording.stated(refined("steady_flow", 4.378, error, order), "steady_flow")
    assert (figure.value, figure.error) == ("4.38", told)


@pytest.mark.parametrize(
    ("summary", "within"),
    [
        (refined("peak_density", 1.9, 0.17), False),
        (refined("peak_density", 1.9, 0.02), True),
        (refined("peak_density", 1.2, None), False),
        ({"peak_density": 1.9}, False),
        ({"peak_density": 1.2}, True),
        ({"peak_density": 1.2, "credible": False}, False),
        ({"peak_density": 1.2, "overload": {"queue": 500}}, False),
    ],
)
def test_density_stays_within_the_threshold_only_if_that_is_known(summary, within):
    assert ("stays within" in wording.crowding(summary, 2.0, {"duration": 0})) == within


def test_long_times_are_told_in_hours_and_by_the_clock():
    assert [lasting(s) for s in (26, 446, 55_841)] == ["26 s", "7 min 26 s", "15 h 31 min"]
    assert Clock.of({"start": "23:55:00", "simulated_time": 900}).at(630) == "00:05:30"
