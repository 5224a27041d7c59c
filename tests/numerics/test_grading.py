"""Graded meshes: fine where the way is narrow or turns, and as good as a fine mesh."""

import numpy as np
import pytest
import shapely
from mpi4py import MPI
from pytest import approx

import footbridge
from footbridge.meshing.grading import Filling, Grading
from footbridge.model.demand import read_demands
from footbridge.runs.defaults import with_behaviour
from footbridge.runs.rush import rush_of
from footbridge.runs.simulator import Simulator

HALL = shapely.box(0, 0, 60, 6)
ENDS = [shapely.LineString([(x, 0), (x, 6)]) for x in (0, 60)]
GATE = [[0, 0], [20, 0], [20, 2], [21, 2], [21, 0], [40, 0], [40, 6], [21, 6], [21, 4], [20, 4]]
GATED = {
    "deck": {
        "outline": [*GATE, [20, 6], [0, 6]],
        "entrance": [[0, 0], [0, 6]],
        "exit": [[40, 0], [40, 6]],
    },
    "crowd": {"size": 750, "arrivals": 4},
    "behaviour": {"speed_law": "juelich"},
}


def post(x, y):
    return shapely.box(x - 0.1, y - 0.1, x + 0.1, y + 0.1)


def graded(outline, zones=(), full=0):
    return Grading.of(shapely.orient_polygons(outline), ENDS, zones, 0.25, Filling(full, 0.25))


@pytest.mark.parametrize(
    ("outline", "size"),
    [
        (HALL, 1.0),
        (HALL - post(30, 0.5), 0.9),  # the 5.4 m beside it
        (HALL - shapely.union_all([post(30, y) for y in (2, 4)]), 0.32),  # gaps of 1.9 m
        (HALL - shapely.box(28, 3.6, 32, 6), 0.5),  # a corner
        (HALL - shapely.box(28, 1.8, 32, 6), 0.3),
        (HALL | shapely.box(29.5, 6, 30.5, 8), 0.5),  # a niche is no narrow way
    ],
)
def test_the_finest_cells_are_a_sixth_of_the_narrowest_way(outline, size):
    grading = graded(outline)
    assert grading.finest == grading.at(30, 2 if size < 0.9 else 1) == size
    assert grading.at(10, 3) == 1


def test_a_strip_of_standers_is_four_cells_deep():
    assert graded(HALL, [shapely.box(10, 4.4, 50, 6)]).at(30, 5) == approx(0.4, abs=0.025)


def test_a_way_that_may_fill_has_the_finest_cells_at_its_corners():
    kiosk = HALL - shapely.box(28, 3.6, 32, 6)
    assert [graded(kiosk, full=width).at(28, 3) for width in (3.5, 3.75)] == [0.5, 0.25]
    assert graded(kiosk, full=6).at(28, 0) == 0.5
    assert graded(HALL - post(30, 0.5), full=6).finest == 0.9


@pytest.mark.parametrize(
    ("tables", "flow"),
    [
        ({"crowd": {"size": 900, "arrivals": 4}}, 4),
        ({"crowd": {"size": 120}}, 2),  # all within one minute
        ({"crowd": {"size": 9000}, "exit": {"capacity": 3}}, 3),
        ({"crowd": {"size": 900, "arrivals": 3}, "counterflow": {"arrivals": 2}}, 5),
        ({"crowd": {"size": 90, "arrivals": 1}, "counterflow": {"arrivals": 2, "start": 200}}, 2),
    ],
)
def test_a_way_may_fill_at_nine_tenths_of_its_capacity(tables, flow):
    behaviour = {"speed_law": "juelich", "capacities": "design"}
    scenario = with_behaviour(footbridge.Scenario.read(tables | {"behaviour": behaviour}))
    found = rush_of(scenario, read_demands(scenario).values())
    assert found.full_width == approx(flow / (0.9 * 1.3), abs=0.126)


def test_a_study_meshes_again_when_its_crowd_comes_to_fill_the_gate():
    simulator, sizes = Simulator(MPI.COMM_SELF), []
    for rate in (1, 4):
        scenario = footbridge.Scenario.read(GATED, {"crowd.arrivals": rate})
        sizes.append(simulator.set_up(scenario).scenario.numerics.cell_size)
    assert sizes == [0.33, 0.25]


def simulated(tables, output=None, **keys):
    return footbridge.simulate(tables, output, report=False, progress=False, **keys)


def test_a_graded_mesh_gives_the_figures_of_a_fine_one_and_its_scenario_gives_it_again(tmp_path):
    brief = GATED | {"crowd": {"size": 500, "arrivals": 6}}
    result = simulated(brief | {"numerics": {"grading": True}}, tmp_path)
    fine = simulated(brief)
    assert fine.summary["cell_size"] == 0.25  # a short event is not graded unless that is asked for
    own = result.summary
    assert own["cells"] < fine.summary["cells"] / 3.5
    assert own["event_time"] == approx(fine.summary["event_time"], rel=0.025)
    assert own["peak_density"] == approx(fine.summary["peak_density"], rel=0.1)
    assert own["service_shares"] == approx(fine.summary["service_shares"], abs=0.03)
    again = simulated(tmp_path / "scenario.toml", changes={"numerics.max_time": 1})
    assert np.array_equal(again.deck.points, result.deck.points)
    halved = {"numerics.max_time": 1, "numerics.cell_size": own["cell_size"] / 2}
    finer = simulated(tmp_path / "scenario.toml", changes=halved)
    assert finer.summary["cells"] == approx(4 * own["cells"], rel=0.15)


def test_a_run_begun_before_grading_resumes_on_its_own_mesh(tmp_path):
    brief = {"numerics.max_time": 1}
    even = {"numerics.grading": False, "numerics.skip": "nothing"}
    begun = simulated(GATED, tmp_path, changes=brief | even).summary
    stored = tmp_path / "scenario.toml"
    lines = stored.read_text().splitlines()
    stored.write_text("\n".join(line for line in lines if not line.startswith(("grading", "skip"))))
    resumed = simulated(GATED, tmp_path, changes={"numerics.max_time": 2}, resume=True).summary
    assert (resumed["cells"], resumed["cell_size"]) == (begun["cells"], 0.25)
    assert resumed["simulated_time"] >= 2
    assert footbridge.Scenario.read(stored).numerics.skip == "nothing"


def test_the_papers_law_keeps_its_even_mesh():
    tables = GATED | {"behaviour": {}, "numerics": {"max_time": 0.1}}
    assert simulated(tables).summary["cell_size"] == 0.25


def test_large_triangles_are_shared_exactly_among_the_segments(tmp_path):
    deck = GATED["deck"] | {"outline": [[0, 0], [40, 0], [40, 6], [0, 6]]}
    numerics = {"mesh": "unstructured", "max_time": 0.1}
    assert (
        simulated(GATED | {"deck": deck, "numerics": numerics}, tmp_path).summary["cell_size"] == 1
    )
    assert np.load(tmp_path / "record.npz")["segment_area"] == approx(6, rel=1e-4)
