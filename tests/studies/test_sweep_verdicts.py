"""A sweep's verdicts, queues and report."""

import json

import pytest
from typer.testing import CliRunner

import footbridge
from footbridge.cli import app

RUSH = """
deck = { length = 10 }
crowd = { size = 400, arrivals = 3 }
behaviour = { speed_law = "juelich" }
numerics = { cell_size = 1 }
criteria = { wait = 20 }
report = { title = "<script>A & B</script>" }
"""
# As the release of format 1 wrote it for OLD, but for the figures.
OLD = {
    "deck": {"length": 10},
    "behaviour": {"speed_law": "weidmann", "wall_angle": 2},
    "numerics": {"cell_size": 1},
    "report": {"title": "x"},
}
OLD_ENTRY = {"format_version": 1, "case": "1587626b414a7ffc", "label": "crowd.size=10"}


@pytest.fixture
def unpublished(monkeypatch):
    monkeypatch.setattr("footbridge.studies.sweep.result.Sweep._publish", lambda _: [])


def test_a_deck_that_holds_its_crowd_back_does_not_look_safe(here, tmp_path):
    (scenario := tmp_path / "rush.toml").write_text(RUSH)
    words = ["sweep", str(scenario), "--vary", "deck.width=5,1,4", "-o", str(tmp_path / "out")]
    done = CliRunner().invoke(app, words)
    page = (tmp_path / "out/report.html").read_text()
    assert done.exit_code == 0 and done.output.count("YES") == 1
    for text in (done.output, page):
        assert "2 of 3 pass; the least width that passes is 4 m." in text
        assert "Demand exceeds what gets through in 1 of the 3 cases" in text
        assert "could not be drawn" not in text
    assert "A wait of at most 20 s: " in page and page.count("<svg") == 2
    assert "<script" not in page and "&lt;script&gt;A &amp; B" in page


def test_the_console_says_how_the_input_was_read(here, tmp_path, unpublished):
    (tmp_path / "counts.csv").write_text("time,people\n0,5\n5,5\n10,0\n")
    (scenario := tmp_path / "few.toml").write_text('[crowd]\narrivals = "counts.csv"')
    words = ["sweep", str(scenario), "--vary", "deck.length=5,6", "-o", str(tmp_path / "out")]
    assert CliRunner().invoke(app, words).output.count("Note: counts.csv was read as") == 1


def test_cases_that_differ_only_in_their_assessment_share_a_run(here, small, alone):
    cleared = alone({}).summary["event_time"]
    vary = {
        "criteria.clearance_time": [cleared - 1, cleared + 1],
        "report.person_weight": [700, 900],
    }
    sweep = footbridge.sweep(small, vary)
    table = sweep.table
    assert len(here) == 1
    assert table.verdict.tolist() == ["fail", "fail", "pass", "pass"]
    assert (table.peak_load / table.peak_on_deck).tolist() == pytest.approx([0.7, 0.9] * 2)
    for case, row in table.iterrows():
        kept = sweep.result(case).scenario
        assert [kept.criteria.clearance_time, kept.report.person_weight] == row[[*vary]].tolist()


def test_other_criteria_are_judged_without_running(here, small, tmp_path, unpublished):
    study = (small, {"crowd.size": [20, 30]}, tmp_path / "out")
    assert footbridge.sweep(*study).answer.startswith("No criteria")
    again = footbridge.sweep(*study, changes={"criteria.clearance_time": 900}, resume=True)
    assert again.answer == "2 of 2 pass; the largest crowd that passes is 30 people."
    assert len(here) == 2 and again.result(1).scenario.criteria.clearance_time == 900


def test_a_sweep_of_format_1_runs_its_cases_again(here, tmp_path, unpublished):
    entry = OLD_ENTRY | {"status": "completed", "event_time": 999, "directory": "cases/10-1587626b"}
    (tmp_path / "cases.jsonl").write_text(json.dumps(entry))
    with pytest.raises(footbridge.InputError, match="may only add values"):
        footbridge.sweep(OLD, {"crowd.size": [20]}, tmp_path, resume=True)
    for _ in range(2):
        keys = {"changes": {"criteria.wait": 60}, "resume": True}
        table = footbridge.sweep(OLD, {"crowd.size": [10]}, tmp_path, **keys).table
    assert len(here) == 1 and table.event_time[1] < 30 and table.verdict[1] == "pass"
    assert table.directory[1] != entry["directory"]
