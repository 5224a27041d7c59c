"""Quick versions of the cases with stairs, ramps, several doors and crossing streams."""

from functools import partial

import pytest

from validation import crossing, guidelines, stairs
from validation.experiments import TARGETS, named

COARSE = {"numerics.cell_size": 0.5}
CASES = {
    "RiMEA 2 and 3": partial(guidelines.set_speed, COARSE),
    "RiMEA 9": partial(guidelines.shut_doors, {"numerics.cell_size": 1}, people=400),
    "RiMEA 10": partial(guidelines.assigned_exits, COARSE),
    "RiMEA 11": partial(guidelines.nearer_door, {"numerics.cell_size": 1}, people=300),
    "RiMEA 13": partial(guidelines.crowded_stair, COARSE),
    "RiMEA 15": partial(guidelines.wide_corner, {"numerics.cell_size": 1}),
}


@pytest.mark.parametrize("case", CASES)
def test_a_guideline_case_is_met(case):
    rows = CASES[case]()
    assert rows
    assert [row for row in rows if not row.met] == []


def test_the_door_and_the_stair_jam_before_the_corridor_between_them():
    assert guidelines.jams(COARSE)[0].met


@pytest.mark.parametrize("way", stairs.PUBLISHED)
@pytest.mark.parametrize("capacities", ["measured", "design"])
def test_a_stair_carries_a_published_flow_whatever_its_width(way, capacities):
    changes = COARSE | {"behaviour.capacities": capacities}
    narrow, wide = (stairs.capacity(way, width, changes) for width in (1.2, 4))
    least, most = stairs.PUBLISHED[way]
    assert least <= narrow <= most
    assert wide == pytest.approx(narrow, rel=0.02)


@pytest.mark.parametrize("way", stairs.EINDHOVEN)
def test_speeds_on_a_stair_lie_in_the_measured_band(way):
    for density in stairs.EINDHOVEN[way]:
        least, most = stairs.band(way, density)
        assert least < stairs.stair_speed(way, density, COARSE) < most


@pytest.mark.parametrize("per_cent", [-10, 5, 15])
def test_a_ramp_follows_weidmann(per_cent):
    assert stairs.ramp_factor(per_cent, COARSE) == pytest.approx(
        stairs.WEIDMANN[per_cent], abs=0.01
    )


def test_without_the_funnel_streams_that_cross_carry_less_than_those_that_go_together():
    changes = {"behaviour.funnel_gain": 0, "numerics.cell_size": 0.75}
    together, across, opposed = (crossing.mixed_flow(angle, changes) for angle in (0, 90, 180))
    assert max(across, opposed) < 0.95 * together


def test_the_fits_free_speed_reaches_both_arms_of_the_junction():
    run = named("ko-240-050-240")
    found = run.simulated(COARSE | {"crowd.speed": 1.1})
    for arm in ("left", "right"):
        assert 0.9 < found[arm].speed < 1.1
        assert found[arm].flow == pytest.approx(
            run.measured[arm].flow, rel=TARGETS[run.kind]["flow"]
        )
