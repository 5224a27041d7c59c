"""The queue law against a numerical integration, and its bounds."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from footbridge.model.reservoir import Reservoir


def test_follows_the_differential_equation():
    def rates(_, state):
        waiting, gathered = state
        entering = 24 * min(1, waiting / 10) * (1 - gathered / 20.8)
        return -entering, entering - 0.26 * gathered

    queue, gathered, dt = Reservoir(rate=24, fade_fraction=0.05, capacity=20.8), 0.0, 0.02
    queue.receive(200)
    for _ in range(2150):
        after = gathered * (1 - 0.26 * dt)
        people = queue.admitted(gathered, after, dt)
        queue.waiting, gathered = queue.waiting - people, after + people
    exact = solve_ivp(rates, (0, 43), (200, 0), rtol=1e-9).y[:, -1]
    assert 0.1 < exact[0] < 10
    assert (queue.waiting, gathered) == pytest.approx(exact, abs=0.05)


@pytest.mark.parametrize("dt", [0.01, 0.5, 3.0])
def test_steady_state_does_not_depend_on_the_step(dt):
    queue, level = Reservoir(rate=24, fade_fraction=0.05, capacity=20.8), 20.8 * (1 - 4.4 / 24)
    queue.receive(1500)
    assert queue.admitted(level, level - 4.4 * dt, dt) == pytest.approx(4.4 * dt)


@settings(derandomize=True, database=None, deadline=None)
@given(
    rate=st.floats(1e-3, 1e9),
    fade=st.floats(0, 1),
    share=st.floats(0, 1),
    before=st.floats(0, 60),
    kept=st.floats(0, 1),
    dt=st.floats(1e-4, 10),
)
def test_stays_within_bounds_for_any_rate_and_step(rate, fade, share, before, kept, dt):
    queue = Reservoir(
        rate=rate, fade_fraction=fade, capacity=20.0, waiting=100 * share, arrived=100, longest=100
    )
    people = queue.admitted(before, before * kept, dt)
    assert 0 <= queue.waiting - people <= 100 + 1e-12
    assert 0 <= before * kept + people <= max(before, 20) + 1e-9
