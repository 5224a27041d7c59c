"""Two crowds that walk towards each other."""

import numpy as np
import pytest

DECK = {"length": 12, "width": 3}
FIGURES = ("event_time", "peak_on_deck", "steady_flow", "midspan_density", "delta_rho", "mean_wait")


def test_an_empty_counterflow_gives_the_one_way_result(event):
    alone = event(deck=DECK, crowd={"size": 50}).summary
    empty = event(deck=DECK, crowd={"size": 50}, counterflow={"size": 0}).summary
    faint = event(deck=DECK, crowd={"size": 50}, counterflow={"size": 1e-6}).summary
    assert [empty[name] for name in FIGURES] == [alone[name] for name in FIGURES]
    assert [faint[name] for name in FIGURES] == pytest.approx([alone[n] for n in FIGURES], rel=1e-4)


@pytest.mark.parametrize("law", ["paper", "juelich"])
def test_swapping_the_ends_mirrors_the_result(event, law):
    many, few = {"size": 60, "arrivals": 2}, {"size": 25, "arrivals": 1, "speed": 1.1}
    many["speed"] = 1.3
    there, back = (
        event(deck=DECK, crowd=a, counterflow=b, behaviour={"speed_law": law}).summary["directions"]
        for a, b in ((many, few), (few, many))
    )
    for one, other in (("crowd", "counterflow"), ("counterflow", "crowd")):
        expected = [there[one][name] for name in FIGURES]
        assert [back[other][name] for name in FIGURES] == pytest.approx(
            expected, rel=1e-4, abs=1e-5
        )


def test_each_crowd_reacts_to_both(set_up):
    streams = {"crowd": {"initial_density": 0.5}, "counterflow": {"initial_density": 0.8}}
    event = set_up(deck={"length": 12}, behaviour={"wall_angle": 0}, **streams).event()
    x, y = event.domain.subdomain.cells.centre.T
    speed = 1.18 - 2 * 0.059 * 1.3 * 0.5**0.5 * 1.85
    event.choose_velocities()
    for crowd, sign in zip(event.traffic, (1, -1), strict=True):
        found = crowd.transport.velocity[(abs(x - 6) < 3) & (abs(y) < 0.5)]
        assert np.abs(found - [sign * speed, 0]).max() < 1e-4


def test_totals_add_both_directions(event):
    outcome = event(
        deck=DECK,
        crowd={"size": 120, "arrivals": 1.5},
        counterflow={"size": 40, "arrivals": 0.5},
        lines={"middle": [[6.1, -2], [6.1, 2]]},
    )
    assert outcome.summary["steady_flow"] == pytest.approx(2.0, rel=0.01)
    assert outcome.gauges["counterflow_line:middle"][-1] == pytest.approx(40, abs=0.3)
    assert outcome.gauges["line:middle"][-1] == pytest.approx(160, abs=0.5)
    assert outcome.summary["mass_error"] < 1e-10


def test_gridlock_is_reported_as_such(event):
    summary = event(
        deck={"length": 8, "width": 2},
        crowd={"size": 500},
        counterflow={"size": 500},
        entrance={"capacity_density": 3},
        behaviour={"speed_law": "weidmann", "two_way_share": 0},
    ).summary
    assert (summary["status"], summary["completed"]) == ("gridlock", False)
    assert "gridlock" in summary["warnings"][0]
    assert summary["simulated_time"] < 300
