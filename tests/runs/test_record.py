"""No figure depends on the frames that are kept, the number of ranks, or an interruption."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import footbridge

# Two short waves, which frames ten minutes apart both miss.
WAVES = "time,cumulative\n0,0\n20,0\n32,30\n150,30\n165,80\n"
SCENARIO = """
deck = { shape = "bottleneck", length = 12, width = 3, neck_width = 1.5 }
crowd = { arrivals = "waves.csv" }
behaviour = { speed_law = "juelich" }
report = { density_threshold = 1.0 }
structure = { spans = [5, 7] }
"""
TABLES = ("level_of_service", "profile", "span_load", "load_envelope", "load_map", "load_cases")


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    folder = tmp_path_factory.mktemp("waves")
    (folder / "waves.csv").write_text(WAVES)
    (folder / "event.toml").write_text(SCENARIO)
    return folder / "event.toml"


def simulate(scenario, interval, folder=None, resume=False, **changes):
    changes["output.frame_interval"] = interval
    return footbridge.simulate(
        scenario, folder, changes=changes, resume=resume, report=False, progress=False
    )


@pytest.fixture(scope="module")
def dense(scenario):
    return simulate(scenario, 2)


@pytest.fixture(scope="module", params=[600, 0], ids=["every 10 min", "never"])
def sparse(scenario, request):
    return simulate(scenario, request.param)


def flat(figures):
    return pd.json_normalize(figures).iloc[0].to_dict()


def assert_same_record(result, other):
    with (
        np.load(result.directory / "record.npz") as a,
        np.load(other.directory / "record.npz") as b,
    ):
        assert set(a) == set(b)
        for name in a:
            np.testing.assert_allclose(a[name], b[name], rtol=1e-5, atol=1e-5, err_msg=name)
    assert result.times == approx(other.times)
    assert result.summary["service_shares"] == approx(other.summary["service_shares"], abs=1e-6)
    for name, value in flat(other.summary["worse_than"]).items():
        assert flat(result.summary["worse_than"])[name] == approx(value), name


def test_figures_do_not_depend_on_the_frames(dense, sparse):
    assert dense.figures["threshold"]["duration"] > 10
    for part in ("level_of_service", "threshold", "load"):
        found = flat(sparse.figures[part])
        for name, value in flat(dense.figures[part]).items():
            assert found[name] == (value and approx(value, rel=0.02)), name
    for name in TABLES:
        pd.testing.assert_frame_equal(getattr(sparse, name), getattr(dense, name), rtol=0.02)


def test_the_heaviest_case_is_the_weight_of_the_most_people(sparse):
    weight, envelope = 0.75 * sparse.history["on_deck"].max(), sparse.load_envelope
    assert weight > 20
    assert envelope["heaviest_kN_per_m"] @ envelope["length"] == approx(weight, rel=0.02)
    assert sparse.load_map["heaviest_kN"].sum() == approx(weight, rel=0.02)


def test_the_chart_of_flow_is_what_its_title_says(sparse):
    history = sparse.history
    axes = next(a for a in sparse.plot("history").axes if "Flow" in a.get_title("left"))
    assert "10 s" in axes.get_title("left")
    later = np.interp(history["time"] + 10, history["time"], history["past_midspan"])
    most = (later - history["past_midspan"]).max() / 10
    assert axes.lines[0].get_ydata().max() == approx(most, rel=0.02)


def test_the_record_agrees_with_a_sum_over_close_frames(scenario):
    result = simulate(scenario, 0.5)
    deck, times = result.deck, result.times
    mean, people = (
        np.array([result.field(name, time)[deck.on_deck] for time in times])
        for name in ("mean_density", "density")
    )
    lasts = np.gradient(times)
    spent = people * deck.area[deck.on_deck] * lasts[:, None]
    shares = np.histogram(mean, [-1, 0.31, 0.43, 0.72, 1.08, 2.15, 99], weights=spent)[0]
    found = result.level_of_service["person_time_share"].to_numpy()
    assert found == approx(shares / spent.sum(), abs=0.02)
    # Each wave's beginning and end is known to a second.
    above = lasts[mean.max(axis=1) > 1].sum()
    assert result.figures["threshold"]["duration"] == approx(above, abs=2)


def test_the_worst_moments_are_kept_as_frames(scenario):
    result = simulate(scenario, 600)
    summary, deck = result.summary, result.deck
    assert np.nanmax(result.field("mean_density")) == approx(summary["peak_density"], rel=0.02)
    heaviest = result.field("density", result.figures["load"]["heaviest_time"])
    assert (heaviest * deck.area)[deck.on_deck].sum() == approx(summary["peak_on_deck"], rel=0.02)


def test_two_ranks_continue_the_record_of_one(footbridge_cli, scenario, dense, tmp_path):
    # The first wave is run on one rank, and the worst of the second on two.
    stopped = simulate(scenario, 2, tmp_path, **{"numerics.max_time": 155.3})
    assert not stopped.summary["completed"]
    arguments = ("--set", "output.frame_interval=2", "--no-report", "--resume")
    process = footbridge_cli("run", scenario, "-o", tmp_path, *arguments, ranks=2)
    assert process.returncode == 0, process.stderr
    result = footbridge.load(tmp_path)
    assert result.summary["ranks"] == 2
    assert_same_record(result, dense)


def test_a_resume_after_the_worst_moments_keeps_them(scenario, dense, tmp_path):
    worst = max(dense.summary["peak_density_time"], dense.figures["load"]["heaviest_time"])
    stopped = simulate(scenario, 2, tmp_path, **{"numerics.max_time": worst + 2.5})
    assert not stopped.summary["completed"]
    assert_same_record(simulate(scenario, 2, tmp_path, resume=True), dense)
