"""A sweep's table, files and charts."""

import csv

import pytest
from PIL import Image

import footbridge
from footbridge.results.rows import write_rows

SIZES = {"crowd.size": [20, 30]}


def test_every_row_is_the_run_of_its_case(here, small, alone, tmp_path):
    vary = {"behaviour.repulsion": [0.03, 0.06, 0.12], "behaviour.wall_angle": [0, 2, 4]}
    table = footbridge.sweep(small, vary, tmp_path / "out").table
    assert len(table) == len(here) == 9
    for _, row in table.iloc[[0, 5, 7]].iterrows():
        summary = alone({key: row[key] for key in vary}).summary
        assert (row.event_time, row.delta_rho) == (summary["event_time"], summary["delta_rho"])
    with (tmp_path / "out/sweep.csv").open(encoding="utf-8-sig") as file:
        written = [float(row["event_time"]) for row in csv.DictReader(file)]
    assert written == pytest.approx(table.event_time.tolist())
    for name in ("sweep.png", "contours.png"):
        assert len(Image.open(tmp_path / "out" / name).getcolors(10**6)) > 100


def test_failed_and_unfinished_cases_are_recorded(here, small):
    vary = {"deck.width": [-1, 4], "deck.neck_width": [None, 2], "numerics.max_time": [5, None]}
    with pytest.warns(UserWarning, match="6 of the cases failed"):
        table = footbridge.sweep(small, vary).table
    assert table.status.tolist() == ["failed"] * 4 + ["out_of_time", "completed"] + ["failed"] * 2
    assert "deck.width: -1 is impossible" in table.message[1]
    assert "only a bottleneck deck" in table.message[8]
    assert table.event_time.notna().tolist() == [False] * 5 + [True, False, False]


def test_scenarios_are_set_side_by_side_under_the_names_typed(here, small):
    titles = ["$\\broken{$", "<b>B</b>"]
    designs = [
        footbridge.Scenario.read(small, {"report.title": title, "deck.width": width})
        for title, width in zip(titles, (3, 5), strict=True)
    ]
    sweep = footbridge.sweep(designs)
    assert sweep.result(2).summary["deck"]["width"] == pytest.approx(5)
    figure = sweep.plot_side_by_side()
    maps = [axes for axes in figure.axes if axes.images]
    assert [axes.get_title("left") for axes in maps] == titles
    assert maps[0].images[0].get_clim() == maps[1].images[0].get_clim()
    assert figure._repr_png_().startswith(b"\x89PNG")
    assert "<b>" not in sweep._repr_html_()


def test_text_stays_text_in_a_spreadsheet(tmp_path):
    write_rows(tmp_path / "t.csv", [{"=a": "=1+1", "b": " @x", "c": -0.5, "d": "m²"}])
    assert (tmp_path / "t.csv").read_bytes().decode() == "\ufeff'=a,b,c,d\r\n'=1+1,' @x,-0.5,m²\r\n"


@pytest.fixture
def swept(here, small, tmp_path, monkeypatch):
    monkeypatch.setattr("footbridge.studies.outputs.draw_all", lambda *_: [])
    footbridge.sweep(small, SIZES, tmp_path / "out")
    here.clear()
    return tmp_path / "out"


def test_nothing_is_overwritten_without_force(swept, small):
    before, note = (swept / "sweep.csv").read_bytes(), next(swept.glob("cases/20-*")) / "mine.txt"
    note.write_text("mine")
    with pytest.raises(footbridge.InputError, match="already holds results"):
        footbridge.sweep(small, SIZES, swept)
    with pytest.raises(footbridge.InputError, match="may only add values"):
        footbridge.sweep(small, SIZES, swept, changes={"crowd.speed": 1}, resume=True)
    assert (swept / "sweep.csv").read_bytes() == before
    footbridge.sweep(small, {"crowd.size": [10]}, swept, force=True)
    assert [path.parent.name[:3] for path in swept.glob("cases/*/summary.json")] == ["10-"]
    assert note.read_text() == "mine"


def test_resuming_runs_only_new_and_torn_cases(swept, here, small):
    journal = swept / "cases.jsonl"
    journal.write_bytes(journal.read_bytes()[:-20])
    for _ in range(2):
        table = footbridge.sweep(small, {"crowd.size": [10, 20, 30]}, swept, resume=True).table
    assert [job.scenario.crowd.size for job in here] == [10, 30]
    assert table.peak_queue.tolist() == [10, 20, 30]


def test_a_changed_input_file_is_not_resumed(here, small, tmp_path):
    counts, keys = tmp_path / "in.csv", {"crowd.size": None, "crowd.arrivals": "in.csv"}
    counts.write_text("time,cumulative\n0,0\n10,20\n")
    study = (small, {"crowd.speed": [9, 1]}, tmp_path / "out")
    with pytest.warns(UserWarning):
        footbridge.sweep(*study, changes=keys)
    counts.write_text("time,cumulative\n0,0\n10,25\n")
    with pytest.raises(footbridge.InputError, match="have changed"):
        footbridge.sweep(*study, changes=keys, resume=True)
