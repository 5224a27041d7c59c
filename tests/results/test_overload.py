"""When more people come than get through, that is the headline, with a queue checked by hand."""

import numpy as np
import pytest
from pytest import approx

import footbridge
from footbridge.assessment.bulk_figures import queue_figures
from footbridge.assessment.delays import longest_delay

# 4 people/s come for 50 s, at a deck that the design guides allow 1.3 people/s.
OVERLOADED = """
deck = { length = 6, width = 1 }
crowd = { size = 200, arrivals = 4 }
behaviour = { speed_law = "juelich", capacities = "design" }
entrance = { length = 0.5 }
numerics = { cell_size = 0.25 }
criteria = { wait = 60 }
"""
QUEUE, WAIT = 200 - 1.3 * 50, 200 / 1.3 - 50


def test_an_overloaded_entrance_leads_the_console_and_the_report(command, text_of, tmp_path):
    (tmp_path / "event.toml").write_text(OVERLOADED)
    done = command("run", tmp_path / "event.toml", "-o", tmp_path / "out")
    result = footbridge.load(tmp_path / "out")
    found = result.summary["overload"]
    assert (found["demand"], found["flow"]) == approx((200 / 60, 1.3), rel=0.02)
    assert (found["queue"], found["wait"], found["time"]) == approx((QUEUE, WAIT, 50), rel=0.04)
    assert found["ground"] == approx(QUEUE / 2, rel=0.04)
    assert "1 m" in found["limit"]

    assert "exceeds capacity" in done.stdout.splitlines()[0]
    assert "exceeds capacity" in result.summary["warnings"][0]
    text = text_of(result)
    assert text.index("exceeds capacity") < text.index("200 people cross")
    assert "stays within" not in text
    for words in (" ".join((done.stdout + done.stderr).split()), text):
        assert f"{found['queue']:.0f} people queue" in words
        assert f"{found['ground']:.0f} m²" in words
        assert "fail" in words.lower()


def test_an_exit_that_holds_the_crowd_back_is_named_and_bounds_the_steady_flow(event):
    summary = event(
        deck={"length": 10, "width": 2},
        crowd={"size": 90, "arrivals": 2},
        behaviour={"speed_law": "juelich"},
        exit={"capacity": 0.6},
    ).summary
    found = summary["overload"]
    assert "exit.capacity" in found["limit"]
    assert (found["flow"], *found["place"]) == approx((0.6, 10, 0), abs=0.01)
    assert found["wait"] + found["delay_on_deck"] >= 0.9 * (90 / 0.6 - 45)
    assert summary["steady_flow"] is None or summary["steady_flow"] <= 0.601


@pytest.mark.parametrize("law", ["paper", "juelich"])
def test_a_deck_that_fills_faster_than_its_exit_empties_it_has_no_such_steady_flow(event, law):
    summary = event(
        deck={"length": 16, "width": 2},
        crowd={"size": 40},
        behaviour={"speed_law": law},
        exit={"capacity": 0.5},
    ).summary
    assert summary["steady_flow"] is None or summary["steady_flow"] <= 0.501


def test_an_entrance_that_is_set_to_let_few_in_is_named(event):
    summary = event(
        deck={"length": 6, "width": 2},
        crowd={"size": 80, "arrivals": 2},
        entrance={"capacity_density": 0.3, "length": 1},
    ).summary
    assert "entrance.capacity_density" in summary["overload"]["limit"]
    assert summary["overload"]["place"] == approx([0, 0])


def test_a_few_who_wait_long_are_found_in_a_large_crowd():
    time = np.array([0, 10_000, 12_700, 12_701, 86_400.0])
    arrived = np.array([0, 1007, 1012, 1012, 40_000.0])
    entered = np.array([0, 1007, 1007, 1012, 40_000.0])  # shut for 2700 s, while five people come
    wait = queue_figures(time, arrived - entered, arrived)["longest_wait"]
    delay = longest_delay(time, arrived, arrived, entered, 0.0)["on_deck"]
    assert 2700 * 4.25 / 5 <= min(wait, delay) <= max(wait, delay) <= 2701
