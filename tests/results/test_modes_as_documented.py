"""The table of modes that the manual shows is read as it says."""

import re
from pathlib import Path

import numpy as np
from pytest import approx

from footbridge import Scenario
from footbridge.structure.building import build_structure
from footbridge.structure.modes import DeckAxis

MANUAL = Path(__file__).parents[2] / "docs" / "structure.md"


def test_rows_may_give_each_modes_frequency_mass_and_direction(tmp_path):
    file = tmp_path / "modes.csv"
    file.write_text(re.search(r"```text\n(.*?)```", MANUAL.read_text("utf-8"), re.DOTALL)[1])
    keys = Scenario.read({"structure": {"file": str(file), "damping": 0.01}}).structure
    centre = np.c_[np.arange(40) + 0.5, np.zeros(40)]
    modes = build_structure(keys, DeckAxis(length=40, area=np.full(40, 4.0), centre=centre)).modes
    assert [(mode.direction, mode.frequency) for mode in modes] == [
        ("vertical", 1.9),
        ("lateral", 2.6),
    ]
    assert [mode.modal_mass for mode in modes] == approx([61_000, 48_000], rel=0.01)
