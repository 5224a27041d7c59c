"""`footbridge run` and `footbridge.simulate` as a user meets them."""

import json
import tomllib

import numpy as np
import pytest
import pyvista

import footbridge

SMALL = {"deck": {"length": 5}, "crowd": {"size": 15}}
SETTINGS = ("--set", "deck.length=5", "--set", "crowd.size=15")
WATCH_IMPORTS = """
import atexit, sys
atexit.register(lambda: print("LOADED", *sorted(sys.modules)))
from footbridge.cli import main
main()
"""


def loaded(process):
    return set(process.stdout.split("LOADED")[1].split())


def test_a_run_writes_its_results_and_says_so(footbridge_cli, tmp_path):
    process = footbridge_cli(
        "run", "curved", "--set", "deck.turn_angle=30", *SETTINGS, cwd=tmp_path
    )
    folder = tmp_path / "results/curved"
    assert process.returncode == 0, process.stderr
    summary = json.loads((folder / "summary.json").read_text())
    assert f"{summary['event_time']:.1f} s" in process.stdout
    assert "100%" in process.stderr
    assert "\x1b" not in process.stderr + process.stdout
    assert (folder / "history.csv").read_text().startswith("time,waiting,in_entrance,on_deck,left,")
    for name in ("density.png", "history.png", "report.html"):
        assert (folder / name).stat().st_size > 5000
    resolved = tomllib.loads((folder / "scenario.toml").read_text())
    assert (resolved["entrance"]["rate"], resolved["behaviour"]["repulsion"]) == (24, 0.059)

    # VTK's own reader finds in the frames the people whom the history counts.
    reader = pyvista.get_reader(folder / "frames.pvd")
    reader.set_active_time_point(len(reader.time_values) // 3)
    frame = reader.read()[0].compute_cell_sizes()
    history = np.genfromtxt(folder / "history.csv", delimiter=",", names=True)
    present = np.interp(
        reader.active_time_value, history["time"], history["on_deck"] + history["in_entrance"]
    )
    assert frame["density"] @ frame["Area"] == pytest.approx(present, rel=1e-9)
    assert frame["velocity"].shape == (summary["cells"], 3)

    again = footbridge.simulate(folder / "scenario.toml").summary
    assert again["event_time"] == summary["event_time"]


def test_results_are_overwritten_only_with_force(tmp_path):
    footbridge.simulate(SMALL, tmp_path, report=False)
    (tmp_path / "notes.txt").write_text("mine")
    before = (tmp_path / "summary.json").read_text()
    with pytest.raises(footbridge.InputError, match=r"--force"):
        footbridge.simulate(SMALL, tmp_path)
    with pytest.raises(footbridge.InputError, match=r"lines.far"):
        footbridge.simulate(SMALL | {"lines": {"far": [[90, 0], [90, 1]]}}, tmp_path, force=True)
    assert (tmp_path / "summary.json").read_text() == before
    fewer = {"output.frame_interval": 5}
    result = footbridge.simulate(SMALL, tmp_path, changes=fewer, report=False, force=True)
    assert len(list((tmp_path / "frames").iterdir())) == len(result.times) < 8
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_a_users_own_scenario_is_never_replaced(tmp_path):
    (tmp_path / "scenario.toml").write_text("# mine\ndeck.length = 5\n")
    with pytest.raises(footbridge.InputError, match=r"would replace this file"):
        footbridge.simulate(tmp_path / "scenario.toml", tmp_path, force=True)
    assert (tmp_path / "scenario.toml").read_text().startswith("# mine")


@pytest.mark.parametrize("arguments", [["--help"], ["run", "straight", "--set", "crowd.size=-1"]])
def test_help_and_mistakes_load_no_numerical_library(python, arguments):
    assert not loaded(python("-c", WATCH_IMPORTS, *arguments)) & {"numpy", "numba", "mpi4py"}


def test_an_ascii_terminal_gets_stand_ins(footbridge_cli):
    process = footbridge_cli("calibrate", "--help", env={"PYTHONIOENCODING": "ascii"})
    assert (process.returncode, process.stderr) == (0, "")
    assert "--delta-rho" in process.stdout


def test_a_run_without_a_report_loads_no_drawing_library(python, tmp_path):
    process = python(
        "-c", WATCH_IMPORTS, "run", "straight", *SETTINGS, "--no-report", "-o", tmp_path
    )
    assert process.returncode == 0
    assert not loaded(process) & {"matplotlib", "pandas", "pyvista", "ezdxf", "pyproj"}


def test_without_dolfinx_it_says_how_to_get_it(python, tmp_path):
    hidden = "import sys; sys.modules['dolfinx'] = None; from footbridge.cli import main; main()"
    process = python("-c", hidden, "run", "straight", cwd=tmp_path)
    assert process.returncode == 1
    assert ".[binary]" in process.stderr
    assert "Traceback" not in process.stderr


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"numerics.cell_size": 0.001}, "numerics.cell_size"),
        ({"deck.length": 20000, "deck.width": 500}, "numerics.cell_size"),
        ({"crowd.arrivals": 1e-6}, "numerics.max_time"),
        ({"numerics.time_step": 1e-5}, "numerics.max_time"),
        ({"numerics.cell_size": 0.02, "output.frame_interval": 0.001}, "output.frame_interval"),
    ],
)
def test_runs_past_a_limit_are_refused_before_meshing(monkeypatch, tmp_path, changes, key):
    monkeypatch.setattr("gmsh.initialize", lambda **_: pytest.fail("it began to mesh"))
    with pytest.raises(footbridge.InputError, match=key):
        footbridge.simulate("straight", tmp_path / "out", changes=changes)
    assert not (tmp_path / "out").exists()


def test_a_run_past_the_machines_memory_is_refused(monkeypatch):
    monkeypatch.setattr("footbridge.runs.cost.available_memory", lambda: 1e8)
    with pytest.raises(footbridge.InputError, match=r"0.1 GB of memory free. Give at least 0.0"):
        footbridge.simulate("straight", changes={"numerics.cell_size": 0.04})


def test_force_clears_the_copies_of_earlier_inputs_but_none_in_use(tmp_path):
    import footbridge

    def run(scenario):
        return footbridge.simulate(scenario, out, report=False, force=True, progress=False)

    out, small = tmp_path / "out", {"deck": {"length": 3}, "numerics": {"cell_size": 1}}
    for name in ("first.csv", "second.csv"):
        (tmp_path / name).write_text("time (s),people so far\n0,0\n5,4\n")
        run(small | {"crowd": {"arrivals": tmp_path / name}})
    assert [path.name for path in out.glob("inputs/*/*")] == ["second.csv"]
    assert run(out / "scenario.toml").summary["people"] == 4
    (out / "inputs/notes.txt").write_text("the user's own")
    run(small | {"crowd": {"size": 2}})
    assert [path.name for path in (out / "inputs").rglob("*")] == ["notes.txt"]
