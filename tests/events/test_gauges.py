"""Counting lines and areas close the mass balance."""

import pytest

from footbridge import InputError

ISLAND = {
    "outline": [[0, -2], [12, -2], [12, 2], [0, 2]],
    "obstacles": [[[5, -0.3], [7, -0.3], [7, 0.7], [5, 0.7]]],
    "entrance": [[0, -2], [0, 2]],
    "exit": [[12, -2], [12, 2]],
}


@pytest.mark.parametrize("mesh", ["aligned", "unstructured"])
def test_what_enters_an_area_and_has_not_left_is_in_it(event, mesh):
    outcome = event(
        deck={"length": 10},
        crowd={"size": 40, "initial_density": 0.4},
        numerics={"mesh": mesh},
        lines={
            "entrance": [[0, -2], [0, 2]],
            "through centroids": [[3.125, 5], [3.125, -5]],
            "slanted": [[6.3, -2], [7, 2]],
            "exit": [[10, 2], [10, -2]],
        },
        areas={"between": [[3.125, -2], [6.3, -2], [7, 2], [3.125, 2]]},
    )
    counts, history = outcome.gauges, outcome.history
    start = 0.4 * 4 * (6.65 - 3.125)
    passed = counts["line:through centroids"] - counts["line:slanted"]
    assert counts["area:between"] == pytest.approx(start + passed, abs=1e-7)
    assert counts["line:exit"] == pytest.approx(history["left"], abs=1e-9)
    entered = 40 - history["waiting"] - history["in_entrance"]
    assert counts["line:entrance"] == pytest.approx(entered, abs=1e-7)


def test_partial_and_bent_lines_add_up(event):
    counts = event(
        deck=ISLAND,
        crowd={"size": 40},
        lines={
            "north": [[6, 0.7], [6, 2]],
            "south": [[6, -2], [6, -0.3]],
            "both": [[6, -2], [6, 2]],
            "left half": [[2.1, 0.13], [2.1, 2]],
            "right half": [[2.1, -2], [2.1, 0.13]],
            "whole": [[2.1, -2], [2.1, 2]],
            "bent": [[9, -2], [10, 0.1], [9, 2]],
        },
        areas={"to the bend": [[2.1, -2], [9, -2], [10, 0.1], [9, 2], [2.1, 2]]},
    ).gauges
    assert counts["line:north"] + counts["line:south"] == pytest.approx(counts["line:both"])
    assert 10 < counts["line:north"][-1] < counts["line:south"][-1]
    halves = counts["line:left half"] + counts["line:right half"]
    assert halves == pytest.approx(counts["line:whole"], abs=1e-7)
    inside = counts["line:whole"] - counts["line:bent"]
    assert counts["area:to the bend"] == pytest.approx(inside, abs=1e-7)


def test_no_profile_figure_where_an_obstacle_takes_the_mid_line(event):
    summary = event(deck=ISLAND, crowd={"size": 20}).summary
    assert summary["delta_rho"] is None
    assert summary["midspan_density"] > 0


@pytest.mark.parametrize(
    ("table", "shape", "message"),
    [
        ("lines", [[50, 0], [50, 3]], "lines.x: this does not touch the deck"),
        ("lines", [[2, 0], [2, 0]], "lines.x"),
        ("areas", [[50, 0], [51, 0], [51, 1]], "areas.x: this does not touch the deck"),
        ("areas", [[0, 0], [2, 1], [2, 0], [0, 1]], "areas.x: this outline crosses itself"),
    ],
)
def test_useless_gauges_are_refused(event, table, shape, message):
    with pytest.raises(InputError, match=message):
        event(deck={"length": 5}, **{table: {"x": shape}})
