"""From a file, a name or a dict to a validated Scenario."""

import os
import re
import tomllib
from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from footbridge.errors import InputError
from footbridge.inputs.text import read_text
from footbridge.scenario.changes import apply_changes, native
from footbridge.scenario.count_keys import CountKeys, with_file
from footbridge.scenario.deck_keys import SHAPES
from footbridge.scenario.file_keys import named_files
from footbridge.scenario.keys import ScenarioKeys
from footbridge.scenario.messages import explain, explain_counts
from footbridge.scenario.plan_files import PLAN_SUFFIXES


def read_scenario[S: ScenarioKeys](
    kind: type[S], source: Any, changes: Mapping[str, Any], label: str | None
) -> tuple[S, str | None]:
    """Validate `source` with `changes` applied. Paths in the result are absolute.

    Also returns the name that messages give the source: its own if it has one, else `label`.
    """
    tables, own_label, folder = _tables(source)
    label = own_label or label
    try:
        _anchor_paths(tables, folder)
        written = "crowd" in tables
        apply_changes(tables, changes)
        _anchor_paths(tables, folder, Path.cwd())
        scenario = kind.model_validate(tables)
        _require_files(tables)
        if not written and "crowd" not in changes:
            _require_meant_crowd(scenario)
    except ValidationError as invalid:
        error = explain(invalid)
        error.file = label
        raise error from None
    except InputError as error:
        error.file = error.file or label
        raise
    return scenario, label


def read_count_keys(value: Any, key: str) -> CountKeys:
    """Validate counts that are given outside a scenario: a path, a dict, or a table as text."""
    if isinstance(value, str) and _is_table(value):
        value = _inline_table(value, key)
    try:
        keys = CountKeys.model_validate(value if isinstance(value, Mapping) else {"file": value})
    except ValidationError as invalid:
        raise explain_counts(invalid.errors(), key) from None
    return with_file(keys, os.path.expanduser(keys.file))  # noqa: PTH111


def parse_setting(setting: str) -> tuple[str, Any]:
    """Split `table.key=value`. The value is TOML, or else plain text."""
    key, equals, text = setting.partition("=")
    if not equals or not text.strip():
        raise InputError(f"{setting!r} has no value. Write it as in crowd.size=500.", "--set")
    if ".arrivals" in key and _is_table(text):
        return key.strip(), _inline_table(text, key.strip())
    try:
        return key.strip(), tomllib.loads(f"value = {text}")["value"]
    except (tomllib.TOMLDecodeError, RecursionError):
        # TOML wants a digit on each side of a decimal point; people often leave one out.
        bare = re.fullmatch(r"[-+]?(\d+\.|\.\d+)", text.strip())
        return key.strip(), float(text) if bare else text.strip()


def _is_table(text: str) -> bool:
    return text.lstrip().startswith("{") and "=" in text


def _inline_table(text: str, key: str) -> Any:
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (tomllib.TOMLDecodeError, RecursionError):
        raise InputError(
            f"{text.strip()} is not a table. Put its text in double quotes, and the whole in "
            """single ones, as in '{ file = "counts.csv", column = "North" }'.""",
            key,
        ) from None


def _tables(source: Any) -> tuple[dict[str, Any], str | None, Path]:
    """The raw tables, the name to show in messages, and the folder that paths start from."""
    if isinstance(source, ScenarioKeys):
        return source.written(), None, Path.cwd()
    if source is None or isinstance(source, Mapping):
        return native(source or {}), None, Path.cwd()
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f"a {type(source).__name__} is no scenario. Pass a file, a bundled name or a dict."
        )
    path = Path(source)
    if str(source) in SHAPES and not path.is_file():
        return {"deck": {"shape": str(source)}}, str(source), Path.cwd()
    if not path.is_file():
        raise InputError(_no_such_scenario(path), file=path)
    if path.suffix.lower() in PLAN_SUFFIXES:
        return {"deck": {"file": path.name}}, str(path), path.parent
    try:
        return tomllib.loads(read_text(path)), str(path), path.parent
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            f"this is not valid TOML: {error}. Write each line as `key = value`, with text in "
            "quotes and a point in decimals.",
            file=path,
        ) from None


def _no_such_scenario(path: Path) -> str:
    if path.is_dir():
        return "this is a folder. Give a scenario file, such as the scenario.toml of a result."
    known = [*SHAPES, *(str(other) for other in path.parent.glob("*.toml"))]
    near = get_close_matches(str(path), known, n=1)
    guess = f" Did you mean {near[0]}?" if near else ""
    return f"no such scenario.{guess} Give a TOML file or one of: {', '.join(SHAPES)}."


def _anchor_paths(tables: dict[str, Any], *folders: Path) -> None:
    """Make each path absolute, from the first of `folders` that has the file."""
    for file in named_files(tables):
        value = os.path.expanduser(file.path)  # noqa: PTH111 (Path.expanduser can raise)
        # A scenario written on Windows may separate folders with backslashes.
        tries = [f / v for f in folders for v in (value, value.replace("\\", "/"))]
        found = next((path for path in tries if os.path.isfile(path)), tries[0])  # noqa: PTH113
        file.point_to(str(found.absolute()))


def _require_files(tables: dict[str, Any]) -> None:
    for file in named_files(tables):
        if not os.path.isfile(file.path):  # noqa: PTH113
            raise InputError(
                f"there is no file {file.path}. Paths are relative to the scenario file.", file.key
            )


def _require_meant_crowd(scenario: ScenarioKeys) -> None:
    """Setting crowd.speed beside streams would quietly add the reference crowd to them."""
    crowd = scenario.crowd
    if scenario.is_routed and crowd.model_fields_set and not crowd.names_people and crowd.size != 0:
        key = min(crowd.model_fields_set)
        raise InputError(
            "this scenario has no [crowd]. Set a key of one of its streams, as in "
            f"streams.{next(iter(scenario.streams), 'NAME')}.speed, or add a crowd by setting "
            "crowd.size too.",
            f"crowd.{key}",
        )
