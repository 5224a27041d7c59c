"""Writes a result directory, without ever losing what it held."""

import fcntl
import filecmp
import json
import os
import shutil
import tempfile
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from copy import deepcopy
from pathlib import Path
from typing import Any

import tomli_w

from footbridge.errors import InputError
from footbridge.inputs.text import read_text
from footbridge.results import layout
from footbridge.results.opening import read_summary
from footbridge.scenario import Scenario
from footbridge.scenario.assessment_keys import ASSESSMENT_TABLES
from footbridge.scenario.file_keys import anchored, named_files
from footbridge.scenario.keys import NAMED_TABLES
from footbridge.scenario.plan_files import side_contents, side_files

# Keys that a resumed run may change, since they leave the crowd's course as it is.
FREE_KEYS = (
    "numerics.max_time",
    "output.checkpoint_interval",
    *(f"{t}." for t in ASSESSMENT_TABLES),
)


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
        _drop_inputs(folder, _stored_tables(folder), needed)
    for name in sorted(layout.OWN_FILES, key=lambda name: name == layout.DECK):
        (folder / name).unlink(missing_ok=True)
    drop_outdated(folder, 0)


def _stored_tables(folder: Path) -> dict[str, Any]:
    """Those of the folder's scenario; none if it is missing or damaged."""
    with suppress(OSError, ValueError, InputError):
        return tomllib.loads(read_text(folder / layout.SCENARIO))
    return {}


def _drop_inputs(folder: Path, tables: Mapping[str, Any], needed: Iterable[Path]) -> None:
    """Remove the copies that the tables name. Other files in inputs/ are the user's."""
    inputs, kept = folder / layout.INPUTS, {path.resolve() for path in needed}
    places = {inputs}
    with suppress(OSError, ValueError):
        for file in named_files(tables):
            copy, place = folder / file.path, inputs.joinpath(*file.place)
            if copy.parent != place or not place.is_relative_to(inputs) or ".." in file.key:
                continue
            places |= {place, inputs / file.place[0]}
            if copy.resolve() not in kept:
                for part in (*side_files(copy).values(), copy):
                    part.unlink(missing_ok=True)
    for place in sorted(places, reverse=True):
        with suppress(OSError):  # it is missing, or not empty
            place.rmdir()


def input_files(scenario: Scenario) -> list[Path]:
    """The files that a scenario names."""
    return [Path(file.path) for file in named_files(scenario.written())]


def drop_outdated(folder: Path, kept: int) -> None:
    """Remove all but the first `kept` frames, and whatever was drawn from them."""
    for name in layout.PUBLISHED:
        (folder / name).unlink(missing_ok=True)
    (folder / layout.FRAMES).mkdir(exist_ok=True)
    for frame in (folder / layout.FRAMES).glob("frame_*.vtu"):
        name = frame.stem.removeprefix("frame_")
        if name in layout.WORST_FRAMES or (name.isdigit() and int(name) >= kept):
            frame.unlink()


def write_scenario(folder: Path, scenario: Scenario) -> None:
    """Write the scenario with copies of the files it names, so that the folder stands alone."""
    tables = {name: keys for name, keys in scenario.written().items() if keys}
    _replace_tables(folder, with_copies(folder, tables))


def write_assessment_tables(folder: Path, scenario: Scenario) -> None:
    """Store other keys by which the run is judged, with the files that they name."""
    tables = _stored_tables(folder)
    changed = scenario.model_dump(include=set(ASSESSMENT_TABLES), exclude_none=True)
    _replace_tables(folder, tables | with_copies(folder, changed))


def _replace_tables(folder: Path, tables: Mapping[str, Any]) -> None:
    """Write the scenario, and then remove the copies that only the earlier one named."""
    earlier = _stored_tables(folder)
    with layout.replacing(folder / layout.SCENARIO, durable=True) as file:
        tomli_w.dump(tables, file)
    if earlier:
        _drop_inputs(folder, earlier, [folder / file.path for file in named_files(tables)])


def with_copies(folder: Path, tables: Mapping[str, Any]) -> dict[str, Any]:
    """Copy the files that the tables name into the folder. Returns tables that name the copies."""
    copied = deepcopy(dict(tables))
    files = list(named_files(copied))
    # A copy that is already in place keeps its name.
    sources = {folder.absolute() / layout.INPUTS / Path(*f.place, Path(f.path).name) for f in files}
    taken = {path: path for path in sources & {Path(file.path) for file in files}}
    for named in files:
        source = Path(named.path)
        copy = Path(layout.INPUTS, *named.place, source.name)
        if taken.setdefault(folder.absolute() / copy, source) != source:
            copy = copy.with_name(f"{named.field}-{source.name}")
        (folder / copy).parent.mkdir(parents=True, exist_ok=True)
        for part in (source, *side_files(source).values()):
            target = folder / (copy if part == source else copy.with_name(part.name))
            with part.open("rb") as original, layout.replacing(target) as file:
                shutil.copyfileobj(original, file)
        named.point_to(copy.as_posix())
    return copied


def finished_summary(folder: Path) -> dict[str, Any] | None:
    """The summary of a run that has completed."""
    summary = read_summary(folder) if (folder / layout.SUMMARY).exists() else None
    return summary if summary and summary["completed"] else None


def stored_scenario(folder: Path) -> Scenario | None:
    """The scenario of the run that was begun here, if one was."""
    file = folder / layout.SCENARIO
    try:
        return Scenario.read(file) if file.exists() else None
    except InputError as error:
        if not (error.key or "").startswith("structure."):
            raise
    # The crowd's course does not depend on the modes, so a lost copy of them stops nothing.
    tables = {k: v for k, v in _stored_tables(folder).items() if k not in ASSESSMENT_TABLES}
    return Scenario.read(anchored(tables, folder))


def scenario_of_format_1(folder: Path) -> Scenario | None:
    """The stored scenario, if its run was begun in format 1. Such a run never gets sections."""
    old = (folder / layout.SUMMARY).exists() and read_summary(folder).get("sections") is None
    return stored_scenario(folder) if old else None


def begun_with(folder: Path, scenario: Scenario, asked: Scenario) -> bool:
    """Whether a run was begun here. Refuses one with other keys, or files that have changed.

    `scenario` is `asked` with its defaults filled in. A default that the folder lacks is no change:
    an earlier release did not have the key.
    """
    if (stored := stored_scenario(folder)) is None:
        return False
    then, now = _flat(stored), _flat(scenario)
    files = {file.key for file in named_files(stored.written())}
    # In the order of the tables, so that a change is named before the defaults that follow from it.
    for key in then | _flat(asked):
        old, new = then.get(key), now.get(key)
        if key.startswith(FREE_KEYS):
            continue
        if key in files and isinstance(old, str) and isinstance(new, str):
            change = "" if filecmp.cmp(old, new, shallow=False) else "this file has changed"
            if side_contents(Path(old)) != side_contents(Path(new)):
                change = "a file that belongs with this Shapefile has changed"
        else:
            change = "" if old == new else f"this was {old!r} and is now {new!r}"
        if change:
            raise InputError(
                f"{change}, so the run in {folder} cannot continue. Resume with its own "
                f"{folder / layout.SCENARIO}, or start again with --force.",
                key,
            )
    return True


def judge_anew(folder: Path, scenario: Scenario) -> None:
    """Give a finished run the scenario's assessment tables, if they or their files differ."""

    def judged_by(own: Scenario) -> dict[str, Any]:
        tables = own.model_dump(include=set(ASSESSMENT_TABLES))
        for file in named_files(tables):
            file.table[file.field] = Path(file.path).read_bytes()
        return tables

    if (stored := stored_scenario(folder)) and judged_by(stored) != judged_by(scenario):
        for name in layout.PUBLISHED:
            (folder / name).unlink(missing_ok=True)
        write_assessment_tables(folder, scenario)


def write_summary(folder: Path, summary: Mapping[str, Any]) -> None:
    """Write summary.json."""
    with layout.replacing(folder / layout.SUMMARY, durable=True) as file:
        file.write(json.dumps(summary, indent=2, allow_nan=False).encode() + b"\n")


def _flat(scenario: Scenario) -> dict[str, Any]:
    """The values by their dotted keys."""
    flat: dict[str, Any] = {}

    def add(key: str, value: Any) -> None:
        depth = key.count(".")
        if not isinstance(value, dict) or (depth > 1 and key.endswith(".where")):
            flat[key] = value
            return
        if depth and "file" in value and key.endswith(".arrivals"):
            flat[key] = value.pop("file")  # as if the file stood alone
        elif value and (key in NAMED_TABLES or (depth == 2 and key.endswith(".to"))):
            flat[key] = ", ".join(value)  # a checkpoint holds them in this order
        for name, item in value.items():
            add(f"{key}.{name}", item)

    for name, table in scenario.model_dump(exclude_none=True).items():
        add(name, table)
    return flat
