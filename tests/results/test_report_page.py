"""What report.html says, and that no failure to draw costs more than its own picture."""

import json
import re
import sys

import pytest

import footbridge
from footbridge.report.pictures import gallery
from footbridge.report.publishing import publish
from footbridge.results import layout


def without_frames(result):
    (result.directory / layout.FRAME_LIST).write_text("<VTKFile/>")
    return footbridge.load(result.directory)


def test_the_answer_comes_first_with_each_direction(two_way, text_of):
    text, summary = text_of(two_way), two_way.summary
    assert f"42 people cross the deck, in two directions, in {summary['event_time']:.0f} s" in text
    for name, own in summary["directions"].items():
        assert f"{name.title()} {own['people']:.0f} {own['event_time']:.0f} " in text
    assert f"The mean wait is {summary['mean_wait']:.0f} s" in text
    order = ["Event time", "Play", "Band", "Static load", "δρ", "Versions"]
    assert sorted(order, key=text.index) == order


@pytest.mark.parametrize(
    ("status", "word"), [("gridlock", "Gridlock"), ("interrupted", "Interrupted")]
)
def test_an_unfinished_run_says_so_before_any_figure(painted, status, word, text_of):
    result = without_frames(painted(lambda x, y, t: 3.0, status=status, warnings=["Mind <this>."]))
    assert publish(result._assessment) == []
    text = text_of(result)
    assert text.index(word) < text.index("Warning. Mind <this>.") < text.index("Event time –")
    assert "Density passes the threshold of 2 people/m²." in text
    assert "kept no frames" in text


def test_refinement_errors_stand_beside_their_figures(painted, text_of):
    figures = {
        "peak_on_deck": {"values": [82, 80], "error": 2.0, "order": 1.1},
        "peak_density": {"values": [1, 1], "error": 0.0031, "order": None},
        "event_time": {"values": [None, None], "error": None, "order": None},
    }
    refinement = {"cell_sizes": [0.25, 0.125], "figures": figures}
    result = without_frames(painted(lambda x, y, t: 1.0, refinement=refinement))
    assert publish(result._assessment) == []
    text = text_of(result)
    for phrase in ("80 ± 2 people", "1.00 ± ≈0.01 people/m²", "60 ± 2 kN", "82 80 ± 2 1.1"):
        assert phrase in text


@pytest.mark.parametrize("keys", [{"crowd.size": 0}, {"crowd.size": 9, "output.frame_interval": 0}])
def test_runs_with_little_to_show_get_a_report(tmp_path, keys, recwarn, text_of):
    result = footbridge.simulate(None, tmp_path, changes={"deck.length": 4} | keys, progress=False)
    assert [str(w.message) for w in recwarn if w.category is UserWarning] == []
    assert not re.search(r"\b(None|nan|inf)\b|could not", text_of(result))
    assert "<table" in result._repr_html_()


def test_a_picture_that_fails_costs_only_itself(painted, monkeypatch, text_of):
    for name in gallery.PLOTS.keys() - {"profile"}:
        monkeypatch.setitem(gallery.PLOTS, name, lambda assessment: 1 / 0)
    result = painted(lambda x, y, t: 1.0)
    (failure,) = publish(result._assessment)
    assert "history picture" in failure
    assert "ZeroDivisionError" in failure
    assert "could not be drawn" in text_of(result)
    assert "Across mid-span" in (result.directory / layout.REPORT).read_text(encoding="utf-8")


def test_the_loads_are_written_even_if_nothing_can_be_drawn(painted, monkeypatch):
    for name in ("footbridge.report.pictures", "footbridge.report.page"):
        monkeypatch.setitem(sys.modules, name, None)
    result = painted(lambda x, y, t: 1.0)
    assert "results are kept" in publish(result._assessment)[-1]
    assert (result.directory / layout.LOAD_SPAN).exists()


def test_a_damaged_frame_is_named_once_and_leaves_the_rest_of_the_report(painted, command, text_of):
    result = painted(lambda x, y, t: 1.0)
    (result.directory / "frames/frame_00001.vtu").write_text("")
    done = command("report", result.directory)
    assert (done.returncode, done.stderr.count("frame_00001.vtu: this file is damaged")) == (2, 1)
    assert "frames of this run could not be read" in text_of(result)


def test_report_keys_change_after_the_run_and_no_others(painted, command):
    directory = without_frames(painted(lambda x, y, t: 1.0)).directory
    before = (directory / layout.SCENARIO).read_text()
    for setting, cure in (
        ("crowd.size=5", "run the event again"),
        ("report.person_weight=75", "100"),
    ):
        done = command("report", directory, "--set", setting)
        assert (done.returncode, cure in done.stderr) == (2, True)
    assert (directory / layout.SCENARIO).read_text() == before
    done = command(
        "report", directory, "--set", "report.person_weight=1000", "--set", "report.title=1e3"
    )
    assert done.returncode == 0
    result = footbridge.load(directory)
    assert json.loads((directory / layout.FIGURES).read_text()) == result.figures
    assert result.figures["load"]["peak_total_kN"] == pytest.approx(80)
    assert result.scenario.report.title == "1e3"
