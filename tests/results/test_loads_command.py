"""`footbridge loads`, and the forces that it writes against the spectral σ."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from footbridge import InputError
from footbridge.assessment.vibration.drawn_walkers import tracks
from footbridge.assessment.vibration.loads import RATE, force_histories
from footbridge.cli.loads import loads
from validation.vibration import half_sine

DECK = {"deck": {"length": 10, "width": 2}, "crowd": {"size": 20}}
BEAM = {"spans": [10], "mass": 2000, "damping": 0.01, "vertical_frequency": 1.9}


def test_the_spectrum_that_is_written_gives_the_modes_sigma(simulated):
    steady = DECK | {"crowd": {"size": 60, "arrivals": 0.5}}
    result = simulated(**steady, structure=BEAM, walkers={"bodies": False})
    loads(result.directory, seed=3, start=20, duration=5)
    spectra, forces = (
        pd.read_csv(result.directory / f"force_{name}.csv") for name in ("spectra", "histories")
    )
    assert forces["time"].iloc[[0, -1]].tolist() == pytest.approx([20, 25], abs=0.011)
    assert forces["vertical 5.00 m"].any()
    ratio = 1.9 / spectra["frequency"].clip(lower=1e-9)
    gain = 1 / np.abs(10_000 * (1 - ratio**2 - 0.02j * ratio))
    sigma = np.trapezoid(spectra.iloc[:, 1] * gain**2, spectra["frequency"]) ** 0.5
    assert sigma == pytest.approx(result.vibration["modes"][0]["rms"], rel=0.02)


def test_a_result_without_modes_is_refused(simulated):
    result = simulated(**DECK)
    with pytest.raises(InputError, match="no modes"):
        loads(result.directory)


def test_lateral_forces_of_an_uneven_crowd_give_its_sigma():
    people = np.tile(np.where(np.arange(50) < 20, 0.9, 0.3), (301, 1))
    vibration = half_sine(people, 50, ("lateral", 0.9, 60_000, 0.03), bodies=False)
    ratio = 0.9 / np.fft.rfftfreq(2**15, 1 / RATE).clip(1e-9)
    squares = []
    for seed in range(12):
        forces = force_histories(vibration, seed, 0, 300).filter(like="lateral").to_numpy()
        modal = np.fft.rfft(forces @ np.sin(np.linspace(0, np.pi, forces.shape[1])), 2**15)
        motion = np.fft.irfft(modal / (60_000 * (1 - ratio**2 - 0.06j * ratio)))
        squares.append(motion[30 * RATE : 300 * RATE].var())
    assert np.mean(squares) ** 0.5 == pytest.approx(vibration.responses[0].rms, rel=0.05)


@pytest.mark.parametrize(("outward", "square"), [(0, 1 / 3), (0.5, 2 / 3), (-0.5, 1 / 6)])
def test_drawn_walkers_keep_their_mean_square_offset(outward, square):
    vibration = half_sine(np.full((3, 50), 40.0), 50, ("vertical", 2, 60_000, 0.01))
    crowd = replace(vibration.crowd, walkers_outward=np.full((3, 50, 2), outward))
    drawn = tracks(crowd, vibration.structure.axis, 0.1, np.zeros(1), np.random.default_rng(0))
    assert np.mean([track.across[0] ** 2 for track in drawn]) == pytest.approx(square, abs=0.02)
