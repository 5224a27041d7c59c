"""Integration by edges, against rays that are three times closer than a run's."""

import math

import numpy as np
import pytest

from footbridge.kernels.interaction import build_matrix, integrate
from footbridge.kernels.rays import (
    MEAN,
    REPULSION_ASIDE,
    REPULSION_X,
    REPULSION_Y,
    SLOPE_ASIDE,
    gaussian_disc,
    sector,
)

STOREY = [[0, 0], [0.5, 0], [3.5, 0], [4, 0], [4, 1.2], [3.5, 1.2], [0.5, 1.2], [0, 1.2]]
DECKS = {
    "a post and a thin parapet": {
        "outline": [[0, 0], [5, 0], [5, 3], [0, 3], [0, 2.02], [3, 2.02], [3, 2], [0, 2]],
        "obstacles": [[[2, 0.8], [2.3, 0.8], [2.3, 1.1], [2, 1.1]]],
        "entrance": [[0, 0], [0, 2]],
        "exit": [[0, 2.02], [0, 3]],
    },
    "a stair tower": {
        "centreline": [[-2, 0], *(2 * STOREY)[1:]],
        "width": 1,
        "heights": (1.5 * ((np.arange(16) + 2) // 4)).tolist(),
    },
}
# By name: the sector's half-angle and radius, a window's area, and the integrals with their limits.
VIEWS = {
    "repulsion": (45, 2, 0, {REPULSION_X: 0.005, REPULSION_Y: 0.005}),
    "dense crowd": (90, 1.2, 0, {MEAN: 0.015, SLOPE_ASIDE: 0.03, REPULSION_ASIDE: 0.01}),
    "square metre": (180, 1.25, 1, {MEAN: 0.01}),
}


@pytest.mark.parametrize(
    ("deck", "view"),
    [*(("a post and a thin parapet", view) for view in VIEWS), ("a stair tower", "square metre")],
)
def test_edges_see_what_rays_do(set_up, deck, view):
    from footbridge.model.perception import ClusterDensities

    setup = set_up(
        deck=DECKS[deck],
        numerics={"cell_size": 0.125 if "outline" in DECKS[deck] else 0.085},
        entrance={"length": 0.5},
    )
    route, domain = setup.routes["crowd"], setup.operators.domain
    (x, y), (angle, radius, area, limits) = route.cells.centre.T, VIEWS[view]
    # Barred cells, like a stair that a stream keeps off, have walls from one side only.
    barred = (np.hypot(x - 1, y - 0.4) < 0.15)[: domain.subdomain.owned]
    cells = domain.walkable(route.way.origins, route.way.exits, barred)
    # The potential differs between storeys, so a glimpse of the wrong one would show.
    storey = np.nan_to_num(route.field.potential / np.nanmax(np.abs(route.field.potential)))
    density = 2 + np.sin(3 * x + 2 * y) + np.sin(5 * storey)
    nodes = ClusterDensities(domain, (density * cells.area)[None]).measure()

    def integrals(spacing, by_edges):
        angles = {"half_angle": math.radians(angle), "spacing": math.radians(spacing)}
        seen = sector(radius=radius, body_radius=0.3, area=area, **angles)
        disc = gaussian_disc(0.4 * (SLOPE_ASIDE in limits))
        close = sector(radius=1, half_angle=math.pi, body_radius=1, spacing=angles["spacing"])
        disc = disc._replace(fan=close.fan, spacing=close.spacing)
        given = cells, domain.clusters, route.field.heading, seen, disc
        matrix = build_matrix(*given, dict.fromkeys(limits, 1e-30), 0.0, by_edges)
        out = np.zeros((len(limits), len(x)), np.float32)
        integrate(matrix, nodes, nodes, np.arange(len(x), dtype=np.uint32), out)
        return out

    rays, edges = integrals(0.4, False), integrals(0.4, True)
    assert 0.02 < (rays != edges).any(axis=0).mean() < 0.97, "both ways must be in use"
    errors = np.abs(edges - rays).max(axis=1)
    assert (errors < list(limits.values())).all(), errors
