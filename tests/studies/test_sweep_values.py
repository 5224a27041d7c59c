"""What `--vary` accepts, and what is refused before anything runs."""

import numpy as np
import pytest

from footbridge import InputError
from footbridge.studies.sweep.grid import Grid
from footbridge.studies.sweep.values import parse_values, parse_variations
from footbridge.studies.workers.jobs import JobQueues


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1,2.5, .5,", [1, 2.5, 0.5]),
        ("0:3", [0, 1, 2, 3]),
        ("0.1:0.3:0.1", [0.1, 0.2, 0.3]),
        ("2.5e-4:12.5e-4:5e-4", [2.5e-4, 7.5e-4, 12.5e-4]),
        ("5:0:-2,10", [5, 3, 1, 10]),
        ("straight, curved", ["straight", "curved"]),
        ('"a,b.dxf",o\'hare.dxf,2024.dxf', ["a,b.dxf", "o'hare.dxf", "2024.dxf"]),
        ("[0, 4],[2,2],3", [[0, 4], [2, 2], 3]),
        ("[0,1,2]", [0, 1, 2]),
        ("[[0,4],[2,2]]", [[0, 4], [2, 2]]),
        ("3,default", [3, None]),
    ],
)
def test_values(text, values):
    assert parse_values("table.key", text) == values


@pytest.mark.parametrize(
    ("variation", "message"),
    [
        ("crowd.size", "needs a key and values"),
        ("crowd.size=1,,2", "a value is missing"),
        ("crowd.size=0:5:0", "does not fit"),
        ("behaviour.repulsion=0.02:0.1:5", "For 5 values the step is 0.02"),
        ("crowd.size=1..5", "neither a number nor a range"),
        ("crowd.size=100 200", "neither a number nor a range"),
        ("crowd.size=0:1e9:1", "over 10,000 values"),
        ("behaviour.wall_angle=[1,2", "brackets"),
        ("crowd.sise=1,2", "Did you mean crowd.size"),
        ("wall_angle=1,2", "Did you mean behaviour.wall_angle"),
        ("crowd.sise=default,2", "unknown key"),
        ("deck.width=-1,-2", "-1 is impossible"),
        ("crowd.speed=1,2", "both set and varied"),
    ],
)
def test_mistakes(variation, message):
    with pytest.raises(InputError, match=message):
        Grid("straight", parse_variations([variation]), {"crowd.speed": 1})


def test_too_many_cases_are_refused():
    with pytest.raises(InputError, match="over the limit"):
        Grid(None, {"crowd.size": range(200), "entrance.rate": range(1, 200)}, {})


def test_arrays_are_values_and_repeats_count_once():
    vary = {"crowd.size": np.arange(2), "behaviour.wall_angle": [2, 2.0, (1, 3)]}
    assert Grid(None, vary, {}).axes == {"crowd.size": [0, 1], "behaviour.wall_angle": [2, [1, 3]]}


def test_cases_on_one_mesh_run_together_and_each_deck_is_compared():
    grid = Grid(None, {"crowd.size": range(1, 6), "deck.width": [3, 4]}, {})
    assert [case.values["deck.width"] for case in grid.in_running_order()] == [3] * 5 + [4] * 5
    assert [case.label for case in grid.compared()] == [
        f"crowd.size=1, deck.width={width}" for width in (3, 4)
    ]


def test_an_idle_worker_takes_from_the_far_end_of_another_share():
    shares = JobQueues(5, 2)
    assert [shares.next(1) for _ in range(4)] == [3, 4, 2, 1]
    assert [shares.next(0), shares.next(0)] == [0, None]


def test_a_mistake_is_answered_without_numpy(start):
    process = start("-X", "importtime", "-m", "footbridge", "sweep", "straight", "--vary", "a.b=1")
    output = process.communicate(timeout=60)[0]
    assert process.returncode == 2
    assert "unknown table" in output
    assert "numpy" not in output
