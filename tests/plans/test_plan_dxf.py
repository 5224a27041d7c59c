"""DXF drawings as draughtsmen make them."""

import math
from pathlib import Path

import ezdxf
import pytest
from shapely import Point

from footbridge import InputError

SPAN = [(0, 0), (30, 0), (30, 4), (0, 4)]


def on(layer, **more):
    return {"dxfattribs": {"layer": layer, **more}}


@pytest.mark.parametrize("mirrored", [False, True])
def test_bulges_are_true_arcs(space, drawn, mirrored):
    bulge = math.tan(math.pi / 8)
    corners = [(98, 0, 0), (102, 0, bulge), (0, 102, 0), (0, 98, -bulge)]
    space.add_lwpolyline(corners, "xyb", close=True, **on("0", extrusion=(0, 0, 1 - 2 * mirrored)))
    deck = drawn()
    radii = [math.hypot(*point) for point in deck.outline.exterior.coords]
    assert all(abs(abs(radius - 100) - 2) < 1e-6 for radius in radii)
    assert deck.outline.area == pytest.approx(200 * math.pi, rel=1e-4)
    assert (deck.outline.centroid.x < 0) == mirrored


def test_loose_lines_that_nearly_meet(space, drawn):
    space.add_line((0.01, 0), (30, 0))
    space.add_line((30, 4.003), (-0.02, 4))  # overshoots
    space.add_line((0, 4.02), (0, 0.01))
    space.add_arc((30.004, 2), 2, -90, 90)
    space.add_line((15, 0.002), (15, 4))  # a joint in the paving
    space.add_circle((8, 2), 0.5)
    space.add_ellipse((22, 2), (1, 0), 0.5)
    deck = drawn()
    assert deck.outline.area == pytest.approx(120 + math.pi * (2 - 0.25 - 0.5), rel=2e-3)
    assert len(deck.outline.interiors) == 2
    assert "gaps between lines" in " ".join(deck.notes)


def test_a_wide_gap_is_located_and_can_be_allowed(space, drawn):
    space.add_lwpolyline([(0.3, 0), *SPAN[1:], (0, 0)])
    space.add_circle((8, 2), 1.5)
    with pytest.raises(InputError, match=r"gap of 0.3 m from \[0.*max_gap = 0.31"):
        drawn()
    assert drawn(max_gap=0.31).outline.area == pytest.approx(120 - 2.25 * math.pi, rel=1e-3)


def test_spline_parapets_are_closed_by_the_ends(space, drawn):
    for y in (0, 4):
        space.add_open_spline([(0, y), (15, y + 6), (30, y)], degree=2, **on("Parapets"))
    space.add_line((30, 0), (30, 4), **on("A-ENTRANCE"))
    deck = drawn(exit=[[0, 0], [0, 4]])
    assert deck.outline.area == pytest.approx(120, rel=1e-3)
    assert deck.outline.bounds[3] == pytest.approx(7, abs=0.003)
    assert deck.entrances[0].centroid.x == 30


def test_nested_scaled_and_repeated_blocks(document, space, drawn):
    document.blocks.new("POST", base_point=(5, 5)).add_circle((5, 5), 0.2)
    pair = document.blocks.new("PAIR")
    for y in (-1, 1):
        pair.add_blockref("POST", (0, y), {"xscale": -2})
    space.add_blockref("PAIR", (10, 2), {"layer": "Bollards"}).grid((1, 3), (1, 5))
    document.blocks.new("SPAN").add_polyline2d([(y, -x) for x, y in SPAN], close=True)
    space.add_blockref("SPAN", (0, 0), {"layer": "Deck", "rotation": 90})
    deck = drawn()
    holes = sorted(ring.centroid.coords[0] for ring in deck.outline.interiors)
    assert sorted((round(x), round(y)) for x, y in holes) == [
        (x, y) for x in (10, 15, 20) for y in (1, 3)
    ]
    assert deck.outline.area == pytest.approx(120 - 6 * math.pi * 0.08, rel=2e-3)
    assert drawn(obstacles=[]).outline.area == pytest.approx(120)


def test_layers(document, space, drawn):
    space.add_lwpolyline(SPAN, close=True, **on("S-1"))
    space.add_lwpolyline([(-5, -15), (40, -15), (40, 15), (-5, 15)], close=True, **on("S-2"))
    space.add_line((30, 1), (30, 3), **on("S-3"))
    space.add_circle((8, 2), 1, **on("Old masts"))
    document.layers.add("Old masts").freeze()
    with pytest.raises(InputError, match=r"deck.layers.*border.*'S-1', 'S-2'"):
        drawn()
    with pytest.raises(InputError, match="Did you mean 'S-1'"):
        drawn(layers="S1")
    deck = drawn(layers="s-1", entrance="S-3")
    assert (deck.outline.area, deck.entrances[0].length) == (120, 2)


def test_double_parapets_hatches_and_duplicates(space, drawn):
    for outline in (SPAN, SPAN, [(0, -0.3), (30, -0.3), (30, 4.3), (0, 4.3)]):
        space.add_lwpolyline(outline, close=True)
    space.add_hatch(**on("Kiosk")).paths.add_polyline_path([(9, 1), (11, 1), (11, 2), (9, 2)])
    assert drawn().outline.area == pytest.approx(118)


def test_walls_beside_a_deck_add_no_ground(space, drawn):
    space.add_lwpolyline(SPAN, close=True, **on("Deck"))
    space.add_lwpolyline([(0, 4), (30, 4), (30, 4.3), (0, 4.3)], close=True, **on("Parapets"))
    space.add_line((0, 0), (30, 0), **on("Parapets"))
    space.add_line((10, 2), (20, 2), **on("Railing"))
    assert drawn().outline.area == pytest.approx(120 - 10.05 * 0.05)


def test_river_banks_are_not_an_outline(space, drawn):
    space.add_lwpolyline(SPAN, close=True)
    for x in (3, 27):
        space.add_line((x, -20), (x, 24))
    assert drawn().outline.area == 120


def test_a_single_line_parts_a_switchback(space, drawn):
    space.add_lwpolyline(SPAN, close=True)
    space.add_line((0, 2), (28, 2))
    deck = drawn()
    assert not deck.outline.intersects(Point(1, 2))
    assert [end.centroid.x for end in deck.entrances + deck.exits] == pytest.approx([0, 0])


def test_a_centreline_layer_with_a_width(space, drawn):
    space.add_line((0, 0), (10, 0), **on("Axis"))
    space.add_arc((10, 20), 20, -90, 0, **on("Axis"))
    assert drawn(width=3).outline.area == pytest.approx(3 * (10 + 10 * math.pi), rel=1e-3)


@pytest.mark.parametrize(
    ("code", "metres"), [(4, 0.001), (5, 0.01), (1, 0.0254), (2, 0.3048), (0, 1)]
)
def test_drawing_units(document, space, drawn, code, metres):
    document.units = code
    space.add_lwpolyline([(x / metres, y / metres) for x, y in SPAN], close=True)
    deck = drawn(entrance=[[30 / metres, 0], [30 / metres, 4 / metres]])
    assert (deck.outline.area, deck.entrances[0].centroid.x) == pytest.approx((120, 30))


def test_a_header_with_the_wrong_unit(document, space, drawn):
    document.units = 4
    space.add_lwpolyline(SPAN, close=True)
    with pytest.raises(InputError, match=r'in mm.*implausible.*units = "m"'):
        drawn()
    assert drawn(units="m").outline.area == 120


@pytest.mark.parametrize("form", ["R12", "binary", "utf-16", "utf-8-sig", "code page"])
def test_ways_of_saving(plan, form):
    document = ezdxf.new({"R12": "R12", "code page": "R2000"}.get(form, "R2010"), units=6)
    document.encoding = "cp1251"
    document.modelspace().add_polyline2d(SPAN, close=True, **on("Мост"))
    document.saveas("plan.dxf", fmt="bin" if form == "binary" else "asc")
    if form.startswith("utf"):
        text = Path("plan.dxf").read_text("utf-8")
        Path("plan.dxf").write_text(text.replace("\n", " \n"), form, newline="\r\n")
    assert plan(file="plan.dxf", layers="Мост").outline.area == 120


@pytest.mark.parametrize(
    ("levels", "copies", "last", "cause"),
    [
        (40, 1, None, "nest over 32"),
        (12, 10, None, "1,000,000 entities"),
        (3, 1, "B0", "contains itself"),
    ],
)
def test_runaway_blocks(document, space, drawn, levels, copies, last, cause):
    for level in range(levels):
        block, inner = document.blocks.new(f"B{level}"), f"B{level + 1}"
        for _ in range(copies):
            block.add_blockref(last if last and level == levels - 1 else inner, (0, 0))
    space.add_blockref("B0", (0, 0))
    with pytest.raises(InputError, match=cause):
        drawn()


def test_empty_and_damaged_drawings(space, drawn, saved):
    space.add_text("nothing here")
    with pytest.raises(InputError, match="no lines, arcs or polylines"):
        drawn()
    with pytest.raises(InputError, match="not a whole DXF"):
        saved("cut.dxf", Path("plan.dxf").read_text()[:3000])
    with pytest.raises(InputError, match="DWG"):
        saved("renamed.dxf", "AC1032\0\0\0")
