"""A finished or interrupted run, read from its directory."""

import json
from pathlib import Path
from typing import Any

from footbridge.results import layout


class Result:
    """The results in `directory`."""

    def __init__(self, directory: Path):
        self.directory = directory
        self.summary: dict[str, Any] = json.loads((directory / layout.SUMMARY).read_text())


def load(directory: str | Path) -> Result:
    """Open a result directory."""
    return Result(Path(directory))
