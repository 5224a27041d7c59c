"""Under the measured laws people use the whole width, and the deck takes what it can carry."""

import numpy as np
import pytest
from scipy.optimize import brentq

from footbridge import InputError, Scenario
from footbridge.model.speed_laws import LAWS

LAW = LAWS["juelich"]
CAPACITY = LAW.capacity(LAW.free_speed)
JUELICH = {"speed_law": "juelich"}
KIOSK = {
    "outline": [[0, 0], [12, 0], [12, 4], [7, 4], [7, 2.5], [4, 2.5], [4, 4], [0, 4]],
    "entrance": [[0, 0], [0, 4]],
    "exit": [[12, 0], [12, 4]],
}
HAIRPIN = {
    "outline": [[0, 0], [6.5, 0], [6.5, 5.2], [0, 5.2], [0, 2.7], [4, 2.7], [4, 2.5], [0, 2.5]],
    "entrance": [[0, 0], [0, 2.5]],
    "exit": [[0, 2.7], [0, 5.2]],
}
DOOR = {
    "outline": [[0, -2], [3, -2], [3, -0.5], [3, 0.5], [3, 2], [0, 2]],
    "entrance": [[0, -2], [0, 2]],
    "exit": [[3, -0.5], [3, 0.5]],
}
COARSE = {"cell_size": 0.5}


def even_density(flow):
    return brentq(lambda rho: LAW.flow(rho, LAW.free_speed) - flow, 0.01, LAW.critical_density)


def flow_out(outcome, start=0.3, end=0.7):
    history, people = outcome.history, outcome.summary["people"]
    times = np.interp([start * people, end * people], history["left"], history["time"])
    return (end - start) * people / (times[1] - times[0])


@pytest.mark.parametrize(("length", "width"), [(20, 3), (150, 12)])
def test_a_plain_deck_carries_an_even_crowd_whatever_its_size(event, length, width):
    crowd = {"size": 60 * width, "arrivals": width}
    deck = {"length": length, "width": width}
    summary = event(deck=deck, crowd=crowd, behaviour=JUELICH, numerics={"cell_size": 1}).summary
    assert summary["peak_density"] == pytest.approx(even_density(1.0), rel=0.03)


def test_a_queue_fills_the_deck_to_its_capacity_and_no_further(event):
    outcome = event(deck={"length": 15, "width": 2}, crowd={"size": 500}, behaviour=JUELICH)
    assert flow_out(outcome) == pytest.approx(2 * CAPACITY, rel=0.02)
    assert outcome.summary["peak_density"] <= 1.03 * LAW.critical_density
    assert outcome.summary["event_time"] < 500 / (2 * CAPACITY) + 25


def test_the_sidestep_is_the_slope_of_the_density_and_does_not_see_through_a_wall(set_up):
    event = set_up(deck=HAIRPIN, behaviour=JUELICH | {"turning_loss": 0}).event()
    [stream], cells = event.traffic, event.domain.subdomain.cells
    x, y = event.domain.facts.axes.to_plan(cells.centre).T
    stream.mass[:] = cells.area * np.where(y < 2.6, 0.2 + 0.1 * y, 4.0)
    stream.transport.settle()
    event.choose_velocities()
    velocity, heading = stream.transport.velocity, stream.route.field.heading
    aside = np.abs(heading[:, 0] * velocity[:, 1] - heading[:, 1] * velocity[:, 0])
    lane = (x > 0.5) & (x < 1.5) & (y < 2.5)
    assert aside[lane] == pytest.approx(LAW.free_speed * LAW.sidestep * 0.1, rel=0.3)


def test_a_hairpin_jams_only_without_the_sidestep(event):
    def peak(**keys):
        crowd = {"size": 120, "arrivals": 2.6}
        outcome = event(deck=HAIRPIN, crowd=crowd, behaviour=JUELICH | keys, numerics=COARSE)
        return outcome.summary["peak_density"]

    assert peak() < LAW.critical_density
    assert peak(sidestep=0) > 2.4


@pytest.mark.parametrize(
    ("deck", "crowd"), [(KIOSK, {"size": 150, "arrivals": 3.6}), (DOOR, {"size": 80})]
)
def test_one_answer_on_any_mesh_and_scheme(event, deck, crowd):
    usual, *others = (
        event(deck=deck, crowd=crowd, behaviour=JUELICH, numerics=numerics).summary
        for numerics in ({}, COARSE, {"scheme": "linear"})
    )
    for other in others:
        assert other["event_time"] == pytest.approx(usual["event_time"], rel=0.03)
        assert other["peak_density"] == pytest.approx(usual["peak_density"], rel=0.1)


@pytest.mark.parametrize("scheme", ["constant", "linear"])
def test_a_queue_has_no_stripes_or_chequers(set_up, scheme):
    from footbridge.observers.termination import Termination

    numerics = {"scheme": scheme, "max_time": 20}
    setup = set_up(deck=DOOR, crowd={"size": 300}, behaviour=JUELICH, numerics=numerics)
    event = setup.event()
    event.run([Termination(event, setup.operators.stations)])
    cells = event.domain.subdomain.cells
    density = event.mass[0] / cells.area
    inner = (cells.across >= 0).all(axis=1) & (abs(cells.centre[:, 0] - 1.6) < 0.8)
    assert density[inner].min() > 2.5
    from_neighbours = density[cells.across[inner]].mean(axis=1) - density[inner]
    assert np.sqrt(np.mean(from_neighbours**2)) < 0.025 * density[inner].mean()


@pytest.mark.parametrize("speed", [None, 1.0])
def test_a_door_passes_the_gaps_capacity(event, speed):
    outcome = event(deck=DOOR, crowd={"size": 80, "speed": speed}, behaviour=JUELICH)
    expected = LAW.gap_gain * LAW.capacity(speed or LAW.free_speed)
    assert flow_out(outcome) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(("deck", "width"), [(DOOR, 1), ({"length": 8, "width": 3}, 3)])
def test_design_capacities_hold_doors_and_decks_to_the_guides_flow(event, deck, width):
    outcome = event(
        deck=deck, crowd={"size": 80 * width}, behaviour=JUELICH | {"capacities": "design"}
    )
    assert 1.2 < flow_out(outcome) / width <= 1.3 * (1 + 1e-6)


@pytest.mark.parametrize("numerics", [{}, COARSE | {"mesh": "unstructured"}])
def test_two_full_queues_pass_each_other_at_the_two_way_capacity(event, numerics):
    crowds = {"crowd": {"size": 200}, "counterflow": {"size": 200}}
    outcome = event(deck={"length": 8, "width": 2}, behaviour=JUELICH, numerics=numerics, **crowds)
    assert outcome.summary["completed"]
    assert flow_out(outcome) / 2 == pytest.approx(LAW.two_way_share * CAPACITY, rel=0.1)


def test_defaults_follow_the_law_also_when_a_scenario_is_read_again(set_up):
    paper = Scenario.read({"deck": {"length": 3}})
    assert (paper.behaviour.wall_angle, paper.entrance.capacity_density) == (2, 1.3)
    again = Scenario.read(paper, {"behaviour.speed_law": "juelich", "entrance.fade_fraction": 0.05})
    resolved = set_up(**again.model_dump(exclude_none=True)).scenario
    assert (resolved.behaviour.wall_angle, resolved.entrance.fade_fraction) == (0, 0.05)


def test_the_papers_law_refuses_the_keys_of_the_others():
    with pytest.raises(InputError, match=r'behaviour\.capacities.*"juelich"'):
        Scenario.read({"behaviour": {"capacities": "design"}})
