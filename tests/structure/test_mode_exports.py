"""Modes in the layouts, axes and units of structural programs, against the shapes behind them."""

import zipfile
from itertools import permutations

import numpy as np
import pytest
import pyuff

from footbridge.errors import InputError
from footbridge.scenario import Scenario
from footbridge.structure.building import build_structure
from footbridge.structure.modes import ACROSS, DeckAxis

S = np.arange(40) + 0.5
STRAIGHT = DeckAxis(length=40, area=np.full(40, 4.0), centre=np.c_[S, 0 * S])
SINE = np.sin(np.pi * S / 40)
X = np.arange(0, 41, 2.0)
PHI = np.sin(np.pi * X / 40)
UNIT = {"normalisation": "mass", "mass_unit": "t"}
ONE = {"frequencies": [2], "modal_masses": [5e4], "normalisation": "as_given"}
OOXML = "http://schemas.openxmlformats.org"


def built(file, axis=STRAIGHT, **keys):
    keys = {"file": str(file), "damping": 0.01} | keys
    return build_structure(Scenario.read({"structure": keys}).structure, axis)


def table(folder, header, rows):
    lines = [header, *(",".join(map(str, row)) for row in rows)]
    (folder / "m.csv").write_text("\n".join(lines))
    return folder / "m.csv"


def workbook(folder, sheets):
    """Each row is a list of cells, or text with commas between them."""

    def cell(value):
        if isinstance(value, str):
            return f'<c t="inlineStr"><is><t>{value}</t></is></c>'
        return f"<c><v>{value}</v></c>"

    kind, numbered = f"{OOXML}/officeDocument/2006/relationships", list(enumerate(sheets, 1))
    listed = "".join(f'<sheet name="{s}" sheetId="{n}" r:id="r{n}"/>' for n, s in numbered)
    link = '<Relationship Id="r{}" Type="' + kind + '/{}" Target="{}"/>'
    links = "".join(link.format(n, "worksheet", f"worksheets/{n}.xml") for n, _ in numbered)
    root = link.format(0, "officeDocument", "xl/workbook.xml")
    with zipfile.ZipFile(folder / "m.xlsx", "w") as file:
        book = f'<workbook xmlns:r="{kind}"><sheets>{listed}</sheets></workbook>'
        file.writestr("xl/workbook.xml", book)
        file.writestr("_rels/.rels", f"<Relationships>{root}</Relationships>")
        file.writestr("xl/_rels/workbook.xml.rels", f"<Relationships>{links}</Relationships>")
        for n, name in numbered:
            rows = (row.split(",") if isinstance(row, str) else row for row in sheets[name])
            data = "".join(f"<row>{''.join(map(cell, row))}</row>" for row in rows)
            sheet = f"<worksheet><sheetData>{data}</sheetData></worksheet>"
            file.writestr(f"xl/worksheets/{n}.xml", sheet)
    return folder / "m.xlsx"


def assert_two_modes(structure):
    """A vertical one of 1.9 Hz and 62.5 t, and a lateral one of 2.5 Hz and 40 t."""
    assert [mode.direction for mode in structure.modes] == ["vertical", "lateral"]
    assert [mode.frequency for mode in structure.modes] == pytest.approx([1.9, 2.5], rel=1e-4)
    assert [mode.modal_mass for mode in structure.modes] == pytest.approx([62_500, 40_000], 1e-3)
    for mode in structure.modes:
        assert mode.shape == pytest.approx(np.outer(SINE, ACROSS**0), abs=1e-3)


UP, ASIDE = PHI / 62.5**0.5, PHI / 40**0.5  # each with a modal mass of 1 t
MOVES = [(n, 1, 0, 0, v) for n, v in enumerate(UP)] + [(n, 2, 0, v, 0) for n, v in enumerate(ASIDE)]
NODES = ["Node,X(m),Y(m),Z(m)", *([n, x, 0, 0] for n, x in enumerate(X))]
FREQUENCIES = ["EIGENVALUE ANALYSIS", "Mode No,Frequency,,Period", ",(rad/sec),(cycle/sec),(sec)"]
FREQUENCIES += [[n, 2 * np.pi * f, f, 1 / f] for n, f in ((1, 1.9), (2, 2.5))]
SAP = {
    "Joint Coordinates": [
        "TABLE:  Joint Coordinates",
        "Joint,CoordSys,XorR,Y,Z,GlobalX,GlobalY,GlobalZ",
        "Text,Text,mm,mm,mm,mm,mm,mm",
        *([n, "DECK", 0, x, 0, 1000 * x, 0, 0] for n, x in enumerate(X)),
    ],
    "Joint Displacements": [
        "TABLE:  Joint Displacements",
        "Joint,OutputCase,StepType,StepNum,U1,U2,U3,R1,R2,R3",
        "Text,Text,Text,Unitless,mm,mm,mm,Radians,Radians,Radians",
        *([n, "MODAL", "Mode", *rest, 0, 0, 0] for n, *rest in sorted(MOVES)),
    ],
    "Modal Periods And Frequencies": [
        "TABLE:  Modal Periods And Frequencies",
        "OutputCase,StepType,StepNum,Period,Frequency,CircFreq",
        "Text,Text,Unitless,Sec,Cyc/sec,rad/sec",
        *(["MODAL", "Mode", n, 1 / f, f, 2 * np.pi * f] for n, f in ((1, 1.9), (2, 2.5))),
    ],
}
OTHER_SHEETS = {
    "Participating Mass": ["StepNum,Period,UX,UY,UZ", [1, 0.526, 0, 0, 0.8], [2, 0.4, 0, 0.8, 0]],
    "Assembled Joint Masses": ["Joint,U1,U2,U3", *([n, 6, 6, 6] for n in range(21))],
    "Joint Restraints": ["Joint,U1,U2,U3", "0,Yes,Yes,Yes"],
    "Joint Reactions": ["Joint,StepNum,F1,F2,F3,M1,M2,M3", [0, 1, 1, 2, 3, 4, 5, 6]],
    "Element Forces": ["Frame,Station,StepNum,P,V2,M2,M3", [1, 0.5, 1, 1, 2, 3, 4]],
    "Coordinate Systems": ["Name,X,Y,Z", ["GLOBAL", 0, 0, 0]],
    "Materials": ["Material,Mass,Damping", ["S355", 7.85, 0.02]],
}
MIDAS = {
    "Vectors": ["EIGENVECTOR", "Node,Mode,UX,UY,UZ", *MOVES],
    "Nodes": NODES,
    "Values": FREQUENCIES,
    "Participation": ["Mode No,MASS(%),SUM(%),MASS(%),SUM(%)", [1, 0, 0, 81, 81]],
}
BY_SHEET = {f"Mode {k}": ["Node,UX,UY,UZ"] for k in (2, 1)} | {"N": NODES, "F": FREQUENCIES}
for node, number, *motion in MOVES:
    BY_SHEET[f"Mode {number}"].append([node, *motion])


@pytest.mark.parametrize("sheets", [SAP, OTHER_SHEETS | SAP, MIDAS, BY_SHEET])
def test_workbooks(tmp_path, sheets):
    assert_two_modes(built(workbook(tmp_path, sheets), **UNIT))


@pytest.mark.parametrize(
    ("rows", "problem"),
    [
        (MIDAS["Vectors"], "second shape of mode 1"),
        (["Mode,Frequency", [1, 1.7]], "1.7, and also 1.9"),
        (["Node,Mode,UZ", [1, "", 0.5]], "names no mode"),
    ],
)
def test_a_sheet_that_contradicts_the_others_is_named(tmp_path, rows, problem):
    with pytest.raises(InputError, match=f"sheet 'More'.*{problem}"):
        built(workbook(tmp_path, MIDAS | {"More": rows}), **UNIT)


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_columns_in_any_order(tmp_path, order):
    rows = [
        ["station (m)", "mode 1", "mode 2"],
        ["direction", "vertical", "lateral"],
        ["frequency (Hz)", 1.9, 2.5],
        ["modal mass (t)", 62.5, 40],
        *zip(X, PHI, PHI, strict=True),
    ]
    file = table(tmp_path, "My bridge", ([row[c] for c in order] for row in rows))
    assert_two_modes(built(file))
    if order.index(2) < order.index(1):
        with pytest.raises(InputError, match="two ways"):
            built(file, frequencies=[1.9, 2.5])


def test_y_up_with_rotations_in_other_units(tmp_path):
    # The model's z points to the right, so that side rises in a negative turn about x.
    rows = [(x, 1, 3, 0, v / 2, -v / 4000, 0) for x, v in zip(X, PHI, strict=True)]
    rows += [(x, 2, 3, 0, 0, 0, -v) for x, v in zip(X, PHI, strict=True)]
    file = table(tmp_path, "x (m),mode,y (m),z (m),uy (mm),rx,uz (mm)", rows)
    keys = ONE | {"frequencies": [2, 3], "modal_masses": [5e4, 5e4]}
    up, aside = built(file, up="y", **keys).modes
    assert (up.direction, aside.direction) == ("vertical", "lateral")
    assert up.shape == pytest.approx(np.outer(SINE, (1 - ACROSS) / 2), abs=1e-3)
    assert aside.shape[:, 0] == pytest.approx(SINE, abs=1e-3)
    with pytest.raises(InputError, match=r"structure\.up"):
        built(file, **keys, length_unit="m", origin=-30)


@pytest.mark.parametrize("shift", [0, 1])  # of the upper chord: a Pratt or a Warren truss
def test_heights_pick_the_deck_out_of_a_truss(tmp_path, shift):
    rows = [(x, y, 5, v) for x, v in zip(X, PHI, strict=True) for y in (-2, 2)]
    rows += [(x + shift, y, 6.5, 2 * v) for x, y, _, v in rows[2:-2]]
    file = table(tmp_path, "x,y,z,uy", rows)
    [mode] = built(file, heights=[4.9, 5.1], **ONE).modes
    assert mode.shape == pytest.approx(np.outer(SINE, ACROSS**0), abs=0.01)
    assert mode.modal_mass == pytest.approx(5e4, rel=0.01)
    for keys in ({}, {"heights": [4900, 5100]}, {"heights": [5.1, 4.9]}):
        with pytest.raises(InputError, match=r"structure\.heights"):
            built(file, **keys, **ONE)


@pytest.mark.parametrize("offsets", [[0], [-2, 2]])
def test_lateral_is_square_to_a_curved_deck(tmp_path, set_up, offsets):
    def plan(station, left=0):
        turn = station / 20
        return 5e5 + (20 - left) * np.sin(turn), 4e6 - (20 - left) * np.cos(turn)

    line = np.transpose(plan(np.linspace(0, 40, 81))).tolist()
    axis = set_up(deck={"centreline": line, "width": 4}).operators.main_way.segments.axis
    nodes = [(s, v, left) for s, v in zip(X, PHI, strict=True) for left in offsets]
    # The deck sways by a sine, and slides along itself by half as much.
    moves = [(0.5 + 1j * v) * np.exp(1j * s / 20) for s, v, _ in nodes]
    in_plan = [(*plan(s, o), u.real, u.imag) for (s, _, o), u in zip(nodes, moves, strict=True)]
    unrolled = [(s - 20, left, 0.5, v) for s, v, left in nodes]
    for rows, keys in ((in_plan, {}), (unrolled, {"origin": 20})):
        [mode] = built(table(tmp_path, "x,y,ux,uy", rows), axis, **ONE, **keys).modes
        assert (mode.direction, mode.modal_mass) == ("lateral", pytest.approx(5e4, rel=0.01))
        expected = np.outer(np.sin(np.pi * axis.station / 40), ACROSS**0)
        assert mode.shape == pytest.approx(expected, abs=0.01)


def test_a_short_wave_does_not_bulge_between_two_girders(tmp_path):
    rows = [(x, y, np.sin(np.pi * x / 10) * (y + 6) / 8) for x in range(41) for y in (-2, 2)]
    [mode] = built(table(tmp_path, "x,y,uz", rows), **ONE).modes
    assert mode.shape == pytest.approx(np.outer(np.sin(np.pi * S / 10), (ACROSS + 3) / 4), abs=1e-3)


def test_scattered_nodes(tmp_path):
    inside = np.random.default_rng(1).uniform([0, -2], [40, 2], (150, 2))
    nodes = [*inside, *((x, y) for x in X for y in (-2, 2))]
    rows = [(x, y, np.sin(np.pi * x / 40) * y / 2) for x, y in nodes]
    [mode] = built(table(tmp_path, "x,y,uz", rows), **ONE).modes
    assert mode.shape == pytest.approx(np.outer(SINE, ACROSS), abs=0.01)


def universal(folder, code, length, force, modal_mass=0.0):
    """A sine of 50 t, in a model with `length` units to the metre and `force` to the newton."""
    n, scale = np.arange(1, 22), ((modal_mass or 1) * length / force / 5e4) ** 0.5
    units = {"type": 164, "units_code": code, "units_description": "own", "temp_mode": 1}
    units |= {"length": length, "force": force, "temp": 1.0, "temp_offset": 0.0}
    nodes = {"type": 15, "node_nums": n, "x": X * length, "y": 0 * X, "z": 0 * X}
    mode = {"type": 55, "model_type": 1, "analysis_type": 2, "data_ch": 2, "spec_data_type": 8}
    mode |= {"data_type": 2, "n_data_per_node": 3, "load_case": 1, "mode_n": 3, "freq": 2.0}
    mode |= {"modal_m": modal_mass, "node_nums": n, "r1": 0 * X, "r2": 0 * X, "r3": scale * PHI}
    pyuff.UFF(str(folder / "m.uff")).write_sets([units, nodes, mode], "overwrite")
    return folder / "m.uff"


@pytest.mark.parametrize("units", [(1, 1, 1), (5, 1e3, 1e3), (9, 1e3, 1), (7, 39.37008, 0.224809)])
@pytest.mark.parametrize(("normalisation", "mass"), [("mass", 0.0), ("as_given", 7.0)])
def test_a_universal_file_states_its_units(tmp_path, units, normalisation, mass):
    [mode] = built(universal(tmp_path, *units, mass), normalisation=normalisation).modes
    assert (mode.name, mode.modal_mass) == ("mode 3", pytest.approx(5e4, rel=1e-3))
    assert mode.shape[:, 0] == pytest.approx(SINE, abs=1e-3)


def test_units_that_contradict_are_refused(tmp_path):
    file = universal(tmp_path, 9, 1e3, 1)
    assert built(file, **UNIT, length_unit="mm").modes[0].modal_mass == pytest.approx(5e4, 1e-3)
    for key, unit in (("length_unit", "m"), ("mass_unit", "kg")):
        with pytest.raises(InputError, match=f"structure.{key}.*164"):
            built(file, normalisation="mass", **{key: unit})
    with pytest.raises(InputError, match="code and the factors"):
        built(universal(tmp_path, 1, 1e3, 1), normalisation="mass")


def test_timoshenko_explains_the_abaqus_beam():
    """A. Camara's model (MDyn): I/A is from its listing; two modes fix two stiffnesses."""
    given = np.array([1.936787, 7.670844, 16.986748, 29.565228, 45.027885])
    k2, w2, r2 = (np.arange(1, 6) * np.pi / 40) ** 2, (2 * np.pi * given) ** 2, 0.30536
    # With c = EI/m and s = m/κGA: c k⁴ − ω² (1 + r² k² + c s k²) + r² s ω⁴ = 0.
    c, s = 1.0, 0.0
    for _ in range(20):
        known = w2 * (1 + r2 * k2) - r2 * s * w2**2
        c, cs = np.linalg.solve(np.c_[k2**2, -w2 * k2][:2], known[:2])
        s = cs / c
    roots = [min(np.roots([r2 * s, -1 - (r2 + cs) * k, c * k**2])) for k in k2]
    assert np.sqrt(roots) / 2 / np.pi == pytest.approx(given, rel=1e-4)
    keys = {"spans": [40], "mass": 3055, "damping": 0.006, "vertical_frequency": given[0]}
    beam = build_structure(
        Scenario.read({"structure": keys | {"max_frequency": 20}}).structure, STRAIGHT
    )
    gaps = np.array([mode.frequency for mode in beam.modes]) / given[:3] - 1
    assert gaps == pytest.approx([0, 0.010, 0.026], abs=5e-4)
