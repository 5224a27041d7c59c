"""report.html in a real browser."""

import base64
import io
import os
import re
import shutil

import numpy as np
import pytest
from PIL import Image
from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.wait import WebDriverWait

from footbridge.report.pictures import style

FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --disable-dev-shm-usage --window-size=1200,1800"
)


@pytest.fixture(scope="module")
def browser():
    found = [shutil.which(name) for name in ("chromium", "chromium-browser", "google-chrome")]
    program, driver = next(filter(None, found), None), shutil.which("chromedriver")
    if not (program and driver):
        pytest.skip("needs Chromium and chromedriver: run scripts/setup --browser")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    for flag in FLAGS.split() + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as chrome:
        yield chrome


@pytest.fixture
def page(browser, two_way, tmp_path):
    """The report, copied away from the files that it was made from."""
    shutil.copy(two_way.directory / "report.html", tmp_path)
    browser.get((tmp_path / "report.html").as_uri())
    yield browser
    assert browser.get_log("browser") == []


def test_it_stands_alone_and_names_stay_text(page, markup):
    script = "return [...document.querySelectorAll('[src], [*|href]')].map(e => e.outerHTML)"
    assert not [e for e in page.execute_script(script) if not re.search('="(data:|#)', e)]
    assert page.find_element(By.TAG_NAME, "h1").text == markup
    gauges = page.find_element(By.ID, "gauges")
    assert gauges.text.count(markup) == 2
    assert markup[:20] in gauges.find_element(By.TAG_NAME, "svg").text
    assert not page.find_elements(By.CSS_SELECTOR, "[onerror]")


def test_every_picture_has_axes_with_units(page):
    pictures = page.find_elements(By.TAG_NAME, "svg")
    assert len(pictures) >= 9
    for picture in pictures:
        assert re.search(r"\((m|s)\)", picture.text)
        assert picture.size["width"] > 800


def test_the_slider_shows_each_direction_at_the_chosen_time(page, two_way):
    slider = page.find_element(By.ID, "time")
    slider.send_keys(Keys.HOME, Keys.RIGHT, Keys.RIGHT, Keys.RIGHT)
    time = two_way.times[3]
    assert float(page.find_element(By.ID, "clock").text.split()[0]) == pytest.approx(time, abs=0.5)
    palette = style.DENSITY(np.linspace(0, 1, 256), bytes=True)[:, :3].astype(int)
    top, centre = style.round_up(two_way.summary["peak_density"]), two_way.deck.centre
    images = page.find_elements(By.CSS_SELECTOR, ".map img")
    for prefix, image in zip(("", "crowd_", "counterflow_"), images, strict=True):
        shot = Image.open(io.BytesIO(image.screenshot_as_png)).convert("RGB")
        density = two_way.field(f"{prefix}density", time)
        for x in (1, 9):  # the image spans -4 m to 14 m
            colour = shot.getpixel((int(shot.width * (x + 4) / 18), int(shot.height * 0.4)))
            shown = top * abs(palette - colour).sum(axis=1).argmin() / 255
            near = np.linalg.norm(centre - [x, 0.2], axis=1) < 0.56
            assert shown == pytest.approx(density[near].mean(), abs=0.04)


def test_play_runs_to_the_end_and_stops(page):
    slider, button = (page.find_element(By.ID, name) for name in ("time", "play"))
    slider.send_keys(Keys.END, Keys.LEFT, Keys.LEFT)
    button.click()
    WebDriverWait(page, 20, 0.1).until(lambda _: button.text == "Play")
    assert slider.get_property("value") == slider.get_property("max")


def test_it_prints_on_a_few_pages_and_fits_a_phone(page):
    pdf = base64.b64decode(page.print_page())
    assert 4 <= len(re.findall(rb"/Type\s*/Page\b", pdf)) <= 9
    page.set_window_size(420, 900)
    try:
        assert page.execute_script("return document.documentElement.scrollWidth <= innerWidth")
    finally:
        page.set_window_size(1200, 1800)
