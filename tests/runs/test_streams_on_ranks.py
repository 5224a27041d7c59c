"""A bridge with everything on it gives the same figures on any ranks, and across a resume."""

import json

import pytest

OUTLINE = [[0, 0], [7, 0], [7, -4], [9, -4], [9, 0], [24, 0], [24, 7], [0, 7]]
SCENARIO = {
    "deck": {"outline": OUTLINE, "obstacles": [[[11, 2], [20, 2], [20, 4], [11, 4]]]},
    "ends": {
        "west": {"at": [[0, 0], [0, 7]], "capacity": 1, "signal": {"cycle": 10, "green": 6}},
        "east": [[24, 0], [24, 7]],
        "platform": [[7, -4], [9, -4]],
    },
    "streams": {
        "train": {"from": "platform", "to": ["west", "east"], "size": 50},
        "late": {"from": "platform", "to": {"west": 0.2, "east": 0.8}, "size": 15, "start": 8},
        "back": {"from": "east", "to": "platform", "size": 15, "arrivals": 1, "speed": 1.1},
    },
    "zones": {
        "steps": {"outline": OUTLINE[1:5], "kind": "stair", "upwards": [0, 1]},
        "view": {
            "outline": [[2, 6], [9, 6], [9, 7], [2, 7]],
            "kind": "standing",
            "density": 2,
            "during": [4, 15],
        },
    },
    "lines": {"north": [[15, 4], [15, 7]]},
    "behaviour": {"speed_law": "juelich"},
    # Ranks that outnumber the cores wait long for each other, so the event is cut short.
    "numerics": {"cell_size": 1.0, "max_time": 24},
}
SIMULATE = """
import json, sys, footbridge
from mpi4py import MPI

scenario, folder, changes = map(json.loads, sys.argv[1:])
result = footbridge.simulate(
    scenario, folder, changes=changes, resume=True, report=False, progress=False
)
if MPI.COMM_WORLD.rank == 0:
    print(json.dumps(result.summary | {"line": result.gauges["line:north"].iloc[-1]}))
"""


def figures(summary):
    found = [summary[key] for key in ("peak_on_deck", "peak_density", "steps", "line")]
    for own in summary["streams"].values():
        assert own["mass_error"] < 1e-10
        found += [own["peak_on_deck"], own["mean_wait"], *own["left_by"].values()]
        found += [trip["mean_travel_time"] or 0 for trip in own["to"].values()]
    return [*found, *summary["service_shares"].values()]


@pytest.fixture(scope="module")
def simulated(python):
    def run(folder, ranks, **changes):
        arguments = map(json.dumps, (SCENARIO, str(folder), changes))
        process = python("-c", SIMULATE, *arguments, ranks=ranks)
        assert process.returncode == 0, process.stderr
        return json.loads(process.stdout)

    return run


@pytest.fixture(scope="module")
def alone(simulated, tmp_path_factory):
    return figures(simulated(tmp_path_factory.mktemp("alone"), 1))


def test_a_run_begun_on_four_ranks_and_ended_on_two_agrees_with_one(simulated, alone, tmp_path):
    assert simulated(tmp_path, 4, **{"numerics.max_time": 6})["status"] == "out_of_time"
    assert figures(simulated(tmp_path, 2)) == pytest.approx(alone, rel=1e-6, abs=1e-6)


def test_leaps_on_a_graded_mesh_are_the_same_on_two_ranks(python, tmp_path):
    steady = {key: SCENARIO[key] for key in ("lines", "behaviour")} | {
        "deck": {"outline": OUTLINE},
        "ends": SCENARIO["ends"] | {"west": [[0, 0], [0, 7]]},
        "streams": {
            "out": {"from": "platform", "to": {"west": 0.2, "east": 0.8}, "size": 300},
            "back": {"from": "east", "to": "platform", "size": 200},
        },
        "numerics": {"grading": True, "cell_size": 0.8},
    }
    changes, found = {"streams.out.arrivals": 0.3, "streams.back.arrivals": 0.2}, []
    for ranks in (1, 2):
        arguments = map(json.dumps, (steady, str(tmp_path / str(ranks)), changes))
        found.append(json.loads(python("-c", SIMULATE, *arguments, ranks=ranks).stdout))
    assert found[0]["steps"] * found[0]["time_step"] < 0.25 * found[0]["event_time"]
    assert figures(found[1]) == pytest.approx(figures(found[0]), rel=1e-6, abs=1e-6)


def test_a_stair_that_a_stream_keeps_off_blocks_its_view_on_any_rank(python, tmp_path):
    steps = {
        "outline": [[5, 1.5], [6, 1.5], [6, 3.5], [5, 3.5]],
        "kind": "stair",
        "upwards": [1, 0],
    }
    crowd = {"from": "west", "to": "east", "size": 25}
    scenario = {
        "deck": {"outline": [[0, 0], [12, 0], [12, 5], [0, 5]]},
        "ends": {"west": [[0, 0], [0, 5]], "east": [[12, 0], [12, 5]]},
        "zones": {"steps": steps},
        "streams": {"prams": crowd | {"stairs": False}, "others": crowd},
        "lines": {"north": [[5.5, 3.5], [5.5, 5]]},
        "behaviour": {"speed_law": "juelich"},
        "numerics": {"cell_size": 0.2, "max_time": 10},
    }
    found = []
    for ranks in (1, 2):
        arguments = map(json.dumps, (scenario, str(tmp_path / str(ranks)), {}))
        found.append(figures(json.loads(python("-c", SIMULATE, *arguments, ranks=ranks).stdout)))
    assert found[1] == pytest.approx(found[0], rel=1e-6, abs=1e-6)
