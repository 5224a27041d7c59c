"""Widths, clips, escapes, meshes, markings and borders in DXF drawings."""

import math

import ezdxf
import pytest
from ezdxf.xclip import XClip
from shapely import Point

from footbridge import InputError

SPAN = [(0, 0), (30, 0), (30, 4), (0, 4)]


def on(layer, **more):
    return {"dxfattribs": {"layer": layer, **more}}


@pytest.mark.parametrize("layer", ["Planters", "Railings"])
def test_a_wide_polyline_takes_its_width(space, drawn, layer):
    space.add_lwpolyline(SPAN, close=True, **on("Deck"))
    space.add_lwpolyline([(5, 2), (8, 2)], **on(layer, const_width=0.5))
    space.add_polyline2d([(12, 2, 0.4, 1.2), (16, 2, 0, 0)], "xyse", **on(layer))
    assert drawn().outline.area == pytest.approx(120 - 1.5 - 3.2, abs=0.01)


@pytest.mark.parametrize("layer", ["0", "Columns"])
def test_a_donut_is_as_wide_as_it_looks(document, space, drawn, layer):
    space.add_lwpolyline(SPAN, close=True)
    ring = document.blocks.new("POST").add_lwpolyline([(-0.15, 0, 1), (0.15, 0, 1)], "xyb")
    ring.closed, ring.dxf.const_width = True, 0.3
    space.add_blockref("POST", (9, 2), {"layer": layer}).set_scale(2)
    assert drawn().outline.area == pytest.approx(120 - math.pi * 0.36, abs=0.01)


def test_a_deck_drawn_as_one_wide_arc(space, drawn):
    space.add_lwpolyline([(20, 0, 1), (-20, 0, 0)], "xyb", **on("0", const_width=3))
    assert drawn().outline.area == pytest.approx(60 * math.pi, rel=1e-3)


def test_a_bold_outline_is_followed_along_its_middle(space, drawn):
    space.add_lwpolyline(SPAN, close=True, **on("Deck", const_width=0.2))
    deck = drawn()
    assert deck.outline.area == 120
    assert "follows the middle" in deck.notes[0]


def test_multilines_as_deck_and_as_parapets(space, drawn):
    deck = space.add_mline(
        [(0, 0), (20, 0), (20, 10)], **on("Deck", scale_factor=3, justification=1)
    )
    assert drawn().outline.area == pytest.approx(90)
    space.delete_entity(deck)
    space.add_mline(SPAN, close=True, **on("Parapet", scale_factor=0.4, justification=1))
    assert drawn().outline.area == pytest.approx(29.6 * 3.6)


def test_a_mesh_is_seen_from_above(space, drawn):
    with space.add_mesh().edit_data() as mesh:
        for height in (0, 1):
            mesh.add_face([(x, y, height) for x, y in SPAN[:3]])
            mesh.add_face([(x, y, height) for x, y in (SPAN[0], *SPAN[2:])])
        mesh.add_face([(0, 0, 0), (30, 0, 0), (30, 0, 1), (0, 0, 1)])
    assert drawn().outline.area == pytest.approx(120)


@pytest.mark.parametrize(("inverted", "shown"), [(False, 1.5), (True, 2.5)])
def test_a_clipped_block_counts_as_far_as_it_is_shown(document, space, drawn, inverted, shown):
    space.add_lwpolyline(SPAN, close=True, **on("Deck"))
    row = document.blocks.new("ROW")
    for x in (0, 4, 8, 12):
        row.add_lwpolyline([(x, 0), (x + 1, 0), (x + 1, 1), (x, 1)], close=True)
    clip = XClip(document.blocks.new("SITE").add_blockref("ROW", (2, 1)))
    clip.set_block_clipping_path([(-0.5, -0.5), (4.5, 1.5)])
    if inverted:
        clip.invert_clipping_path([(-5, -5), (20, 5)], ignore_acad_compatibility=True)
    space.add_blockref("SITE", (3, 0.5), {"layer": "Planters"})
    assert drawn().outline.area == pytest.approx(120 - shown)


def test_escaped_layer_names(plan):
    document = ezdxf.new("R2000", units=6)
    document.modelspace().add_lwpolyline(SPAN, close=True, **on("Lávka č. 1"))
    document.modelspace().add_circle((9, 2), 1, **on("Překážka"))
    document.layers.add("Překážka").off()
    document.saveas("plan.dxf")
    for layers in (None, "Lávka č. 1", r"Lávka \U+010d. 1"):
        assert plan(file="plan.dxf", layers=layers).outline.area == 120


@pytest.mark.parametrize("overshoot", [0, 2])
def test_a_grid_of_markings_cuts_nothing(space, drawn, overshoot):
    space.add_lwpolyline(SPAN, close=True)
    for y in (1, 3):
        space.add_line((-overshoot, y), (30 + overshoot, y))
    for x in (8, 16):
        space.add_line((x, -overshoot), (x, 4 + overshoot))
    space.add_line((24, 0), (24, 1))
    assert drawn().outline.area == 120


def test_a_marking_across_a_railing_leaves_it_whole(space, drawn):
    space.add_lwpolyline(SPAN, close=True)
    space.add_line((0, 2), (27, 2))
    space.add_line((9, 0), (9, 4))
    outline = drawn().outline
    assert [outline.intersects(Point(p)) for p in ((4, 2), (20, 2), (9, 1))] == [False, False, True]


def test_a_hatch_without_an_outline_is_used_or_noted(space, drawn):
    space.add_lwpolyline(SPAN, close=True, **on("Deck"))
    space.add_lwpolyline([(3, 1), (5, 1), (5, 2), (3, 2)], close=True, **on("Benches"))
    for layer, x in (("Benches", 3), ("Benches", 9), ("Deck", 20)):
        corners = [(x, 1), (x + 2, 1), (x + 2, 2), (x, 2)]
        space.add_hatch(**on(layer)).paths.add_polyline_path(corners)
    space.add_xline((0, 0), (1, 1))
    deck = drawn()
    assert deck.outline.area == pytest.approx(116)
    assert all(text in " ".join(deck.notes) for text in ("1 XLINE", "1 of the hatches"))


@pytest.mark.parametrize("margin", [2, 9])
def test_a_long_sheet_is_no_deck(space, drawn, margin):
    space.add_lwpolyline([(0, 0), (80, 0), (80, 3), (0, 3)], close=True)
    corners = [(-4, -margin), (84, -margin), (84, 3 + margin), (-4, 3 + margin)]
    border = space.add_lwpolyline(corners, close=True)
    with pytest.raises(InputError, match=r'border.*a layer named "frame"'):
        drawn()
    border.dxf.layer = "frame"
    assert drawn().outline.area == 240


def test_a_sheet_round_two_parapets_is_no_deck(space, drawn):
    space.add_lwpolyline([(-9, -9), (60, -9), (60, 13), (-9, 13)], close=True)
    for y in (0, 4):
        space.add_line((0, y), (50, y))
    with pytest.raises(InputError, match="border"):
        drawn()
