"""The interaction velocity against closed forms, the direct sum and an independent quadrature."""

import math

import numpy as np
import pytest

from benchmarks.plain import interaction_matrix
from footbridge.kernels.rays import sector

V, C = 1.18, 0.059


def interaction(setup, density, perception=None):
    """v_i at every cell, m/s."""
    from footbridge.model.perception import ClusterDensities

    route, domain = setup.routes["crowd"], setup.operators.domain
    crowding = ClusterDensities(domain, (density * route.cells.area)[None])
    everywhere = np.arange(domain.subdomain.owned, dtype=np.uint32)
    return setup.scenario.behaviour.repulsion * (perception or route.perception).read(
        crowding.measure(), everywhere
    )


@pytest.mark.parametrize("mesh", ["aligned", "unstructured"])
@pytest.mark.parametrize(("radius", "angle", "body"), [(2, 45, 0.3), (1.2, 80, 0.6), (3, 10, 0.05)])
def test_uniform_crowd(set_up, mesh, radius, angle, body):
    keys = {"sensory_radius": radius, "sensory_half_angle": angle, "body_radius": body}
    setup = set_up(deck={"length": 8}, behaviour=keys | {"wall_angle": 0}, numerics={"mesh": mesh})
    x, y = setup.routes["crowd"].cells.centre.T
    found = interaction(setup, 1.3)[(x < 8 - radius) & (abs(y) < 0.5)]
    slowing = 2 * C * 1.3 * math.sin(math.radians(angle)) * (radius - body / 2)
    assert np.abs(found - [-slowing, 0]).max() < 3e-4 * slowing


def test_push_towards_a_wall(set_up):
    keys = {"behaviour": {"wall_angle": 0}, "entrance": {"length": 0.25}}
    setup = set_up(deck={"length": 2.5, "width": 1.6}, numerics={"cell_size": 0.02}, **keys)
    x, y = setup.routes["crowd"].cells.centre.T
    outwards = interaction(setup, 1.3)[(x < 0.4) & (y > 0.78), 1]
    assert outwards == pytest.approx(C * 1.3 * (1 - 0.5**0.5) * 1.85, abs=0.001 * V)


def test_against_quadrature_on_small_triangles(set_up):
    setup = set_up(deck={"length": 5}, numerics={"mesh": "unstructured"}, entrance={"length": 1})
    cells, heading = setup.routes["crowd"].cells, setup.routes["crowd"].field.heading
    density = np.random.default_rng(4).uniform(0, 2.6, len(cells.area))
    plain = C * (interaction_matrix(cells.corners, cells.area, heading) @ density).reshape(-1, 2)
    assert np.linalg.norm(interaction(setup, density) - plain, axis=1).max() < 0.005 * V


@pytest.mark.parametrize(
    ("mesh", "size", "repulsion"),
    [
        ("unstructured", 0.25, C),
        ("unstructured", 0.25, 0.3),
        ("aligned", 0.125, C),
        ("unstructured", 0.0625, C),
    ],
)
def test_clusters_stay_within_half_a_percent_of_the_direct_sum(set_up, mesh, size, repulsion):
    from footbridge.model.perception import SectorIntegrals

    setup = set_up(
        deck={"shape": "shifted", "length": 6, "width": 2, "overlap": 2},
        entrance={"length": 0.5},
        behaviour={"repulsion": repulsion},
        numerics={"mesh": mesh, "cell_size": size},
    )
    route = setup.routes["crowd"]
    view = sector(radius=2, half_angle=math.pi / 4, body_radius=0.3, spacing=math.radians(1.25))
    direct = SectorIntegrals(
        setup.operators.domain, route.cells, route.field.heading, view, (0, 1), math.inf
    )
    assert len(route.perception.matrix.sources) < len(direct.matrix.sources)
    x, y = route.cells.centre.T
    crowds = {
        "front": 2.0 * (x < 2.6),
        "slanted front": 1.5 * (x + y > 3.3),
        "lane": 2.6 * np.exp(-(y**2)),
        "knot": 5 * np.exp(-((x - 3) ** 2 + (y - 1) ** 2) / 0.5),
        "ripples": 1.3 + np.sin(6 * x + 2 * y),
        "noise": np.random.default_rng(5).uniform(0, 2.6, len(x)),
    }
    for name, density in crowds.items():
        error = interaction(setup, density) - interaction(setup, density, direct)
        assert np.linalg.norm(error, axis=1).max() < 0.005 * V, name


@pytest.mark.parametrize("size", [0.25, 0.07])
def test_nobody_is_seen_across_a_parapet(set_up, size):
    hairpin = [[0, 0], [6, 0], [6, 2.02], [0, 2.02], [0, 1.02], [5, 1.02], [5, 1], [0, 1]]
    deck = {"outline": hairpin, "entrance": [[0, 0], [0, 1]], "exit": [[0, 1.02], [0, 2.02]]}
    setup = set_up(deck=deck, numerics={"cell_size": size}, entrance={"length": 0.5})
    x, y = setup.operators.domain.facts.axes.to_plan(setup.routes["crowd"].cells.centre).T
    felt = np.linalg.norm(interaction(setup, 4.0 * (y > 1.01) * (x < 4.5)), axis=1)
    assert felt[(y < 1) & (x < 4.5)].max() == 0
    assert felt[(y > 1.02) & (x > 2) & (x < 4.5)].min() > 0.1
