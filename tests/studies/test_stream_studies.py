"""Studies of the keys of streams and ends."""

import pytest

from footbridge import InputError, Scenario, calibrate
from footbridge.studies.labels import unit
from footbridge.studies.search.ladder import read_ladder
from footbridge.studies.sweep.page import _shared_keys
from footbridge.studies.sweep.values import parse_values

TRAIN = {"from": "entrance", "to": "exit", "size": 20}
STATION = {
    "deck": {"length": 10, "width": 2},
    "numerics": {"cell_size": 0.5},
    "behaviour": {"speed_law": "juelich"},
    "streams": {"train": TRAIN},
}


def test_a_search_reaches_four_times_a_streams_own_size():
    ladder = read_ladder(None, "streams.train.size", None, Scenario.read(STATION))
    assert (ladder.low, ladder.high, ladder.step) == (1, 80, 1)
    with pytest.raises(InputError, match=r"no \[crowd\].*streams\.train\.size"):
        read_ladder(None, "crowd.size", None, Scenario.read(STATION))


def test_a_start_is_varied_by_the_clock():
    assert parse_values("streams.train.start", "21:45,21:50") == ["21:45", "21:50"]
    assert parse_values("streams.train.start", "0:120:60") == [0, 60, 120]


def test_a_share_takes_no_unit_from_its_ends_name():
    assert unit("streams.train.to.full width") == ""


def test_the_page_lists_the_keys_that_a_streams_cases_share():
    cases = [{"streams": {"a": TRAIN | {"size": n, "arrivals": "/x/a.csv"}}} for n in (1, 2)]
    shared = {"from": "entrance", "to": "exit", "arrivals": "a.csv"}
    assert _shared_keys(cases) == {f"streams.a.{key}": value for key, value in shared.items()}


def test_calibration_recovers_the_only_streams_speed(here, alone):
    changes = {f"{name}.{key}": v for name, keys in STATION.items() for key, v in keys.items()}
    measured = alone(changes | {"crowd": None, "streams.train.speed": 0.9}).summary["event_time"]
    fitted = calibrate(STATION, event_time=measured, progress=False)
    assert fitted.summary["parameters"] == {"streams.train.speed": pytest.approx(0.9, rel=0.02)}
    with pytest.raises(InputError, match=r"--fit streams\.train\.speed"):
        calibrate(STATION, event_time=measured, changes={"streams.bus": TRAIN}, progress=False)
