"""Maps and films."""

import sys

import numpy as np
import pytest
import shapely
from PIL import Image
from pytest import approx

from footbridge.report.charts import colours
from footbridge.report.pictures.view import legible_view


def arc(length, degrees):
    def place(points):
        radius = length / np.radians(degrees)
        turn, reach = points[:, 0] / radius, radius - points[:, 1]
        return np.c_[reach * np.sin(turn) + 4e5, 6e6 - reach * np.cos(turn)]

    return place


@pytest.mark.parametrize(
    ("length", "place", "note"),
    [
        (20, np.asarray, ""),
        (100, np.asarray, "widths stretched ×3"),
        (100, lambda p: p[:, ::-1] * [-1, 1], "plan turned 90° clockwise, widths stretched ×3"),
        (100, arc(100, 60), "plan turned 30° clockwise, widths stretched ×2"),
        (1000, np.asarray, "widths stretched ×30"),
        (1000, arc(1000, 150), "deck drawn straight, widths stretched ×30"),
    ],
)
def test_a_slender_deck_fills_enough_of_the_page(painted, length, place, note):
    view = legible_view(painted(lambda x, y, t: 1.0, length=length, size=1, place=place).deck)
    assert view.note == note
    assert np.median((view.pixels >= 0).sum(axis=0)) > 0.06 * view.pixels.shape[1]


def test_each_pixel_shows_the_cell_that_it_lies_in(painted):
    view = legible_view(painted(lambda x, y, t: 1.0, triangles=True, place=arc(20, 90)).deck)
    pixels, (left, right, bottom, top) = view.pixels, view.extent
    row, column = np.random.default_rng(0).integers(0, pixels.shape, (3000, 2)).T
    x = left + (column + 0.5) * (right - left) / pixels.shape[1]
    y = bottom + (row + 0.5) * (top - bottom) / pixels.shape[0]
    cells = shapely.STRtree(shapely.polygons(view.points[view.cells]))
    point, cell = cells.query(shapely.points(x, y), "within")
    expected = np.full(len(x), -1)
    expected[point] = cell
    assert 500 < len(point) < 2500
    assert np.array_equal(pixels[row, column], expected)


def test_colour_scales_darken_steadily_so_that_they_read_in_grey():
    for ramp in (colours.DENSITY, colours.LOAD, colours.DURATION, colours.SERVICE):
        shades = ramp.shades[np.linspace(0, ramp.levels - 1, 6).astype(int)] / 255
        luminance = shades**2.2 @ [0.2126, 0.7152, 0.0722]
        assert (np.diff(luminance) < -0.02).all()


def darkest_column(picture):
    colour = colours.DENSITY.shades[-1]
    dark = (abs(np.asarray(picture.convert("RGB"), int) - colour).max(axis=2) < 12).sum(axis=0)
    return np.flatnonzero(dark > 50).mean() / picture.width


@pytest.fixture
def walking(painted):
    return painted(lambda x, y, t: 2.0 * (abs(x - 2 - 4 * t) < 2), times=range(5)).directory


def test_a_gif_shows_the_crowd_moving(command, walking):
    assert command("animate", walking, "--seconds", 2).returncode == 0
    places, lasts = [], 0
    with Image.open(walking / "animation.gif") as series:
        for frame in range(series.n_frames):
            series.seek(frame)
            places.append(darkest_column(series))
            lasts += series.info["duration"]
    assert lasts == 2000
    assert np.diff(places) == approx([0.17] * 4, abs=0.02)


def test_an_mp4_shows_the_crowd_moving(command, walking, tmp_path):
    ffmpeg = pytest.importorskip("imageio_ffmpeg")
    path = tmp_path / "new" / "-100% a film.MP4"
    assert command("animate", walking, "-o", path, "--seconds", 2).returncode == 0
    about, *frames = ffmpeg.read_frames(str(path))
    places = [darkest_column(Image.frombytes("RGB", about["size"], frame)) for frame in frames]
    assert about["duration"] == approx(2)
    assert np.diff(places) == approx([0.17] * 4, abs=0.02)


def test_animate_refuses_with_a_cure(command, walking, tmp_path, monkeypatch):
    (mine := tmp_path / "mine.gif").write_text("mine")
    monkeypatch.setitem(sys.modules, "imageio_ffmpeg", None)
    monkeypatch.setenv("PATH", str(tmp_path))
    for arguments, cure in (
        (["-o", mine], "--force"),
        (["-o", tmp_path / "film.avi"], ".gif or .mp4"),
        (["--seconds", "nan"], "1 to 600"),
        (["--mp4"], "imageio-ffmpeg"),
    ):
        done = command("animate", walking, *arguments)
        assert (done.returncode, cure in done.stderr) == (2, True)
    assert mine.read_text() == "mine"
    assert not list(walking.glob("*animation*"))
