"""The keys of [deck], the samples, and `footbridge init`."""

import re
import shutil
import tomllib
from pathlib import Path

import pytest
from shapely import LineString, MultiPolygon, box
from typer.testing import CliRunner

from footbridge import InputError, Scenario
from footbridge.cli import app
from footbridge.decks.ends import WantedEnds
from footbridge.plans.reading import read_plan

SAMPLES = Path(__file__).parents[2] / "meshes"
SPAN = [[0, 0], [30, 0], [30, 4], [0, 4]]


def init(*arguments):
    return CliRunner().invoke(app, ["init", *arguments], catch_exceptions=False).output


def test_shapely_objects_survive_the_resolved_scenario():
    exits = [LineString([(30, 0, 7), (30, 4, 7)]), box(9, 3, 11, 5)]
    deck = {
        "outline": box(0, 0, 30, 4) - box(5, 1, 6, 2),
        "obstacles": box(7, 1, 8, 2),
        "exit": exits,
    }
    scenario = Scenario.read({"deck": deck | {"entrance": ((0, 0), (0, 4))}})
    again = Scenario.read(tomllib.loads(scenario.to_toml()))
    assert again.deck == scenario.deck
    assert again.deck.built_in is None
    read = read_plan(again.deck, None)
    assert (read.outline.area, len(read.exits)) == (118, 2)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"shape": "curved", "outline": SPAN}, "both given"),
        ({"outline": SPAN, "length": 30}, "deck.length: .*does not apply to an outline"),
        ({"outline": SPAN, "width": 4}, "deck.width"),
        ({"entrance": SPAN[:2]}, "does not apply to a built-in deck"),
        ({"centreline": SPAN}, "needs its width"),
        ({"centreline": [[0, 0, 4], [9, 0, 4]], "width": 4}, "needs its width once"),
        ({"centreline": [[0, 0, 4], [9, 0]]}, r"\[9, 0\] is not a point"),
        ({"outline": SPAN, "exit": "EXIT"}, "no layer or group"),
        ({"outline": SPAN, "exit": [[0, True], [0, 1]]}, "not a point"),
        ({"outline": SPAN, "exit": [0.5, 2.5]}, "not a list of points"),
        ({"outline": [[0, 0], [1, float("nan")], [2, 0]]}, "not a point"),
        ({"outline": SPAN[:2]}, "3 or more points"),
        ({"outline": MultiPolygon([box(0, 0, 1, 1), box(2, 0, 3, 1)])}, "single Polygon"),
        ({"outline": SPAN, "units": "feet"}, '"ft"'),
    ],
)
def test_keys_that_cannot_be_meant(keys, cause):
    with pytest.raises(InputError, match=cause):
        Scenario.read({"deck": keys})


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("*.toml")), ids=lambda path: path.stem)
def test_samples_need_no_guessing(path):
    scenario = Scenario.read(path)
    ends = WantedEnds.of(scenario.ends, []) if scenario.ends else None
    deck = read_plan(scenario.deck, 0.5, ends, scenario.zones)
    assert not [note for note in deck.notes if "marks no" in note or "Left out" in note]


def test_init_sets_only_the_measured_law():
    init()
    assert (
        Scenario.read("scenario.toml").to_toml()
        == Scenario.read(
            {"deck": {"shape": "straight"}, "crowd": {}}, {"behaviour.speed_law": "juelich"}
        ).to_toml()
    )
    table, tried = "", 0
    # What some keys need beside them.
    needed = {
        "behaviour.speed_law": "juelich",
        "criteria.level_of_service": "D",
        "structure.spans": [5],
        "structure.mass": 2500,
        "structure.damping": 0.005,
        "structure.vertical_frequency": 1.8,
    }
    for line in Path("scenario.toml").read_text("utf-8").splitlines():
        table = found[1] if (found := re.fullmatch(r"(?:# )?\[(\w+)\]", line)) else table
        if re.match(r"# \w+ = (?!\.\.\.)", line) and "kladek_gamma" not in line:
            tried += bool(Scenario.read(tomllib.loads(f"[{table}]\n{line[2:]}"), needed))
    assert tried > 30


def test_init_points_at_the_plan_and_never_overwrites():
    shutil.copy(SAMPLES / "park_crossing.geojson", 'the "park".geojson')
    assert "deck.width" in init('the "park".geojson', "-o", "study/event.toml")
    scenario = Scenario.read("study/event.toml", {"deck.width": 3})
    assert Path(scenario.deck.file).samefile('the "park".geojson')
    with pytest.raises(InputError, match="--force"):
        init("-o", "study/event.toml")
    init("curved", "-o", "study/event.toml", "--force")
    assert Scenario.read("study/event.toml").deck.shape == "curved"
