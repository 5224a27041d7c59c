"""Real `mpiexec` runs: the same figures on any number of ranks, and failures that end them all."""

import json

import pytest

SCENARIOS = [
    {
        "deck": {"shape": "shifted", "length": 10, "overlap": 3},
        "crowd": {"size": 25, "initial_density": 0.2},
        "behaviour": {"wall_angle": [4, 1]},
        "numerics": {"mesh": "unstructured", "cell_size": 0.22},
        "lines": {"gate": [[3.3, -2], [3.3, 2]]},
        "areas": {"landing": [[4, -1], [7, 0], [6, 5]]},
    },
    {
        "deck": {"shape": "bottleneck", "length": 5, "width": 3, "neck_width": 1.5},
        "crowd": {"size": 14},
        "counterflow": {"size": 6},
        "behaviour": {"speed_law": "juelich"},
        "exit": {"capacity": 1.0},
    },
    # Shares far narrower than the sensory radius.
    {"deck": {"length": 2, "width": 1}, "crowd": {"size": 4}, "entrance": {"length": 0.5}},
    # One tile of cells, so every rank but one is empty.
    {
        "deck": {"length": 1, "width": 1},
        "crowd": {"size": 4},
        "entrance": {"length": 1},
        "numerics": {"cell_size": 0.5},
    },
]
# Cells so fine that open views are integrated by their edges; the second leaves a rank empty.
FINE = [
    {
        "deck": {"shape": "bottleneck", "length": 4, "width": 1.5, "neck_width": 1},
        "crowd": {"size": 3},
        "entrance": {"length": 0.5},
        "behaviour": {"speed_law": "juelich"},
        "numerics": {"mesh": "unstructured", "cell_size": 0.13},
    },
    {
        "deck": {"length": 0.6, "width": 0.6},
        "crowd": {"size": 1},
        "entrance": {"length": 0.3},
        "numerics": {"cell_size": 0.075},
    },
]
SIMULATE = """
import json, sys, footbridge
from mpi4py import MPI

found = []
for scenario in json.loads(sys.argv[1]):
    result = footbridge.simulate(scenario, progress=False)
    counts = result.gauges.max().tolist() if "lines" in scenario else []
    last = result.field("density", result.times[-1])
    found.append(result.summary | {"counts": counts, "frames": last.sum()})
if MPI.COMM_WORLD.rank == MPI.COMM_WORLD.size - 1:
    print(json.dumps(found))
"""
FIGURES = (
    *("event_time", "crossing_time", "delta_rho", "peak_on_deck", "peak_density", "steady_flow"),
    *("midspan_density", "mean_wait", "cells", "steps", "counts", "frames"),
    *("peak_density_time", "peak_density_place", "full_regime", "service_shares"),
)
FAIL_ON_RANK_1 = """
from mpi4py import MPI
from footbridge.cli import main
from footbridge.model.transport import Transport

if MPI.COMM_WORLD.rank == 1:
    Transport.push = lambda *_: 1 / 0
main()
"""


@pytest.fixture(scope="module")
def simulated(python):
    def run(ranks):
        # Ranks that outnumber the cores wait long for each other in the many steps of a fine mesh.
        scenarios = SCENARIOS + FINE * (ranks <= 2)
        process = python("-c", SIMULATE, json.dumps(scenarios), ranks=ranks)
        assert process.returncode == 0, process.stderr
        return json.loads(process.stdout)

    return run


@pytest.fixture(scope="module")
def alone(simulated):
    return simulated(1)


@pytest.mark.parametrize("ranks", [2, 3, 4])
def test_figures_agree_with_one_rank(simulated, alone, ranks):
    found = simulated(ranks)
    for one, many in zip(alone[: len(found)], found, strict=True):
        assert (many["ranks"], many["completed"]) == (ranks, True)
        for name in FIGURES:
            expected = None if one[name] is None else pytest.approx(one[name], rel=1e-6, abs=1e-9)
            assert many[name] == expected, name


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("crowd.sise=3", "Did you mean crowd.size?"),
        ("deck.file=broken.msh", "broken.msh"),
        ("lines.far=[[900,0],[900,1]]", "lines.far"),
    ],
)
def test_bad_input_ends_all_ranks_with_one_message(footbridge_cli, tmp_path, setting, message):
    (tmp_path / "broken.msh").write_text("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n7")
    process = footbridge_cli("run", "straight", "--set", setting, ranks=2, cwd=tmp_path)
    assert process.returncode == 2
    assert process.stderr.count("footbridge: ") == 1
    assert message in process.stderr
    assert "Traceback" not in process.stderr
    assert not (tmp_path / "results").exists()


def test_a_wrong_flag_gets_one_message(footbridge_cli):
    process = footbridge_cli("run", "straight", "--nonsense", ranks=2)
    assert (process.returncode, process.stderr.count("--nonsense")) == (2, 1)


def test_a_failure_on_one_rank_ends_the_others(python, tmp_path):
    arguments = ("run", "straight", "--set", "deck.length=5", "-o", tmp_path)
    process = python("-c", FAIL_ON_RANK_1, *arguments, ranks=2)
    assert process.returncode != 0
    assert process.stderr.count("footbridge: rank 1 failed: ZeroDivisionError") == 1
