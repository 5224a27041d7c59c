"""Large meshes of triangles are cut from coarser ones, where that leaves the deck as it is."""

import numpy as np
import pytest
from pytest import approx

import footbridge
from footbridge.meshing import choice

FINE = {"deck.length": 6, "crowd.size": 5, "numerics.mesh": "unstructured"}
FINE |= {"numerics.cell_size": 0.21, "numerics.max_time": 0.2}


@pytest.fixture
def cuts(monkeypatch):
    """The meshes that were quartered, with 1000 triangles counted as many."""
    meshes, quartered = [], choice.quartered
    monkeypatch.setattr(choice, "MANY_TRIANGLES", 1000)
    monkeypatch.setattr(choice, "quartered", lambda m: meshes.append(m) or quartered(m))
    return meshes


def run(source, changes, folder=None, **options):
    changes = FINE | changes
    return footbridge.simulate(
        source, folder, changes=changes, report=False, progress=False, **options
    ).summary


@pytest.mark.parametrize(
    ("source", "changes", "halvings"),
    [
        ("straight", {}, 2),
        ("straight", {"entrance.length": 2}, 1),
        ("curved", {"deck.turn_angle": 60}, 1),
        ("straight", {"numerics.cell_size": 0.4}, 0),
    ],
)
def test_only_large_and_plain_meshes_are_quartered(cuts, source, changes, halvings):
    quick = run(source, changes)
    plain = run(source, changes | {"numerics.quartering": False})
    assert len(cuts) == halvings
    assert quick["cells"] == approx(plain["cells"], rel=0.2 if halvings else 0)
    assert np.isclose(quick["cell_size"], plain["cell_size"])


@pytest.mark.parametrize("quartering", [False, True])
def test_a_run_resumes_on_its_own_mesh(cuts, tmp_path, quartering):
    begun = run("straight", {} if quartering else {"numerics.quartering": False}, tmp_path)
    stored = tmp_path / "scenario.toml"
    stored.write_text(stored.read_text().replace("quartering = false\n", ""))
    for seconds in (1, 2):
        resumed = run("straight", {"numerics.max_time": seconds}, tmp_path, resume=True)
        assert resumed["cells"] == begun["cells"]
    assert len(cuts) == 6 * quartering
