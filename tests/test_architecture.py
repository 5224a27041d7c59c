"""The architecture page says what import-linter enforces."""

import re
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")


def test_the_diagram_is_the_contract():
    contracts = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]
    layers = [layer.split(" | ") for layer in contracts["contracts"][0]["layers"]]
    diagram = PAGE.split("```text\n")[1].split("```")[0]
    assert [row.split() for row in diagram.splitlines()] == layers


def test_every_file_that_it_names_exists():
    named = re.findall(r"`([\w/]+\.py)`", PAGE)
    assert named
    assert [
        n for n in named if not ((ROOT / n).exists() or (ROOT / "footbridge" / n).exists())
    ] == []
