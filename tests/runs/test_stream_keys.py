"""The keys of ends, streams, trips and zones: their messages, changes and files."""

import tomllib

import numpy as np
import pytest

from footbridge.errors import InputError
from footbridge.report.scenario_table import input_rows
from footbridge.results import folder as files
from footbridge.results import layout
from footbridge.results.own_scenario import input_files, stored_scenario, write_scenario
from footbridge.results.resuming import begun_with
from footbridge.scenario import Scenario
from footbridge.scenario.crowd_keys import CrowdKeys
from footbridge.studies.sweep.cases import CaseReader

BOX = [[1, 0], [3, 0], [3, 1], [1, 1]]
STATION = {
    "ends": {"west": [[0, -2], [0, 2]], "east": {"signal": {"cycle": 90, "green": 30}}},
    "streams": {"train": {"from": "platform", "to": {"west": 0.7, "east": 0.3}, "size": 400}},
    "zones": {
        "steps": {"kind": "stair", "outline": BOX, "upwards": [1, 0]},
        "fans": {"kind": "standing", "outline": BOX, "density": 3},
    },
}


@pytest.mark.parametrize(
    ("key", "value", "named", "cure"),
    [
        ("streams.train.to", {"west": 0.7, "east": 0.29}, "", "add up to 0.99"),
        ("streams.train.to", {"west": 0.49, "east": 0.49}, "", "add up to 0.98"),
        ("streams.train.to", {"west": 70, "east": 30}, "", "fractions: 0.7, 0.3"),
        ("streams.train.to.west", "70%", "", "from 0 to 1"),
        ("streams.train.to", ["west", "west"], "", "twice"),
        ("streams.train.to", ["west", "platform"], "", "where this stream starts"),
        ("streams.train.to", [], "", "An end"),
        ("streams.train.to", None, "", "missing"),
        ("streams.train.from", None, "", "within"),
        ("streams.train.from", ["a", "b"], "", "one end"),
        ("streams.train.size", None, "", "size = 400"),
        ("streams.train.size", -1, "", "at least 0"),
        ("streams.train.sise", 1, "", "streams.train.size?"),
        ("streams.train.origin", "a", "", "streams.train.from?"),
        ("streams.trian.size", 1, "streams.trian", "Did you mean train?"),
        ("streams.train.start", 21.45, "", '"21:45"'),
        ("streams.train.start", "noon", "", "not a time"),
        ("streams.train.arrivals", "lost.csv", "", "no file"),
        ("streams.train.arrivals", {"file": "a", "scal": 2}, ".scal", "scale?"),
        ("streams.train", 5, "", "[streams.train]"),
        ("streams.a/b", {"from": "a", "to": "b", "size": 1}, "", "letters, digits"),
        ("streams.Train", {"from": "a", "to": "b", "size": 1}, "", "capitals"),
        ("streams.a", {"from": "a", "within": BOX, "to": "b"}, ".within", "Remove"),
        ("streams.a", {"within": BOX, "to": "b", "start": 0}, ".start", "at 0 s"),
        ("crowd.start", 21.45, "", '"21:45"'),
        ("crowd.speed", 1.2, "", "streams.train.speed"),
        ("ends.capacity", 3, "", "[ends.NAME]"),
        ("ends.west.at", [[0, 0], [1]], "", "not a point"),
        ("ends.east.signal.green", 91, "", "cycle of 90"),
        ("ends.east.signal.gren", 9, "", "ends.east.signal.green?"),
        ("ends.west.signal.green", 9, "ends.west.signal.cycle", "missing"),
        ("ends.east.signal", 90, "", "cycle = 90"),
        ("ends.east.closed", [[900, 600]], "", "end after"),
        ("ends.east.closed", [[600, "22:00"]], "", "mixes"),
        ("zones.fans.during", ["22:00", "21:00"], "", "end after"),
        ("zones.fans.density", None, "", "density = 3"),
        ("zones.fans.outline", None, "", "corners"),
        ("zones.fans.upwards", [0, 1], "", "Remove"),
        ("zones.steps.gradient", 0.1, "", '"ramp"'),
        ("zones.steps.gradient", 8, "", "0.08"),
        ("zones.steps.upwards", [0, 0], "", "nowhere"),
        ("zones.steps.upwards", None, "", "ascent"),
        ("zones.steps.kind", "stairs", "", '"stair"?'),
        ("zones.steps.kind", "ramp", "zones.steps.gradient", "0.08"),
        ("trips.scale", 2, "trips.file", "missing"),
    ],
)
def test_a_mistake_names_its_full_key_and_the_cure(key, value, named, cure):
    with pytest.raises(InputError) as caught:
        Scenario.read(STATION, {key: value})
    assert caught.value.key == (named if named[:1].isalpha() else key + named)
    assert cure in caught.value.problem


def test_a_stream_takes_the_name_crowd_only_if_it_is_free():
    streams = {"crowd": STATION["streams"]["train"]}
    assert not Scenario.read({"streams": streams}).has_crowd
    with pytest.raises(InputError, match=r"streams\.crowd: .*Rename"):
        Scenario.read({"streams": streams, "crowd": {}})


def test_a_period_may_pass_midnight():
    night = ["23:50", "00:10"]
    assert Scenario.read(STATION, {"zones.fans.during": night}).zones["fans"].during == night


def test_rounded_thirds_are_thirds():
    scenario = Scenario.read(STATION, {"streams.train.to": dict.fromkeys("abc", 0.33)})
    assert scenario.streams["train"].to == dict.fromkeys("abc", 1 / 3)


def test_changes_reach_into_tables_and_leave_the_source_alone():
    changes = {
        "streams.train.size": np.int64(500),
        "streams.train.to.west": np.float64(0.6),
        "ends.east.signal.green": 40,
        "ends.west.closed": np.array([[600, 900]]),
    }
    scenario = Scenario.read(STATION, changes)
    assert scenario.streams["train"].size == 500
    assert scenario.streams["train"].to == {"west": 0.6, "east": 0.4}
    assert scenario.ends["east"].signal.green == 40
    assert scenario.ends["west"].at == [[0, -2], [0, 2]]
    assert scenario.ends["west"].closed == [[600, 900]]
    assert STATION["ends"]["east"]["signal"]["green"] == 30


@pytest.mark.parametrize("crowd", [{}, {"crowd": {}}])
def test_a_crowd_stays_written_or_unwritten(crowd):
    scenario = Scenario.read(STATION | crowd)
    for copy in (
        Scenario.read(tomllib.loads(scenario.to_toml())),
        Scenario.read(scenario, {"crowd.size": None}),
        scenario.model_copy(update={"crowd": CrowdKeys(speed=1.3)}),
        Scenario.read(Scenario.read(crowd), STATION),
    ):
        assert copy.has_crowd == bool(crowd)
        assert (copy.ends, copy.streams) == (scenario.ends, scenario.streams)


def test_a_sweep_tells_an_empty_crowd_from_none():
    cases = [CaseReader({}).case(STATION | crowd, {}, 1, {}) for crowd in ({}, {"crowd": {}})]
    assert cases[0].fingerprint != cases[1].fingerprint


def test_files_are_copied_compared_and_dropped(tmp_path):
    (tmp_path / "counts.csv").write_text("time,people\n0,5\n")
    (tmp_path / "od.csv").write_text("from,to,people\na,b,5\n")
    source, out = tmp_path / "s.toml", tmp_path / "out"
    source.write_text(
        '[trips]\nfile = "od.csv"\n[streams.train]\nfrom = "a"\nto = "b"\narrivals = "counts.csv"'
    )
    scenario = Scenario.read(source, {"streams.train.arrivals.scale": 1.2})
    write_scenario(out, scenario)
    stored = stored_scenario(out)
    copies = [out / "inputs/streams/train/counts.csv", out / "inputs/trips/od.csv"]
    assert input_files(stored) == copies
    assert begun_with(out, scenario, scenario)
    rows = input_rows(stored.written())["streams.train"]
    assert ("arrivals", "counts.csv") in [row[:2] for row in rows]
    assert all(row.meaning for row in rows)
    with pytest.raises(InputError, match=r"streams\.train\.arrivals\.scale: this was 1\.2"):
        begun_with(out, Scenario.read(source), Scenario.read(source))
    (tmp_path / "counts.csv").write_text("time,people\n0,6\n")
    with pytest.raises(InputError, match=r"streams\.train\.arrivals: this file has changed"):
        begun_with(out, scenario, scenario)
    (out / layout.DECK).touch()
    files.clear(out)
    assert not (out / "inputs").exists()
