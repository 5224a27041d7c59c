"""Clipped areas and moments against Shapely."""

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from footbridge.kernels.clipping import clip
from footbridge.kernels.jit import kernel

CLIP = kernel(clip.py_func)

# A coarse lattice makes shared corners, shared edges and touching pairs common.
LATTICE = st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4)), min_size=3, max_size=4)


def convex(points):
    return shapely.orient_polygons(shapely.MultiPoint(points).convex_hull)


def clipped(one, other):
    one, other = (np.array(polygon.exterior.coords[:-1]) for polygon in (one, other))
    return CLIP(one, len(one), other, len(other), np.zeros((2, 64, 2)))


def expected(one, other):
    both = one & other
    return (both.area, *(both.area * np.array(both.centroid.coords[0]))) if both.area else (0, 0, 0)


def test_random_pairs():
    random, overlapping = np.random.default_rng(1), 0
    for _ in range(1000):
        one, other = (convex(random.random((random.integers(3, 5), 2))) for _ in range(2))
        assert clipped(one, other) == pytest.approx(expected(one, other), abs=1e-14)
        overlapping += one.intersects(other)
    assert overlapping > 500


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(LATTICE, LATTICE, st.sampled_from([0, 1e-16, 1e-13, 1e-9]))
def test_degenerate_pairs(one, other, nudge):
    one, other = convex(one), convex(np.add(other, nudge))
    if one.area > 0.1 and other.area > 0.1:
        assert clipped(one, other) == pytest.approx(expected(one, other), abs=1e-12)


def test_a_polygon_covers_itself():
    polygon = convex([(0.1, 0.2), (0.7, 0.1), (0.9, 0.8), (0.3, 0.6)])
    assert clipped(polygon, polygon)[0] == pytest.approx(polygon.area, rel=1e-14)
