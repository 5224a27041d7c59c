"""Whatever a plan holds, reading it gives a sound deck or one message."""

import io
import os
import random
import re
from pathlib import Path

import ezdxf
import pytest
import shapely
from ezdxf.xclip import XClip
from plan_samples import area, geojson, kml, osm, save, way, wkt_table
from test_plan_gmsh import GEO

from footbridge import InputError
from footbridge.plans.gmsh.geo_guard import checked

ROUNDS = int(os.environ.get("FOOTBRIDGE_FUZZ_ROUNDS", "15"))
WAYS = [
    way((0, 0), (12, 1), (30, 0), highway="footway", bridge="yes", width="4", layer="1"),
    way((30, 0), (40, 5), highway="steps", width="6'6", level="0;1"),
    way((12, -9), (12, 9), waterway="river"),
]
AREAS = [area(0, 0, 30, 4, name="Span"), area(9, 1, 11, 2, role="kiosk")]
AREAS += [way((0, 0), (0, 4), role="exit")]
ODD = ["", "0", "-1", "1e308", "1e-300", "nan", "inf", "99999999999999999999", "0.5", "91", "7"]
ODD += ["null", "true", "[]", "{}", '""', '"', "(", ")", ",", ";", "<", "\n", "é", "\0", "EMPTY"]


def drawing():
    document = ezdxf.new("R2000", units=6)
    space = document.modelspace()
    space.add_lwpolyline([(0, 0, 0), (30, 0, 0.2), (30, 4, 0), (0, 4, 0)], "xyb", close=True)
    space.add_line((15, -1), (15, 5))
    space.add_mline([(3, 2), (6, 2)], dxfattribs={"layer": "bench"})
    block = document.blocks.new("B")
    block.add_lwpolyline([(0, 0, 1), (1, 0, 0), (2, 0, 0)], "xyb", dxfattribs={"const_width": 0.3})
    block.add_spline([(0, 0), (1, 0.5), (2, 0)])
    block.add_hatch().paths.add_polyline_path([(0, 0), (1, 0), (1, 1)])
    with block.add_mesh().edit_data() as mesh:
        mesh.add_face([(3, 0, 0), (4, 0, 0), (4, 1, 0)])
    insert = space.add_blockref("B", (20, 2), {"layer": "obstacles"})
    XClip(insert).set_block_clipping_path([(-1, -1), (3.5, 2)])
    document.write(stream := io.StringIO())
    return stream.getvalue()


SEEDS = {
    "ways.geojson": lambda: geojson(WAYS, crs={"properties": {"name": "EPSG:4326"}}),
    "areas.geojson": lambda: geojson(AREAS),
    "ways.osm": lambda: osm(WAYS),
    "areas.kml": lambda: kml(AREAS),
    "ways.csv": lambda: wkt_table(WAYS),
    "axis.csv": lambda: "x (m);y;width\n0;0;4\n10;0;4\n10;0;3\n30;5,5;2,5\n",
    "a.wkt": lambda: "POLYGON ((0 0, 30 0, 30 4, 0 4, 0 0), (9 1, 11 1, 11 2, 9 1)) POINT (1 1)",
    "a.dxf": drawing,
}


def mutated(text, chance):
    """The text with a few of its words, numbers or signs changed, dropped, swapped or repeated."""
    tokens = re.findall(r"[-\w.]+|\s+|.", text)
    numbers = [i for i, token in enumerate(tokens) if re.fullmatch(r"-?\d+\.?\d*", token)]
    if "ENTITIES" in tokens:  # the rest of a drawing is mostly settings
        drawn = range(tokens.index("BLOCKS"), tokens.index("OBJECTS"))
        numbers = [i for i in numbers if i in drawn]
    for _ in range(chance.choice([1, 1, 2, 4])):
        places = numbers if chance.random() < 0.6 else range(len(tokens))
        a, b = chance.choice(places), chance.choice(places)
        tokens[a] = chance.choice(
            [chance.choice(ODD), chance.choice(ODD), tokens[b], tokens[a] * 2]
        )
    return "".join(tokens)


def sound_or_refused(plan, name, **keys):
    try:
        deck = plan(file=name, **keys)
    except InputError as error:
        assert Path(error.file).stem == Path(name).stem
        return False
    assert deck.outline.is_valid
    assert deck.outline.area > 0
    assert all(end.dwithin(deck.outline.boundary, 1e-6) for end in deck.entrances + deck.exits)
    return True


@pytest.mark.usefixtures("no_picture")
@pytest.mark.parametrize("name", SEEDS)
def test_damaged_text(plan, name):
    text = SEEDS[name]()
    Path(name).write_text(text, "utf-8")
    assert sound_or_refused(plan, name)
    for seed in range(ROUNDS):
        Path(name).write_text(mutated(text, random.Random(seed)), "utf-8")
        sound_or_refused(plan, name)


@pytest.mark.usefixtures("no_picture")
@pytest.mark.parametrize("name", ["a.shp", "a.gpkg"])
def test_damaged_bytes(plan, name):
    save(name, WAYS, "EPSG:3857")
    files = {path: path.read_bytes() for path in sorted(Path().glob("a.*"))}
    for seed in range(ROUNDS):
        chance = random.Random(seed)
        path = chance.choice(list(files))
        data = bytearray(files[path])
        for place in chance.choices([i for i, byte in enumerate(data) if byte], k=3):
            data[place] = chance.randrange(256)
        path.write_bytes(data)
        sound_or_refused(plan, name)
        path.write_bytes(files[path])


@pytest.mark.usefixtures("no_picture")
def test_tangles_of_ways(plan):
    tags = {"highway": ["path", "steps"], "bridge": ["yes", "no"], "width": ["", "1", "5"]}
    for seed in range(ROUNDS):
        chance = random.Random(seed)
        spots = [(chance.randrange(0, 40, 5), chance.randrange(0, 20, 5)) for _ in range(6)]
        spots.append((spots[0][0] + 0.003, spots[0][1]))
        features = [
            (
                shapely.LineString(chance.choices(spots, k=chance.randint(2, 4))),
                {key: chance.choice(values) for key, values in tags.items()},
            )
            for _ in range(chance.randint(1, 4))
        ]
        ends = [shapely.get_coordinates(features[i][0])[[i]].tolist() for i in (0, -1)]
        sound_or_refused(plan, save("a.geojson", features), width=2, entrance=ends[0], exit=ends[1])


def test_the_guard_on_scripts_passes_no_command():
    refused = 0
    for seed in range(ROUNDS):
        script = mutated(f'{GEO}/* note */ SystemCall "true"; // done', random.Random(seed))
        try:
            assert not re.search(r'(?m)^[^"\n]*;\s*SystemCall\b', checked(script))
        except InputError:
            refused += 1
    assert refused > ROUNDS / 2
