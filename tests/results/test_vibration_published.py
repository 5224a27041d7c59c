"""Vibration in the result's files, tables and report."""

import json
from math import pi, sin

from pytest import approx, mark, raises

from footbridge import InputError, Scenario, sweep
from footbridge.assessment.verdict import judge
from footbridge.cli.report import report
from footbridge.scenario.assessment_keys import CriteriaKeys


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


def test_a_sweep_over_the_structure_simulates_once_and_agrees_with_each_result(tmp_path):
    modes = {"vertical_frequency": 1.9, "lateral_frequency": 0.8}
    scenario = {
        "deck": {"length": 10, "width": 2},
        "crowd": {"size": 20},
        "structure": {"spans": [10], "mass": 500, "damping": 0.005, **modes},
        "criteria": {"vertical_acceleration": 0.7, "lateral_acceleration": 5, "lock_in": 1},
    }
    found = sweep(
        scenario,
        {"structure.mass": [500, 50_000]},
        jobs=1,
        progress=False,
        keep=True,
        output=tmp_path / "s",
    )
    assert len((found.directory / "cases.jsonl").read_text().splitlines()) == 1
    assert list(found.table["verdict"]) == ["fail", "pass"]
    assert found.table["lateral_acceleration"].isna().tolist() == [True, False]
    page = (found.directory / "report.html").read_text()
    assert "Vertical peak (m/s²)" in page and "<td>sways</td>" in page
    assert "Longest wait" not in page
    for case, row in found.table.iterrows():
        result = found.result(case)
        assert {c["outcome"] for c in result.figures["verdict"]["checks"]} == {row["verdict"]}
        assert result.vibration["vertical"]["peak"] == approx(row["vertical_acceleration"])


def test_a_criterion_of_vibration_needs_modes():
    with raises(InputError, match="needs the bridge's modes"):
        Scenario.read({"criteria": {"lock_in": 1}})


@mark.parametrize("middle", [0.0, 1.5])
def test_standers_damp_a_twist_by_where_they_stand(simulated, tmp_path, middle):
    rows = [f"{x},{y},{sin(pi * x / 12) * y / 2}" for x in range(13) for y in (-2, 0, 2)]
    (tmp_path / "twist.csv").write_text("\n".join(["x (m),y (m),vertical 1", *rows]))
    outline = [[0, middle - 0.5], [12, middle - 0.5], [12, middle + 0.5], [0, middle + 0.5]]
    twist = {"frequencies": [1.9], "modal_masses": [4000], "damping": 0.005}
    result = simulated(
        deck={"length": 12, "width": 4},
        crowd={"size": 10},
        zones={"rail": {"kind": "standing", "density": 2, "outline": outline}},
        behaviour={"speed_law": "juelich"},
        output={"frame_interval": 5},
        structure={"file": str(tmp_path / "twist.csv"), **twist},
    )
    vibration = result._assessment.vibration
    [mode] = vibration.structure.modes
    by_hand = 24 * 0.5 * (middle**2 + 1 / 12) / 4  # people × mean sin² × mean η²
    found = vibration.crowd.on_modes(mode, mode, walking=False)[0].sum()
    assert found == approx(by_hand, rel=0.03, abs=0.04)  # spread evenly, they would give 4
    assert abs(result.vibration["vertical"]["place"][1]) == approx(2, abs=0.01)
    field, offset = result.field("acceleration", 10), abs(result.deck.centre[:, 1])
    assert field[offset < 0.3].max() < 0.25 * field.max()


def test_near_lock_in_a_lateral_pass_is_unsure_and_a_curve_is_warned_of(simulated):
    beam = {"spans": [20], "mass": 1000, "damping": 0.02, "lateral_frequency": 0.9}
    deck = {"shape": "curved", "length": 20, "width": 2, "turn_angle": 60}
    result = simulated(deck=deck, crowd={"size": 20, "arrivals": 0.6}, structure=beam)
    figures = result.vibration
    ratio, lateral = figures["lock_in"]["ratio"], figures["lateral"]
    assert 0.5 < ratio < 1
    assert lateral["amplified_peak"] == approx(lateral["peak"] / (1 - ratio) ** 0.5)
    near, curve = figures["warnings"]
    assert "may grow to" in near and "turns by about" in curve
    criteria = CriteriaKeys(lateral_acceleration=1.1 * lateral["peak"])
    assert judge(result.summary, criteria, figures).outcome == "unsure"
