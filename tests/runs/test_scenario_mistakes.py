"""Each mistake in a scenario gets one message with the file, the key and the cure."""

import re
from pathlib import Path

import numpy as np
import pytest

import footbridge
from footbridge import InputError, Scenario
from footbridge.scenario.keys import NAMED_TABLES
from footbridge.scenario.messages import tables
from footbridge.scenario.reading import parse_setting

MISTAKES = [
    ("[crowd]\nsiez = 3", "crowd.siez", "Did you mean crowd.size?"),
    ("[crowd]\nSize = 3", "crowd.Size", "Did you mean crowd.size?"),
    ("[crowd]\nwall_angle = 3", "crowd.wall_angle", "Did you mean behaviour.wall_angle?"),
    ("width = 3", "width", "Did you mean deck.width?"),
    ("[behavior]\nrepulsion = 1", "behavior", "Did you mean [behaviour]?"),
    ("crowd = 1500", "crowd", "Write [crowd]"),
    ("[crowd]\nsize = -3", "crowd.size", "at least 0"),
    ("[crowd]\nsize = true", "crowd.size", "Give a number"),
    ("[crowd]\nspeed = nan", "crowd.speed", "at most 5"),
    ("[crowd]\nspeed = '1,2'", "crowd.speed", "without quotes"),
    ("[crowd]\narrivals = 0", "crowd.arrivals", "more than 0"),
    ("[crowd]\narrivals = 'none.csv'", "crowd.arrivals", "there is no file"),
    ("[behaviour]\nwall_angle = [3, 99]", "behaviour.wall_angle", "from 0 to 45"),
    ("[behaviour]\nspeed_law = 'Weidman'", "behaviour.speed_law", 'Did you mean "weidmann"?'),
    ("[behaviour]\nrepulsion = 1\nrepulsion_star = 0.1", "behaviour.repulsion", "Keep one"),
    ("[behaviour]\nbody_radius = 3", "behaviour.body_radius", "less than"),
    ("[lines]\ngate = [1, 2]", "lines.gate", "[[x, y], [x, y]]"),
    ("[deck]\noverlap = 3", "deck.overlap", 'deck.shape = "shifted"'),
    ("[deck]\nshape = 'bottleneck'\nneck_width = 9", "deck.neck_width", "at most 4"),
    ("[deck]\nshape = 'curved'\nlength = 3", "deck.turn_angle", "at most"),
    ("crowd.initial_density = 6\nbehaviour.speed_law = 'weidmann'", "crowd.initial_density", "5.4"),
    ("[crowd]\nspeed = 1,2", "line 2", "a point in decimals"),
]


@pytest.mark.parametrize(("text", "key", "cure"), MISTAKES)
def test_message_names_the_file_the_key_and_the_cure(tmp_path, text, key, cure):
    path = tmp_path / "event.toml"
    path.write_text(text)
    with pytest.raises(InputError) as caught:
        footbridge.simulate(path)
    message = str(caught.value)
    assert message.startswith(f"{path}: ")
    assert key in message
    assert cure in message
    assert "\n" not in message


def test_an_empty_file_is_the_reference_event(tmp_path):
    (tmp_path / "empty.toml").touch()
    assert Scenario.read(tmp_path / "empty.toml").deck.built_in == "straight"


def test_a_misspelt_name_gets_the_nearest():
    with pytest.raises(InputError, match="Did you mean straight"):
        Scenario.read("strait")


@pytest.mark.parametrize(
    ("setting", "value"),
    [
        ("a.b=3", 3),
        ("a.b = 5e-4", 5e-4),
        ("a.b=.5", 0.5),
        ("a.b=[1,2]", [1, 2]),
        ("a.b=slide", "slide"),
    ],
)
def test_settings_are_toml_or_plain_text(setting, value):
    assert parse_setting(setting) == ("a.b", value)


def test_a_change_replaces_the_other_way_to_say_the_same():
    scenario = Scenario.read({"behaviour": {"repulsion": 0.1}}, {"behaviour.repulsion_star": 1e-3})
    assert (scenario.behaviour.repulsion, scenario.behaviour.repulsion_star) == (None, 1e-3)


def test_numpy_values_and_tuples_are_accepted():
    scenario = Scenario.read({"crowd": {"size": np.int64(7)}, "behaviour": {"wall_angle": (1, 2)}})
    assert (scenario.crowd.size, scenario.behaviour.wall_angle) == (7, [1, 2])


def test_paths_start_at_the_scenario_file(tmp_path, monkeypatch):
    (tmp_path / "site").mkdir()
    (tmp_path / "site/counts.csv").touch()
    (tmp_path / "site/event.toml").write_text("crowd.arrivals = 'counts.csv'")
    monkeypatch.chdir(tmp_path)
    assert Scenario.read("site/event.toml").crowd.arrivals == str(tmp_path / "site/counts.csv")


def test_every_key_is_in_the_manual():
    page = (Path(__file__).parents[2] / "docs/scenario.md").read_text()
    quoted = set(re.findall(r"`(?:\w+\.)?(\w+)`", page))
    kinds = (*tables().values(), *NAMED_TABLES.values())
    assert {key for table in kinds for key in table.fields()} - quoted == set()
