"""Copies a result to a folder of the user's choice."""

import shutil
import warnings
from pathlib import Path

from footbridge.errors import InputError, from_os_error
from footbridge.results import folder as files
from footbridge.results import layout
from footbridge.results.publish import publish
from footbridge.results.result import Result


def save(result: Result, target: Path, report: bool, force: bool) -> Result:
    """Copy the run's own files. Saving a result to where it already is only adds the report."""
    try:
        if not (target.exists() and target.samefile(result.directory)):
            _copy(result.directory, target, force)
    except OSError as error:
        raise from_os_error(error) from None
    saved = Result(target)
    for failure in publish(saved) if report else ():
        warnings.warn(failure, stacklevel=3)
    return saved


def _copy(source: Path, target: Path, force: bool) -> None:
    """The summary goes last, so that a copy that was cut short does not load."""
    # Before anything is cleared: the source may have been removed since it was opened.
    (source / layout.SUMMARY).stat()
    taken = [name for name in layout.OWN_FILES if (target / name).exists()]
    if taken and not force:
        raise InputError(
            f"this folder already holds results ({taken[0]}). Give another, or pass force=True.",
            file=target,
        )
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
