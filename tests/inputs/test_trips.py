"""Origin-destination tables, as matrices and as lists."""

from datetime import datetime, time

import pytest

from footbridge.errors import InputError
from footbridge.inputs.trips import read_trips
from footbridge.scenario import Scenario

PEOPLE = {("west", "east"): 120, ("east", "west"): 90, ("east", "lift"): 5}


@pytest.fixture
def read(tmp_path):
    def read(text, **keys):
        (tmp_path / "od.csv").write_text(text)
        scenario = Scenario.read({"trips": {"file": tmp_path / "od.csv", **keys}})
        return read_trips(scenario.trips.model_dump(), "trips")

    return read


def points(curve):
    return list(zip(curve.times.tolist(), curve.counts.tolist(), strict=True))


@pytest.mark.parametrize(
    "text",
    [
        ",west,east,lift\nwest,,120\neast,90,,5\n",
        "Survey\nYear;2025\n\nfrom/to;west;east;lift;Total\nwest;-;120,0;–;120\neast;90;x;5;95\n"
        "Grand total;90;120;5;215\nSource: a count\n",
        ",,To\n,From,west,east,lift\n,west,0,120,0\n,east,90,0,5\n,lift\n",
        "to,west,east,lift\nfrom,,,\nwest,0,120,0\neast,90,0,5\n",
        "\tTo west\tTo east\tTo lift\nFrom west\t\t120\nFrom east\t90\t\t5\n",
        "from,to,people\nwest,east,120\neast,west,90\neast,lift,5\nlift,east,0\nTotal,,215\n",
        "# peak\nTrips;Destination;Origin;Remark\n120;east;west;a\n90;west;east\n5;lift;east\n",
    ],
)
def test_every_layout_gives_the_same_people_at_once(read, text):
    curves = read(text).curves
    assert {pair: points(c) for pair, c in curves.items()} == {
        pair: [(0, 0), (0, people)] for pair, people in PEOPLE.items()
    }
    assert not any(curve.warnings or curve.clock for curve in curves.values())


def test_ends_may_be_numbers(read):
    curves = read("Platform,1,2\n1,,30\n2,40,\n").curves
    assert {pair: c.counts[-1] for pair, c in curves.items()} == {("1", "2"): 30, ("2", "1"): 40}


def test_scale_over_and_start(read):
    trips = read(",b\na,100\n", scale=1.5, over=60, start=30)
    assert points(trips.curves["a", "b"]) == [(30, 0), (90, 150)]
    assert "150 people" in trips.note
    assert read(",b\na,100\n", start="7:45").curves["a", "b"].clock == time(7, 45)


def test_a_timetable_sorted_by_origin_has_one_clock_across_midnight(read):
    text = "from,to,time,people\na,b,23:55,10\na,b,00:05,20\nb,a,23:50,30\nb,a,00:10,40\n"
    there, back = read(text).curves.values()
    assert points(there) == [(300, 0), (300, 10), (900, 10), (900, 30)]
    assert points(back) == [(0, 0), (0, 30), (1200, 30), (1200, 70)]
    assert there.clock == back.clock == time(23, 50)
    assert "midnight" in there.warnings[0]


def test_groups_that_overlap_add_up(read):
    curve = read("time (min),from,to,people\n1,a,b,60\n2,a,b,120\n", over=120).curves["a", "b"]
    assert points(curve) == [(60, 0), (120, 30), (180, 120), (240, 180)]


def test_dated_rows_with_a_start_and_an_end(read):
    text = "date,from,to,origin,destination,AM,PM\n2025-06-21,17:00,17:15,a,b,1,50\n"
    curve = read(text, column="PM").curves["a", "b"]
    assert (points(curve), curve.clock) == ([(0, 0), (900, 50)], datetime(2025, 6, 21, 17))


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (",a,b,Total\na,,120,210\n", "add up to 120"),
        ("from,to,people\na,b,1\na,b,2\n", "were added"),
        ("from,to,people,arrives\na,b,10,60\n", "not used"),
        ("from,to,people\na,b,10\nb,a,\n", "line 3"),
        (",b,Remarks\na,10,checked\n", "holds words"),
    ],
)
def test_a_doubt_gives_a_warning(read, text, warning):
    assert warning in read(text).curves["a", "b"].warnings[0]


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        ("to/from,a,b\na,,1\nb,2,\n", "origins down"),
        (",From\n,a,b\na,,1\nb,2,\n", "origins down"),
        (",a,b\na,3,1\n", "same end"),
        (",a,b\na,,-1\n", "negative"),
        (",a,b\na,,1O\n", "line 2, column 'b'"),
        (",a,b\na,,1\na,,2\n", "two rows"),
        (",a,b\na,-,-\n", "0 people"),
        ("a,b\na,0,1\n", "Name every column"),
        ("a,b,5\nb,a,6\n", "from, to and people"),
        ("from,to,people\n", "no rows"),
        ("from,to,people\nTotal,,5\n", "no column"),
        ("from,to,people\na,b,1\n,c,2\n", "line 3"),
        ("from,to,people/h\na,b,100\n", "trips.over"),
        ("from,to,AM,PM\na,b,1,2\n", 'column = "PM"'),
        ("from;to;people\na;b;1.200\n", 'decimal = ","'),
        ("from,to,people,time\na,b,1,17:00\nb,a,2,\n", "line 3"),
        ("from,to,people,time\na,b,1,1730\nb,a,2,1745\n", 'time_unit = "hh:mm"'),
        ("from,to,people,arrives,leaves\na,b,1,17:00,17:02\n", "one column of times"),
    ],
)
def test_a_mistake_names_the_file_the_key_and_the_cure(read, text, cure):
    with pytest.raises(InputError, match=r"od\.csv: trips") as caught:
        read(text)
    assert cure in caught.value.problem
