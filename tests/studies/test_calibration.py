"""Calibration against the model's own output, where the answer is known."""

import json

import numpy as np
import pytest
from typer.testing import CliRunner

import footbridge
from footbridge.cli import app

C, THETA, SPEED = "behaviour.repulsion", "behaviour.wall_angle", "crowd.speed"


def targets(answer):
    return {name: answer.summary[name] for name in ("event_time", "delta_rho")}


@pytest.mark.parametrize(("repulsion", "angle"), [(0.015, 4.0), (0.09, 0.7), (0.2, 6.0)])
def test_known_parameters_are_recovered(here, small, alone, repulsion, angle):
    found = footbridge.calibrate(small, **targets(alone({C: repulsion, THETA: angle})))
    assert found.parameters[C] == pytest.approx(repulsion, rel=0.01)
    assert found.parameters[THETA] == pytest.approx(angle, abs=0.05)
    assert found.summary["runs"] == len(here) <= 20


def test_the_sensitivity_is_what_calibrating_again_gives(here, small, alone):
    measured = targets(alone({C: 0.1, THETA: 4}))
    moves = footbridge.calibrate(small, **measured).summary["sensitivity"]
    moved = {(move["input"], move["error"]): move["parameters"][C] for move in moves}
    later = footbridge.calibrate(small, **measured | {"event_time": 1.05 * measured["event_time"]})
    slower = footbridge.calibrate(small, **measured, changes={"entrance.rate": 0.95 * 24})
    assert moved["event_time", 0.05] - 0.1 == pytest.approx(later.parameters[C] - 0.1, rel=0.1)
    assert moved["entrance.rate", -0.05] - 0.1 == pytest.approx(slower.parameters[C] - 0.1, rel=0.2)


def test_the_command_writes_a_scenario_that_meets_the_targets(here, small, alone, tmp_path):
    out = tmp_path / "out"
    command = ["calibrate", str(small), "--event-time", "85", "--delta-rho", "0", "-o", str(out)]
    said = CliRunner().invoke(app, command)
    assert said.exit_code == 0
    assert "With entrance rate F +5%" in said.output
    scenario = footbridge.Scenario.read(out / "calibrated.toml")
    again = alone({C: scenario.behaviour.repulsion, THETA: scenario.behaviour.wall_angle}).summary
    assert again["event_time"] == pytest.approx(85, rel=0.002)
    assert again["delta_rho"] == pytest.approx(0, abs=0.02)
    residuals = json.loads((out / "calibration.json").read_text())["residuals"]
    assert residuals["event_time"]["residual"] == pytest.approx(again["event_time"] - 85)
    assert {"calibration.png", "residuals.csv", "runs.csv"} < {file.name for file in out.iterdir()}
    assert "already holds results" in str(CliRunner().invoke(app, command).exception)

    said = CliRunner().invoke(app, [*command[:3], "30", "-o", str(out), "--force"])
    assert said.exit_code == 3
    assert "out of reach" in said.output
    assert [file.name for file in out.glob("*.toml")] == ["nearest.toml"]
    ends = [alone({C: value}).summary["event_time"] for value in (0, 0.4)]
    reach = json.loads((out / "calibration.json").read_text())["reachable"]
    assert reach["event_time"] == pytest.approx(ends, rel=1e-4)


def test_a_profile_out_of_reach_leaves_the_time_met(here, small):
    with pytest.warns(UserWarning, match="δρ, -2.00, is out of reach"):
        found = footbridge.calibrate(small, event_time=80, delta_rho=-2)
    assert found.parameters[THETA] == 0
    assert found.residuals.simulated["event_time"] == pytest.approx(80, rel=0.002)
    stars = [line for line in found.plot().axes[0].lines if line.get_marker() == "*"]
    assert stars[0].get_xydata().tolist() == [[0, found.parameters[C]]]


@pytest.mark.parametrize("law", ["weidmann", "juelich"])
def test_under_a_speed_law_the_speed_is_fitted(here, small, alone, law):
    keys = {"behaviour.speed_law": law}
    found = footbridge.calibrate(
        small, **targets(alone(keys | {SPEED: 1.3, THETA: 3})), changes=keys
    )
    assert found.parameters == pytest.approx({SPEED: 1.3, THETA: 3}, rel=0.02)
    assert "stays at 0" in found.summary["notes"][0]


def test_a_repulsion_that_is_given_is_tried_before_the_speed(here, small, alone):
    keys = {"behaviour.speed_law": "juelich", C: 0.059}
    measured = targets(alone(keys | {SPEED: 1.1, THETA: 3}))
    found = footbridge.calibrate(small, **measured, changes=keys)
    assert found.parameters == pytest.approx({SPEED: 1.1, THETA: 3}, rel=0.01)
    assert "crowd.speed was fitted instead" in found.summary["notes"][0]
    assert len(here) <= 20

    found = footbridge.calibrate(small, **targets(alone(keys | {THETA: 2.5})), changes=keys)
    assert found.summary["reached"] and [*found.parameters] == [C, THETA]
    assert "do not determine" in found.summary["warnings"][0]


def test_any_key_can_be_fitted_past_runs_that_do_not_clear(here, small, alone):
    key, limit = "entrance.capacity_density", {"numerics.max_time": 110}
    time = alone({key: 0.8}).summary["event_time"]
    found = footbridge.calibrate(small, event_time=time, fit=f"{key}=0.2:3", changes=limit)
    assert found.parameters[key] == pytest.approx(0.8, rel=0.005)
    assert "out_of_time" in found.runs.status.tolist()


@pytest.mark.parametrize(
    ("place", "column", "late", "start"),
    [(None, "left", 0, 0), (None, "left", 12, None), ("gate", "line:gate", 3, 3)],
)
def test_counts_are_fitted_wherever_and_whenever_they_began(
    here, small, alone, tmp_path, place, column, late, start
):
    line = {"lines.gate": [[6, -2], [6, 2]]}
    run = alone({C: 0.11, "crowd.size": 180} | line, ("time", column)).columns
    passed = np.interp(np.arange(180) + 0.5, run[column], run["time"]) - late
    (file := tmp_path / "counts.csv").write_text(
        "n,t_s\n" + "".join(f"{n},{time:.2f}\n" for n, time in enumerate(passed, 1))
    )
    where = {"counted_at": place, "counts_start": start, "changes": line | {"crowd.size": None}}
    found = footbridge.calibrate(small, counts=file, **where)
    assert found.parameters[C] == pytest.approx(0.11, rel=0.03)
    assert found.scenario.crowd.size == 180
    assert found.summary["residuals"]["counts"]["start"] == pytest.approx(late, abs=0.3)
    assert found.summary["residuals"]["counts"]["rms"] < 0.1


def test_counts_are_taken_from_a_column_of_an_export(here, small, alone, tmp_path):
    run = alone({C: 0.11, "crowd.size": 180}, ("time", "left")).columns
    times = np.arange(0, run["time"][-1] + 4, 4)
    left = np.interp(times, run["time"], run["left"])
    rows = [f"{time},7,{people:.2f}" for time, people in zip(times, left, strict=True)]
    (file := tmp_path / "gates.csv").write_text("\n".join(["time,In,Out", *rows, "9999,7,"]))
    counts = {"file": file, "column": "Out", "kind": "cumulative"}
    found = footbridge.calibrate(small, counts=counts, changes={"crowd.size": 180})
    assert found.parameters[C] == pytest.approx(0.11, rel=0.05)
    assert any("has no value" in warning for warning in found.summary["warnings"])


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({}, "nothing to fit to"),
        ({"event_time": float("nan")}, "--event-time: nan is impossible"),
        ({"event_time": 80, "counts": "counts.csv"}, "Give one of them"),
        ({"event_time": 80, "counted_at": "exit"}, "Give --counts too"),
        ({"event_time": 80, "fit": [C, THETA]}, "one target cannot settle two keys"),
        ({"event_time": 80, "fit": ["crowd.sped"]}, "Did you mean crowd.speed"),
        ({"event_time": 80, "fit": ["deck.width"]}, "no usual range"),
        ({"event_time": 80, "fit": {SPEED: (1, 9)}}, "9.0 is impossible"),
        ({"event_time": 80, "fit": [f"{SPEED}=2:1"]}, "not below"),
        ({"event_time": 80, "changes": {"numerics.max_time": 5}}, "an event that clears"),
        ({"counts": "counts.csv", "counted_at": "gate"}, "'gate' is no place"),
        ({"counts": "counts.csv"}, "400 people were counted, but only"),
    ],
)
def test_mistakes(here, small, tmp_path, monkeypatch, asked, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "counts.csv").write_text("time,cumulative\n0,0\n100,400\n")
    with pytest.raises(footbridge.InputError, match=message):
        footbridge.calibrate(small, **asked)
    assert len(here) <= 1
