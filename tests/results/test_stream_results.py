"""Figures, tables and pages of events with streams, ends, stairs and standing people."""

import csv

import numpy as np
import pytest
from pytest import approx

import footbridge
from footbridge.assessment.hand_check import hand_check
from footbridge.assessment.streams import end_counts
from footbridge.assessment.verdict import judge
from footbridge.report.pictures.deck_map import draw_field
from footbridge.report.pictures.style import new_figure
from footbridge.report.summary_rows import summary_rows

COARSE = {"behaviour": {"speed_law": "juelich"}, "numerics": {"cell_size": 0.7}}


def box(x0, y0, x1, y1):
    return [[x0, y0], [x1, y0], [x1, y1], [x0, y1]]


def checked(summary, **criteria):
    return judge(summary, footbridge.Scenario.read({"criteria": criteria}).criteria).checks[0]


@pytest.fixture(scope="module")
def station(tmp_path_factory):
    scenario = COARSE | {
        "deck": {"outline": [[0, 0], [4, 0], [4, -5], [6, -5], [6, 0], [20, 0], [20, 3], [0, 3]]},
        "ends": {"west": [[0, 0], [0, 3]], "east": [[20, 0], [20, 3]], "p1": [[4, -5], [6, -5]]},
        "zones": {"steps": {"outline": box(4, -4, 6, -1), "kind": "stair", "upwards": [0, 1]}},
        "streams": {
            "-train": {"from": "p1", "to": {"west": 0.75, "east": 0.25}, "size": 60},
            "town": {"from": "east", "to": ["west", "p1"], "size": 10, "arrivals": 1},
        },
        "lines": {"mid": [[12, 0], [12, 3]]},
        "output": {"frame_interval": 10},
    }
    return footbridge.simulate(scenario, tmp_path_factory.mktemp("station"), progress=False)


def test_travel_times_are_true_for_each_trip(station):
    trips = station.trips.set_index(["stream", "to"])
    near, far = trips.loc["-train", "west"], trips.loc["-train", "east"]
    assert (near["people"], far["people"]) == approx((45, 15), abs=0.51)
    assert near["mean_travel_time"] < near["slow_travel_time"] < far["mean_travel_time"]
    assert trips.loc["town"]["slow_travel_time"].isna().all()
    own = station.journeys.query("direction == '-train'").groupby("destination")
    assert own["people"].sum().to_dict() == approx({"west": 45, "east": 15})
    assert own["travel_time"].mean()["east"] == approx(far["mean_travel_time"], rel=0.02)


def test_the_overall_mean_is_weighted_by_people(station):
    streams, figures = station.streams, station.figures
    stored = [own["mean_travel_time"] for own in station.summary["streams"].values()]
    assert list(streams["mean_travel_time"]) == approx(stored)
    mean = np.average(stored, weights=streams["left"])
    assert figures["mean_travel_time"] == approx(mean)
    assert figures["slow_travel_time"] is None


def test_ends_and_lines_count_each_stream(station):
    ends = station.ends
    assert ends["entered"].to_dict() == approx({"west": 0, "east": 10, "p1": 60})
    for name, end in ends.iterrows():
        counts = end_counts(station._assessment, name)
        assert (counts["entered"][-1], counts["left"][-1]) == approx((end.entered, end.left))
    assert station.figures["lines"]["mid"]["streams"] == approx({"-train": 15, "town": 10}, abs=0.5)


def test_the_page_the_files_and_the_console_name_streams_and_ends(station, text_of):
    text = text_of(station)
    assert "could not be drawn" not in text
    assert "70 people cross the deck, in 2 streams" in text
    assert "to west to east to p1" in text and "On stairs" in text
    with (station.directory / "by_trip.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [row["stream"] for row in rows] == ["'-train", "'-train", "town", "town"]
    assert rows[-1]["slow_travel_time"] == ""
    assert dict(summary_rows(station.summary))["End: p1"].startswith("60 in")
    assert {"west", "east", "p1"} <= {t.get_text() for t in station.plot("worst").axes[0].texts}
    total = station.field("-train_density") + station.field("town_density")
    assert total == approx(station.field("density"), abs=1e-5)


def test_a_stair_is_rated_by_its_own_levels(simulated):
    stair = {"outline": box(-1, -2, 11, 2), "kind": "standing", "density": 1.3}
    zones = {
        "crowd": stair,
        "up": {"outline": stair["outline"], "kind": "stair", "upwards": [1, 0]},
    }
    result = simulated(**COARSE, deck={"length": 10, "width": 2}, crowd={"size": 0}, zones=zones)
    assert result.summary["peak_density"] == approx(1.3, rel=0.01)  # E on the level
    bands = result.level_of_service
    shares = ["person_time_share", "area_share", "area_share_at_worst"]
    assert list(bands.loc["D", shares]) == approx([1, 1, 1], rel=1e-4)
    assert bands.loc["D", "duration"] > 0 == bands.loc["E", "duration"]
    assert dict(summary_rows(result.summary))["Level of service"].startswith("D at worst")
    assert [checked(result.summary, level_of_service=x).outcome for x in "CD"] == ["fail", "pass"]


def test_the_hand_check_of_a_stair():
    section = {"width": 2, "gaps": 1, "people": 9, "minute_demand": 1, "minute_flow": 1.5}
    level, stair = (hand_check(section | {"stair": stair}) for stair in (False, True))
    assert (level["level_by_flow"], stair["level_by_flow"]) == ("C", "E")
    assert (stair["sfpe"]["capacity"], stair["green_guide"]["capacity"]) == approx((1.717, 2.2))


def test_people_who_only_stand_have_a_load_and_no_queue(tmp_path, text_of):
    zone = {"outline": box(2, -1, 8, 1), "kind": "standing", "density": 3, "during": [2, 12]}
    tables = {"deck": {"length": 10, "width": 2}, "crowd": {"size": 0}, "zones": {"z": zone}}
    tables["output"] = {"frame_interval": 0}
    result = footbridge.simulate(COARSE | tables, tmp_path, progress=False)
    assert result.figures["load"]["peak_total_kN"] == approx(36 * 0.75)
    text = text_of(result)
    assert "Up to 36 people stand on the deck" in text
    assert not any(words in text for words in ("Nobody", "travel time", "could not be drawn"))


def test_a_wait_is_that_of_one_origin(station):
    summary, wait = station.summary, station.ends.loc["p1", "longest_wait"]
    check = checked(summary, wait=1)
    delays = [own["longest_delay"] for own in summary["streams"].values() if own["from"] == "p1"]
    assert max(delay["before"] for delay in delays) == approx(wait, abs=1.5)
    assert check.value == max(delay["before"] + delay["on_deck"] for delay in delays)
    assert check.place == approx([5, -5])
    assert '"p1"' in check.found
    # People from the east who are delayed on the deck did not also queue on the platform.
    delay = {"before": 0.0, "on_deck": 90.0, "time": 9}
    streams = summary["streams"] | {"town": summary["streams"]["town"] | {"longest_delay": delay}}
    check = checked(summary | {"streams": streams, "overload": {"place": [9, 1]}}, wait=1)
    assert (check.value, check.place) == (90, [9, 1])


def test_a_red_light_at_the_exit_is_a_wait(simulated):
    result = simulated(
        **COARSE,
        deck={"length": 6, "width": 2},
        crowd={"size": 10, "arrivals": 0.3},
        ends={"exit": {"signal": {"cycle": 40, "green": 10}}},
    )
    assert [checked(result.summary, wait=x).outcome for x in (20, 40)] == ["fail", "pass"]


def test_the_map_of_a_spiral_hides_no_storey(simulated):
    turn = np.linspace(0, 4 * np.pi, 49)
    line = (4 * np.c_[np.cos(turn), np.sin(turn)]).tolist()
    deck = {"centreline": line, "heights": (0.45 * turn).tolist(), "width": 2}
    result = simulated(**COARSE, deck=deck, crowd={"size": 2})
    lower = result.deck.station < result.deck.length / 2
    for storey in (lower, ~lower):
        shown = draw_field(new_figure(3).subplots(), result.deck, 1.0 * storey).get_array()
        assert shown.mean() > 0.97


def test_an_older_result_has_its_crowd_as_a_stream(painted):
    result = painted(lambda x, y, t: 0 * x + 1)
    assert list(result.streams.index) == list(result.trips["stream"]) == ["crowd"]
    assert result.ends.empty
