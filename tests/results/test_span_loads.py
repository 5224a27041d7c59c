"""The load on each span, against sums by hand."""

import numpy as np
import pytest
from pytest import approx

from footbridge import InputError


def patterns(x, y, t):
    """Density on a deck of 20 m × 4 m: everywhere, on the middle span, and on its left half."""
    middle = (x > 5) & (x < 15)
    return {0: 2.0 + 0 * x, 10: 1.5 * middle, 20: 2.4 * (middle & (y > 0))}[t]


@pytest.mark.parametrize("place", [np.asarray, lambda points: 100 - points], ids=["east", "west"])
def test_each_pattern_is_found_at_its_own_moment(painted, place):
    result = painted(patterns, times=(0, 10, 20), structure={"spans": [5, 10, 5]}, place=place)
    spans = result.figures["load"]["spans"]
    assert spans["areas"] == approx([20, 40, 20])
    for name, time, people, area in (
        ("span_2", 0, 2 * 40, 40),
        ("spans_1_2", 0, 2 * 60, 60),
        ("span_2_alone", 10, 1.5 * 40, 40),
        ("span_2_one_side", 20, 2.4 * 20, 40),
    ):
        case, load = spans["cases"][name], 0.75 * people
        assert (case["time"], case["kN"]) == approx((time, load)), name
        assert (case["kN_per_m2"], case["share_of_code"]) == approx((load / area, load / area / 5))
    assert spans["cases"]["span_2_alone"]["kN_per_m2_by_span"] == approx([0, 1.125, 0], abs=1e-6)
    one_side, table = spans["cases"]["span_2_one_side"], result.load_cases
    assert (one_side["left_kN"], one_side["right_kN"]) == approx((36, 0), abs=1e-6)
    assert table["span_2_one_side_left"].tolist() == approx(
        [0] * 5 + [3.6] * 10 + [0] * 5, abs=1e-6
    )


@pytest.mark.parametrize("heading", [1, -1], ids=["east", "west"])
def test_a_real_run_gives_the_sums_over_its_own_frames(simulated, heading):
    # The left parapet turns people away, so they keep to the right.
    result = simulated(
        deck={"centreline": [[0, 0], [heading * 12, 0]], "width": 3},
        crowd={"size": 30},
        behaviour={"wall_angle": [10, 0]},
        structure={"spans": [5, 7]},
        output={"frame_interval": 1},
    )
    deck = result.deck
    along, leftwards = heading * deck.centre.T
    for name, case in result.figures["load"]["spans"]["cases"].items():
        load = 0.75 * result.field("density", case["time"]) * deck.area
        load *= deck.on_deck & np.isin(1 + (along > 5), case["spans"])
        assert case["kN"] == approx(load.sum(), rel=0.02), name
        assert case["left_kN"] == approx(load[leftwards > 0].sum(), abs=0.02 * load.sum()), name
        assert name != "span_2_one_side" or case["right_kN"] > 1.2 * case["left_kN"]


def test_a_span_off_the_deck_is_refused(painted):
    result = painted(lambda x, y, t: 1.0, structure={"spans": [10, 10, 10]})
    with pytest.raises(InputError, match=r"structure\.spans.*off the deck"):
        _ = result.figures
