"""Turns a failed validation into one message with the key and the cure."""

import reprlib
from collections.abc import Sequence
from difflib import get_close_matches
from typing import Any, Literal, get_args, get_origin

from pydantic import ValidationError
from pydantic.fields import FieldInfo

from footbridge.errors import InputError
from footbridge.scenario.count_keys import TABLE_FORM, CountKeys
from footbridge.scenario.keys import NAMED_TABLES, ScenarioKeys
from footbridge.scenario.table import Table

BOUNDS = {"ge": "at least", "gt": "more than", "le": "at most", "lt": "less than"}
# Words that people try for a key of an end, a stream, a zone or [trips].
USUAL = {"origin": "from", "destination": "to", "destinations": "to", "shares": "to"}
USUAL |= {"people": "size", "count": "size", "number": "size", "rate": "arrivals", "path": "file"}
USUAL |= {"type": "kind", "slope": "gradient", "direction": "upwards", "up": "upwards"}
USUAL |= {"line": "at", "layer": "outline", "period": "cycle", "duration": "over"}


def tables() -> dict[str, type[Table]]:
    """The tables with fixed keys, by name."""
    return {
        name: kind
        for name, field in ScenarioKeys.model_fields.items()
        if (kind := table_of(field)) and name not in NAMED_TABLES
    }


def allowed(field: FieldInfo) -> str:
    """The range or the choices of a key, in words; empty if it has neither."""
    limits = [
        f"{words} {getattr(rule, bound):g}"
        for rule in field.metadata
        for bound, words in BOUNDS.items()
        if hasattr(rule, bound)
    ]
    return " and ".join(limits) or ", ".join(f'"{choice}"' for choice in _choices(field.annotation))


def explain(invalid: ValidationError) -> InputError:
    """The first mistake, unknown keys first since they often cause the others."""
    errors = invalid.errors()
    error = next((e for e in errors if e["type"] == "extra_forbidden"), errors[0])
    nested = bool(error["loc"]) and error["loc"][0] in (*NAMED_TABLES, "trips")
    if isinstance(cause := error.get("ctx", {}).get("error"), InputError):
        # A table that may stand under any name knows only its own part of the key.
        if nested or not cause.key:
            cause.key = ".".join(filter(None, (*_locate(error["loc"])[0], cause.key)))
        return cause
    if TABLE_FORM in error["loc"]:
        depth = error["loc"].index(TABLE_FORM)
        within = {**error, "loc": error["loc"][depth + 1 :]}
        return explain_counts([within], ".".join(map(str, error["loc"][:depth])))
    if nested and len(error["loc"]) > 1:
        return _explain_nested(error)
    path = [str(part) for part in error["loc"][:2]]
    key = ".".join(path)
    if error["type"] == "extra_forbidden":
        return InputError(_unknown(path, error["input"]), key)
    given = reprlib.repr(error["input"])
    known = tables()
    if len(path) == 1:
        heading = f"{key}.NAME" if key in NAMED_TABLES else key
        return InputError(f"{given} is not a table. Write [{heading}] with its keys below.", key)
    fixed = path[0] in known
    field = known[path[0]].model_fields[path[1]] if fixed else ScenarioKeys.model_fields[path[0]]
    return _impossible(error, field, key)


def explain_counts(errors: Sequence[Any], key: str) -> InputError:
    """The first mistake in a table of counts, which is the value of `key`."""
    error = next((e for e in errors if e["type"] == "extra_forbidden"), errors[0])
    fields = CountKeys.fields()
    name = str(error["loc"][0]) if error["loc"] else "file"
    if error["type"] == "missing":
        problem = 'these keys describe a file of counts. Name it, as in file = "counts.csv".'
        return InputError(problem, key)
    if name not in fields:
        usual = {"start": "from", "end": "to", "until": "to", "path": "file", "filter": "where"}
        near = [usual[name]] if name in usual else get_close_matches(name.lower(), fields, n=1)
        guess = f" Did you mean {near[0]}?" if near else ""
        return InputError(f"unknown key.{guess} It has: {', '.join(fields)}.", f"{key}.{name}")
    return _impossible(error, fields[name], f"{key}.{name}")


def table_of(field: FieldInfo) -> type[Table] | None:
    """The kind of table that a key holds, or holds one of for each name."""
    kinds = (field.annotation, *get_args(field.annotation))
    return next((k for k in kinds if isinstance(k, type) and issubclass(k, Table)), None)


def _locate(place: Sequence[Any]) -> tuple[list[str], type[Table]]:
    """The parts of the key at which a validation failed, and the table that has the last."""
    parts = [str(part) for part in place]
    kind: type[Table] = ScenarioKeys
    depth = 0
    while depth < len(parts):
        field = kind.fields().get(parts[depth])
        depth += 2 if not depth and parts[0] in NAMED_TABLES else 1
        if not field or depth >= len(parts) or not (inner := table_of(field)):
            break
        kind = inner
    return parts[:depth], kind


def _explain_nested(error: Any) -> InputError:
    """A mistake within an end, a stream, a zone or [trips]."""
    path, kind = _locate(error["loc"])
    key, fields, given = ".".join(path), kind.fields(), reprlib.repr(error["input"])
    if kind is ScenarioKeys:
        return InputError(f"{given} is not a table. Write [{key}] with its keys below.", key)
    if (field := fields.get(path[-1])) is None:
        typed = path[-1].lower()
        near = [USUAL[typed]] if USUAL.get(typed) in fields else get_close_matches(typed, fields, 1)
        table = ".".join(path[:-1])
        guess = f" Did you mean {table}.{near[0]}?" if near else ""
        return InputError(f"unknown key.{guess} [{table}] has: {', '.join(fields)}.", key)
    if error["type"] == "missing":
        takes = allowed(field) if _choices(field.annotation) else field.description
        return InputError(f"this key is missing. It takes: {takes}.", key)
    return _impossible(error, field, key)


def _impossible(error: Any, field: FieldInfo, key: str) -> InputError:
    given, meaning = reprlib.repr(error["input"]), f"({field.description})"
    if choices := _choices(field.annotation):
        near = get_close_matches(str(error["input"]).lower(), choices, n=1)
        guess = f' Did you mean "{near[0]}"?' if near else ""
        return InputError(f"{given} is not a choice.{guess} Use one of {allowed(field)}.", key)
    if limits := allowed(field):
        bare = ", without quotes or a unit," if isinstance(error["input"], str) else ""
        return InputError(f"{given} is impossible. Give a number{bare} of {limits} {meaning}.", key)
    return InputError(f"{given} is impossible. This key takes: {field.description}.", key)


def _choices(annotation: Any) -> list[str]:
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [choice for part in get_args(annotation) for choice in _choices(part)]


def _unknown(path: list[str], value: Any) -> str:
    known = {name: list(kind.model_fields) for name, kind in tables().items()}
    typed = path[-1].lower()
    typed = {"people": "size", "count": "size", "number": "size"}.get(typed, typed)
    if len(path) == 1 and isinstance(value, dict):
        names = list(ScenarioKeys.model_fields)
        near = get_close_matches(typed, names, n=1, cutoff=0.3)
        guess = f" Did you mean [{near[0]}]?" if near else ""
        return f"unknown table.{guess} The tables are: {', '.join(names)}."
    here = known.get(path[0], []) if len(path) == 2 else []
    homes = {key: name for name, keys in reversed(known.items()) for key in keys}
    homes |= dict.fromkeys(here, path[0])
    near = (
        [key for key in homes if key == typed]
        or get_close_matches(typed, here, n=1)
        or [key for key in here if typed in key]
        or get_close_matches(typed, homes, n=1, cutoff=0.5)
    )
    guess = f" Did you mean {homes[near[0]]}.{near[0]}?" if near else ""
    rest = f"[{path[0]}] has: {', '.join(here)}." if here else "Keys stand under a [table]."
    return f"unknown key.{guess} {rest}"
