"""The response to a crowd, lock-in and the sizing of a damper, on structures built by hand."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from footbridge import Scenario
from footbridge.assessment.vibration.crowd import Crowd, recorded_crowd
from footbridge.assessment.vibration.event import Vibration
from footbridge.structure.modes import ACROSS, Damper, DeckAxis, Mode, Structure

AXIS = DeckAxis(length=50, area=np.full(50, 3.0), centre=np.zeros((50, 2)))
SINE = np.outer(np.sin(np.pi * AXIS.station / 50), np.ones(len(ACROSS)))
WALKERS = {"step_frequency": 1.8, "force": 280, "harmonics": 1, "bodies": False}


def mode(**keys):
    usual = {"direction": "vertical", "frequency": 1.8, "modal_mass": 62_500, "damping": 0.015}
    return Mode(**{"name": "a", "shape": SINE, **usual, **keys})


def swaying(**keys):
    usual = {"frequency": 0.91, "modal_mass": 165_900, "damping": 0.0058}
    return mode(direction="lateral", **usual | keys)


def vibration(modes, people, dampers=(), sides=(0.5, 0.5), **structure):
    """`people` is their number, or that for each second."""
    count = np.broadcast_to(people, np.size(people) if np.ndim(people) else 200)
    spread = count[:, None, None] * np.ones((50, 1)) * np.divide(sides, 50)
    even = np.ones(spread.shape[:2])
    crowd = Crowd(
        times=np.arange(float(len(count))),
        people=spread,
        walkers=spread,
        speed=1.3 * even,
        step_frequency=1.8 * even,
    )
    beam = {"spans": [50], "mass": 2500, "damping": 0.01, "vertical_frequency": 1.8}
    keys = Scenario.read({"walkers": WALKERS, "structure": beam | structure})
    built = Structure(axis=AXIS, modes=tuple(modes), dampers=tuple(dampers), reach=(0, 50))
    return Vibration(built, crowd, keys)


def test_the_variance_builds_up_and_dies_away_with_its_time_constant():
    [response] = vibration([mode(damping=0.003)], 30.0 * (np.arange(300) < 200)).responses
    constant = 1 / (4 * np.pi * 0.003 * 1.8)
    shares = (response.sigma / response.rms) ** 2
    assert shares[15] == approx(1 - np.exp(-15 / constant), abs=0.02)
    assert shares[215] == approx(np.exp(-15.5 / constant), abs=0.02)


def test_a_twisting_mode_feels_only_the_side_that_moves():
    one_side = SINE * (ACROSS > 0)
    left, right = (
        vibration([mode(shape=one_side)], 30, sides=sides).responses[0].rms
        for sides in ((0, 1), (1, 0))
    )
    assert (left, right) == approx((vibration([mode()], 30).responses[0].rms, 0))


def test_in_light_traffic_someone_feels_the_deck_for_as_long_as_anyone_is_on_it():
    felt = vibration([mode()], 0.01).figures()["vertical"]["felt"]["maximum"]
    assert felt["duration"] == approx(felt["person_seconds"], rel=0.01)


def test_twin_modes_add_and_distant_ones_add_as_squares():
    alone, other = (vibration([mode(frequency=f)], 30).responses[0].rms for f in (1.8, 2.3))
    twins, apart = (
        vibration([mode(), mode(frequency=f)], 30).figures()["vertical"]["rms"] for f in (1.8, 2.3)
    )
    assert twins == approx(2 * alone, rel=0.01)
    assert apart == approx(np.hypot(alone, other), rel=0.01)


def test_in_a_dense_crowd_the_guides_bunching_decides():
    thin, dense = (vibration([mode()], people).figures() for people in (140, 150))
    by_hand = 280 * 1.85 * 150**0.5 * (2 / np.pi) / (2 * 0.015 * 62_500)
    assert thin["modes"][0]["bunched_peak"] == 0
    assert dense["vertical"]["peak"] == approx(by_hand, rel=0.01)
    assert dense["vertical"]["comfort"] == "minimum"
    felt = dense["vertical"]["felt"].values()
    assert sum(own["person_seconds"] for own in felt) == approx(150 * 199)


def test_standers_and_queues_weigh_but_do_not_step():
    people = np.array([[4.0, 4.0, 4.0]])
    record = {"time": np.zeros(1), "people": people, "people_left": people / 2}
    record |= {"standing": np.array([[0, 3.0, 0]]), "standing_left": np.array([[0, 2.0, 0]])}
    record["walking"] = np.array([[4 * 1.34, 1.34, 4 * 0.1]])
    crowd = recorded_crowd(record, 1, Scenario.read({}).walkers)
    assert crowd.walkers[0].tolist() == [[2, 2], [1, 0], [0, 0]]
    assert crowd.step_frequency[0, :2] == approx(1.913, abs=0.001)


def test_one_mode_locks_in_as_dallards_rule_says():
    critical = 8 * np.pi * 0.0058 * 0.91 * 165_900 / 300
    found = vibration([swaying()], np.arange(111.0)).figures()
    assert found["lock_in"]["critical_people"] == approx(critical, rel=1e-4)
    assert found["lock_in"]["ratio"] == approx(110 / critical, rel=1e-4)
    assert found["lock_in"]["first_lost"] == approx(critical, rel=1e-4)
    assert found["lock_in"]["damping_needed"] == approx(0.0058 * 110 / critical, rel=1e-3)
    assert found["lateral"]["locks_in"] and found["modes"][0]["locks_in"]
    assert found["lateral"]["peak"] is found["lateral"]["comfort"] is None
    assert found["against_guides"] == []


@pytest.mark.parametrize(("frequency", "share"), [(0.25, 0.5), (1.25, 0.5), (1.6, 0)])
def test_walkers_push_less_outside_the_measured_band(frequency, share):
    found = vibration([swaying(frequency=frequency)], 10).figures()["lock_in"]
    assert found["ratio"] == approx(share * 300 * 5 / (4 * np.pi * 0.0058 * frequency * 165_900))


def test_twin_modes_lock_in_together_with_half_the_crowd():
    one, both = (vibration([swaying()] * n, 20).figures()["lock_in"] for n in (1, 2))
    assert both["critical_people"] == approx(one["critical_people"] / 2, rel=1e-3)
    assert both["ratio"] == approx(2 * one["ratio"], rel=1e-3)


@pytest.mark.parametrize(
    ("own", "limit", "people"),
    [(mode(damping=0.005), 0.5, 60), (swaying(modal_mass=30_000), 0.8, 140)],
)
def test_a_sized_damper_just_meets_its_limit(own, limit, people):
    keys = {"damper_for": limit, "damper_direction": own.direction, "lateral_frequency": 0.91}
    sized = vibration([own], people, **keys).figures()["damper"]
    fields = ("station", "direction", "mass", "frequency", "damping")
    damper = Damper(**{key: sized[key] for key in fields}, shape=SINE[24:25, 0])

    def meets(damper):
        found = vibration([own], people, [damper]).figures()[own.direction]
        return not found.get("locks_in") and found.get("amplified_peak", found["peak"]) <= limit

    assert (sized["meets"], sized["station"]) == (True, approx(25, abs=0.5))
    assert meets(damper)
    assert not meets(replace(damper, mass=0.85 * damper.mass))
    assert vibration([own], 0.01, **keys).figures()["damper"] is None
