"""Exports are read as they are downloaded: dates, windows, filters, gaps and clock changes."""

from datetime import UTC, datetime, time, timedelta

import numpy as np
import pytest

from footbridge import InputError

PEOPLE = (30, 70, 40, 10)
EVENING = datetime(2024, 5, 18, 22)


def rows(header, *times):
    return "|".join([header, *(f"{t},{n}" for t, n in zip(times, PEOPLE, strict=True))])


def hours(form, header="Time,Quay Bridge"):
    return rows(header, *(f"{EVENING + timedelta(hours=h):{form}}" for h in range(4)))


def extent(curve):
    return pytest.approx((curve.counts[-1], curve.times[-1]))


@pytest.mark.parametrize(
    "text",
    [
        hours("%Y-%m-%dT%H:%M:%S.000"),
        hours("%d/%m/%Y %H:%M"),
        hours("%m/%d/%y %I:%M:%S %p"),
        hours('"%b %d, %Y %I:%M %p"'),
        hours('"%A, %d %B %Y at %I %p"'),
        hours("%a %b %d %H:%M:%S %Y"),
        hours("%d. Mai %Y %H:%M Uhr"),
        hours("%d.%m.%Y %H.%M"),
        hours("%Y%m%d%H%M"),
        hours("%Y%m%d%H"),
        hours("%d-%b-%y,%H:%M", "Day,Time,To Station"),
        hours("%d/%m/%Y,%H", "Date,Hour,North End"),
        hours("%Y%m%d,%Hh%M", "Date,Heure,Ped West"),
        hours("%Y-%m-%d 00:00:00,%H:%M", "Date,Time,Far Lane"),
        hours("%Y,%B,%d,%A,%H", "Year,Month,Mdate,Day,Time,Hourly_Counts"),
        hours("%Y-%m-%d,%H,%M", "date,hour,minute,No. of visitors"),
        hours("9,%Y-%m-%d %H:%M,%H", "sensor_id,timestamp,hour,value"),
        hours("Grand Canal,%Y-%m-%d %H:%M", "site,time,Pedestrian IN"),
        hours("%Y-%m-%d %H:%M", "time,1042"),
        hours("%Y-%m-%d %H:%M", "time,Dame St/St Mary's"),
        rows("Date,Hour,count", "18/05/2024,22-23", ",23-24", "19/05/2024,0-1", ",1-2"),
        rows("Date,count", 45430.91667, 45430.95833, 45431, 45431.04167),
        "time,count|2024-05-19 0:00,40|2024-05-18 22:00,30|2024-05-19 1:00,10|2024-05-18 23:00,70",
    ],
)
def test_dated_rows(export, text):
    curve = export(text)
    assert curve.times == pytest.approx(3600 * np.arange(5))
    assert curve.counts == pytest.approx(np.cumsum([0, *PEOPLE]))
    assert (curve.clock, curve.warnings) == (EVENING, [])


@pytest.mark.parametrize(
    ("text", "clock"),
    [
        (rows("Time,n", "11:30-11:45", "11:45-12:00", "12:00-12:15", "12:15-12:30"), time(11, 30)),
        (rows("Slot,n", "23:30–23:44", "23:45–23:59", "0:00–0:14", "0:15–0:29"), time(23, 30)),
        (
            rows("Time,n", "11:30 to 11:45am", "11:45-12:00pm", "12:00-12:15pm", "12:15-12:30 pm"),
            time(11, 30),
        ),
        ("time,count|8:45,10|8:30,40|8:15,70|8:00,30", time(8)),
        (rows("interval end,people", "8:15", "8:30", "8:45", "9:00"), time(8)),
        (rows("time (hhmm),people", "0830", "0845", "0900", "0915"), time(8, 30)),
        (rows("time (min),people", 0, 15, 30, 45), None),
        (rows("time (mm:ss),people", "00:00", "15:00", "30:00", "45:00"), None),
        (
            rows("time,people", *(1716069600000 + 900_000 * n for n in range(4))),
            EVENING.replace(tzinfo=UTC),
        ),
        (
            rows("time,people", *(f"2024-05-18 18:{15 * n:02}-04:00" for n in range(4))),
            EVENING.replace(tzinfo=UTC),
        ),
    ],
)
def test_quarter_hours_and_the_clock_at_their_start(export, text, clock):
    curve = export(text)
    assert curve.times == pytest.approx(900 * np.arange(5))
    assert curve.counts == pytest.approx(np.cumsum([0, *PEOPLE]))
    assert curve.clock == clock


@pytest.mark.parametrize(
    ("keys", "people", "seconds", "later"),
    [
        ({"from_": "2024-05-18 23:00", "to": "2024-05-19 01:00"}, 110, 7200, 3600),
        ({"from_": datetime(2024, 5, 18, 23), "to": time(1)}, 110, 7200, 3600),
        ({"from_": "11 pm", "to": "00:30"}, 90, 5400, 3600),
        ({"from_": "22:30", "to": "23:30"}, 50, 3600, 1800),
        ({"from_": "19 May 2024", "to": "2024-05-19"}, 50, 7200, 7200),
        ({"from_": 3600, "to": 7200}, 70, 3600, 3600),
        ({"to": "00:00"}, 100, 7200, 0),
        ({"busiest": "hour"}, 70, 3600, 3600),
        ({"busiest": 5400}, 90, 5400, 3600),
        ({"busiest": 3600, "from_": "00:00", "scale": 1.5}, 60, 3600, 7200),
        ({"time_marks": "end", "to": "23:00"}, 100, 7200, -3600),
        ({"interval": 600, "to": "23:05"}, 65, 3900, 0),
    ],
)
def test_windows(export, keys, people, seconds, later):
    curve = export(hours("%d/%m/%Y %H:%M"), **keys)
    assert extent(curve) == (people, seconds)
    assert curve.clock == EVENING + timedelta(seconds=later)


@pytest.mark.parametrize(
    ("text", "people"),
    [
        ("time,batch|0,5|100,20|150,30|200,7", 50),
        ("time|3|100|120|199|200|900", 3),
        ("time,cumulative|0,9000|100,9010|200,9070|300,9075|400,2", 60),
    ],
)
def test_a_window_holds_its_start_and_not_its_end(export, text, people):
    assert export(text, from_=100, to=200).counts[-1] == people


def test_the_busiest_span_is_the_best_of_all(export):
    random = np.random.default_rng(3)
    times, people = np.sort(random.choice(3000, 40, False)), random.integers(1, 90, 40)
    text = "time,batch|" + "|".join(f"{t},{n}" for t, n in zip(times, people, strict=True))
    best = max(people[(times >= t) & (times < t + 400)].sum() for t in range(3000))
    assert export(text, busiest=400).counts[-1] == best


def test_columns_and_rows_are_chosen_and_named(export):
    text = "time,Site,In , Out,rain|0,A,1,20,0|0,B,300,4000,0|60,Ａ.,2,10,3|60,B,100,2000,3"
    curve = export(text, column=["in", 4], where={"site": "a"})
    assert extent(curve) == (33, 120)
    for part in ('"In", "Out"', '"Site" is "a"', 'not used: "rain"', 'from column "time"'):
        assert part in curve.note
    assert export(text, column="In", where={"Site": ["A", "B"]}).counts[-1] == 403


@pytest.mark.parametrize("mark", ["", "-1", "−1", "NaN", "n/a"])
def test_missing_values_are_nobody_with_a_warning(export, mark):
    text = f"time,count|8:00,30|8:10,{mark}|8:20,20|8:30,5"
    curve = export(text)
    assert np.interp([600, 1200, 2400], curve.times, curve.counts) == pytest.approx([30, 30, 55])
    assert "line 3" in curve.warnings[0]
    assert export(text, from_="8:20").warnings == []


def test_a_missing_row_does_not_stretch_the_one_before(export):
    text = "time,people per hour|" + "|".join(f"2024-05-18 {h}:00,60" for h in (8, 9, 11, 12, 13))
    curve = export(text)
    assert extent(curve) == (300, 6 * 3600)
    assert "missing at 2024-05-18 10:00" in curve.warnings[0]


@pytest.mark.parametrize(
    ("day", "clock", "zone"),
    [
        ("2024-03-31", (0, 2, 3, 4), "Europe/Dublin"),
        ("2024-03-31", (0, 1, 3, 4), "Europe/Rome"),
        ("2024-10-27", (1, 2, 2, 3), "Europe/Rome"),
        ("2024-11-03", (0, 1, 1, 2), "America/Chicago"),
        ("2024-10-06", (0, 1, 3, 4), "Australia/Sydney"),
    ],
)
def test_clock_changes(export, day, clock, zone):
    text = rows("time,count", *(f"{day} {hour}:00" for hour in clock))
    inferred, stated = export(text), export(text, time_zone=zone)
    for curve in (inferred, stated):
        assert curve.times == pytest.approx(3600 * np.arange(5))
        assert curve.counts == pytest.approx(np.cumsum([0, *PEOPLE]))
    assert "clocks changed" in inferred.warnings[0]
    assert stated.warnings == []
    assert extent(export(text, from_=f"{day} {clock[-1]}:00")) == (10, 3600)


@pytest.mark.parametrize(
    ("text", "span"),
    [
        (rows("Day,Time,count", "Sat,10:00", "Sat,11:00", "Sun,12:00", "Sun,13:00"), 28),
        (rows("Day,Hour,count", "31,10", "31,11", "1,12", "1,13"), 28),
        (rows("Hour,count", 22, 23, 0, 1), 4),
        (rows("Time,count", "10-11 am", "11-12 pm", "12-1 pm", "1-2 pm"), 4),
        (rows("Heure,Piétons par heure", "9h", "10h", "11h", "12h"), 4),
        (rows("Day,count", 20240518, 20240519, 20240520, 20240521), 96),
    ],
)
def test_days_and_hours_without_a_full_date(export, text, span):
    assert extent(export(text)) == (150, 3600 * span)


def test_a_repeated_hour_on_another_night_is_no_clock_change(export):
    with pytest.raises(InputError, match="comes again"):
        export("time,count|2024-10-20 1:00,5|2024-10-20 2:00,9|2024-10-20 2:00,9|2024-10-20 3:00,2")


@pytest.mark.parametrize(
    ("text", "people", "warning"),
    [
        ("time,count,temperature|0,10,18|60,5,19", 15, None),
        ("time,people,bicycles|0,10,3|60,5,1", 15, None),
        ("id,time,speed|7,4,1.2|3,1,1.4|9,2,1.1", 3, None),
        (",time,Quay|0,0,10|1,60,5", 15, None),
        ("time,north,south,total|0,7,3,10|60,4,1,5", 15, 'adds up "north", "south"'),
        ("interval,time,Quay|1,0,10|2,60,5", 15, None),
        ("time,Times Square|8:00:00,10|8:00:10,5", 15, None),
        ("time,count|0,10|60,5|,15", 15, "line 4 on"),
        ("time,count,other|0,10,3|60,5,1", 15, 'leaves out "other"'),
        ("time,gate,count|0,A,10|0,B,3|60,A,5|60,B,1", 19, "were added"),
        ("id,time,direction|1,3,N|2,5,S|3,9,N", 3, "taken together"),
        ("time,flow|0,2|300,0", 600, "taken as people/s"),
        ("time,cumulative|0,9000|60,9010|120,9030", 9030, "starts at 9000"),
    ],
)
def test_what_is_read_beside_other_figures(export, text, people, warning):
    curve = export(text)
    assert curve.counts[-1] == people
    assert [warning in text for text in curve.warnings] == [True] * bool(warning)
