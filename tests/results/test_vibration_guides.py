"""The design guides' load cases, against published examples and direct solutions."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from footbridge.assessment.vibration.crowd import Crowd
from footbridge.assessment.vibration.event import Vibration
from footbridge.assessment.vibration.guides.classes import guide_classes
from footbridge.errors import InputError
from footbridge.scenario import Scenario
from footbridge.structure.modes import Damper, DeckAxis, Mode, Structure

FLAT = [[0, 1], [10, 1]]


def beam(length, width, mass, frequency, damping, waves=1, direction="vertical"):
    axis = DeckAxis(
        length=length, area=np.full(100, length * width / 100), centre=np.zeros((100, 2))
    )
    shape = np.outer(np.sin(waves * np.pi * axis.station / length), np.ones(6))
    mode = Mode(
        name="first",
        direction=direction,
        frequency=frequency,
        modal_mass=mass * length / 2,
        damping=damping,
        shape=shape,
    )
    return Structure(axis=axis, modes=(mode,), reach=(0, length))


def guides(structure, **keys):
    return guide_classes(structure, Scenario.read({"guides": keys}).guides)


def row(found, case):
    [own] = [row for row in found["working"] if row["case"] == case]
    return own


def test_setra_warren_beam():
    setra = guides(beam(38.85, 2.5, 1456, 2.0, 0.006))["setra"]
    assert [setra[n]["vertical"] for n in ("III", "II", "I")] == approx(
        [2.89, 3.53, 8.55], abs=0.006
    )
    assert setra["I"]["comfort"] == {"vertical": "unacceptable", "lateral": None}


def test_setra_box_girder():
    setra = guides(beam(80, 3.5, 3055, 1.94, 0.006, waves=2))["setra"]
    loads = [row(setra[n], "first harmonic")["load"] for n in ("III", "II", "I")]
    assert loads == approx([9.9, 12.5, 31.0], abs=0.05)


def test_annex_g():
    found = guides(beam(40, 3, 6000, 1.9, 0.015))["hivoss"]["TC3"]
    assert row(found, "crowd")["load"] == approx(23.9, abs=0.05)
    assert found["vertical"] == approx(0.507, abs=0.001)


def test_uk_crowd_and_moving_force():
    uk = guides(beam(30, 2.5, 1000, 2.0, 0.005), uk_crowd_gamma=0.2, uk_group_gamma=0)["uk"]["C"]
    assert row(uk, "crowd")["load"] == approx(29.18, abs=0.01)
    assert uk["vertical"] == approx(9.287, abs=0.002)
    assert row(uk, "walking group")["peak"] == approx(0.844, abs=0.002)
    assert row(uk, "joggers")["load"] == approx(910 * 0.87)


def test_uk_gamma_follows_the_damping_and_the_span():
    uk = guides(beam(30, 2.5, 1000, 2.0, 0.1 / (2 * np.pi)))["uk"]["C"]
    assert row(uk, "crowd")["gamma"] == approx(0.115)
    assert row(uk, "walking group")["load"] == approx(280 * (1 + 0.46 * 7) ** 0.5, rel=0.002)


def test_uk_lateral_stability():
    uk = guides(beam(40, 3, 6000, 1.0, 0.007, direction="lateral"))["uk"]
    [light], [dense] = uk["B"]["stability"], uk["C"]["stability"]
    assert light["mass_damping"] == approx(6000 * 0.007 / (70 * 0.4 * 3))
    assert light["needed"] == approx(300 / (4 * np.pi * 70), abs=0.005)  # Dallard's rule
    assert (light["stable"], dense["stable"]) == (True, False)
    assert not guides(beam(40, 3, 6000, 1.6, 0.007, direction="lateral"))["uk"]["D"]["stability"]


def test_ranges_and_peoples_mass():
    found = guides(beam(40, 3, 2000, 3.8, 0.01))
    assert found["setra"]["III"]["vertical"] is None
    assert row(found["setra"]["I"], "second harmonic")["load"] == approx(70 * 1.85 / 120**0.5)
    masses = [row(found["hivoss"][n], "crowd")["modal_mass"] for n in ("TC2", "TC4")]
    assert masses == approx([40000, 44200])
    sway = guides(beam(40, 3, 6000, 0.9, 0.015, direction="lateral"))
    assert sway["hivoss"]["TC3"]["lateral"] == approx(0.507 * 35 / 280, rel=0.002)
    assert sway["uk"]["B"]["vertical"] is sway["uk"]["B"]["lateral"] is None


@pytest.mark.parametrize("tuning", [1.85, 6.0])
def test_a_damper_against_two_masses(tuning):
    damper = Damper(
        station=20, direction="vertical", mass=800, frequency=tuning, damping=0.08, shape=np.ones(1)
    )
    found = guides(replace(beam(40, 3, 2000, 1.9, 0.004), dampers=(damper,)), uk_walking_k=FLAT)
    crowd = [
        r["peak"] / r["modal_force"] for r in found["uk"]["B"]["working"] if r["case"] == "crowd"
    ]
    w, own, tuned = 2 * np.pi * np.linspace(1.5, 2.3, 8001), 2 * np.pi * 1.9, 2 * np.pi * tuning
    link = 800 * (tuned**2 + 0.16j * tuned * w)
    deck, hung = 40000 * (own**2 + 0.008j * own * w - w**2) + link, link - 800 * w**2
    assert max(crowd) == approx(np.abs(w**2 * hung / (deck * hung - link**2)).max(), rel=0.001)


def event(density, **guides):
    people, even = np.full((60, 100, 2), density * 0.6), np.ones((60, 100))
    crowd = Crowd(
        times=np.arange(1.0, 61),
        people=people,
        walkers=people,
        speed=1.3 * even,
        step_frequency=1.9 * even,
    )
    return Vibration(
        beam(40, 3, 6000, 1.9, 0.015), crowd, Scenario.read({"guides": guides})
    ).figures()


def test_the_event_against_the_classes():
    found = event(0.45)
    setra, hivoss, uk = found["against_guides"]
    assert found["greatest_mean_density"] == approx(0.45)
    assert [own["matching_class"] for own in (setra, hivoss, uk)] == ["III", "TC3", "C"]
    assert "TC1" in hivoss["exceeds"] and "TC5" not in hivoss["exceeds"]


def test_replaced_constants_reach_the_event():
    usual = event(1.2)
    own = event(
        1.2,
        vertical_limits=[7, 8, 9],
        hivoss_vertical_psi=[[1, 0.5], [3, 0.5]],
        uk_k1=1.6,
        uk_k2=1.3,
    )
    assert usual["vertical"]["comfort"] != own["vertical"]["comfort"] == "maximum"
    assert own["modes"][0]["bunched_peak"] == approx(usual["modes"][0]["bunched_peak"] / 2)
    assert own["guides"]["uk"]["B"]["limit"] == 2
    assert own["against_guides"][0]["denser_than_classes"]


@pytest.mark.parametrize(
    "keys", [{"lateral_limits": [0.3, 0.1, 0.8]}, {"uk_walking_k": [[2, 1], [1, 0]]}]
)
def test_constants_out_of_order_are_refused(keys):
    with pytest.raises(InputError, match="rising"):
        Scenario.read({"guides": keys})
