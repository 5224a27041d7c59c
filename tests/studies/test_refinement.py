"""The error estimate, on closed forms and on real meshes."""

import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from footbridge.cli import app
from footbridge.runs.convergence import estimate_error

SIZES = (1.0, 0.72, 0.5)


def refine(scenario, folder, *settings):
    options = [part for setting in settings for part in ("--set", setting)]
    command = ["run", str(scenario), "--refine", "--no-report", "-o", str(folder), *options]
    said, file = CliRunner().invoke(app, command), folder / "summary.json"
    return said, json.loads(file.read_text()) if file.exists() else None


@pytest.mark.parametrize("order", [0.6, 1, 2])
@pytest.mark.parametrize("factor", [-3, 0.2])
def test_a_power_law_gives_its_order_and_error(order, factor):
    values = [10 + factor * size**order for size in SIZES]
    assert estimate_error(SIZES, values, 10) == pytest.approx((1.25 * abs(factor), order))


def test_an_order_above_two_does_not_shrink_the_error():
    error, order = estimate_error(SIZES, [size**4 for size in SIZES], 1)
    assert order == pytest.approx(4)
    assert error > 1.25


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ((10, 11, 10.5), (3, None)),
        ((10, 10.01, 10.03), (0.09, None)),
        ((10, 11, 13), (None, None)),
        ((10, 10, 10), (0, None)),
    ],
)
def test_values_that_do_not_converge_get_no_order(values, expected):
    assert estimate_error(SIZES, values, 10) == pytest.approx(expected)


def test_the_errors_cover_a_much_finer_run_on_any_ranks(small, alone, start, tmp_path):
    process = start("-m", "footbridge", "run", small, "--refine", "-o", "two", ranks=2)
    said, summary = refine(small, tmp_path / "one")
    assert said.exit_code == 0
    assert said.output.count("±") == 10
    assert summary["refinement"]["cell_sizes"] == [0.5, 0.3536, 0.25]
    assert summary["cells"] == alone({}).summary["cells"]
    assert not list((tmp_path / "one").glob(".*"))
    fine = alone({"numerics.cell_size": 0.125}).summary
    output = process.communicate(timeout=180)[0]
    assert process.returncode == 0, output
    shared = json.loads((tmp_path / "two/summary.json").read_text())["refinement"]["figures"]
    for name, found in summary["refinement"]["figures"].items():
        assert found["values"][0] == summary[name]
        assert abs(summary[name] - fine[name]) <= found["error"], name
        assert shared[name]["values"] == pytest.approx(found["values"], rel=1e-6)
    assert "Mesh refinement" in (tmp_path / "two/report.html").read_text()


def test_a_mesh_file_is_quartered(runner, tmp_path):
    scenario = Path(__file__).parents[2] / "meshes/skew_span.toml"
    _, summary = refine(scenario, tmp_path, "crowd.size=1", "crowd.speed=5")
    first, *finer = summary["refinement"]["cell_sizes"]
    assert finer == pytest.approx([first / 2, first / 4], rel=1e-3)
    assert len(set(summary["refinement"]["figures"]["event_time"]["values"])) == 3


def test_a_run_that_does_not_clear_gets_no_estimate(runner, small, tmp_path):
    said, summary = refine(small, tmp_path / "out", "numerics.max_time=5")
    assert said.exit_code == 3
    assert "There is no error estimate" in said.output
    assert {found["error"] for found in summary["refinement"]["figures"].values()} == {None}


def test_a_refinement_that_cannot_fit_is_refused_before_the_run(
    runner, small, tmp_path, monkeypatch
):
    monkeypatch.setattr("footbridge.runs.cost.MOST_CELLS", 1000)
    said, _ = refine(small, tmp_path / "out")
    assert said.exception.key == "--refine"
    assert not (tmp_path / "out").exists()


def test_simulate_refines_without_a_folder():
    import footbridge

    small = {"deck": {"length": 4}, "crowd": {"size": 10}, "numerics": {"cell_size": 1}}
    summary = footbridge.simulate(small, refine=True, progress=False).summary
    assert summary["refinement"]["cell_sizes"] == [1, 0.7071, 0.5]
    assert summary["refinement"]["figures"]["event_time"]["values"][0] == summary["event_time"]
