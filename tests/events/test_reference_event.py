"""The reference event against two independent implementations."""

import numpy as np
import pytest

from benchmarks.plain import run_plain

# c*, θ, event time, peak on deck, steady flow and δρ, from a separate implementation on square
# cells of 0.125 m.
TABLE = [
    (5e-4, 2, 445.0, 435, 4.40, 0.61),
    (2.5e-4, 2, 425.2, 432, 4.66, 1.32),
    (12.5e-4, 2, 548.4, 430, 3.53, -0.16),
    (5e-4, 0, 443.5, 423, 4.41, -0.48),
    (5e-4, 1, 444.1, 426, 4.40, 0.06),
    (5e-4, 5, 450.7, 464, 4.38, 1.58),
]


@pytest.mark.parametrize(("star", "angle", "time", "peak", "flow", "delta"), TABLE)
def test_default_numerics_meet_the_table(event, star, angle, time, peak, flow, delta):
    summary = event(behaviour={"repulsion_star": star, "wall_angle": angle}).summary
    assert summary["event_time"] == pytest.approx(time, rel=0.01)
    assert summary["peak_on_deck"] == pytest.approx(peak, rel=0.02)
    assert summary["steady_flow"] == pytest.approx(flow, rel=0.02)
    assert summary["delta_rho"] == pytest.approx(delta, abs=0.08, rel=0.1)
    assert summary["repulsion_star"] == pytest.approx(star)


def test_long_cells_only_on_long_even_decks_and_without_a_given_size(set_up):
    def aspect(deck, **numerics):
        return set_up(deck=deck, numerics=numerics).scenario.numerics.cell_aspect

    assert aspect({"length": 60}) == 2
    assert aspect({"length": 60}, cell_size=0.25) == 1
    assert aspect({"length": 20}) == 1
    assert aspect({"length": 20}, cell_aspect=3) == 3
    assert aspect({"length": 60, "shape": "bottleneck", "neck_length": 5}) == 1


def test_linear_scheme_keeps_the_profile_on_triangles(event):
    outcome = event(numerics={"mesh": "unstructured"})
    assert outcome.scenario.numerics.scheme == "linear"
    assert outcome.summary["delta_rho"] == pytest.approx(0.61, abs=0.06)
    assert outcome.summary["event_time"] == pytest.approx(445.0, rel=0.01)


def test_tuned_kernels_agree_with_the_plain_version(event, set_up):
    numerics = {"mesh": "unstructured", "scheme": "constant", "time_step": 0.1}
    tables = {"deck": {"length": 10}, "crowd": {"size": 80}, "numerics": numerics}
    history, subdomain = event(**tables).history, set_up(**tables).operators.domain.subdomain
    points = np.zeros((subdomain.vertices.max() + 1, 2))
    points[subdomain.vertices] = subdomain.cells.corners
    plain = run_plain(points, subdomain.vertices, 80, 0.1)
    for name in ("on_deck", "left"):
        ours = np.interp(plain.time, history["time"], history[name])
        assert ours == pytest.approx(getattr(plain, name), abs=0.2)


def test_without_repulsion_everyone_walks_at_the_free_speed(event):
    outcome = event(
        deck={"length": 20},
        crowd={"size": 0, "initial_density": 0.5, "speed": 1.25},
        behaviour={"repulsion": 0, "wall_angle": 0},
    )
    summary, history = outcome.summary, outcome.history
    # The last half person starts 0.25 m from the entrance; the scheme smears that edge a little.
    assert summary["event_time"] == pytest.approx(19.75 / 1.25, rel=0.01)
    assert summary["crossing_time"] == 16
    assert summary["peak_density"] == pytest.approx(0.5, rel=1e-3)
    passed = np.interp(4, history["time"], history["past_midspan"]) - history["past_midspan"][0]
    assert passed / 4 == pytest.approx(0.5 * 1.25 * 4, rel=1e-5)
    # The deck only empties, so it is full for too short a time to have a steady flow.
    assert summary["steady_flow"] is None
