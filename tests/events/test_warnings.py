"""The paper's law warns where no real crowd would do the same, and ordinary runs do not warn."""

import re

import pytest

NECK = {"shape": "bottleneck", "length": 20, "width": 4, "neck_width": 2.5}
SHORT = {"length": 10, "width": 2}


def about_the_law(summary):
    return [warning for warning in summary["warnings"] if "behaviour.speed_law" in warning]


def test_the_paper_law_warns_of_its_flow_through_a_neck(event):
    outcome = event(deck=NECK, crowd={"size": 200}, lines={"neck": [[10, -2], [10, 2]]})
    (warning,) = [w for w in about_the_law(outcome.summary) if "people/(m·s)" in w]
    told = float(re.search(r"([\d.]+) people/\(m·s\)", warning)[1])
    time, count = outcome.gauges["time"], outcome.gauges["line:neck"]
    steady = (time > 20) & (time < 40)
    flow = (count[steady][-1] - count[steady][0]) / (time[steady][-1] - time[steady][0])
    assert told == pytest.approx(flow / 2.5, rel=0.05)
    assert "2.5 m" in warning
    assert not outcome.summary["credible"]


def test_the_paper_law_warns_when_two_crowds_meet(event):
    summary = event(
        deck=SHORT, crowd={"size": 10, "arrivals": 0.5}, counterflow={"size": 5, "arrivals": 0.3}
    ).summary
    (warning,) = about_the_law(summary)
    assert "two-way" in warning
    assert not summary["credible"]


@pytest.mark.parametrize(
    "tables",
    [
        {},
        {"deck": NECK, "crowd": {"size": 30, "arrivals": 1}},
        {"deck": NECK, "crowd": {"size": 60}, "behaviour": {"speed_law": "juelich"}},
        {"deck": SHORT, "crowd": {"size": 5}, "counterflow": {"size": 5, "start": 60}},
    ],
    ids=["reference", "quiet", "measured law", "crowds that never meet"],
)
def test_an_ordinary_run_has_no_warning(event, tables):
    summary = event(**tables).summary
    assert (summary["warnings"], summary["overload"]) == ([], None)
    assert summary["completed"]
    assert summary["credible"]
