"""The derived figures against closed forms, and against what the run itself recorded."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from footbridge.report.exports import write_tables


def on_a_map(points):
    turn = np.radians(37)
    rotation = np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
    return points @ rotation + [512_345.6, 5_012_345.6]


MESHES = {
    "squares": {},
    "triangles": {"triangles": True},
    "fine": {"size": 0.1},
    "on a map": {"place": on_a_map},
}


@pytest.mark.parametrize("mesh", MESHES.values(), ids=MESHES)
def test_level_of_service_of_a_ramp(painted, mesh):
    # ρ = x/8 up to 2.5, so a band's area is in proportion to Δρ and its people to Δ(ρ²).
    table = painted(lambda x, y, t: x / 8, **mesh).level_of_service
    limits = np.array([0, 0.31, 0.43, 0.72, 1.08, 2.15, 2.5])
    assert list(table.index) == list("ABCDEF")
    for column in ("area_share", "area_share_when_full", "area_share_at_worst"):
        assert table[column].to_numpy() == approx(np.diff(limits) / 2.5, abs=0.0125)
    assert table["person_time_share"].to_numpy() == approx(np.diff(limits**2) / 2.5**2, abs=0.012)


def test_shares_weigh_frames_by_their_time(painted):
    # Frames stand for 0.5, 5 and 4.5 s.
    table = painted(lambda x, y, t: 1.5 if t == 10 else 0.5, times=(0, 1, 10)).level_of_service
    assert table["area_share"][["C", "E"]].tolist() == approx([0.55, 0.45])
    assert table["area_share_when_full"]["E"] == approx(1)
    assert table["person_time_share"]["E"] == approx(4.5 * 1.5 / (4.5 * 1.5 + 5.5 * 0.5))


@pytest.mark.parametrize("size", [0.25, 0.125, 0.05])
def test_people_on_a_wall_give_a_density_that_does_not_depend_on_the_mesh(painted, size):
    # One person a metre in the row of cells by the wall. The half disc of 1 m² about a point of
    # the wall holds 2·sqrt(2/π) of them.
    result = painted(lambda x, y, t: (y > 2 - size) / size, size=size, length=8)
    assert result.field("density").max() >= 1 / size
    assert np.nanmax(result.field("mean_density")[abs(result.deck.station - 4) < 1]) == approx(
        2 * np.sqrt(2 / np.pi), rel=0.13
    )


def test_density_is_not_averaged_across_a_parapet(painted):
    def hairpin(points):
        x, y = points.T
        turn, radius = np.clip((x - 8) / 4, 0, 1) * np.pi, 1.02 - y
        straight = np.minimum(x, 8) - np.maximum(x - 12, 0)
        return np.c_[straight + radius * np.sin(turn), -radius * np.cos(turn)]

    result = painted(lambda x, y, t: 2.0 * (x < 10), width=2, place=hairpin)
    mean, station = result.field("mean_density"), result.deck.station
    assert mean[(station > 1) & (station < 6)] == approx(2)
    assert mean[station > 14] == approx(0)


def test_threshold_says_where_and_for_how_long(painted):
    # ρ = t·x/50 passes 2 at t = 100/x: at the far end after 5 s, and by 10 s back to x = 10.
    result = painted(lambda x, y, t: t * x / 50, times=range(11), place=on_a_map)
    above = result.figures["threshold"]
    assert (above["first_time"], above["last_time"]) == approx((5, 10), abs=0.12)
    assert (above["duration"], above["longest_duration"]) == approx((5, 5), abs=0.12)
    assert (above["area"], above["largest_area"]) == approx((40, 40))
    assert above["stations"] == approx([10.125, 19.875])
    assert np.linalg.norm(above["longest_place"] - on_a_map(np.array([20, 0]))) < 2.01


def test_a_crowd_exactly_at_the_threshold_does_not_pass_it(painted):
    above = painted(lambda x, y, t: 2.0, triangles=True).figures["threshold"]
    assert (above["duration"], above["area"], above["longest_place"]) == (0, 0, None)


@pytest.mark.parametrize("mesh", MESHES.values(), ids=MESHES)
def test_profile_and_effective_width(painted, mesh):
    result = painted(lambda x, y, t: (1 + y / 2) * (t > 0), **mesh)
    profile = result.profile
    assert profile["density"].to_numpy() == approx(1 + profile["offset"] / 2, abs=0.006)
    assert result.figures["effective_width"] == approx(4 / 1.875, rel=1e-3)


@pytest.mark.parametrize("mesh", [*MESHES.values(), {"size": 4 / 3}, {"size": 0.3}])
def test_a_uniform_crowd_gives_a_uniform_line_load(painted, mesh):
    load = painted(lambda x, y, t: 1.5, report={"person_weight": 800}, **mesh).span_load
    assert load.to_numpy() == approx(1.5 * 4 * 0.8, rel=0.012)
    assert load.sum(axis=1).to_numpy() == approx(1.5 * 80 * 0.8, rel=1e-8)


def test_the_envelope_is_not_one_moment(painted):
    result = painted(lambda x, y, t: 2.0 * (x < 5) if t == 0 else 1.0 * (x > 5))
    table = result.load_envelope
    assert table["envelope_kN_per_m"].tolist() == approx([6] * 5 + [3] * 15)
    assert table["envelope_time"].tolist() == [0] * 5 + [10] * 15
    assert table["heaviest_kN_per_m"].tolist() == approx([0] * 5 + [3] * 15)


def test_exported_loads_add_up_to_the_weight_on_deck(two_way):
    span, envelope, patches, total = (
        pd.read_csv(two_way.directory / f"load_{name}.csv")
        for name in ("span", "envelope", "map", "total")
    )
    history = two_way.history
    weight = 0.75 * np.interp(span["time"], history["time"], history["on_deck"])
    assert span.drop(columns="time").to_numpy() @ envelope["length"] == approx(weight, abs=1e-6)
    assert envelope["heaviest_kN_per_m"] @ envelope["length"] == approx(weight.max())
    assert patches["heaviest_kN"].sum() == approx(weight.max())
    assert (patches["area"].sum(), envelope["area"].sum()) == approx((20, 20))
    assert total["total_kN"].max() == approx(0.75 * two_way.summary["peak_on_deck"])


def test_exports_keep_map_coordinates(painted):
    result = painted(lambda x, y, t: 1.0, place=on_a_map)
    write_tables(result._assessment)
    table = pd.read_csv(result.directory / "load_envelope.csv")
    expected = on_a_map(np.c_[np.arange(20) + 0.5, np.zeros(20)])
    assert table[["x", "y"]].to_numpy() == approx(expected, abs=1e-3, rel=0)


@pytest.mark.filterwarnings("ignore:.*too sparse")
def test_times_of_a_queue_that_is_served_steadily(painted):
    # 100 wait and enter at 2 a second, behind 10 who start on the deck. All take 20 s to cross.
    time = np.arange(81.0)
    entered = np.minimum(2 * time, 100)
    left = np.minimum(time, 10) + np.clip(2 * (time - 20), 0, 100)
    counts = {"arrived": 100 + 0 * time, "waiting": 100 - entered, "left": left}
    history = counts | {"on_deck": 10 + entered - left}
    result = painted(lambda x, y, t: 0.0, times=time, history=history, size=2)
    journeys = result.journeys
    assert journeys["wait"].to_numpy() == approx(journeys["person"] / 2)
    assert journeys["travel_time"].to_numpy() == approx(20)
    assert result.figures["mean_travel_time"] == approx(20)


def test_figures_of_a_real_run_agree_with_its_summary(one_way):
    summary, figures, history = one_way.summary, one_way.figures, one_way.history
    assert np.nanmax(one_way.field("mean_density")) == approx(summary["peak_density"], rel=0.005)
    density = one_way.profile["density"].to_numpy()
    contrast = (density[7:9].mean() - density[[0, 1, -2, -1]].mean()) / 1.3
    assert contrast == approx(summary["delta_rho"], abs=0.005)
    assert density.mean() == approx(summary["midspan_density"], rel=0.005)
    little = np.trapezoid(history["on_deck"], history["time"]) / 200
    assert figures["mean_travel_time"] == approx(little, rel=0.002)
    assert one_way.journeys["wait"].mean() == approx(summary["mean_wait"], rel=0.005)
    regimes = one_way.regimes
    assert list(regimes.index) == ["filling", "full", "leaving"]
    assert regimes["duration"].sum() == approx(summary["event_time"])
    assert history["left"].iloc[-1] <= figures["lines"]["out"]["count"] <= 200
    assert figures["lines"]["out"]["peak_flow"] == approx(summary["steady_flow"], rel=0.02)
    assert figures["areas"]["between"]["area"] == approx(40)


def test_each_direction_has_its_own_figures(two_way):
    profile, figures, history = two_way.profile, two_way.figures, two_way.history
    both = profile["crowd_density"] + profile["counterflow_density"]
    assert both.to_numpy() == approx(profile["density"])
    for own, prefix, size in (
        (figures, "", 42),
        (figures["directions"]["crowd"], "crowd_", 30),
        (figures["directions"]["counterflow"], "counterflow_", 12),
    ):
        little = np.trapezoid(history[f"{prefix}on_deck"], history["time"]) / size
        assert own["mean_travel_time"] == approx(little, rel=0.01)
