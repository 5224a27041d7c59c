"""The search for the least or the largest value that passes."""

import itertools

import pytest
from typer.testing import CliRunner

import footbridge
from footbridge import InputError, Scenario
from footbridge.cli import app
from footbridge.studies.search.bracket import next_rungs, turning
from footbridge.studies.search.ladder import read_ladder

QUICK = {"numerics.cell_size": 1, "output.frame_interval": 0}


def climbed(truth, workers):
    outcomes = {}
    while rungs := next_rungs(outcomes, len(truth) - 1, workers):
        assert not outcomes.keys() & set(rungs)
        outcomes |= {rung: truth[rung] for rung in rungs}
    return outcomes


@pytest.mark.parametrize("workers", [1, 2, 7])
def test_every_turn_is_found_in_few_runs(workers):
    for first in range(1, 101):
        outcomes = climbed(["fail"] * first + ["pass"] * (101 - first), workers)
        assert turning(outcomes) == (first - 1, first)
        assert len(outcomes) <= {1: 11, 2: 12, 7: 20}[workers]


def test_any_verdicts_end_on_neighbours_that_were_run():
    for truth in itertools.product(["pass", "fail", "unsure", ""], repeat=7):
        if pair := turning(climbed(truth, 1)):
            assert pair[1] == pair[0] + 1 and truth[pair[0]] != truth[pair[1]] == "pass"


def test_passes_are_found_just_short_of_what_cannot_be_run():
    assert turning(climbed(["fail"] * 30 + ["pass"] * 2 + [""] * 69, 1)) == (29, 30)


@pytest.mark.parametrize(
    ("asked", "step", "values"),
    [
        ("deck.width=2:12", None, (2, 2.1, 12)),
        (" deck.width = 12 : 2 ", 0.3, (2, 2.3, 12)),
        ({"deck.widen": (-0.5, 1, 0.25)}, None, (-0.5, -0.25, 1)),
        ("crowd.size", None, (10, 20, 6000)),
        ("crowd.size=1:30", None, (1, 2, 30)),
        ("crowd.speed=0.5:1.5", None, (0.5, 0.51, 1.5)),
    ],
)
def test_ranges(asked, step, values):
    least = read_ladder(asked, None, step, Scenario.read())
    largest = read_ladder(None, asked, step, Scenario.read())
    assert tuple(map(least.value, (0, 1, least.top))) == values
    assert tuple(map(largest.value, (least.top, least.top - 1, 0))) == values
    assert all(largest.rung(largest.value(rung)) == rung for rung in range(largest.top + 1))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"least": "deck.width", "changes": {}}, "--set criteria.level_of_service=D"),
        ({}, "say what to search for"),
        ({"least": "deck.widht"}, "unknown"),
        ({"least": "deck.widht=1:2"}, "unknown"),
        ({"least": "crowd.speed"}, "no usual range"),
        ({"least": "deck.width=2,3"}, "deck.width=2:12"),
        ({"least": "deck.width=2:2"}, "two different ends"),
        ({"least": "deck.width", "step": 0}, "does not suit"),
        ({"least": "deck.width", "step": float("nan")}, "not a number"),
        ({"least": "criteria.wait=1:5"}, "both set and searched"),
    ],
)
def test_a_bad_question_is_refused_before_anything_runs(here, small, keys, words):
    with pytest.raises(InputError, match=words):
        footbridge.search(small, **{"changes": {"criteria.wait": 9}} | keys)
    assert not here


def test_the_answer_passes_its_neighbour_fails_and_it_resumes(here, small, alone, tmp_path):
    limit = alone(QUICK | {"crowd.size": 137}).summary["event_time"] + 1e-3
    keys = {"largest": "crowd.size=10:400:10", "jobs": 1}
    keys["changes"] = QUICK | {"criteria.clearance_time": limit}
    found = footbridge.search(small, tmp_path / "out", **keys)
    assert (found.value, found.outcome, found.monotonic) == (130, "found", True)
    assert found.table.set_index("crowd.size").verdict[[130, 140]].tolist() == ["pass", "fail"]
    assert Scenario.read(tmp_path / "out/answer.toml").crowd.size == 130
    assert "largest crowd that passes is 130 people" in (tmp_path / "out/report.html").read_text()
    here.clear()
    again = footbridge.search(small, tmp_path / "out", **keys, resume=True)
    assert again.table.equals(found.table) and not here
    keys["changes"] |= {"crowd.speed": 1}
    with pytest.raises(InputError, match="have changed"):
        footbridge.search(small, tmp_path / "out", **keys, resume=True)
    assert (tmp_path / "out/answer.toml").exists()


@pytest.mark.parametrize(
    ("asked", "criteria", "outcome", "words"),
    [
        ({"largest": "crowd.size=10:20:10"}, {"clearance_time": 900}, "all pass", "Every"),
        ({"largest": "crowd.size=10:20:10"}, {"clearance_time": 1}, "none pass", "No value"),
        ({"least": "crowd.size=10:400:390"}, {"clearance_time": 50}, "unsettled", "monotonic"),
        ({"least": "numerics.max_time=5:305:300"}, {"density": 9}, "unsettled", "5 s is unsure"),
        ({"least": "deck.width=0:4:4"}, {"density": 9}, "unsettled", "0 m could not be run"),
    ],
)
def test_no_value_is_given_without_a_pass_beside_a_fail(
    here, small, asked, criteria, outcome, words
):
    changes = QUICK | {f"criteria.{key}": value for key, value in criteria.items()}
    with pytest.warns(UserWarning, match=words):
        found = footbridge.search(small, **asked, changes=changes)
    assert (found.value, found.scenario, found.outcome) == (None, None, outcome)


def test_the_command_says_when_nothing_passes(here, small, tmp_path, monkeypatch):
    monkeypatch.setattr("footbridge.studies.sweep.result.Sweep._publish", lambda _: [])
    words = ["--least", "deck.widen=0:1", "--step", "1", "--set", "criteria.clearance_time=1"]
    done = CliRunner().invoke(app, ["search", str(small), *words, "-o", str(tmp_path / "out")])
    assert done.exit_code == 3 and "No value that was run passes, from 0 m to 1 m" in done.output
    assert not (tmp_path / "out/answer.toml").exists()
