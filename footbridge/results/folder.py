"""Writes a result directory, without ever losing what it held."""

import fcntl
import json
import os
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from footbridge.errors import InputError
from footbridge.results import layout
from footbridge.results.own_scenario import (
    drop_inputs,
    stored_tables,
)
from footbridge.scenario import Scenario


def check_folder(folder: Path, scenario: Scenario, force: bool, resume: bool) -> None:
    """Refuse, before any work is done, a folder that cannot or must not be written."""
    if force and resume:
        raise InputError("--resume continues a run and --force starts it again. Give one of them.")
    require_writable(folder)
    own, source = folder / layout.SCENARIO, Path(scenario.source or "")
    is_result = (folder / layout.DECK).exists()
    if source.is_file() and own.exists() and own.samefile(source) and not is_result:
        raise InputError("the results would replace this file. Give another folder.", file=source)
    if not force and not (resume and is_result):
        cure = "Give another with -o, continue them with --resume, or overwrite them with --force."
        require_vacant(folder, layout.OWN_FILES, cure)


def require_vacant(folder: Path, names: Iterable[str], cure: str) -> None:
    """Refuse a folder that holds any of the files `names`."""
    if taken := [name for name in names if (folder / name).exists()]:
        raise InputError(f"this folder already holds results ({taken[0]}). {cure}", file=folder)


def nearest_existing(folder: Path) -> Path:
    """The folder itself, or its nearest parent that exists."""
    return next(path for path in (folder, *folder.absolute().parents) if path.exists())


def require_writable(folder: Path) -> None:
    """Refuse a folder that could not be created or written."""
    if not (nearest := nearest_existing(folder)).is_dir():
        raise InputError("this is a file. Give a folder with -o.", file=nearest)
    try:
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        message = f"cannot write here ({error.strerror}). Give another folder with -o."
        raise InputError(message, file=folder) from None


@contextmanager
def reserved(folder: Path) -> Iterator[None]:
    """Create the folder and keep other runs out of it, where the file system has locks."""
    folder.mkdir(parents=True, exist_ok=True)
    handle = os.open(folder, os.O_RDONLY)
    try:
        with suppress(OSError):
            try:
                fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                message = "another run is writing here. Wait for it, or give another folder."
                raise InputError(message, file=folder) from None
        yield
    finally:
        os.close(handle)


def clear(folder: Path, needed: Iterable[Path] = ()) -> None:
    """Remove earlier results, and nothing else. The deck goes last: it marks the folder as ours.

    Copies of input files that are `needed` stay, since a run may start from the folder's own.
    """
    if (folder / layout.DECK).exists():
        drop_inputs(folder, stored_tables(folder), needed)
    for name in sorted(layout.OWN_FILES, key=lambda name: name == layout.DECK):
        (folder / name).unlink(missing_ok=True)
    drop_outdated(folder, 0)


def drop_outdated(folder: Path, kept: int) -> None:
    """Remove all but the first `kept` frames, and whatever was drawn from them."""
    for name in layout.PUBLISHED:
        (folder / name).unlink(missing_ok=True)
    (folder / layout.FRAMES).mkdir(exist_ok=True)
    for frame in (folder / layout.FRAMES).glob("frame_*.vtu"):
        name = frame.stem.removeprefix("frame_")
        if name in layout.WORST_FRAMES or (name.isdigit() and int(name) >= kept):
            frame.unlink()


def write_summary(folder: Path, summary: Mapping[str, Any]) -> None:
    """Write summary.json."""
    with layout.replacing(folder / layout.SUMMARY, durable=True) as file:
        file.write(json.dumps(summary, indent=2, allow_nan=False).encode() + b"\n")
