"""Copies a result to a folder of the user's choice."""

import shutil
from pathlib import Path

from footbridge.results import folder as files
from footbridge.results import layout


def copy_results(source: Path, target: Path, force: bool) -> None:
    """Copy the run's own files. The summary goes last, so that a cut-off copy does not load."""
    # Before anything is cleared: the source may have been removed since it was opened.
    (source / layout.SUMMARY).stat()
    if not force:
        files.require_vacant(target, layout.OWN_FILES, "Give another, or pass force=True.")
    paths = [
        *(source / name for name in layout.OWN_FILES),
        *source.glob(f"{layout.FRAMES}/frame_*.vtu"),
        *source.glob(f"{layout.INPUTS}/*/*"),
    ]
    with files.reserved(target):
        files.clear(target)
        for path in sorted(filter(Path.is_file, paths), key=lambda p: p == source / layout.SUMMARY):
            copy = target / path.relative_to(source)
            copy.parent.mkdir(parents=True, exist_ok=True)
            with path.open("rb") as original, layout.replacing(copy) as file:
                shutil.copyfileobj(original, file)
