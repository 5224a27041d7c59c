"""A continuous beam against closed forms, and its keys."""

import numpy as np
import pytest

from footbridge.errors import InputError
from footbridge.scenario import Scenario
from footbridge.structure.building import build_structure
from footbridge.structure.modes import DeckAxis

X = np.arange(80) + 0.5
AXIS = DeckAxis(length=80, area=np.full(80, 3.0), centre=np.c_[X, 0 * X])
BEAM = {"spans": [80], "mass": 2000, "vertical_frequency": 1, "damping": 0.005}
DAMPER = {"station": 20, "direction": "vertical", "mass": 900, "frequency": 1, "damping": 0.1}


def built(**changes):
    keys = {k: v for k, v in (BEAM | changes).items() if v is not None}
    return build_structure(Scenario.read({"structure": keys}).structure, AXIS)


def test_one_span_has_sines():
    modes = built(vertical_frequency=None, vertical_stiffness=2000 * (12800 / np.pi) ** 2).modes
    assert [m.frequency for m in modes] == pytest.approx([1, 4, 9], rel=1e-4)
    for n, mode in enumerate(modes, 1):
        assert mode.modal_mass == pytest.approx(80_000, rel=1e-3)
        assert mode.shape[:, 0] == pytest.approx(np.sin(n * np.pi * X / 80), abs=1e-3)


def test_two_spans_alternate_between_pinned_and_clamped():
    roots = np.array([np.pi, 3.926602, 2 * np.pi, 7.068583, 3 * np.pi])
    found = [m.frequency for m in built(spans=[40, 40]).modes]
    assert found == pytest.approx((roots / np.pi) ** 2, rel=1e-4)


def test_each_span_has_a_mode_however_stiff():
    assert len(built(spans=[20, 40, 20], vertical_frequency=30).modes) == 3


def test_a_damper_feels_the_modes_of_its_direction():
    [damper] = built(dampers=[DAMPER], lateral_frequency=5).dampers
    assert damper.shape == pytest.approx([0.5**0.5, 1, 0, 0.5**0.5], abs=1e-3)


@pytest.mark.parametrize(
    ("changes", "cure"),
    [
        ({"damping": None}, "0.004 for steel"),
        ({"damping": 0.5}, "per cent"),
        ({"mass": None}, "kg/m"),
        ({"vertical_stiffness": 1e10}, "Keep one"),
        ({"vertical_frequency": None, "vertical_stiffness": 1e4}, "N m²"),
        ({"dampers": [DAMPER | {"station": 90}]}, "within a span"),
    ],
)
def test_mistakes_get_a_cure(changes, cure):
    with pytest.raises(InputError, match=cure):
        built(**changes)
