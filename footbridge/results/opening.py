"""Opens a result directory, or says what is wrong with it. Imports no numerical library."""

import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile

from footbridge.errors import FootbridgeError, InputError, from_os_error
from footbridge.results import layout

CURE = f"Restore it from a copy, or repeat the run from the folder's {layout.SCENARIO}."
NUMBER, OPTIONAL = (int, float), (int, float, type(None))
# What every reader relies on.
REQUIRED: dict[str, Any] = {
    **dict.fromkeys(("name", "status"), str),
    **dict.fromkeys(("deck", "lines", "areas", "versions", "timings"), dict),
    **dict.fromkeys(("warnings", "notes"), list),
    **dict.fromkeys(("simulated_time", "crossing_time", "people", "peak_on_deck"), NUMBER),
    **dict.fromkeys(("peak_density", "mass_error", "cells", "steps", "ranks"), NUMBER),
    **dict.fromkeys(("event_time", "delta_rho", "steady_flow", "midspan_density"), OPTIONAL),
    "completed": bool,
}


def read_summary(directory: Path) -> dict[str, Any]:
    """summary.json, once it is known to be ours and of a version that can be read."""
    file = directory / layout.SUMMARY
    with reading(file):
        if not file.is_file():
            raise InputError(_why_no_summary(directory), file=directory)
        summary = json.loads(file.read_bytes())
    if not isinstance(summary, dict) or not isinstance(summary.get("format_version"), int):
        raise InputError(
            "this is not the summary of a run. Give a folder that `footbridge run` wrote.",
            file=file,
        )
    layout.require_known_version(summary["format_version"], file)
    for key, kind in REQUIRED.items():
        if not isinstance(summary.get(key, ...), kind):
            raise InputError(f"this is missing or damaged. {CURE}", key, file)
    return summary


def stamp_of(directory: Path) -> int | None:
    """Tells one run in a folder from the next: each writes the deck once, as it starts."""
    deck = directory / layout.DECK
    return deck.stat().st_mtime_ns if deck.exists() else None


@contextmanager
def reading(file: Path) -> Iterator[None]:
    """Turn whatever goes wrong in reading `file` into a message."""
    try:
        yield
    except FootbridgeError:
        raise
    except FileNotFoundError:
        raise InputError(f"this file is missing. {CURE}", file=file) from None
    except OSError as error:
        raise from_os_error(error) from None
    except (
        ValueError,
        LookupError,
        TypeError,
        StopIteration,
        ParseError,
        EOFError,
        BadZipFile,
        zlib.error,
    ) as error:
        cause = str(error).strip().partition("\n")[0][:100]
        raise InputError(f"this file is damaged ({cause}). {CURE}", file=file) from None


def _why_no_summary(directory: Path) -> str:
    if directory.is_file():
        return "this is a file. Give the folder that `footbridge run` wrote."
    if (directory / layout.DECK).exists():
        return (
            f"there is no {layout.SUMMARY} here: the run has only just begun, or ended before it "
            "wrote one. Wait for it, or repeat the run with --resume."
        )
    exists = directory.is_dir()
    places = [directory] if exists else [directory.parent, directory.parent / "results"]
    found = sorted(str(file.parent) for p in places for file in p.glob(f"*/{layout.SUMMARY}"))
    problem = f"this folder has no {layout.SUMMARY}" if exists else "there is no such folder"
    such = f", such as {' or '.join(found[:3])}" if found else ""
    return f"{problem}. Give a folder that `footbridge run` wrote{such}."
