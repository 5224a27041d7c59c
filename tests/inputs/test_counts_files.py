"""What a table of counts means, and that its spelling does not matter."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from footbridge import InputError
from footbridge.inputs.counts.reading import read_counts

seeded = settings(derandomize=True, max_examples=150, deadline=None, database=None)
WAVE = {0: 0, 30: 50, 60: 100, 120: 400, 180: 450, 999: 450}


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("counts") / "counts.csv"

    def read(text, encoding="utf-8"):
        path.write_bytes(text.replace("|", "\n").encode(encoding))
        curve = read_counts(path)
        return curve.times, curve.counts, curve.note

    return read


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("time,count|0,100|60,300|120,50", WAVE),
        ("0,100|60,300|120,50", WAVE),
        ("0 100|60 300|120 50", WAVE),
        ("People,Time (min)|100,0|300,1|50,2", WAVE),
        ("time,people|min,-|0,100|1,300|2,50|Total,450", WAVE),
        ("# time_s,count|0,100|# the train|60,300|120,50", WAVE),
        ("Gate 4, 2025|Counted by camera||time,count,remark|0,100,dry|60,300,|120,50,wet", WAVE),
        ("sep=;|Zeit;Personen|0;100|60;300|120;50", WAVE),
        ("time,cumulative|0,0|60,100|120,400|180,450", WAVE),
        ("time,total|60,100|120,400|180,450", WAVE),
        ("time,count,cumulative count|60,100,100|120,300,400|180,50,450", WAVE),
        ("time,people/min|0,100|60,300|120,50|180,0", WAVE),
        ("minute,people per hour|0,6000|1,18000|2,3000", WAVE),
        ("start,end,people|60,120,300|0,60,100|120,180,50", WAVE),
        ("interval end (s),people|60,100|120,300|180,50", WAVE),
        ("time,count|17:45,100|17:46,300|17:47,50", WAVE),
        ("time,count|23:59:00,100|00:00:00,300|00:01:00,50", WAVE),
        ("time,count|11:59 AM,100|12:00 PM,300|12:01 PM,50", WAVE),
        ("time (mm:ss),count|00:00,100|01:00,300|02:00,50", WAVE),
        ("time,count|2025-06-30T23:59:00Z,100|2025-07-01T00:00:00Z,300|2025-07-01T00:01Z,50", WAVE),
        ("date,time,count|01/02/2025,23:59,100|02/02/2025,00:00,300|02/02/2025,00:01,50", WAVE),
        ("timestamp,count|1750000000,100|1750000060,300|1750000120,50", WAVE),
        ("time,count|0,0|1,2|2,5|3,9|4,9|5,12|6,14|7,20|8,21|9,23", {2.5: 7, 99: 23}),
        ("time,rate|0,2.5|10,0|100,1|110,0", {4: 10, 50: 25, 105: 30, 200: 35}),
        ("time,arrivals|0,10|10,20|20,30", {10: 10, 20: 30, 30: 60}),
        ("time,count|0,10|10,10|20,10", {10: 10, 30: 30}),
        ("time,count|0,20|10,10|600,20|610,10", {20: 30, 599: 30, 610: 50, 620: 60}),
        ("time,people|0,200|600,200", {1: 200, 599: 200, 601: 400}),
        ("time,batch|10,20|20,30", {9: 0, 11: 20, 19: 20, 21: 50}),
        ("time,count|0,50|10,0|3600,0|3610,20|3620,0", {10: 50, 3610: 50, 3620: 70}),
        ("n,t_s|1,1|2,2|3,2|4,4|5,8", {0.5: 0, 1.5: 1.5, 4: 4, 8: 5}),
        ("id,time|7,4|3,1|9,2", {1: 1, 2: 2, 4: 3}),
        ("t_s|0,5|1,5|2,5", {0.5: 1, 2.5: 3}),
        ('time,count|0,"1,200.5"|60,0', {60: 1200.5}),
        ("time;count|0;1 200|60;0", {60: 1200}),
        ("time;count|0;1.200|60,5;0", {60.5: 1200}),
    ],
)
def test_meaning(read, text, expected):
    times, people, note = read(text)
    assert np.interp(list(expected), times, people) == pytest.approx(list(expected.values()))
    assert people[0] == 0
    assert (np.diff(times) >= 0).all()
    assert f"{people[-1]:g} people" in note


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("time,count|0,0|60,100|120,400", '(?s)keeps rising.*kind = "cumulative"'),
        ("time,count|0,0|10,10|20,20|30,19|40,40|50,50|60,60", "keeps rising"),
        ("time,count|00:00,30|00:30,10", 'time_unit = "mm:ss"'),
        ("time;count|0;1.200|60;0", "line 2.*1.2 or 1200"),
        ('time,count|0,"1,200"|60,0', "1.2 or 1200"),
        ("time,count|0,12,5|60,3,5", "line 2 has 3 cells"),
        ("time,count|0,10|60,1O|120,5", "line 3.*not a number"),
        ("time,count|O,10|60,10|120,5", "line 2.*not a number"),
        ("time,count|0,10|60,-4", "negative"),
        ("time,count|0,10|120,4|60,3", "line 4.*Sort"),
        ("time,count|17:00,10|25:61,4", "not a clock time"),
        ("time,count|17:00,10|27:00:00,4|1e3,3", "not a clock time"),
        ("time,cumulative|0,10|60,4", "cannot fall"),
        ("time,north,south|0,10,3|60,4,2", "which column holds the people"),
        ("x,y,width|0,0,4|10,0,4", "which column holds the times"),
        ("time,count|0,|60,", "has no figures"),
        ("time,count|0,0|60,0", "add up to 0"),
        ("time,count|", "no rows"),
        ("", "no rows"),
    ],
)
def test_doubt_is_a_message(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@seeded
@given(
    counts=st.lists(st.integers(1, 9000).map(lambda n: n / 10), min_size=2, max_size=8),
    delimiter=st.sampled_from([",", ";", "\t"]),
    commas=st.booleans(),
    clock=st.none() | st.integers(0, 86_399),
    quote=st.sampled_from(["", '"']),
    case=st.sampled_from([str.lower, str.upper, str.title]),
    title=st.sampled_from(["", "Zählung am Südtor\n", "Counts, day 2; time in s\n\n"]),
    newline=st.sampled_from(["\n", "\r\n", "\n\n"]),
    padding=st.integers(0, 2),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_spelling_does_not_matter(
    read, counts, delimiter, commas, clock, quote, case, title, newline, padding, encoding
):
    def when(seconds):
        now = ((clock or 0) + seconds) % 86_400
        return now if clock is None else f"{now // 3600}:{now // 60 % 60:02}:{now % 60:02}"

    mark = "," if commas and (delimiter != "," or quote) else "."
    rows = [[case("time"), case("per interval")]]
    rows += [[when(20 * row), str(count).replace(".", mark)] for row, count in enumerate(counts)]
    lines = [delimiter.join([f"{quote}{c}{quote}" for c in row] + [""] * padding) for row in rows]
    times, people, _ = read(title + newline.join([*lines, delimiter]), encoding)
    assert times == pytest.approx(20 * np.arange(len(counts) + 1))
    assert people == pytest.approx(np.cumsum([0, *counts]))
