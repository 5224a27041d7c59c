"""A result's own scenario.toml, with its copies of the files that it names."""

import shutil
import tomllib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from copy import deepcopy
from pathlib import Path
from typing import Any

import tomli_w

from footbridge.errors import InputError
from footbridge.inputs.text import read_text
from footbridge.results import layout
from footbridge.scenario import Scenario
from footbridge.scenario.assessment_keys import ASSESSMENT_TABLES
from footbridge.scenario.file_keys import anchored, named_files
from footbridge.scenario.plan_files import side_files


def write_scenario(folder: Path, scenario: Scenario) -> None:
    """Write the scenario with copies of the files it names, so that the folder stands alone."""
    tables = {name: keys for name, keys in scenario.written().items() if keys}
    _replace_tables(folder, with_copies(folder, tables))


def write_assessment_tables(folder: Path, scenario: Scenario) -> None:
    """Store other keys by which the run is judged, with the files that they name."""
    tables = stored_tables(folder)
    changed = scenario.model_dump(include=set(ASSESSMENT_TABLES), exclude_none=True)
    _replace_tables(folder, tables | with_copies(folder, changed))


def _replace_tables(folder: Path, tables: Mapping[str, Any]) -> None:
    """Write the scenario, and then remove the copies that only the earlier one named."""
    earlier = stored_tables(folder)
    with layout.replacing(folder / layout.SCENARIO, durable=True) as file:
        tomli_w.dump(tables, file)
    if earlier:
        drop_inputs(folder, earlier, [folder / file.path for file in named_files(tables)])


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


def input_files(scenario: Scenario) -> list[Path]:
    """The files that a scenario names."""
    return [Path(file.path) for file in named_files(scenario.written())]


def stored_tables(folder: Path) -> dict[str, Any]:
    """Those of the folder's scenario; none if it is missing or damaged."""
    with suppress(OSError, ValueError, InputError):
        return tomllib.loads(read_text(folder / layout.SCENARIO))
    return {}


def stored_scenario(folder: Path) -> Scenario | None:
    """The scenario of the run that was begun here, if one was."""
    file = folder / layout.SCENARIO
    try:
        return Scenario.read(file) if file.exists() else None
    except InputError as error:
        if not (error.key or "").startswith("structure."):
            raise
    # The crowd's course does not depend on the modes, so a lost copy of them stops nothing.
    tables = {k: v for k, v in stored_tables(folder).items() if k not in ASSESSMENT_TABLES}
    return Scenario.read(anchored(tables, folder))


def drop_inputs(folder: Path, tables: Mapping[str, Any], needed: Iterable[Path]) -> None:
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
