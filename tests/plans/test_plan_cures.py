"""Every key that a message tells the user to type is typed, and must lead to the right deck."""

import re
import tomllib
from pathlib import Path

import numpy as np
import pytest
import shapely
from plan_samples import area, geojson, osm, way
from test_plan_gmsh import ENDS, GEO, SQUARES, msh

from footbridge import InputError, Scenario
from footbridge.decks.mesh import EndUse
from footbridge.meshing.generation import mesh_scenario
from footbridge.plans.gmsh.session import gmsh_session

OFFER = (
    r'\b(units|width|max_gap|layers|entrance|exit) = ("\w+"|\d+(?:\.\d+)?|\[\[.*?\]\]|\[".*?"\])'
)
BOX = "POLYGON ((0 0, {0} 0, {0} {1}, 0 {1}, 0 0))"
FORK = [way((0, 0), (15, 0), (30, 0), highway="path", width="2")]
FORK += [way((15, 0), (15, 21), highway="steps")]


def offers(error):
    """Each set of keys in a message. Ends go together; anything else is an alternative."""
    found = [tomllib.loads(f"{key} = {text}") for key, text in re.findall(OFFER, error.problem)]
    ends = {key: v for keys in found for key, v in keys.items() if key in ("entrance", "exit")}
    return [ends] if ends else found


def followed(read, keys):
    """The decks that all the offers lead to. A key is never asked for twice."""
    try:
        return [read(**keys)]
    except InputError as error:
        found = offers(error)
        assert found, error
        assert not any(offer.keys() & keys.keys() for offer in found), error
    return [deck for offer in found for deck in followed(read, keys | offer)]


@pytest.mark.usefixtures("no_picture")
@pytest.mark.parametrize(
    ("name", "text", "right"),
    [
        ("a.wkt", BOX.format(30_000, 4_000), 120),
        ("a.wkt", BOX.format(1.8, 0.4), 0.72),
        ("a.wkt", BOX.format(7000, 50), 350_000),
        ("a.wkt", area(0, 0, 30, 4)[0].wkt, 120),
        ("a.wkt", "POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0))", 81),
        ("a.wkt", "LINESTRING (0.3 0, 30 0, 30 4, 0 4, 0 0)", 120),
        ("a.csv", "x,y\n0,0\n30,0", 120),
        ("a.osm", osm(FORK), 140),
        ("a.geojson", geojson([way((0, 0), (30, 0), width="?")]), 120),
        (
            "a.geojson",
            geojson([way((0, 0), (30, 0), bridge="yes", width="3"), way((30, 0), (50, 0))]),
            90,
        ),
    ],
    ids=lambda value: str(value)[:16],
)
def test_offered_keys_work(saved, name, text, right):
    with pytest.raises(InputError):
        saved(name, text)
    decks = followed(lambda **keys: saved(name, text, **keys), {})
    assert right in [pytest.approx(deck.outline.area, rel=0.01) for deck in decks]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.wkt", BOX.format(1.5, 0.1)),
        ("a.wkt", BOX.format(30_000, 2)),
        ("a.geo", GEO.replace("12,", "1.5,").replace(" 3, 0", " 0.1, 0")),
    ],
    ids=lambda value: value[:5],
)
def test_no_unit_is_offered_that_would_be_refused(saved, name, text):
    with pytest.raises(InputError, match="implausible") as refusal:
        saved(name, text)
    assert not offers(refusal.value)


@pytest.mark.usefixtures("no_picture")
def test_a_border_on_a_layer_of_its_own(space, drawn):
    space.add_lwpolyline([(0, 0), (60, 0), (60, 3), (0, 3)], close=True, dxfattribs={"layer": "A"})
    space.add_lwpolyline([(-3, -6), (63, -6), (63, 9), (-3, 9)], close=True)
    assert [deck.outline.area for deck in followed(drawn, {})] == [180, 66 * 15 - 180]


def test_a_border_on_a_map_but_not_a_polygons_own_hole(saved):
    sheet, span = shapely.box(-3, -6, 63, 9), shapely.box(0, 0, 60, 3)
    with pytest.raises(InputError, match="border"):
        saved("a.wkt", f"{sheet}\n{span}")
    assert followed(lambda **keys: saved("a.wkt", f"{sheet}\n{span}", **keys), {})
    assert saved("a.wkt", (sheet - span).wkt).outline.area == 810


def test_a_marking_becomes_a_barrier_on_the_layer_that_the_note_names(space, drawn):
    space.add_lwpolyline([(0, 0), (30, 0), (30, 4), (0, 4)], close=True)
    line = space.add_line((10, 2), (20, 2))
    line.dxf.layer = re.search(r'layer named "(\w+)"', " ".join(drawn().notes))[1]
    assert len(drawn().outline.interiors) == 1


@pytest.mark.usefixtures("no_picture")
def test_one_of_two_pieces_is_kept_by_its_ends(saved):
    text = f"{shapely.box(0, 0, 30, 4)} {shapely.box(0, 9, 25, 13)}"
    with pytest.raises(InputError, match="giving its entrance and exit"):
        saved("a.wkt", text)
    assert saved("a.wkt", text, entrance=[[0, 11]], exit=[[25, 11]]).outline.area == 100


def written(options, parts=0):
    Path("source.geo").write_text(GEO)
    with gmsh_session({f"Mesh.{name}": value for name, value in options.items()}) as gmsh:
        gmsh.merge("source.geo")
        gmsh.model.mesh.generate(2)
        if parts:
            gmsh.model.mesh.partition(parts)
        gmsh.write("span.msh")
    return "span.msh"


def entrance_at(mesh):
    return mesh.points[mesh.ends[0]][..., 0].mean()


@pytest.mark.parametrize("binary", [0, 1])
def test_a_partitioned_mesh_keeps_its_groups(plan, binary):
    assert entrance_at(plan(file=written({"MshFileVersion": 2.2, "Binary": binary}, 3))) == 12


def test_groups_without_elements(plan):
    name = written({"MshFileVersion": 2.2, "SaveAll": 1})
    assert "hold no elements: 'Gamma_in'" in plan(file=name).warnings[0]
    with pytest.raises(InputError, match="'Exit' holds no elements"):
        plan(file=name, exit="Exit")
    typed = plan(file=name, entrance=[[12, 1]], exit=[[0, 1]])
    again = plan(file=written({"MshFileVersion": 4.1, "SaveAll": 1}))
    assert [(entrance_at(mesh), mesh.warnings) for mesh in (typed, again)] == [(12, ())] * 2


def test_coarse_cells_are_warned_of_until_they_are_cut():
    Path("a.msh").write_text(msh(SQUARES + ENDS))

    def facts(changes):
        return mesh_scenario(
            Scenario.read("a.msh", changes), [EndUse("entrance", True, "crowd")], lambda size: None
        )[1]

    size = float(re.search(r"cell_size = (\S+)", facts({}).warnings[0])[1])
    finer = facts({"numerics.cell_size": size})
    assert (finer.warnings, np.round(finer.cell_size, 2)) == ((), size)
