"""The walking field against the exact one, and on decks that could trap people."""

import re

import numpy as np
import pytest
import shapely

from footbridge.kernels.cells import WALL, outward_normals

# A wide bay off the walkway, in which the paper's potential has its minimum.
BAY = {
    "outline": [[0, 0], [20, 0], [20, 3], [11, 3], [11, 5], [14, 5], [14, 12],
                [6, 12], [6, 5], [9, 5], [9, 3], [0, 3]],
    "entrance": [[0, 0], [0, 3]],
    "exit": [[20, 0], [20, 3]],
}  # fmt: skip


@pytest.mark.parametrize("mesh", ["aligned", "unstructured"])
@pytest.mark.parametrize("angles", [[5, 5], [0, 0], [6, 1]])
def test_straight_deck_is_exact(set_up, mesh, angles):
    setup = set_up(deck={"length": 20}, behaviour={"wall_angle": angles}, numerics={"mesh": mesh})
    route, deck = setup.routes["crowd"], setup.operators.domain.deck
    x, y = route.cells.centre.T
    left, right = np.tan(np.radians(angles))
    curvature, tilt = (left + right) / 8, (left - right) / 2
    exact = np.c_[np.ones(len(y)), -2 * curvature * y - tilt]
    assert route.field.heading == pytest.approx(exact / np.hypot(*exact.T)[:, None], abs=1e-7)
    # Bilinear cells interpolate y² between their corners.
    offset = curvature * 0.125**2 * (mesh == "aligned")
    u = -x + curvature * y**2 + tilt * y + offset
    assert route.field.potential[deck] == pytest.approx(u[deck], abs=1e-9)
    assert setup.operators.stations.station[deck] == pytest.approx(
        x[deck], abs=1e-6 if offset else 0.025
    )


def test_a_kilometre_is_as_exact(set_up):
    setup = set_up(deck={"length": 1000}, behaviour={"wall_angle": 5}, numerics={"cell_size": 1})
    route = setup.routes["crowd"]
    slope = route.field.heading[:, 1] / route.field.heading[:, 0]
    assert slope == pytest.approx(-np.tan(np.radians(5)) * route.cells.centre[:, 1] / 2, abs=1e-7)


def test_curved_deck_follows_its_arc(set_up):
    setup = set_up(deck={"shape": "curved"}, behaviour={"wall_angle": 0})
    route, deck, radius = setup.routes["crowd"], setup.operators.domain.deck, 300 / np.pi
    x, y = route.cells.centre[deck].T
    turned = np.arctan2(x, radius - y)
    assert np.arctan2(*route.field.heading[deck].T[::-1]) == pytest.approx(turned, abs=2e-4)
    assert setup.operators.stations.station[deck] == pytest.approx(radius * turned, abs=0.01)


@pytest.mark.parametrize("mesh", ["aligned", "unstructured"])
@pytest.mark.parametrize("shape", ["bottleneck", "curved", "shifted"])
def test_built_in_decks_have_no_trap_and_never_point_into_a_wall(set_up, shape, mesh):
    numerics = {"mesh": mesh, "cell_size": 0.5}
    setup = set_up(deck={"shape": shape}, behaviour={"wall_angle": 5}, numerics=numerics)
    cells, heading = setup.routes["crowd"].cells, setup.routes["crowd"].field.heading
    into = np.einsum("csx,cx->cs", outward_normals(cells.corners), heading)
    assert not setup.warnings
    assert into[cells.across == WALL].max() < 1e-12


def test_inner_minimum_is_located_and_mended(event):
    crowd = {"size": 20, "initial_density": 0.3}
    summary = event(deck=BAY, crowd=crowd, numerics={"cell_size": 0.5}).summary
    [warning] = [text for text in summary["warnings"] if "inner minimum" in text]
    place = re.search(r"near \((.+?), (.+?)\)", warning).groups()
    assert shapely.contains_xy(shapely.box(8, 6, 12, 10), *map(float, place))
    assert "behaviour.wall_angle" in warning
    assert summary["completed"]


def test_a_deep_dead_end_clears(event):
    pier = [[0, 0], [10, 0], [10, 2], [5.5, 2], [5.5, 22], [4.5, 22], [4.5, 2], [0, 2]]
    deck = {"outline": pier, "entrance": [[0, 0], [0, 2]], "exit": [[10, 0], [10, 2]]}
    summary = event(deck=deck, crowd={"size": 0, "initial_density": 0.5}).summary
    assert summary["event_time"] < 2 * 26 / 1.18
