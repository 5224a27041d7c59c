"""A checkpoint of format 1 under a measured law goes on with the defaults that it began with."""

import shutil
import tomllib
from pathlib import Path

import numpy as np

import footbridge

STORED = Path(__file__).parent / "stored" / "format-1-juelich"
AS_WRITTEN = {
    "deck": {"length": 3, "width": 2},
    "crowd": {"size": 10},
    "counterflow": {"size": 3},
    "behaviour": {"speed_law": "juelich"},
    "entrance": {"length": 1},
    "numerics": {"cell_size": 0.5, "max_time": 100},
    "output": {"frame_interval": 2},
    "areas": {"middle": [[1, -1], [2, -1], [2, 1], [1, 1]]},
    "lines": {"gate": [[1, -1], [1, 1]]},
}


def test_the_users_own_scenario_resumes_it(tmp_path):
    folder = shutil.copytree(STORED, tmp_path / "copy")
    before = footbridge.load(folder).history
    result = footbridge.simulate(AS_WRITTEN, folder, resume=True, report=False, progress=False)
    assert result.summary["completed"]
    assert result.summary["mass_error"] < 1e-12
    assert np.allclose(result.history["on_deck"][: len(before)], before["on_deck"], rtol=1e-6)

    then, now = (tomllib.loads((f / "scenario.toml").read_text()) for f in (STORED, folder))
    for table in ("crowd", "counterflow", "behaviour", "entrance"):
        assert then[table].items() <= now[table].items()
    assert now["behaviour"]["sidestep"] > 0
