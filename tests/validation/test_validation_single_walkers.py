import pytest

from validation.single_walkers import Case, expected_sigma, realisations
from validation.vibration import critical_people, simulated_sigma, spectral


@pytest.mark.parametrize(
    ("case", "sigma"),
    [
        (Case(30, 1.8, 0.015), 0.1697),
        (Case(150, 1.8, 0.015), 0.3794),
        (Case(75, 2.4, 0.005), 0.0457),
        (Case(3, 1.8, 0.003), 0.1257),
    ],
)
def test_a_steady_crowds_sigma_is_the_integrals(case, sigma):
    assert spectral(case).responses[0].rms == pytest.approx(sigma, abs=1e-4)


@pytest.mark.parametrize(
    ("case", "count"), [(Case(3, 1.8, 0.003, 400, 400), 400), (Case(20, 2.0, 0.004, 5, 60), 600)]
)
def test_sigma_and_peak_agree_with_single_walkers(case, count):
    [response] = spectral(case).responses
    variance, peaks = realisations(case, count)
    assert response.rms == pytest.approx(simulated_sigma(case, variance), rel=0.05)
    assert (peaks > response.peak).mean() <= 0.05
    assert (peaks > 0.7 * response.peak).mean() > 0.05


@pytest.mark.parametrize("case", [Case(20, 2.5, 0.003), Case(75, 2.4, 0.005)])
def test_sigma_is_right_where_hardly_anyone_is_in_resonance(case):
    assert spectral(case).responses[0].rms == pytest.approx(expected_sigma(case), rel=0.02)


def test_pedro_e_ines_sways_from_73_people():
    assert critical_people(0.91, 165_900, 0.0058) == pytest.approx(73, abs=0.5)
