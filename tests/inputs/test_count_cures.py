"""Where a file has several readings, the message offers lines to paste, and each of them works."""

import re
import shlex
import tomllib

import pytest

from footbridge import InputError, Scenario
from footbridge.inputs.counts.reading import read_counts
from footbridge.scenario.reading import parse_setting, read_count_keys

DAYS = "time,count|2024-05-18 16:00,30|2024-05-18 17:00,9|2024-05-19 16:00,50|2024-05-19 17:00,8"
SITES = "time,Site,count|0,Quay,30|0,Lock,5|60,Quay,9|60,Lock,1"
TWO = 'time,"Quay ""A"" in",Quay\'s out|0,30,5|60,9,1'


@pytest.mark.parametrize(
    ("text", "keys", "outcomes"),  # the people and the seconds that each line then gives
    [
        (TWO, {}, [(39, 120)]),
        (TWO, {"column": "Quays out", "scale": 2}, [(12, 120)]),
        ("time,in,in|0,30,5|60,9,1", {}, [(39, 120)]),
        ("time,Total,Ped N,Ped S,Bike|0,45,30,5,10|60,20,9,1,10", {}, [(39, 120), (45, 120)]),
        ("time,count,cyclists|0,45,10|60,20,10", {}, [(65, 120)]),
        ("time,pedestrian|0,30|60,9", {}, [(39, 120), (2, 60)]),
        ("time,Quay|8:00,|8:15,|8:30,", {}, [(3, 1800)]),
        ("time|8:00|8:15|8:30", {}, [(3, 1800)]),
        ("entry time,exit time|3,40|9,52", {}, [(2, 9), (2, 52)]),
        ("id,time,x|1,0,0.1|1,1,1.3|2,1,0.2|2,2,1.4", {}, [(4, 2)]),
        ("time,people/m/min|0,30|60,9", {}, [(156, 120)]),
        ("time,people,other,total|0,30,1,31|60,9,2,11", {}, [(39, 120)]),
        ("time,A,B|0,,30|60,,9", {"column": "A"}, [(39, 120)]),
        ("time,entrance,exit|0,30,5|60,9,1", {}, [(39, 120)]),
        (SITES, {}, [(39, 120), (45, 120)]),
        (SITES, {"where": {"Sight": "Lock"}}, [(6, 120)]),
        (SITES, {"where": {"Site": "Loch"}}, [(6, 120)]),
        ("id,time,class|1,3,bicycle|2,5,person|3,9,person", {}, [(2, 9)]),
        ("time,count|0,30|0,30|60,9|60,9", {}, [(78, 120), (39, 120)]),
        ("time,count|0,5|60,9|120,20", {}, [(20, 120), (34, 180), (34, 120)]),
        ("time,Flow|8:00,60|8:10,30", {}, [(90, 1200), (15, 1200), (900, 1200), (54e3, 1200)]),
        ("time,count|9,30|10,9|11,20", {}, [(59, 3 * 3600), (59, 12 * 60), (59, 12)]),
        ("time,count|845,30|900,9|915,20", {}, [(59, 2700), (59, 930)]),
        ("time,count|8.45,30|9.00,9|9.15,20", {}, [(59, 2700), (59, 9.3)]),
        ("time,count|45430.25,30|45430.5,9|45430.75,20", {}, [(59, 64_800), (59, 45_431)]),
        ("time,count|00:00,30|00:01,9|00:02,20", {}, [(59, 180), (59, 3)]),
        ("time (s) min,per interval|0,30|10,9", {}, [(39, 20), (39, 1200)]),
        ("date,batch|1/2/24 8:00,3|2/3/24 8:00,4", {"to": 60}, [(3, 0)] * 2),
        (DAYS, {"from_": "16:00", "to": "17:00"}, [(30, 3600)]),
        (DAYS, {"to": "2024-05-19"}, [(97, 26 * 3600), (39, 7200)]),
        (DAYS, {"from_": "2023-05-18 16:00", "to": "19:00"}, [(50, 3600)]),
        (DAYS, {"from_": "teatime"}, [(97, 26 * 3600)]),
        (DAYS, {"from_": "2024-05-19 16:00", "to": "2024-05-19 15:00"}, [(58, 7200)]),
        (DAYS, {"time_zone": "Dublin", "busiest": 3600}, [(50, 3600)]),
        (DAYS, {"sheet": "May", "busiest": 3600}, [(50, 3600)]),
        (DAYS.replace("05-19", "11-19"), {}, [(58, 18 * 3600), (50, 3600)]),
        ("time,count|18/5/2024 8:00,3", {"date_order": "month first"}, [(3, 0)]),
        ("time,per interval|8:00,30", {}, [(30, 3600)]),
        ("time,count|0,30|60,offline|120,9", {}, [(39, 180)]),
        ("time,count|0,30|60,-999|120,9", {}, [(39, 180)]),
        ("time;count|0;1.200|60;0", {}, [(1.2, 60), (1200, 60)]),
        ("time,cumulative|0,0|60,30|120,4", {}, [(30, 60), (34, 180)]),
    ],
)
def test_every_line_offered_works(export, text, keys, outcomes):
    with pytest.raises(InputError) as caught:
        export(text, **keys)
    cures = export.cures(caught.value)
    curves = [export.read(cure) for cure in cures]
    assert [(c.counts[-1], c.times[-1]) for c in curves] == [pytest.approx(o) for o in outcomes]
    setting = shlex.split(str(caught.value).partition(" --set ")[2])
    assert [parse_setting(word) for word in setting] == [("crowd.arrivals", cures[0])]


@pytest.mark.parametrize(
    ("text", "people"),
    [
        ("time,north,south,total|0,7,3,10|60,4,1,5", 11),
        ("time,gate,count|0,A,10|0,B,3|60,A,5|60,B,1", 15),
        ("id,time,direction|1,3,N|2,5,S|3,9,N", 2),
        ("time,flow|0,2|300,0", 2),
        ("time,people|0,200|600,150", 350),
        ("time,cumulative|0,9000|60,9010|120,9030", 30),
        ("time,count|0,400|15,300|30,350", 1050),
        ("time,total at gate|0,5|60,9|120,20", 34),
        ("time,per interval|2024-03-31 0:00,4|2024-03-31 2:00,9|2024-03-31 3:00,2", 15),
    ],
)
def test_the_key_that_a_warning_offers_works_and_ends_it(export, text, people):
    [warning] = export(text).warnings
    keys = tomllib.loads(re.search("Otherwise add (.*) to the table form", warning)[1])
    curve = export(text, **keys)
    assert (curve.counts[-1], curve.warnings) == (people, [])


def test_calibration_is_offered_its_own_option(export):
    export.path.write_text(TWO.replace("|", "\n"))
    with pytest.raises(InputError) as caught:
        read_counts(export.path, "--counts")
    option, value = shlex.split(str(caught.value).splitlines()[1])
    assert option == "--counts"
    assert read_counts(read_count_keys(value, option).model_dump()).counts[-1] == 39


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"colum": "A"}, "crowd.arrivals.colum: unknown key. Did you mean column"),
        ({"start": "16:00"}, "Did you mean from"),
        ({"scale": 0}, "crowd.arrivals.scale: 0 is impossible.*more than 0"),
        ({"from": [1]}, "crowd.arrivals.from: .*The start"),
        ({"kind": "interval"}, 'Did you mean "per interval"'),
        ({"column": []}, "crowd.arrivals.column"),
        ({"where": "Quay"}, "crowd.arrivals.where"),
        ({}, "crowd.arrivals: there is no file"),
    ],
)
def test_mistakes_in_the_table(keys, message):
    with pytest.raises(InputError, match=message):
        Scenario.read({"crowd": {"arrivals": {"file": "none.csv", **keys}}})


def test_keys_of_the_table_need_a_file_and_their_quotes():
    with pytest.raises(InputError, match=r"crowd\.arrivals: these keys describe a file"):
        Scenario.read({"crowd": {"arrivals": 2}}, {"crowd.arrivals.scale": 2})
    with pytest.raises(InputError, match="double quotes"):
        parse_setting("crowd.arrivals={file=a.csv}")
