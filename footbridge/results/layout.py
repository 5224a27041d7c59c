"""The files of a result directory, and how to write one so that a kill cannot tear it."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from footbridge.errors import InputError

FORMAT_VERSION = 2

SUMMARY = "summary.json"
HISTORY = "history.csv"
GAUGES = "gauges.csv"
RECORD = "record.npz"
SCENARIO = "scenario.toml"
DECK = "deck.vtu"
FRAME_LIST = "frames.pvd"
FRAMES = "frames"
WORST_FRAMES = ("densest", "heaviest")
INPUTS = "inputs"
CHECKPOINT = "checkpoint.npz"
REPORT = "report.html"
DENSITY_PICTURE = "density.png"
HISTORY_PICTURE = "history.png"
FIGURES = "figures.json"
VIBRATION = "vibration.json"
PROFILE = "profile.csv"
LOAD_TOTAL = "load_total.csv"
LOAD_SPAN = "load_span.csv"
LOAD_ENVELOPE = "load_envelope.csv"
LOAD_MAP = "load_map.csv"
LOAD_CASES = "load_cases.csv"
BY_STREAM, BY_TRIP, BY_END = "by_stream.csv", "by_trip.csv", "by_end.csv"
ANIMATIONS = {"gif": "animation.gif", "mp4": "animation.mp4"}
FORCE_SPECTRA, FORCE_HISTORIES = "force_spectra.csv", "force_histories.csv"

# What is derived from the other files after a run, and is out of date once it goes on.
PUBLISHED = (
    REPORT,
    DENSITY_PICTURE,
    HISTORY_PICTURE,
    FIGURES,
    VIBRATION,
    PROFILE,
    LOAD_TOTAL,
    LOAD_SPAN,
    LOAD_ENVELOPE,
    LOAD_MAP,
    LOAD_CASES,
    BY_STREAM,
    BY_TRIP,
    BY_END,
    *ANIMATIONS.values(),
    FORCE_SPECTRA,
    FORCE_HISTORIES,
)
# What --force may remove. Anything else in the directory is the user's.
OWN_FILES = (SUMMARY, HISTORY, GAUGES, RECORD, SCENARIO, DECK, FRAME_LIST, CHECKPOINT, *PUBLISHED)


def require_known_version(version: int, file: Path) -> None:
    """Refuse what a later release wrote."""
    if version > FORMAT_VERSION:
        raise InputError(
            f"this has format version {version}, but this footbridge reads up to {FORMAT_VERSION}. "
            "Upgrade footbridge.",
            file=file,
        )


@contextmanager
def replacing(path: Path, durable: bool = False) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only once it is whole; `durable` flushes it to disk."""
    draft = path.with_name(f".{path.name}.part")
    try:
        with draft.open("wb") as file:
            yield file
            if durable:
                file.flush()
                os.fsync(file.fileno())
        draft.replace(path)
    except BaseException as error:
        if isinstance(error, OSError):
            error.filename = str(path)
        draft.unlink(missing_ok=True)
        raise
