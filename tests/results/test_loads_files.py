"""The files of `footbridge loads`, for a crowd that passes in under a minute."""

import numpy as np
import pandas as pd
import pytest

MODES = {"vertical_frequency": 1.9, "lateral_frequency": 0.9}


@pytest.fixture(scope="module")
def passing(simulated):
    return simulated(
        deck={"length": 30, "width": 3},
        crowd={"size": 40},
        numerics={"cell_size": 0.5},
        structure={"spans": [30], "mass": 1500, "damping": 0.003, **MODES},
    )


def test_a_seed_fixes_the_files(passing, command):
    path, written = passing.directory / "force_histories.csv", []
    for seed in (1, 1, 2):
        done = command("loads", passing.directory, "--seed", seed, "--from", 15, "--duration", 1.15)
        assert done.returncode == 0
        written.append(path.read_bytes())
    assert written[0] == written[1] != written[2]
    forces = pd.read_csv(path)
    nodes = [f"{way} {n / 2:.2f} m" for way in ("vertical", "lateral") for n in range(61)]
    assert list(forces) == ["time", *nodes]
    assert forces["time"].to_numpy() == pytest.approx(np.linspace(15, 16.15, 116))


def test_a_sum_over_each_spectrum_gives_the_sigma_without_bodies(passing, command):
    command("loads", passing.directory, "--duration", 1)
    spectra = pd.read_csv(passing.directory / "force_spectra.csv", index_col="frequency")[1:]
    modes, frequency = passing.vibration["modes"], spectra.index.to_numpy()
    assert list(spectra) == [mode["name"] for mode in modes]
    for mode in modes:
        ratio = mode["frequency"] / frequency
        mass = mode["modal_mass"] * np.abs(1 - ratio**2 - 2j * mode["damping"] * ratio)
        sigma = np.trapezoid(spectra[mode["name"]] / mass**2, frequency) ** 0.5
        assert sigma == pytest.approx(mode["without_bodies"]["rms"], rel=0.04), mode["name"]


@pytest.mark.parametrize(
    ("option", "value"),
    [("from", -1), ("from", 9999), ("duration", 0), ("duration", "inf"), ("seed", -1)],
)
def test_a_bad_option_is_refused_and_leaves_the_files(passing, command, option, value):
    (path := passing.directory / "force_histories.csv").write_text("earlier")
    done = command("loads", passing.directory, f"--{option}", value)
    assert done.returncode == 2
    assert option in done.stderr
    assert "Give" in done.stderr
    assert path.read_text() == "earlier"
