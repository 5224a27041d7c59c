"""`footbridge.load`, and the Result that it returns."""

import gc
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import footbridge
from footbridge import InputError
from footbridge.results import layout, vtu

DOCS = Path(__file__).parents[2] / "docs"


def crowd(x, y, t):
    return 0.1 * t


def test_loading_and_drawing_need_no_solver_and_leave_matplotlib_alone(one_way):
    script = """
import sys
sys.modules.update(dict.fromkeys(["mpi4py", "dolfinx", "petsc4py", "gmsh", "numba"]))
import footbridge
result = footbridge.load(sys.argv[1])
assert result.summary["completed"]
assert not {"numpy", "pandas", "matplotlib", "scipy"} & set(sys.modules)
import matplotlib
matplotlib.rcParams.update({"text.usetex": True, "backend": "TkAgg", "font.size": 31})
before = dict(matplotlib.rcParams)
assert result.plot("load_map")._repr_png_().startswith(b"\\x89PNG")
assert "<img" in result._repr_html_()
assert dict(matplotlib.rcParams) == before
assert "matplotlib.pyplot" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script, one_way.directory], check=True, timeout=120)


def test_a_wrong_folder_gets_the_right_one(painted):
    directory = painted(crowd).directory
    with pytest.raises(InputError, match=r"no such folder.*such as"):
        footbridge.load(directory.with_name("typo"))
    with pytest.raises(InputError, match=r"no summary\.json.*such as"):
        footbridge.load(directory.parent)
    with pytest.raises(InputError, match="this is a file"):
        footbridge.load(directory / layout.SUMMARY)
    (directory / layout.SUMMARY).unlink()
    with pytest.raises(InputError, match="only just begun"):
        footbridge.load(directory)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "damaged"),
        ('{"format_version": 1, "na', "damaged"),
        ("[1]", "not the summary of a run"),
        ('{"format_version": 1}', "name: this is missing"),
        (json.dumps({"format_version": layout.FORMAT_VERSION + 1}), "Upgrade footbridge"),
    ],
)
def test_a_bad_summary_is_named(tmp_path, text, message):
    (tmp_path / layout.SUMMARY).write_text(text)
    with pytest.raises(InputError, match=rf"summary\.json: .*{message}"):
        footbridge.load(tmp_path)


@pytest.mark.parametrize("keep", [None, 0, 0.1, 0.7], ids=["gone", "empty", "stub", "cut"])
@pytest.mark.parametrize(
    "name", ["history.csv", "deck.vtu", "frames.pvd", "frames/frame_00001.vtu"]
)
def test_a_damaged_file_is_named(painted, name, keep):
    result = painted(lambda x, y, t: np.sin(x * y) ** 2)
    file = result.directory / name
    file.unlink() if keep is None else os.truncate(file, int(keep * file.stat().st_size))
    with pytest.raises(InputError, match=rf"{re.escape(name)}: this file is (missing|damaged)"):
        result = footbridge.load(result.directory)
        _ = result.figures, result.field("velocity", 10)


def test_a_result_stays_at_its_summary_while_the_run_goes_on(painted):
    result = painted(crowd, times=(0, 5, 10), simulated_time=5)
    assert result.times.tolist() == result.history["time"].tolist() == [0, 5]


def test_a_result_that_was_replaced_is_not_mixed_with_the_new_one(painted):
    old = painted(crowd)
    os.utime(old.directory / layout.DECK, (0, 0))
    old = footbridge.load(old.directory)
    painted(crowd, length=5).save(old.directory, report=False, force=True)
    with pytest.raises(InputError, match="another run has replaced"):
        _ = old.history


def test_a_frame_is_the_mesh_that_pyvista_reads_from_the_file(two_way):
    import pyvista

    mesh = two_way.frame(8.4)
    stored = pyvista.read(two_way.directory / "frames/frame_00004.vtu")
    assert mesh.field_data["time"] == approx([two_way.times[4]])
    assert np.array_equal(mesh.points, stored.points)
    assert np.array_equal(mesh.cells, stored.cells)
    for name in stored.cell_data:
        assert np.array_equal(mesh[name], stored[name])
    people = mesh.threshold((0, 0), scalars="region").integrate_data()["counterflow_density"]
    history = two_way.history
    assert people == approx(np.interp(two_way.times[4], history.time, history.counterflow_on_deck))


def test_mistakes_in_a_call_say_what_is_there(painted):
    result = painted(crowd)
    for call, message in (
        (lambda: result.frame(500), "Give 0 to 10.0 s"),
        (lambda: result.field("density", float("nan")), "out of range"),
        (lambda: result.field("speed"), "density, velocity"),
        (lambda: result.plot("los"), "level_of_service"),
        (lambda: result.plot("history", 3), "whole event"),
        (lambda: result.plot("gauges"), r"\[lines\]"),
    ):
        with pytest.raises(InputError, match=message):
            call()


def test_tables_are_copies(painted):
    result = painted(crowd)
    table = result.history
    table["on_deck"] = 0.0
    assert result.history["on_deck"].max() == approx(80)


def test_a_temporary_result_can_be_saved_before_it_goes(tmp_path):
    (tmp_path / "counts.csv").write_text("time,count\n0,5\n10,5\n")
    keys = {"deck.length": 4, "crowd.arrivals": tmp_path / "counts.csv"}
    result = footbridge.simulate(changes=keys, progress=False)
    temporary, figures = result.directory, result.figures
    saved = result.save(tmp_path / "kept", report=False)
    with pytest.raises(InputError, match="force=True"):
        result.save(tmp_path / "kept")
    del result
    gc.collect()
    assert not temporary.exists()
    assert saved.figures == figures
    assert Path(saved.scenario.crowd.arrivals).is_relative_to(tmp_path / "kept")


def test_every_file_is_ours_to_replace_and_is_documented(two_way):
    written = {path.name for path in two_way.directory.iterdir() if path.is_file()}
    with_modes = layout.VIBRATION, layout.FORCE_SPECTRA, layout.FORCE_HISTORIES
    on_request = {layout.CHECKPOINT, *layout.ANIMATIONS.values(), *with_modes}
    assert written == {*layout.OWN_FILES} - on_request
    figures = json.loads((two_way.directory / layout.FIGURES).read_text())
    assert figures == two_way.figures
    tables = (
        "history",
        "regimes",
        "journeys",
        "profile",
        "level_of_service",
        "load_envelope",
        "load_map",
    )
    names = {
        *layout.OWN_FILES,
        *two_way.summary,
        *two_way.summary["deck"],
        *figures,
        *figures["load"],
        *figures["threshold"],
        *two_way.frame().cell_data,
        *(column for table in tables for column in getattr(two_way, table)),
        *(name for name in dir(two_way) if not name.startswith("_")),
    }
    documented = set(re.findall(r"`([\w.]+)", (DOCS / "results.md").read_text(encoding="utf-8")))
    assert {re.sub("^(crowd|counterflow)_", "", name) for name in names} <= documented


def test_frames_of_format_1_that_miss_the_crowd_get_a_warning(painted, text_of):
    result = painted(lambda x, y, t: 1.0 * (t == 5), times=(0, 5, 600))
    frames = [(0.0, "frames/frame_00000.vtu"), (600.0, "frames/frame_00002.vtu")]
    assert footbridge.load(result.directory).figures["warnings"] == []
    vtu.write_frame_list(result.directory / layout.FRAME_LIST, frames)
    with pytest.warns(UserWarning, match="10 min.*too sparse"):
        assert "too sparse" in result.figures["warnings"][0]
    assert "too sparse" in text_of(result.save(result.directory))


def test_a_deck_with_a_field_for_each_of_many_destinations_is_read_whole(tmp_path):
    fields = {f"to_door {i}_potential": np.array([float(i)]) for i in range(240)}
    vtu.write_mesh(tmp_path / "deck.vtu", np.eye(3, 2), np.array([[0, 1, 2]]), fields)
    vtu.write_frame(tmp_path / "frame.vtu", vtu.read_geometry(tmp_path / "deck.vtu"), fields)
    assert vtu.read_arrays(tmp_path / "frame.vtu") == fields
