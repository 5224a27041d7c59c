"""Vibration in the result's files, tables and report."""

import json

from pytest import approx, raises

from footbridge import InputError, Scenario, sweep
from footbridge.cli.report import report


def test_a_swaying_deck_is_published_without_a_lateral_amplitude(simulated, capsys):
    modes = {"vertical_frequency": 1.9, "lateral_frequency": 0.8, "damper_for": 0.5}
    result = simulated(
        deck={"length": 10, "width": 2},
        crowd={"size": 20},
        output={"frame_interval": 10},
        structure={"spans": [10], "mass": 500, "damping": 0.005, **modes},
    )
    figures = result.vibration
    assert figures["lateral"]["locks_in"]
    assert result.acceleration.to_numpy().max() == approx(figures["vertical"]["peak"])
    assert result.field("acceleration")[result.deck.on_deck].max() > 0
    report(result.directory)
    said = " ".join(capsys.readouterr().out.split())
    assert "locks in, so no amplitude is predicted" in said
    assert json.loads((result.directory / "vibration.json").read_text()) == figures
    page = (result.directory / "report.html").read_text()
    assert "Vertical, with bodies" in page
    assert "Lateral, with bodies" not in page
    assert "The deck locks in" in page
    assert "The deck locks in" in figures["warnings"][-1]
    assert "The deck locks in" in result._repr_html_()


def test_a_sweep_over_the_structure_simulates_once_and_agrees_with_each_result():
    modes = {"vertical_frequency": 1.9, "lateral_frequency": 0.8}
    scenario = {
        "deck": {"length": 10, "width": 2},
        "crowd": {"size": 20},
        "structure": {"spans": [10], "mass": 500, "damping": 0.005, **modes},
        "criteria": {"vertical_acceleration": 0.7, "lateral_acceleration": 5, "lock_in": 1},
    }
    found = sweep(scenario, {"structure.mass": [500, 50_000]}, jobs=1, progress=False, keep=True)
    assert len((found.directory / "cases.jsonl").read_text().splitlines()) == 1
    assert list(found.table["verdict"]) == ["fail", "pass"]
    assert found.table["lateral_acceleration"].isna().tolist() == [True, False]
    for case, row in found.table.iterrows():
        result = found.result(case)
        assert {c["outcome"] for c in result.figures["verdict"]["checks"]} == {row["verdict"]}
        assert result.vibration["vertical"]["peak"] == approx(row["vertical_acceleration"])


def test_a_criterion_of_vibration_needs_modes():
    with raises(InputError, match="needs the bridge's modes"):
        Scenario.read({"criteria": {"lock_in": 1}})
