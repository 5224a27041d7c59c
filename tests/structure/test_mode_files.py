"""The engineer's own modes, against the shapes from which the files were written."""

import numpy as np
import pytest
import pyuff

from footbridge.errors import InputError
from footbridge.results.own_scenario import with_copies
from footbridge.scenario import Scenario
from footbridge.structure.building import build_structure
from footbridge.structure.modes import ACROSS, DeckAxis

S = np.arange(40) + 0.5
AXIS = DeckAxis(length=40, area=np.full(40, 4.0), centre=np.c_[0 * S + 7, S])  # heading north
SINE = np.sin(np.pi * S / 40)
WIDE = "station (m);mode 1\nfrequency;1,9\nmodal mass (t);240\n" + "".join(
    f"{s};{2 * np.sin(np.pi * s / 40):.5f}\n".replace(".", ",") for s in range(0, 41, 4)
)
KEYS = {"direction": "lateral", "normalisation": "as_given", "damping": 0.01}


def built(file, text=None, **keys):
    if text:
        file.write_text(text)
    keys = {k: v for k, v in keys.items() if v is not None} | {"file": str(file)}
    return build_structure(Scenario.read({"structure": keys}).structure, AXIS)


def test_a_wide_table_is_scaled_to_one(tmp_path):
    structure = built(tmp_path / "m.csv", WIDE, **KEYS)
    [mode] = structure.modes
    assert (mode.frequency, mode.modal_mass) == pytest.approx((1.9, 60_000))
    assert mode.shape[:, 2] == pytest.approx(SINE, abs=1e-3)
    assert not structure.warnings
    assert "plausible" in built(tmp_path / "m.csv", **KEYS, mass_unit="kg").warnings[0]


@pytest.mark.parametrize("key", KEYS)
def test_nothing_is_guessed(tmp_path, key):
    with pytest.raises(InputError, match=f"structure.{key}"):
        built(tmp_path / "m.csv", WIDE, **KEYS | {key: None})


def test_joints_in_millimetres_give_torsion(tmp_path):
    joints = list(enumerate((x, y) for x in (5, 9) for y in range(0, 41, 2)))
    nodes = tmp_path / "joints.csv"
    nodes.write_text(
        "Joint,XorR,Y,Z\nText,mm,mm,mm\n"
        + "".join(f"{n},{x}000,{y}000,0\n" for n, (x, y) in joints)
    )
    text = "TABLE: Joint Displacements\nJoint,StepNum,U1,U2,U3\nText,Unitless,mm,mm,mm\n" + "".join(
        f"{n},1,0.04,0,{(7 - x) / 10 * np.sin(np.pi * y / 40):.6f}\n" for n, (x, y) in joints
    )
    keys = {"node_file": str(nodes), "frequencies": [3], "damping": 0.01, "normalisation": "mass"}
    structure = built(tmp_path / "m.csv", text, **keys, mass_unit="t")
    assert structure.modes[0].modal_mass == pytest.approx(25_000, rel=1e-3)
    assert structure.modes[0].shape == pytest.approx(np.outer(SINE, ACROSS), abs=0.02)
    assert "lateral motion, 20%" in structure.notes[0]
    with pytest.raises(InputError, match="miss the deck"):
        built(tmp_path / "m.csv", **keys, mass_unit="t", length_unit="cm")


def test_a_universal_file(tmp_path):
    n, x = np.arange(1, 12), np.linspace(0, 40, 11)
    mode = {"type": 55, "model_type": 1, "analysis_type": 2, "data_ch": 2, "spec_data_type": 8}
    mode |= {"data_type": 2, "n_data_per_node": 3, "load_case": 1, "mode_n": 1, "freq": 2.0}
    mode |= {"modal_m": 5e4, "node_nums": n, "r1": 0 * x, "r2": 0 * x, "r3": np.sin(np.pi * x / 40)}
    nodes = {"type": 15, "node_nums": n, "x": x, "y": 0 * x, "z": 0 * x}
    pyuff.UFF(str(tmp_path / "m.uff")).write_sets([nodes, mode], "overwrite")
    [found] = built(tmp_path / "m.uff", origin=0, damping=0.01, mass_unit="kg").modes
    assert (found.direction, found.modal_mass) == ("vertical", pytest.approx(5e4))
    assert found.shape[:, 0] == pytest.approx(SINE, abs=1e-3)


def test_files_of_one_name_get_a_copy_each(tmp_path):
    keys = {key: tmp_path / key / "export.csv" for key in ("file", "node_file")}
    for key, path in keys.items():
        path.parent.mkdir()
        path.write_text(key)
    copies = with_copies(tmp_path, {"structure": {k: str(v) for k, v in keys.items()}})
    assert [(tmp_path / copy).read_text() for copy in copies["structure"].values()] == list(keys)
