"""A run that jumps over empty and steady time has the figures of one that records all of it."""

import shutil

import numpy as np
import pytest
from pytest import approx

import footbridge
from footbridge.assessment import travel
from footbridge.assessment.bulk_figures import busiest
from footbridge.assessment.gaps import most_in_spells
from footbridge.assessment.vibration.loads import force_histories
from footbridge.report.pictures.animation import _shown_at
from footbridge.report.pictures.time_axis import outline
from footbridge.results import layout
from footbridge.results.columns import read_table, write_arrays, write_table

STEADY, EMPTY = (100, 395), (440, 1495)  # s


def kept(time):
    return ~np.any([(time > start) & (time < end) for start, end in (STEADY, EMPTY)], axis=0)


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    """A steady stream, a pause and a train; and the same without the rows of the first two."""
    folder = tmp_path_factory.mktemp("uneven")
    (folder / "counts.csv").write_text("time,rate\n0,1.5\n400,1.5\n401,0\n1500,0\n1501,3\n1520,3\n")
    scenario = {
        "deck": {"length": 12, "width": 2},
        "crowd": {"arrivals": str(folder / "counts.csv")},
        "behaviour": {"speed_law": "juelich"},
        "numerics": {"cell_size": 1},
        "lines": {"mid": [[6, -1], [6, 1]]},
        "report": {"density_threshold": 0.4},
        "output": {"frame_interval": 0},
        "structure": {"spans": [12], "mass": 2000, "vertical_frequency": 1.8, "damping": 0.003},
    }
    whole = footbridge.simulate(scenario, folder / "whole", report=False, progress=False)
    thin = shutil.copytree(whole.directory, folder / "thin")
    for name in (layout.HISTORY, layout.GAUGES):
        table = read_table(thin / name)
        write_table(thin / name, {key: v[kept(table["time"])] for key, v in table.items()})
    record = dict(np.load(thin / layout.RECORD))
    rows = kept(record["time"])
    write_arrays(
        thin / layout.RECORD,
        {key: v[rows] if v.shape[:1] == rows.shape else v for key, v in record.items()},
    )
    return whole, footbridge.load(thin)


def numbers(value, path=""):
    if isinstance(value, dict | list):
        items = value.items() if isinstance(value, dict) else enumerate(value)
        return {k: v for key, item in items for k, v in numbers(item, f"{path}/{key}").items()}
    # Which moment of a steady spell is the worst is a matter of round-off.
    moment = path.endswith(("/time", "heaviest_time", "peak_time", "total_time"))
    return {path: value} if isinstance(value, float) and not moment else {}


def test_the_figures_do_not_depend_on_the_rows(pair):
    whole, thin = pair
    assert np.diff(thin.history["time"]).max() > 1000
    assert whole.figures["threshold"]["duration"] > 300
    assert numbers(thin.figures) == approx(numbers(whole.figures), rel=2e-3, abs=1e-3)
    assert numbers(thin.vibration) == approx(numbers(whole.vibration), rel=0.01, abs=0.05)
    assert thin.load_map.to_numpy() == approx(whole.load_map.to_numpy())


@pytest.mark.parametrize("name", ["history", "threshold", "span_load", "ends", "vibration"])
def test_nor_do_the_pictures(pair, name):
    moments = np.arange(0, 1520, 0.5)
    for whole, thin in zip(*(result.plot(name).axes for result in pair), strict=True):
        for one, other in zip(whole.images, thin.images, strict=True):
            assert np.abs(one.get_array() - other.get_array()).max() < 0.01 * one.get_clim()[1]
        for one, other in () if whole.images else zip(whole.lines, thin.lines, strict=True):
            order = -1 if whole.get_title("left") == "Total" else 1  # its time runs upwards
            first, second = (np.interp(moments, *line.get_data()[::order]) for line in (one, other))
            assert np.abs(first - second).max() <= 0.01 * first.max()


def test_nor_do_the_loads_through_time(pair):
    whole, thin = (result.span_load.sum(axis=1) for result in pair)
    assert np.interp(whole.index, thin.index, thin) == approx(whole, abs=0.01 * whole.max())
    whole, thin = (force_histories(r._assessment.vibration, 1, 200, 20) for r in pair)
    assert thin.std().iloc[1:].sum() == approx(whole.std().iloc[1:].sum(), rel=0.05)


def test_a_window_may_end_inside_a_gap():
    time, count = np.array([0, 100, 101, 1000.0]), np.array([0, 0, 30, 929.0])
    assert busiest(time, count, 60) == approx(((30 + 59) / 60, 160))
    moments, flow = travel.flow(time, count)
    assert np.interp([50, 105, 500], moments, flow) == approx([0, 3.9, 1])


def test_a_thinned_line_keeps_its_course_across_a_gap():
    time = np.r_[np.linspace(0, 500, 9001), np.linspace(9000, 9500, 9001)]
    values = np.r_[np.sin(time[:9000]), 0.3, 0.3, np.sin(time[9002:])]
    x, y = outline(time, values)
    assert len(x) < 1000
    assert np.interp(5000, x, y) == 0.3
    assert (y.min(), y.max()) == (values.min(), values.max())


def test_a_queue_that_drains_across_a_gap_is_shown_draining():
    time, queue = np.array([0, 1, 2, 100.0]), np.array([[0], [200], [98], [0.0]])
    assert most_in_spells(time, queue, 4)[:, 0] == approx([200, 75, 50, 25])


def test_a_film_keeps_its_pace_across_a_gap():
    times = np.array([0, 2, 4, 1000, 1002.0])
    assert [_shown_at(times, t, 2) for t in (2.4, 100, 1001.5)] == [(1, 2), (3, 100), (4, 1002)]
