import ezdxf
import pytest

from footbridge import Scenario
from footbridge.plans.reading import read_plan


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    """Plans and pictures are written to the current folder."""
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def plan():
    """Reads the deck that these keys of [deck] describe."""

    def read(cell_size=None, **keys):
        return read_plan(Scenario.read({"deck": keys}).deck, cell_size)

    return read


@pytest.fixture
def saved(plan, tmp_path):
    """Saves a file, and reads the deck in it."""

    def read(name, text, encoding="utf-8", **keys):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return plan(file=name, **keys)

    return read


@pytest.fixture
def document():
    return ezdxf.new("R2010", units=6)


@pytest.fixture
def space(document):
    return document.modelspace()


@pytest.fixture
def drawn(document, plan):
    def read(**keys):
        document.saveas("plan.dxf")
        return plan(file="plan.dxf", **keys)

    return read


@pytest.fixture
def no_picture(monkeypatch):
    """Spares the time that drawing takes."""
    monkeypatch.setattr("footbridge.plans.ends.sketch.draw_sketch", lambda *_: None)
