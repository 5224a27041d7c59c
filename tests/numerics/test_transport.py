"""The remap against Shapely, and its order against exact solutions."""

import numpy as np
import pytest
import shapely

SQUARE = {"length": 4, "width": 4}
HAIRPIN = {
    "outline": [[0, -1], [6, -1], [6, 3.02], [0, 3.02], [0, 1.02], [4, 1.02], [4, 1], [0, 1]],
    "entrance": [[0, -1], [0, 1]],
    "exit": [[0, 1.02], [0, 3.02]],
}


def carrier(set_up, deck, density, linear=False, **numerics):
    """A transport on the deck that holds `density(x, y)`, and its cells."""
    setup = set_up(deck=deck, numerics=numerics, entrance={"length": 0.5})
    from footbridge.model.transport import Transport

    domain, cells = setup.operators.domain, setup.routes["crowd"].cells
    mass = np.floor(density(*cells.centre.T) * cells.area * 2.0**44) / 2.0**44
    return Transport(domain.subdomain, cells, domain.halo, mass, 2.0**-44, linear=linear), cells


@pytest.mark.parametrize("mesh", ["aligned", "unstructured"])
@pytest.mark.parametrize("stride", [0.1, 0.6], ids=["fitted", "beyond the neighbours"])
def test_one_step_is_the_papers_sum_of_overlaps(set_up, mesh, stride):
    random = np.random.default_rng(2)

    def density(x, y):
        return random.random(len(x)) * (abs(x - 2) < 1) * (abs(y) < 1)

    transport, cells = carrier(set_up, SQUARE, density, mesh=mesh, cell_size=0.25)
    before, polygons = transport.mass / cells.area, shapely.polygons(cells.corners)
    transport.velocity[:] = random.uniform(-stride, stride, transport.velocity.shape)
    transport.velocity[::7, 1] = 0  # along the edges of an aligned mesh
    moved = shapely.polygons(cells.corners + transport.velocity[:, None])
    source, target = shapely.STRtree(polygons).query(moved)
    shared = shapely.area(shapely.intersection(moved[source], polygons[target]))
    transport.push(1.0, 1.0)
    transport.settle()
    exact = np.bincount(target, before[source] * shared) / cells.area
    assert transport.mass / cells.area == pytest.approx(exact, abs=2e-6)


@pytest.mark.parametrize("linear", [False, True])
def test_nothing_leaks_through_walls_or_corners(set_up, linear):
    transport, cells = carrier(set_up, HAIRPIN, lambda x, y: 1.0 * (y < 1) * (x > 0), linear)
    people, (x, y) = transport.mass.sum(), cells.centre.T
    transport.velocity[:] = 0.0, 0.45
    transport.push(1.0, 1.0)
    assert transport.settle() == 0
    assert transport.mass[(y > 1) & (x < 3.5)].sum() == 0
    assert transport.mass[(y > 1) & (x > 4)].sum() == pytest.approx(2 * 0.45, rel=0.03)
    random, gone = np.random.default_rng(3), 0.0
    for _ in range(30):
        transport.velocity[:] = random.normal(0, 0.2, transport.velocity.shape)
        transport.push(1.0, 1.0)
        gone += transport.settle()
        assert transport.mass.min() >= 0
    assert transport.mass.sum() + gone == people


def bump(x, y):
    return np.exp(-((x - 1.5) ** 2 + y**2) / 0.4**2)


def drift(x, y, t):
    return 0.8 + 0 * x, 0.3 + 0 * y


def drifted(x, y, t):
    return bump(x - 0.8 * t, y - 0.3 * t)


def swirl(x, y, t):
    """A turn about (2, 0) with a squeeze towards it, both gathering pace."""
    pace = 0.5 + t
    return pace * (-0.3 * (x - 2) - y), pace * ((x - 2) - 0.3 * y)


def swirled(x, y, t):
    turn = 0.5 * t + t * t / 2
    start = (x - 2 + 1j * y) * np.exp((0.3 - 1j) * turn)
    return bump(2 + start.real, start.imag) * np.exp(0.6 * turn)


def error(set_up, flow, exact, linear, mesh, size):
    """The relative L¹ error after one second."""
    transport, cells = carrier(set_up, SQUARE, bump, linear, mesh=mesh, cell_size=size)
    steps = round(4 / size)
    for step in range(steps):
        transport.velocity[:] = np.transpose(flow(*cells.centre.T, step / steps))
        transport.push(1 / steps, 1 / steps)
        transport.settle()
    people = exact(*cells.centre.T, 1.0) * cells.area
    return np.abs(transport.mass - people).sum() / people.sum()


@pytest.mark.parametrize("mesh", ["aligned", "unstructured"])
def test_order_of_convergence(set_up, mesh):
    cases = [(f, e, linear) for f, e in ((drift, drifted), (swirl, swirled)) for linear in (0, 1)]
    coarse, fine = (
        np.array([error(set_up, f, e, bool(linear), mesh, size) for f, e, linear in cases])
        for size in (0.08, 0.04)
    )
    order = np.log2(coarse / fine)
    assert order[0::2] == pytest.approx(1, abs=0.2)
    assert (order[1::2] > 1.7).all()
    assert (fine[0::2] < 0.16).all()
    assert (fine[1::2] < 0.006).all()
