from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

from footbridge.assessment.vibration.load_points import LoadPoints
from footbridge.assessment.vibration.loads import RATE, force_histories, force_spectra
from footbridge.errors import InputError
from footbridge.structure.modes import Nodes
from validation.single_walkers import MASS, Case
from validation.vibration import spectral


def with_nodes(vibration, station, offset):
    nodes = Nodes(names=[f"{n:03}" for n in range(len(station))], station=station, offset=offset)
    vibration.structure = replace(vibration.structure, nodes=nodes)
    return vibration


def test_a_spectrum_holds_the_modal_forces_variance():
    spectra = force_spectra(spectral(Case(30, 1.8, 0.015)))
    variance = np.trapezoid(spectra["vertical"], spectra["frequency"])
    assert variance == pytest.approx(30 / 2 * 280**2 / 2, rel=1e-3)


def test_histories_give_the_spectral_sigma():
    station = np.linspace(0, 50, 13)
    vibration = with_nodes(spectral(Case(4, 1.8, 0.08)), station, 0 * station)
    omega, squares = 2 * np.pi * 1.8, []
    above, below = signal.bilinear([1, 0, 0], [1, 0.16 * omega, omega**2], RATE)
    for seed in range(8):
        forces = force_histories(vibration, seed, 50, 550).filter(like="vertical").to_numpy()
        modal = forces @ np.sin(np.pi * station / 50) / MASS
        squares.append(np.mean(signal.lfilter(above, below, modal) ** 2))
    assert np.sqrt(np.mean(squares)) == pytest.approx(vibration.responses[0].rms, rel=0.05)


def test_a_seed_fixes_the_draw_and_a_platoon_loads_only_where_it_is():
    vibration = spectral(Case(20, 2.0, 0.004, 5, 80))
    first, again, other = (force_histories(vibration, seed, 8, 2) for seed in (1, 1, 2))
    assert first.equals(again)
    assert not first.equals(other)
    assert first["lateral 8.00 m"].any()
    assert not first["vertical 20.00 m"].any()


def test_shares_keep_a_footfalls_force_and_moments():
    station, offset = np.repeat([0.0, 20, 50], 2), np.tile([-2.0, 2], 3)
    points = LoadPoints(with_nodes(spectral(Case(3, 2, 0.01)), station, offset).structure)
    nodes, weights = points.shares(np.array([7.0, 31]), np.array([0.5, -3]))
    assert weights.sum(axis=1) == pytest.approx(1)
    assert (station[nodes] * weights).sum(axis=1) == pytest.approx([7, 31])
    assert (offset[nodes] * weights).sum(axis=1) == pytest.approx([0.5, -2])


@pytest.mark.parametrize(
    "bad", [{"seed": -1}, {"start": 81}, {"start": np.nan}, {"duration": 0}, {"duration": np.nan}]
)
def test_a_bad_window_or_seed_is_refused(bad):
    with pytest.raises(InputError, match="Give"):
        force_histories(spectral(Case(20, 2.0, 0.004, 5, 80)), **bad)
