"""Named ends and streams: shares, queues, signals, and travel times by origin and destination."""

import numpy as np
import pytest

from footbridge import InputError

JUELICH = {"behaviour": {"speed_law": "juelich"}, "numerics": {"cell_size": 0.7}}
SPEED = 1.37
# A stair 2 m wide joins a deck 4 m wide, 8 m from its west end and 22 m from its east end.
TEE = {"outline": [[0, 0], [7, 0], [7, -4], [9, -4], [9, 0], [30, 0], [30, 4], [0, 4]]}
ENDS = {"west": [[0, 0], [0, 4]], "east": [[30, 0], [30, 4]], "stair": [[7, -4], [9, -4]]}
STRAIGHT = {"length": 10, "width": 3}


def stream(origin, to, size, **keys):
    return {"from": origin, "to": to, "size": size, **keys}


def passed(history, column, start, end):
    return np.diff(np.interp([start, end], history["time"], history[column]))[0]


@pytest.fixture
def tee(event):
    return lambda ends=(), **streams: event(
        deck=TEE, ends=ENDS | dict(ends), streams=streams, **JUELICH
    )


@pytest.mark.parametrize("law", ["paper", "juelich"])
def test_a_stream_from_entrance_to_exit_is_the_crowd(event, law):
    common = {"deck": STRAIGHT, "behaviour": {"speed_law": law}, "numerics": {"cell_size": 0.5}}
    crowd = event(crowd={"size": 60}, **common).summary
    named = event(streams={"all": stream("entrance", "exit", 60)}, **common).summary
    for figure in ("people", "event_time", "peak_density", "mean_wait"):
        assert named[figure] == crowd[figure]


def test_fixed_shares_arrive_and_take_the_time_of_their_own_way(tee):
    found = tee(train=stream("stair", {"west": 0.7, "east": 0.3}, 40, arrivals=0.4)).summary
    train = found["streams"]["train"]
    assert train["mass_error"] == 0
    assert train["left_by"] == pytest.approx({"west": 28, "east": 12}, abs=0.5)
    assert found["ends"]["stair"]["entered"] == pytest.approx(40)
    for end, metres in (("west", 4 + 8 + 1), ("east", 4 + 22 + 1)):
        assert train["to"][end]["mean_travel_time"] == pytest.approx(metres / SPEED, abs=1)


def test_a_stream_that_is_split_in_two_gives_the_same_totals(tee):
    to, against = {"west": 0.5, "east": 0.5}, stream("east", "stair", 50, arrivals=1)
    whole = tee(a=stream("stair", to, 120), b=against).summary
    parts = tee(a=stream("stair", to, 90), c=stream("stair", to, 30), b=against).summary
    for figure in ("event_time", "peak_density", "peak_on_deck", "mean_wait", "steps"):
        assert parts[figure] == pytest.approx(whole[figure], rel=1e-6)
    assert all(own["mass_error"] == 0 for own in parts["streams"].values())


def test_streams_to_one_end_share_one_field_and_one_remap(set_up):
    streams = {f"from {end}": stream(end, "east", 10) for end in ("west", "stair")}
    event = set_up(deck=TEE, ends=ENDS, streams=streams, **JUELICH).event()
    assert (len(event.streams), len(event.traffic)) == (2, 1)


def test_each_stream_keeps_its_own_speed(tee):
    streams = {
        name: stream("west", "east", 6, arrivals=0.2, speed=speed)
        for name, speed in (("slow", 0.8), ("quick", 1.6))
    }
    found = tee(**streams).summary["streams"]
    assert found["slow"]["mean_travel_time"] == pytest.approx(30 / 0.8, rel=0.03)
    assert found["quick"]["mean_travel_time"] == pytest.approx(30 / 1.6, rel=0.03)


def test_a_queue_is_served_in_the_order_of_arrival(tee):
    gate = {"stair": {"at": ENDS["stair"], "capacity": 1.0}}
    first, second = stream("stair", "west", 30), stream("stair", "east", 20, start=5)
    found = tee(gate, first=first, second=second).summary["streams"]
    assert found["first"]["longest_wait"] == pytest.approx(30, abs=1)
    assert found["second"]["longest_wait"] == pytest.approx(30 + 20 - 5, abs=1)


def test_an_ends_capacity_is_shared_by_all_who_leave_there(tee):
    gate = {"east": {"at": ENDS["east"], "capacity": 0.8}}
    outcome = tee(gate, a=stream("west", "east", 50), b=stream("stair", "east", 50, speed=1.0))
    assert passed(outcome.history, "left", 50, 110) == pytest.approx(0.8 * 60, rel=1e-6)
    assert "ends.east.capacity" in outcome.summary["overload"]["limit"]


def test_nobody_leaves_at_red_and_a_long_red_is_no_stall(event):
    ends = {"exit": {"signal": {"cycle": 200, "green": 20}}}
    outcome = event(deck=STRAIGHT, ends=ends, crowd={"size": 40, "arrivals": 0.5}, **JUELICH)
    assert outcome.summary["status"] == "completed"
    assert passed(outcome.history, "left", 21, 199) == 0
    assert 200 < outcome.summary["event_time"] < 220
    assert outcome.summary["overload"] is None


def test_a_closure_by_the_clock_stops_those_who_would_enter(event):
    ends = {"entrance": {"closed": [["23:59:50", "00:01:30"]]}}
    crowd = {"size": 30, "arrivals": 0.5, "start": "23:59:30"}
    outcome = event(deck=STRAIGHT, ends=ends, crowd=crowd, **JUELICH)
    waiting = np.interp([19, 119], outcome.history["time"], outcome.history["waiting"])
    assert waiting == pytest.approx([0, 20], abs=0.3)
    assert outcome.summary["completed"]


def test_an_end_that_never_opens_is_a_stall_that_names_it(tee):
    found = tee({"east": {"at": ENDS["east"], "capacity": 0}}, a=stream("west", "east", 10)).summary
    assert found["status"] == "stalled"
    assert "ends.east.capacity" in found["warnings"][0]


def test_people_keep_out_of_a_side_arm_that_is_not_on_their_way(event):
    areas = {"arm": [[7, -4], [9, -4], [9, -1.5], [7, -1.5]]}
    streams = {"a": stream("west", "east", 100)}
    outcome = event(deck=TEE, ends=ENDS, streams=streams, areas=areas, **JUELICH)
    assert outcome.gauges["area:arm"].max() < 0.05


def test_lines_count_each_stream_in_its_own_direction(event):
    streams = {
        "a": stream("west", "east", 12, arrivals=1),
        "b": stream("stair", "east", 7, arrivals=1),
        "c": stream("east", "west", 5, arrivals=1),
    }
    lines = {"before": [[3, 0], [3, 4]], "after": [[15, 0], [15, 4]]}
    gauges = event(deck=TEE, ends=ENDS, streams=streams, lines=lines, **JUELICH).gauges
    counts = [[gauges[f"{name}_line:{line}"][-1] for name in streams] for line in lines]
    assert counts == [pytest.approx(own, abs=0.5) for own in ([12, 0, 5], [12, 7, 5])]


def test_the_field_to_a_decks_only_end_is_straight(set_up):
    hall = [[0, 0], [20, 0], [20, 4], [0, 4]]
    streams = {"a": {"within": hall, "to": "out", "size": 9}}
    tables = {"deck": {"outline": hall}, "ends": {"out": hall[1:3]}, "streams": streams}
    route = set_up(**tables, **JUELICH).routes["a"]
    assert (route.field.heading @ route.domain.facts.axes.basis)[:, 0].min() > 0.99


def test_people_may_start_in_a_room_with_one_door(event):
    room = [[0, 0], [6, 0], [6, 6], [0, 6]]
    streams = {"a": {"within": room, "to": "door", "size": 57}}
    ends = {"door": {"at": [[6, 2], [6, 4]], "capacity": 1}}
    found = event(deck={"outline": room}, ends=ends, streams=streams, **JUELICH).summary
    assert found["event_time"] == pytest.approx(57, abs=1.5)
    assert found["streams"]["a"]["mean_travel_time"] == pytest.approx(57 / 2, abs=1.5)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"streams": {"a": stream("wets", "east", 5)}}, "streams.a.from.*west"),
        ({}, "streams.*nobody walks"),
        (
            {"streams": {"a": {"within": [[1, 1], [2, 1], [2, 2]], "to": "east", "size": 50}}},
            "streams.a.size.*do not fit",
        ),
        (
            {
                "streams": {"a": stream("west", "east", 5)},
                "ends": ENDS | {"east": {"at": ENDS["east"], "closed": [["8:00", "8:05"]]}},
            },
            "ends.east.closed.*no clock",
        ),
    ],
)
def test_what_cannot_be_walked_is_refused_before_stepping(set_up, tables, words):
    with pytest.raises(InputError, match=words):
        set_up(**{"deck": TEE, "ends": ENDS, **JUELICH, **tables}).event()


@pytest.mark.parametrize(
    ("end", "lost"),
    [({}, 0), ({"closed": [[80, 130]]}, 50), ({"capacity": 0.6}, 98.5 / 0.6 - 98.5)],
)
def test_time_lost_on_a_long_deck_counts_as_a_wait(event, end, lost):
    from footbridge import Scenario
    from footbridge.assessment.verdict import judge

    tables = {"deck": {"length": 100}, "crowd": {"size": 100, "arrivals": 1}, "ends": {"exit": end}}
    criteria = Scenario.read({"criteria": {"wait": 20}}).criteria
    [check] = judge(event(**tables, **JUELICH).summary, criteria).checks
    assert check.value == pytest.approx(lost, abs=3)
    assert check.outcome == ("fail" if lost else "pass")
