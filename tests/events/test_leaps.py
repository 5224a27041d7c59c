"""Leaps over empty and steady time, against the same events taken step by step."""

import numpy as np
import pytest
from pytest import approx

import footbridge

DECK = {"length": 12, "width": 2}
LINES = {"middle": [[6, -1], [6, 1]]}
COARSE = {"cell_size": 0.5}
MEASURED = {"speed_law": "juelich"}


def counts(folder, text, name="counts.csv"):
    (folder / name).write_text(text)
    return str(folder / name)


def jobs(folder):
    trains = counts(folder, "time,batch\n06:00,20\n06:05,30\n06:10,10\n", "trains.csv")
    hours = counts(folder, "time,people per interval\n06:00,30\n06:05,150\n06:10,30\n")
    forked = {
        "ends": {"a": [[0, -1], [0, 1]], "b": [[12, -1], [12, 1]], "c": [[9, 1], [11, 1]]},
        "streams": {
            "out": {"from": "a", "to": {"b": 0.5, "c": 0.5}, "arrivals": hours},
            "back": {"from": "b", "to": {"a": 0.7, "c": 0.3}, "size": 150, "arrivals": 0.2},
        },
    }
    choosing = {"out": {"from": "a", "to": ["b", "c"], "arrivals": trains}}
    rail = {"kind": "standing", "density": 1, "outline": [[3, 0], [9, 0], [9, 1], [3, 1]]}
    return {
        "trains, paper's law": {"crowd": {"arrivals": trains}, "behaviour": {}},
        "trains at a signal": {
            "crowd": {"arrivals": trains},
            "ends": {"exit": {"at": [[12, -1], [12, 1]], "signal": {"cycle": 70, "green": 30}}},
        },
        "counted": {"crowd": {"arrivals": hours}, "counterflow": {"size": 80, "arrivals": 0.1}},
        "queue": {"crowd": {"size": 900, "arrivals": 2}, "exit": {"capacity": 1}},
        "closure": {
            "crowd": {"size": 300, "arrivals": 0.3},
            "ends": {"exit": {"at": [[12, -1], [12, 1]], "closed": [[400, 460]]}},
        },
        "standers": {
            "crowd": {"size": 300, "arrivals": 0.3},
            "zones": {"rail": rail | {"during": [300, 700]}},
        },
        "forked": forked,
        "choice": forked | {"streams": choosing},
    }


def run(tables, output=None, resume=False, **numerics):
    tables = {"deck": DECK, "lines": LINES, "behaviour": MEASURED} | tables
    tables |= {"numerics": COARSE | numerics, "output": {"frame_interval": 100}}
    return footbridge.simulate(tables, output, resume=resume, report=False, progress=False)


@pytest.mark.parametrize(
    "name",
    [
        "trains, paper's law",
        "trains at a signal",
        "counted",
        "queue",
        "closure",
        "standers",
        "forked",
        "choice",
    ],
)
def test_leaps_change_no_figure(name, tmp_path):
    leapt, stepped = (run(jobs(tmp_path)[name], **keys) for keys in ({}, {"skip": "nothing"}))
    fast, slow = leapt.summary, stepped.summary
    assert fast["steps"] < 0.6 * slow["steps"]
    assert fast["mass_error"] == 0
    for key in ("event_time", "peak_density", "peak_on_deck", "longest_wait", "mean_wait"):
        assert fast[key] == approx(slow[key], rel=0.005, abs=0.01), key
    assert fast["service_shares"] == approx(slow["service_shares"], abs=0.005)
    for stream, own in slow["streams"].items():
        assert fast["streams"][stream]["left_by"] == approx(own["left_by"], rel=0.005)
        assert fast["streams"][stream]["mean_travel_time"] == approx(own["mean_travel_time"], 0.005)
    crossed = np.interp(stepped.gauges["time"], leapt.gauges["time"], leapt.gauges["line:middle"])
    assert crossed == approx(stepped.gauges["line:middle"], abs=0.1)
    assert len(leapt.times) == approx(len(stepped.times), abs=2)
    for time in range(100, int(slow["event_time"]), 100):
        people = [(each.field("density", time) * each.deck.area).sum() for each in (leapt, stepped)]
        assert people[0] == approx(people[1], rel=0.02, abs=0.7), time


@pytest.mark.parametrize(("name", "stop"), [("counted", 450), ("queue", 700), ("choice", 500)])
def test_a_run_that_stops_within_a_leap_resumes_exactly(name, stop, tmp_path):
    tables, folder = jobs(tmp_path)[name], tmp_path / "run"
    whole = run(tables)
    assert np.diff(whole.history["time"])[np.searchsorted(whole.history["time"], stop) - 1] > 10
    assert run(tables, folder, max_time=stop).summary["simulated_time"] == approx(stop, abs=0.5)
    resumed = run(tables, folder, resume=True)
    assert resumed.history.equals(whole.history)
    assert resumed.times.tolist() == whole.times.tolist()


def test_a_slowly_growing_queue_is_not_frozen():
    tables = {"crowd": {"size": 1500, "arrivals": 1.01}, "exit": {"capacity": 1}}
    leapt, stepped = (run(tables, **keys).summary for keys in ({}, {"skip": "nothing"}))
    assert leapt["peak_on_deck"] == approx(stepped["peak_on_deck"], rel=0.005)


def test_a_stalled_crowd_is_not_leapt_over():
    ends = {"exit": {"at": [[12, -1], [12, 1]], "capacity": 0}}
    summary = run({"crowd": {"size": 5000, "arrivals": 1}, "ends": ends}).summary
    assert summary["status"] == "stalled"
    assert summary["simulated_time"] < 400
