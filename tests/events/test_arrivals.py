"""Demand through time, and the queue that it makes."""

import tomllib
from datetime import datetime

import pytest

from footbridge import InputError, Scenario, simulate
from footbridge.model.demand import read_demands
from footbridge.report.scenario_table import input_rows
from footbridge.studies.sweep.grid import Grid
from footbridge.studies.sweep.values import parse_variations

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


EXPORT = "Time,In,Out\n2024-05-18 8:00:00,6,2\n2024-05-18 8:00:10,,1\n2024-05-18 8:00:20,4,3\n"


def test_part_of_an_export_is_run_stored_and_resumed(tmp_path):
    (file := tmp_path / "export.csv").write_text(EXPORT)
    arrivals = {"file": file, "column": "In", "from": "8:00:00", "scale": 2}
    scenario = {"deck": DECK, "crowd": {"arrivals": arrivals}, "numerics": {"cell_size": 1}}
    folder, own = tmp_path / "out", tmp_path / "out/scenario.toml"

    def run(source, changes=None, **options):
        return simulate(source, folder, changes=changes, report=False, progress=False, **options)

    stopped = run(scenario, {"numerics.max_time": 5})
    assert any("export.csv" in text and "line 3" in text for text in stopped.summary["warnings"])
    stored = tomllib.loads(own.read_text())
    assert stored["crowd"]["arrivals"] == {**arrivals, "file": "inputs/crowd/export.csv"}
    shown = {row.key: row.value for row in input_rows(stored)["crowd"]}
    assert (shown["arrivals"], shown["arrivals.from"]) == ("export.csv", "8:00:00")
    with pytest.raises(InputError, match=r"crowd\.arrivals\.to: this was None"):
        run(scenario, {"crowd.arrivals.to": "9:00"}, resume=True)
    file.write_text(EXPORT.replace(",3", ",9"))
    with pytest.raises(InputError, match="this file has changed"):
        run(scenario, resume=True)
    assert run(own, {"numerics.max_time": 500}, resume=True).summary["completed"]
    run(own, {"crowd.arrivals.column": "Out", "crowd.size": None}, force=True)
    assert Scenario.read(own).crowd.size == 12
    run({**scenario, "crowd": {"size": 1}}, force=True)
    assert not (folder / "inputs").exists()


def test_keys_of_an_export_are_varied(tmp_path):
    (file := tmp_path / "export.csv").write_text(EXPORT)
    vary = parse_variations(["crowd.arrivals.scale=1:2", "crowd.arrivals.from=8:00,8:00:20"])

    def cases():
        return Grid("straight", vary, {"crowd.arrivals.column": 3, "crowd.arrivals": file}).cases

    demands = [read_demands(case.scenario)["crowd"] for case in cases()]
    assert [demand.size for demand in demands] == [6, 3, 12, 6]
    assert demands[1].clock == datetime(2024, 5, 18, 8, 0, 20)
    before = {case.fingerprint for case in cases()}
    file.write_text(EXPORT.replace(",3", ",9"))
    assert len(before | {case.fingerprint for case in cases()}) == 8
