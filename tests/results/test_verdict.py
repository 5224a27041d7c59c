"""Criteria, Fruin's levels by flow, and the hand check of a narrowest section."""

import numpy as np
import pytest
from pytest import approx

from footbridge import Scenario
from footbridge.assessment.bands import band_by_flow
from footbridge.assessment.clock import lasting
from footbridge.assessment.hand_check import hand_check
from footbridge.assessment.verdict import judge
from footbridge.report.summary_rows import summary_rows
from footbridge.report.wording import verdict_words


@pytest.fixture(scope="module")
def neck(simulated):
    """3 people/s come for 50 s, and queue at a neck of 1.2 m at x = 5 and back off the deck."""
    return simulated(
        deck={"shape": "bottleneck", "length": 10, "width": 2, "neck_width": 1.2},
        crowd={"size": 150, "arrivals": 3, "start": "21:45"},
        behaviour={"speed_law": "juelich"},
        entrance={"length": 1},
        criteria={"density": 1.0, "clearance_time": 600},
    )


def verdict(summary, **criteria):
    return judge(summary, Scenario.read({"criteria": criteria}).criteria)


def test_without_criteria_there_is_no_verdict(neck):
    assert verdict(neck.summary) is None


@pytest.mark.parametrize(
    ("key", "figure"),
    [("density", "peak_density"), ("clearance_time", "event_time")],
)
def test_a_criterion_passes_just_above_its_figure_and_fails_just_below(neck, key, figure):
    value = neck.summary[figure]
    assert verdict(neck.summary, **{key: 1.01 * value}).outcome == "pass"
    failed = verdict(neck.summary, **{key: 0.99 * value})
    assert (failed.outcome, failed.failures[0].key) == ("fail", key)
    assert failed.failures[0].value == approx(value)


@pytest.mark.parametrize(
    ("key", "figure", "near"),
    [("density", "peak_density", 1.04), ("clearance_time", "event_time", 1.005)],
)
def test_a_narrow_pass_asks_for_a_finer_mesh(neck, key, figure, near):
    value = neck.summary[figure]
    narrow, wide = (verdict(neck.summary, **{key: k * value, "wait": 999}) for k in (near, 1.06))
    assert narrow.outcome == wide.outcome == "pass"
    assert "--refine" in verdict_words(narrow)
    assert "--refine" not in verdict_words(wide)


def test_the_console_gives_the_delay_on_the_deck_beside_the_queue_off_it(neck):
    rows, delay = (
        dict(summary_rows(neck.summary)),
        neck.summary["streams"]["crowd"]["longest_delay"],
    )
    assert "off the deck" in rows["Queue"]
    assert rows["Delay"].startswith(f"up to {lasting(delay['before'] + delay['on_deck'])}, ")


def test_each_failure_has_its_place_and_time(neck):
    found = verdict(neck.summary, level_of_service="C", density=1, wait=5, clearance_time=60)
    service, density, wait, clearance = found.failures
    for check in (service, density):
        assert 0 < check.place[0] < 5.5
        assert 5 < check.time < neck.summary["event_time"]
    # The last to arrive loses most: all that is left of the event, less an unhindered walk.
    lost = neck.summary["event_time"] - 50 - neck.summary["crossing_time"]
    assert (wait.time, wait.value) == approx((50, lost), abs=2.5)
    assert 0 <= wait.place[0] < 5.5
    assert clearance.time == neck.summary["event_time"]


def test_a_level_of_service_may_be_passed_for_a_while(neck):
    table = neck.level_of_service
    worst = table.index[table["area_share_at_worst"] > 0][-1]
    longest = verdict(neck.summary, level_of_service="D").checks[0].value
    assert worst > "D"
    assert 0.7 * table["duration"]["E"] < longest <= table["duration"]["E"] + 0.01
    for allowed, outcome in ((longest + 1, "pass"), (longest - 1, "fail")):
        assert verdict(neck.summary, level_of_service="D", worse_for=allowed).outcome == outcome


def test_a_quiet_event_meets_every_criterion(event):
    summary = event(deck={"length": 6}, crowd={"size": 10, "arrivals": 0.5}).summary
    found = verdict(summary, level_of_service="A", density=0.3, wait=5, clearance_time=40)
    assert [check.outcome for check in found.checks] == ["pass"] * 4


def test_a_pass_that_cannot_be_trusted_is_not_given(neck):
    summary, limit = neck.summary, neck.summary["peak_density"] + 0.1
    refinement = {"figures": {"peak_density": {"error": 0.17, "order": 1}}}
    for doubt in ({"completed": False}, {"credible": False}, {"refinement": refinement}):
        assert verdict(summary | doubt, density=limit).outcome == "unsure"
        assert verdict(summary | doubt, density=1).outcome == "fail"


def test_the_verdict_leads_the_report_with_place_and_clock_time(neck, text_of, tmp_path):
    saved = neck.save(tmp_path / "saved")
    assert [c["outcome"] for c in saved.figures["verdict"]["checks"]] == ["fail", "pass"]
    first = text_of(saved).partition("150 people cross")[0]
    minutes, seconds = divmod(round(neck.summary["peak_density_time"]), 60)
    for phrase in ("Fails", f"({neck.summary['peak_density_place'][0]:.1f},"):
        assert phrase in first
    assert f"21:{45 + minutes}:{seconds:02d}" in first


def test_levels_by_flow_change_at_fruins_limits():
    # Fruin gives them in people a minute and foot of width.
    for per_foot, below, above in zip((7, 10, 15, 20, 25), "ABCDE", "BCDEF", strict=True):
        flow = per_foot / 0.3048 / 60
        assert (band_by_flow(0.99 * flow), band_by_flow(1.01 * flow)) == (below, above)


def test_the_hand_check_of_a_section_with_two_gaps():
    section = {"width": 3.6, "gaps": 2, "people": 780, "minute_flow": 3.6, "minute_demand": 7.8}
    found = hand_check(section)
    assert found["level_by_flow"] == "D"
    assert found["sfpe"] == approx({"capacity": 3.9, "demand_share": 2, "least_time": 200})
    assert found["green_guide"]["capacity"] == approx(3.6 * 82 / 60, rel=0.005)


def test_the_narrowest_section_is_found_and_counted(neck):
    section = min(neck.figures["sections"], key=lambda found: found["width"])
    assert (section["width"], section["gaps"]) == approx((1.2, 1), abs=0.02)
    assert [x for x, _ in section["line"]] == approx([5, 5], abs=0.3)
    assert (section["people"], section["minute_demand"]) == approx((150, 150 / 60), rel=0.01)
    time, past = neck.history["time"], neck.history["past_midspan"]
    most = (np.interp(time + 60, time, past) - past).max()
    assert section["minute_flow"] == approx(most / 60, rel=0.02)
    assert section["sfpe"]["capacity"] == approx(1.3 * 0.9, rel=0.02)


def test_a_wait_at_a_closed_end_is_placed_there(simulated):
    crowded = {"kind": "standing", "density": 3, "outline": [[1, 0], [3, 0], [3, 1], [1, 1]]}
    result = simulated(
        deck={"length": 10, "width": 2},
        ends={"in": [[0, -1], [0, 1]], "lift": {"at": [[10, -1], [10, 1]], "closed": [[0, 40]]}},
        streams={"few": {"from": "in", "to": "lift", "size": 4, "arrivals": 0.1}},
        zones={"fans": crowded},
        behaviour={"speed_law": "juelich"},
        numerics={"cell_size": 0.5},
        criteria={"wait": 10},
    )
    [check] = result.figures["verdict"]["checks"]
    assert (check["outcome"], check["place"]) == ("fail", [10, 0])
