"""Speed laws, narrowings and exits of limited capacity."""

import numpy as np
import pytest

from footbridge.model.speed_laws import WEIDMANN

GAP_GAIN = WEIDMANN.gap_gain

NECK = {"shape": "bottleneck", "length": 16, "width": 3, "neck_width": 1, "neck_length": 8}
CORNER = {
    "outline": [[0, 0], [6, 0], [6, 6], [5, 6], [5, 3], [0, 3]],
    "entrance": [[0, 0], [0, 3]],
    "exit": [[5, 6], [6, 6]],
}
OWN_LAW = {"speed_law": "kladek", "kladek_gamma": 1.2, "jam_density": 6}


def weidmann(density, speed=1.34, gamma=1.913, jam=5.4):
    return speed * (1 - np.exp(-gamma * (1 / density - 1 / jam)))


@pytest.mark.parametrize("density", [0.3, 1.75, 4.5])
@pytest.mark.parametrize(
    ("behaviour", "speed", "law"),
    [({"speed_law": "weidmann"}, None, ()), (OWN_LAW, 1.0, (1.0, 1.2, 6))],
)
def test_a_uniform_crowd_walks_at_the_laws_speed_also_by_walls(
    set_up, density, behaviour, speed, law
):
    crowd = {"size": 0, "initial_density": density, "speed": speed}
    event = set_up(deck={"length": 8}, crowd=crowd, behaviour=behaviour).event()
    event.choose_velocities()
    [crowd] = event.traffic
    x = crowd.route.cells.centre[:, 0]
    found = np.linalg.norm(crowd.transport.velocity[(x > 1) & (x < 5.9)], axis=1)
    assert found == pytest.approx(weidmann(density, *law), abs=3e-4)


def test_flow_through_a_narrowing_saturates_and_a_queue_forms_before_it(event):
    from footbridge.model.walking import BEHIND_JAMBS  # once `event` has loaded MPI

    def run(arrivals):
        areas = {
            "before": [[2, -2], [4, -2], [4, 2], [2, 2]],
            "after": [[13, -2], [15, -2], [15, 2], [13, 2]],
        }
        crowd = {"size": 250, "arrivals": arrivals}
        return event(deck=NECK, crowd=crowd, behaviour={"speed_law": "weidmann"}, areas=areas)

    light, heavy, heavier = run(0.8), run(2.5), run(5)
    assert light.summary["steady_flow"] == pytest.approx(0.8, rel=0.01)
    assert heavier.summary["steady_flow"] == pytest.approx(heavy.summary["steady_flow"], rel=0.02)
    # Weidmann's curve carries at most 1.22 people/s a metre, and a short neck a little more.
    assert 1.22 < heavy.summary["steady_flow"] < 1.23 * GAP_GAIN * BEHIND_JAMBS
    assert heavy.gauges["area:before"].max() / 6 > 3
    assert heavy.gauges["area:after"].max() / 6 < 0.6


@pytest.mark.parametrize("scheme", ["constant", "linear"])
def test_no_cell_passes_the_jam_density_in_a_corner(extremes, scheme):
    seen = extremes(
        deck=CORNER,
        crowd={"size": 40, "initial_density": 3},
        entrance={"capacity_density": 5},
        behaviour={"speed_law": "weidmann", "wall_angle": 0, "repulsion": 0.2},
        numerics={"scheme": scheme},
    )
    assert 5 < seen.greatest <= 5.4
    assert seen.least >= 0
    assert seen.mass_error < 1e-10
    assert seen.status == "completed"


def test_a_deck_at_the_jam_density_clears(event):
    crowd = {"size": 0, "initial_density": 5.4}
    summary = event(deck={"length": 5}, crowd=crowd, behaviour={"speed_law": "weidmann"}).summary
    assert 1.22 < 5.4 * 5 / summary["event_time"] < 1.23 * GAP_GAIN


@pytest.mark.parametrize("law", ["paper", "weidmann"])
def test_outflow_never_exceeds_the_capacity_and_the_queue_backs_up(event, law):
    outcome = event(
        deck={"length": 8, "width": 2},
        crowd={"size": 150},
        exit={"capacity": 0.8},
        behaviour={"speed_law": law},
        areas={"start": [[0, -1], [1, -1], [1, 1], [0, 1]]},
    )
    outflow = np.diff(outcome.history["left"]) / np.diff(outcome.history["time"])
    assert outflow.max() <= 0.8 * (1 + 1e-9)
    assert outcome.summary["event_time"] == pytest.approx(150 / 0.8 + 8 / 1.2, rel=0.03)
    assert outcome.gauges["area:start"].max() / 2 > 3
    assert outcome.summary["peak_density"] <= 5.4


def test_a_slow_gate_is_no_stall_but_a_closed_one_is(event):
    def summary(capacity):
        keys = {"deck": {"length": 3, "width": 2}, "numerics": {"cell_size": 0.5}}
        return event(crowd={"size": 8}, exit={"capacity": capacity}, **keys).summary

    assert summary(0.02)["event_time"] == pytest.approx(7.5 / 0.02, rel=0.03)
    closed = summary(0)
    assert closed["status"] == "stalled"
    assert closed["event_time"] is None
    assert "8.0 on the deck" in closed["warnings"][0]
    assert "exit.capacity" in closed["warnings"][0]


def test_the_papers_law_warns_only_when_dense(event):
    def warnings(density):
        crowd = {"size": 0, "initial_density": density}
        return event(deck={"length": 5}, crowd=crowd).summary["warnings"]

    assert not warnings(1.0)
    assert "behaviour.speed_law" in warnings(3.0)[0]
