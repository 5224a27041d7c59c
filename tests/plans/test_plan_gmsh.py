"""Gmsh files as others save them, and scripts that must not run."""

from pathlib import Path

import numpy as np
import pytest
import shapely

from footbridge import InputError
from footbridge.decks.mesh import INLET, region_before
from footbridge.plans.gmsh.geo_guard import checked
from footbridge.plans.gmsh.session import gmsh_session

GEO = """
Point(1) = {0, 0, 0, 1}; Point(2) = {12, 0, 0, 1};
Point(3) = {12, 3, 0, 1}; Point(4) = {0, 3, 0, 1};
For i In {1:4}
  Line(i) = {i, i % 4 + 1};
EndFor
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Physical Curve("Gamma_in") = {2}; Physical Curve("Exit") = {4}; Physical Surface("deck") = {1};
"""
# Three 4 m squares in a row, with gaps in the node numbers and one node that nothing uses.
NODES = {10 * (i + 1) + j: (4 * i, 4 * j) for i in range(4) for j in (0, 1)} | {99: (50, 50)}
SQUARES = [(5, n, n + 10, n + 11, n + 1) for n in (10, 20, 30)]
ENDS = [(1, 10, 11), (2, 40, 41)]


def msh(elements, names=(), nodes=NODES):
    """Version 2.2, with everything on one entity, as converters write it."""
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$PhysicalNames", len(names), *names]
    lines += ["$EndPhysicalNames", "$Nodes", len(nodes)]
    lines += [f"{tag} {x} {y} 0" for tag, (x, y) in nodes.items()]
    lines += ["$EndNodes", "$Elements", len(elements)]
    for number, (group, *corners) in enumerate(elements, 1):
        lines.append(f"{number} {len(corners) - 1} 2 {group} 1 {' '.join(map(str, corners))}")
    return "\n".join(map(str, [*lines, "$EndElements\n"]))


def measures(mesh):
    """The area, and the mean x of the entrance and of the exit, once the mesh is found sound."""
    cells = shapely.polygons(mesh.points[mesh.cells])
    assert shapely.area(cells) == pytest.approx(shapely.area(shapely.convex_hull(cells)))
    assert shapely.area(cells).min() > 1e-6
    assert np.unique(mesh.cells).tolist() == list(range(len(mesh.points)))
    ends = [mesh.points[end][..., 0].mean() for end in mesh.ends]
    return pytest.approx((shapely.area(cells).sum(), *ends))


@pytest.mark.parametrize(("version", "binary", "order"), [(2.2, 1, 2), (4.1, 0, 2), (4.1, 1, 1)])
def test_versions_and_orders(plan, version, binary, order):
    Path("source.geo").write_text(GEO)
    with gmsh_session({"Mesh.MshFileVersion": version, "Mesh.Binary": binary}) as gmsh:
        gmsh.merge("source.geo")
        gmsh.model.mesh.generate(2)
        gmsh.model.mesh.setOrder(order)
        gmsh.write("span.msh")
    assert measures(plan(file="span.msh")) == (36, 12, 0)


def test_numbered_groups_and_quadrilaterals(saved):
    mesh = saved("a.msh", msh(SQUARES + ENDS).replace("\n", "\r\n"), "utf-16", entrance=2, exit=1)
    assert measures(mesh) == (48, 12, 0)
    assert mesh.cells.shape == (3, 4)


def test_mixed_and_repeated_cells_with_ends_by_coordinates(saved):
    cells = [*SQUARES[:2], (6, *SQUARES[0][1:]), (5, 30, 40, 41), (5, 30, 31, 41)]
    mesh = saved("a.msh", msh(cells), entrance=[[12, 0], [12, 4]], exit=[[0, 0], [4, 0]])
    assert measures(mesh) == (48, 12, 2)
    assert mesh.cells.shape == (6, 3)


def test_a_concave_quadrilateral_is_cut_inside(saved):
    mesh = saved("a.msh", msh(SQUARES + ENDS, nodes=NODES | {21: (1, 1)}), entrance=1, exit=2)
    assert measures(mesh) == (36, 0, 12)


def test_an_entrance_region_and_repeated_nodes(saved):
    cells = [(7, 10, 50, 51, 11), *SQUARES[1:], *ENDS]
    names = ['1 1 "INLET"', '1 2 "out"', '2 7 "Entrance region"']
    mesh = saved("a.msh", msh(cells, names, NODES | {50: (4, 0), 51: (4, 4)}))
    assert measures(mesh) == (48, 4, 12)
    assert (mesh.region == region_before(INLET)).tolist().count(True) == 1


def test_an_obstacle_means_meshing_afresh(saved):
    deck = saved("a.msh", msh(SQUARES), obstacles=[[[5, 1], [6, 1], [6, 2], [5, 2]]])
    assert deck.outline.area == 47


@pytest.mark.parametrize(
    ("text", "keys", "cause"),
    [
        (msh(SQUARES + ENDS), {"entrance": 9}, "no group of curves 9. The file has: 1, 2"),
        (msh(ENDS), {}, "Physical Surface"),
        (msh(SQUARES[::2]), {}, "2 pieces"),
        (msh([*SQUARES, (5, 10, 20, 21)]), {}, "cells overlap"),
        (msh([*SQUARES, (1, 20, 21)]), {"entrance": 1}, "not on the edge"),
        (msh([(5, 10, 20, 77)]), {}, "Gmsh cannot use"),
        (msh(SQUARES)[:-40], {}, "cut short"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_bad_meshes_name_the_cause(saved, text, keys, cause):
    with pytest.raises(InputError, match=cause):
        saved("a.msh", text, **keys)


@pytest.mark.parametrize(("scale", "units", "cell"), [(1, None, None), (1000, "mm", 0.5)])
def test_a_script_is_meshed_at_the_cell_size(saved, scale, units, cell):
    text = GEO.replace("{12,", f"{{{12 * scale},").replace(" 3, 0", f" {3 * scale}, 0")
    mesh = saved("span.geo", text, "utf-8-sig", units=units, cell_size=cell)
    assert measures(mesh) == (36, 12, 0)
    assert len(mesh.ends[INLET]) == 3 / (cell or 0.25)


@pytest.mark.parametrize(
    "line",
    [
        'SystemCall "touch marker";',
        'NonBlockingSystemCall/* */"touch marker";',
        "System Str('touch marker');",
        'S2N[StrCat("Sys", "tem")] "touch marker";',
        'Printf("a;b") >> "marker";',
        'Save "marker.msh";',
        'Include "other.geo";',
        'Field[1] = ExternalProcess; Field[1].CommandLine = "touch marker";',
        'General.LogFileName = "marker";',
        """If (0) a = " EndIf SystemCall 'touch marker'; "; EndIf""",
        'SomeLaterCommand "marker";',
    ],
)
def test_scripts_may_only_draw(line):
    with pytest.raises(InputError, match="line 2"):
        checked(f"a = 1; // fine\n{line}")


def test_harmless_words_are_allowed():
    script = 'SetFactory("OpenCASCADE"); mySystem = 1; Physical Curve("Save the Exit") = {1};'
    assert checked(f"{script}// SystemCall\n").split() == script.split()


def test_no_file_runs_a_command(saved, tmp_path):
    command = f'SystemCall "touch {tmp_path / "marker"}";\n'
    with pytest.raises(InputError, match="runs a command"):
        saved("a.geo", command + GEO)
    with pytest.raises(InputError, match="not a Gmsh mesh"):
        saved("a.msh", command)
    Path("b.msh.opt").write_text(command)
    assert measures(saved("b.msh", command + msh(SQUARES))) == (48, 0, 12)
    assert not Path("marker").exists()


def test_broken_and_endless_scripts(saved, monkeypatch):
    with pytest.raises(InputError, match="syntax error"):
        saved("a.geo", GEO + "Point(5) = ;")
    with pytest.raises(InputError, match="millions of cells"):
        saved("a.geo", GEO + "Mesh.MeshSizeMax = 0.002;")
    monkeypatch.setattr("footbridge.plans.gmsh.mesh_files.LOOK_SECONDS", 1)
    with pytest.raises(InputError, match="endless loop"):
        saved("a.geo", "For i In {1:1e12}\n a = i;\nEndFor\n")
