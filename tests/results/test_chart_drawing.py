"""A chart that is described once looks the same as SVG, as PNG and in Matplotlib."""

import io
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib import colormaps
from PIL import Image, ImageColor
from pytest import approx

from footbridge.report.charts import colours
from footbridge.report.charts.as_png import as_image, as_png
from footbridge.report.charts.as_svg import as_svg
from footbridge.report.charts.chart import Axis, Chart, Panel
from footbridge.report.charts.layout import Layout
from footbridge.report.charts.lettering import ticks_of
from footbridge.report.charts.marks import Line, Raster
from footbridge.report.pictures import gallery, style
from footbridge.results.columns import read_table


@pytest.mark.parametrize("name", sorted(gallery.PLOTS.keys() - {"vibration"}))
def test_matplotlib_draws_the_same_picture_and_no_text_is_cut_off(two_way, name):
    figure = two_way.plot(name)
    files = (
        style.encoded(figure, "png", 100),
        as_png(gallery.plot(two_way._assessment, name), 100),
    )
    images = [Image.open(io.BytesIO(file)).convert("RGB") for file in files]
    common = (0, 0, 900, min(image.height for image in images))
    # In squares of 15 pixels, since the two place their letters a pixel or two apart.
    theirs, ours = (np.asarray(image.reduce(15, common), int) for image in images)
    assert np.abs(ours - theirs).mean() < 2.5
    assert np.abs(ours - theirs).max() < 70
    with style.house_style():
        inked = figure.get_tightbbox()
    assert (inked.min > -0.02).all()
    assert (inked.max < figure.get_size_inches() + 0.02).all()


def test_marks_stand_at_their_values_and_end_at_the_frame():
    scale = colours.Scale(colours.DENSITY, 2)
    image = Raster(np.array([[0, np.nan], [1, 5]]), scale, (0, 4, 0, 2))
    line = Line([5, 5, np.nan, 7, 1e9], [0, 1, np.nan, 1, 1], colours.VERMILION, width=4)
    layout = Layout(Chart([[Panel(Axis(0, 10), Axis(0, 2), [image, line], height=99, grid=False)]]))
    frame, picture = layout.frames[0], as_image(layout, 72)
    white, red, shades = (255,) * 3, ImageColor.getrgb(colours.VERMILION), scale.ramp.shades
    expected = {(1, 0.5): shades[0], (3, 0.5): white, (1, 1.5): shades[127], (3, 1.5): shades[-1]}
    expected |= {(5, 0.5): red, (6, 1): white, (9, 1): red, (10.1, 1): white}
    for place, colour in expected.items():
        assert picture.getpixel(tuple(frame.on_page(*place).astype(int))) == tuple(colour), place
    svg = ElementTree.fromstring(as_svg(layout, '"<'))
    [path] = (p.get("d") for p in svg.iter("path") if p.get("stroke") == colours.VERMILION)
    corners = np.array(path.replace("M", " ").split(), float).reshape(-1, 2)
    assert corners == approx(frame.on_page([5, 5, 7, 10], [0, 1, 1, 1]), abs=0.05)


def test_every_tick_says_its_own_value():
    random = np.random.default_rng(0)
    for _ in range(300):
        span, length = 10 ** random.uniform(-4, 6), random.uniform(15, 600)
        low = span * random.choice([0, -0.4, 1e4]) * random.random()
        ticks = ticks_of(Axis(low, low + span), length, level=random.random() < 0.5)
        assert 2 <= len(ticks) <= 10
        assert low - 1e-6 * span <= min(ticks) < max(ticks) <= low + 1.000001 * span
        said = [float(text.replace("−", "-")) for text in ticks.values()]
        assert said == approx(list(ticks), rel=0, abs=1e-6 * span)


def test_the_ramps_are_the_published_ones():
    named = {"YlGnBu": colours.DENSITY, "Oranges": colours.DURATION, "magma_r": colours.LOAD}
    for name, ramp in named.items():
        published = colormaps[name](np.linspace(0, 1, ramp.levels))[:, :3]
        assert ramp.shades / 255 == approx(published, abs=0.025)


def test_a_table_is_read_as_a_spreadsheet_saves_it(tmp_path):
    (tmp_path / "t.csv").write_bytes(
        '\ufefftime,"a,\nb",c,d\r\n0,,,\r\n \r\n"1",2e0,,4\r\n,,,'.encode()
    )
    table = read_table(tmp_path / "t.csv")
    assert list(table) == ["time", "a,\nb", "c", "d"]
    values = np.nan_to_num(list(table.values()), nan=-1).T
    assert values.tolist() == [[0, -1, -1, -1], [1, 2, -1, 4], [-1] * 4]


def test_the_report_needs_neither_pandas_nor_matplotlib_nor_a_sound_cache(two_way, tmp_path):
    script = """
import os, pathlib, sys, warnings, footbridge
from footbridge.report import page
warnings.simplefilter("error", UserWarning)
os.environ["FOOTBRIDGE_CACHE"] = sys.argv[2]
result = footbridge.load(sys.argv[1]).save(sys.argv[2] + "/copy")
for file in (cached := list(pathlib.Path(sys.argv[2], "templates").iterdir())):
    file.write_bytes(file.read_bytes()[:8])
page._templates.cache_clear()
result.save(result.directory)
assert cached and not {"pandas", "matplotlib"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script, two_way.directory, tmp_path], check=True)
