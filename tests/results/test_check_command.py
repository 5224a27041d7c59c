"""`footbridge check`."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

import footbridge


def figure(done, label):
    return float(re.search(rf"{label} +(?:about )?([\d,.]+)", done.stdout)[1].replace(",", ""))


def test_its_estimates_are_near_the_run_and_the_results_are_untouched(command, one_way, tmp_path):
    folder = one_way.save(tmp_path, report=False).directory
    before = {path: path.read_bytes() for path in folder.rglob("*.*")}
    done = command("check", folder / "scenario.toml", "-o", folder)
    assert done.returncode == 0
    assert Image.open(folder / "check.png").width > 1000
    (folder / "check.png").unlink()
    assert {path: path.read_bytes() for path in folder.rglob("*.*")} == before
    assert "Without leaps" not in done.stdout
    assert figure(done, "Mesh") == one_way.summary["cells"]
    assert figure(done, "Steps") == pytest.approx(one_way.summary["steps"], rel=0.25)
    assert figure(done, "Output") == pytest.approx(sum(map(len, before.values())) / 1e6, rel=0.5)


def test_it_counts_the_steps_between_leaps_and_gives_the_time_without_them(tmp_path):
    day = {"behaviour.speed_law": "juelich", "deck.length": 20}
    day |= {"crowd.size": 20000, "crowd.arrivals": 1}
    # In a process of its own, since the estimate includes the time that the process has used.
    launch = [sys.executable, "-m", "footbridge", "check", "straight", "-o", tmp_path]
    keys = [f"--set={key}={value}" for key, value in day.items()]
    done = subprocess.run([*launch, *keys], capture_output=True, text=True, timeout=300)
    ran = footbridge.simulate({}, changes=day, report=False, progress=False)
    assert 0.5 < figure(done, "Steps") / ran.summary["steps"] < 2
    assert "Without leaps   up to" in done.stdout


def test_a_line_off_the_deck_is_refused_as_by_run_but_drawn(command, tmp_path):
    keys = ["straight", "--set", "deck.length=5", "--set", "lines.far=[[1, 3], [1, 4]]"]
    checked, ran = (command(name, *keys, "-o", tmp_path / name) for name in ("check", "run"))
    assert checked.returncode == ran.returncode == 2
    assert checked.stderr.splitlines()[-1].startswith(ran.stderr.splitlines()[-1])
    assert (tmp_path / "check/check.png").exists()


def test_it_speaks_in_the_units_of_the_plan(command, tmp_path):
    (plan := tmp_path / "plan.wkt").write_text("POLYGON((0 0, 8000 0, 8000 2000, 0 2000, 0 0))")
    done = command("check", plan, "--set", "deck.units=mm", "-o", tmp_path / "out")
    assert re.search(r"Exit +\(8000, \d+\) to \(8000, \d+\) in mm", done.stdout)
    assert "Note: " in done.stdout


def test_it_runs_under_mpiexec_and_a_run_may_follow_it(command, tmp_path):
    places = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    keys = ["straight", "--set", "deck.length=6", "--set", "counterflow.size=5", "-o", tmp_path]
    launch = [shutil.which("mpiexec", path=places), "-n", "2", sys.executable, "-m", "footbridge"]
    done = subprocess.run([*launch, "check", *keys], capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    assert done.stdout.count("ready to run") == 1
    assert "on 2 ranks" in done.stdout
    assert command("run", *keys, "--set", "crowd.size=5", "--no-report").returncode == 0


def test_it_lists_ends_streams_and_zones(command, tmp_path):
    (scenario := tmp_path / "tee.toml").write_text("""
        deck.outline = [[0, 0], [12, 0], [12, 2], [7, 2], [7, 8], [5, 8], [5, 2], [0, 2]]
        ends.west = [[0, 0], [0, 2]]
        ends.east = { at = [[12, 0], [12, 2]], signal = { cycle = 90, green = 30 } }
        ends.north = [[5, 8], [7, 8]]
        streams.train = { from = "north", to = { west = 0.7, east = 0.3 }, size = 20 }
        zones.up = { outline = [[5, 3], [7, 3], [7, 7], [5, 7]], kind = "stair", upwards = [0, -1] }
        zones.view = { outline = [[1, 0], [4, 0], [4, 1], [1, 1]], kind = "standing", density = 2 }
        numerics.cell_size = 0.5
        behaviour.speed_law = "juelich"
    """)
    done = command("check", scenario, "-o", tmp_path)
    assert done.returncode == 0, done.stderr
    for line in (
        "east: 2.0 m wide, green for 30 s in 90",
        "train: 20 people from north to west (70%), east (30%)",
        "up: 8.0 m²",
        "view: 3.0 m², 6 people",
    ):
        assert line in done.stdout
