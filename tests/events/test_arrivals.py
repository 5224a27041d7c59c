"""Demand through time, and the queue that it makes."""

import pytest

from footbridge import InputError

DECK = {"length": 6}


def test_a_trickle_does_not_queue(event):
    summary = event(deck=DECK, crowd={"size": 200, "arrivals": 1.5}).summary
    assert summary["peak_queue"] < 0.5
    assert summary["mean_wait"] < 0.3
    assert summary["steady_flow"] == pytest.approx(1.5, rel=0.01)


def test_waiting_times_of_a_deterministic_queue(event):
    # A slow gate, F = 1, before an entrance region that never fills: service at one a second.
    entrance = {"rate": 1, "fade_fraction": 0, "capacity_density": 10, "length": 4}
    summary = event(deck=DECK, crowd={"size": 100, "arrivals": 2}, entrance=entrance).summary
    assert summary["peak_queue"] == pytest.approx(50, rel=0.03)
    assert summary["longest_wait"] == pytest.approx(50, rel=0.05)
    assert summary["mean_wait"] == pytest.approx(25, rel=0.05)


def test_a_lull_between_waves_does_not_end_the_event(event, tmp_path):
    counts = tmp_path / "trains.csv"
    counts.write_text("time,cumulative\n0,0\n10,30\n400,30\n410,50\n")
    numerics = {"cell_size": 0.5}
    outcome = event(deck=DECK, crowd={"arrivals": counts}, numerics=numerics)
    assert outcome.summary["completed"]
    assert 415 < outcome.summary["event_time"] < 430
    assert outcome.scenario.crowd.size == 50
    with pytest.raises(InputError, match=r"crowd.size: 70 people is not the total"):
        event(deck=DECK, crowd={"arrivals": counts, "size": 70})


def test_nobody_at_all(event):
    summary = event(deck=DECK, crowd={"size": 0}).summary
    assert (summary["completed"], summary["event_time"], summary["steady_flow"]) == (True, 0, None)
