"""Vibration in the result's files, tables and report."""

import json

from pytest import approx

from footbridge.cli.report import report


def test_a_swaying_deck_is_published_without_a_lateral_amplitude(simulated, capsys):
    modes = {"vertical_frequency": 1.9, "lateral_frequency": 0.8, "damper_for": 0.5}
    result = simulated(
        deck={"length": 10, "width": 2},
        crowd={"size": 20},
        structure={"spans": [10], "mass": 500, "damping": 0.005, **modes},
    )
    figures = result.vibration
    assert figures["lateral"]["locks_in"]
    assert result.acceleration.to_numpy().max() == approx(figures["vertical"]["peak"])
    report(result.directory)
    said = " ".join(capsys.readouterr().out.split())
    assert "locks in, so no amplitude is predicted" in said
    assert json.loads((result.directory / "vibration.json").read_text()) == figures
    page = (result.directory / "report.html").read_text()
    assert "Vertical, with bodies" in page
    assert "Lateral, with bodies" not in page
    assert "The deck locks in" in page
