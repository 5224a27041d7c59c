"""What earlier releases stored opens whole and resumes, and their programs keep working."""

import json
import shutil
from pathlib import Path

import pytest

import footbridge
from footbridge.results import layout

STORED = Path(__file__).parent / "stored"
# What the release of format 1 gave, besides the keys of its stored summary.json.
COLUMNS = {
    "history": "time waiting in_entrance on_deck left arrived past_midspan delta_rho",
    "gauges": "time line:gate area:middle",
    "regimes": "start end duration mean_on_deck",
    "journeys": "direction person wait travel_time",
    "profile": "offset density crowd_density counterflow_density",
    "level_of_service": "from_density to_density person_time_share area_share "
    "area_share_when_full area_share_at_worst",
    "span_load": "",
    "load_envelope": "station length x y area envelope_kN_per_m envelope_time heaviest_kN_per_m",
    "load_map": "x y station area envelope_kN_per_m2 heaviest_kN",
}
FIGURES = {
    "": "format_version regimes mean_travel_time slow_travel_time directions effective_width "
    "peak_density_station level_of_service threshold load lines areas",
    "threshold": "density duration first_time last_time area largest_area stations "
    "longest_duration longest_place",
    "load": "person_weight peak_total_kN peak_total_time peak_kN_per_m2 peak_kN_per_m "
    "peak_station heaviest_time",
}
PLOTS = "density regimes history queue profile level_of_service threshold load_map span_load gauges"

pytestmark = pytest.mark.filterwarnings("ignore:.*too sparse")


@pytest.fixture
def first(tmp_path):
    return shutil.copytree(STORED / "format-1", tmp_path / "copy")


def resume(folder, until=100, scenario="scenario.toml", report=False):
    changes = {"numerics.max_time": until}
    return footbridge.simulate(
        folder / scenario, folder, changes=changes, resume=True, report=report, progress=False
    )


def expected_of(folder):
    return json.loads((folder / "expected.json").read_text())


def assert_has_all_that_format_1_had(result):
    then = json.loads((STORED / "format-1" / layout.SUMMARY).read_text())
    assert then.keys() <= result.summary.keys()
    assert then["deck"].keys() <= result.summary["deck"].keys()
    assert then["directions"]["crowd"].keys() <= result.summary["directions"]["crowd"].keys()
    for name, columns in COLUMNS.items():
        table = getattr(result, name)
        assert len(table), name
        assert set(columns.split()) <= set(table), name
    for part, names in FIGURES.items():
        assert set(names.split()) <= result.figures.get(part, result.figures).keys()
    deck = result.deck
    assert len(deck.cells) == len(deck.area) == len(deck.station) == len(result.field())
    assert result.scenario.crowd.size == 10


def test_there_is_a_stored_result_of_every_format_version():
    versions = [
        footbridge.load(path).summary["format_version"] for path in sorted(STORED.iterdir())
    ]
    assert sorted(set(versions)) == list(range(1, layout.FORMAT_VERSION + 1))


@pytest.mark.parametrize("stored", sorted(STORED.iterdir()), ids=lambda path: path.name)
def test_results_of_every_format_version_open_and_resume(stored, tmp_path):
    folder = shutil.copytree(stored, tmp_path / "copy")
    expected, result = expected_of(folder), footbridge.load(folder)
    assert result.summary["peak_on_deck"] == expected["peak_on_deck_so_far"]
    frame = result.frame(result.times[-1])
    on_deck = (frame["density"] * frame["area"])[frame["region"] == 0].sum()
    assert on_deck == pytest.approx(result.history["on_deck"].iloc[-1])
    assert result.gauges["line:gate"].iloc[-1] > 0
    assert_has_all_that_format_1_had(result)
    resumed = resume(folder)
    # A run under a measured law goes on with today's model, and so ends a little earlier or later.
    tolerance = expected.get("tolerance", 1e-4)
    assert resumed.summary["event_time"] == pytest.approx(expected["event_time"], rel=tolerance)
    assert_has_all_that_format_1_had(resumed)


def test_every_picture_of_format_1_is_still_drawn(first):
    result = footbridge.load(first)
    for name in PLOTS.split():
        assert result.plot(name).axes, name
    assert "<table" in result._repr_html_()


def test_a_run_begun_in_format_1_reports_without_a_record(first, recwarn):
    result = resume(first, report=True)
    assert not (first / layout.RECORD).exists()
    assert [str(w.message) for w in recwarn if w.category is UserWarning] == []
    assert "could not" not in (first / layout.REPORT).read_text(encoding="utf-8")
    assert json.loads((first / layout.FIGURES).read_text()) == result.figures


def test_two_files_that_format_1_started_together_stay_together(first):
    # The stored event, as if each crowd had come from a file with its own clock.
    counts = {"crowd": "21:40:00,0\n21:40:04,10", "counterflow": "21:50:00,0\n21:50:01,3"}
    for name, rows in counts.items():
        (first / "inputs" / name).mkdir(exist_ok=True)
        (first / "inputs" / name / "arrivals.csv").write_text(f"time,cumulative\n{rows}\n")
    text = (first / layout.SCENARIO).read_text()
    text = text.replace(
        "[counterflow]", '[counterflow]\narrivals = "inputs/counterflow/arrivals.csv"'
    )
    for name in (layout.SCENARIO, "mine.toml"):
        (first / name).write_text(text)
    # The second resume finds a summary of today's format.
    assert not resume(first, 5, "mine.toml").summary["completed"]
    summary = resume(first, 100, "mine.toml").summary
    assert summary["event_time"] == pytest.approx(expected_of(first)["event_time"], rel=1e-4)
