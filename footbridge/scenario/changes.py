"""Applies `--set` and `changes=` to a scenario's tables, before they are validated."""

import math
import os
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

from footbridge.errors import InputError

# Setting one key of a group drops the others, which say the same thing another way.
RIVALS = {
    "behaviour": ("repulsion", "repulsion_star"),
    "deck": ("shape", "file", "outline", "centreline"),
    "streams": ("from", "within"),
}
# The key without which a change cannot mean a new stream or zone.
ESSENTIAL = {"streams": "to", "zones": "kind"}

type Keys = tuple[str, ...]  # the parts of a dotted key


def native(value: Any) -> Any:
    """A copy of the tables in `value`, with paths and NumPy values as TOML would give them."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {native(key): native(item) for key, item in value.items()}
    return value.tolist() if hasattr(value, "tolist") else value


def apply_changes(tables: dict[str, Any], changes: Mapping[str, Any]) -> None:
    """Set each dotted key. A value of None removes it."""
    values = {_parts(key): native(value) for key, value in changes.items()}
    # A key within a table changes the value that the table itself is given.
    for keys in sorted(values, key=len):
        _require_known_name(tables, keys, values)
        _change(tables, keys, values)
    for keys in values:
        if len(keys) == 4 and keys[::2] == ("streams", "to"):
            _give_the_rest(tables, keys[:3], values)


def _parts(key: str) -> Keys:
    """The names of gauges and of a file's columns may hold dots."""
    table = key.partition(".")[0]
    if table in ("ends", "streams", "zones"):
        return tuple(part.strip("\"'") for part in key.split(".", 4))
    return tuple(key.split(".", 3 if key.startswith(f"{table}.arrivals.") else 1))


def _require_known_name(tables: dict[str, Any], keys: Keys, values: Mapping[Keys, Any]) -> None:
    if len(keys) < 3 or keys[0] not in ESSENTIAL:
        return
    known, essential = tables.get(keys[0]), (*keys[:2], ESSENTIAL[keys[0]])
    names = [str(name) for name in known] if isinstance(known, dict) else []
    if keys[1] not in names and not any(other[:3] == essential for other in values):
        near = get_close_matches(keys[1], names, n=1)
        guess = f" Did you mean {near[0]}?" if near else ""
        raise InputError(
            f"unknown {keys[0][:-1]}.{guess} [{keys[0]}] has: {', '.join(names) or 'none'}. To "
            f"add one, set {'.'.join(essential)} too.",
            ".".join(keys[:2]),
        )


def _change(tables: dict[str, Any], keys: Keys, values: Mapping[Keys, Any]) -> None:
    table, value, (*outer, field) = tables, values[keys], keys
    for depth, name in enumerate(outer, 1):
        # Removing a key adds no table, but validation must see one that is misspelt.
        optional = depth > 1 or name in ("crowd", "trips")
        if value is None and optional and not isinstance(table.get(name), dict | str):
            return
        table[name] = _as_table(keys[:depth], table.get(name))
        if not isinstance(table := table[name], dict):
            return
    if value is None:
        table.pop(field, None)
        return
    rivals = RIVALS.get(keys[0], ()) if len(keys) == 2 + (keys[0] == "streams") else ()
    for rival in rivals if field in rivals else ():
        if (*outer, rival) not in values:
            table.pop(rival, None)
    table[field] = value


def _as_table(keys: Keys, value: Any) -> Any:
    """The table form of a value, so that a key can be set within it."""
    if isinstance(value, dict):
        return value
    if value is None or len(keys) == 1:
        return {} if value is None else value
    if len(keys) == 2 and keys[0] in ("ends", "streams", "zones"):
        return {"at": value} if keys[0] == "ends" else value
    if keys[-1] == "to" and keys[0] == "streams":
        ends = value if isinstance(value, list | tuple) else [value]
        return {str(end): 1 / len(ends) for end in ends}
    return {"file": value} if keys[-1] == "arrivals" and isinstance(value, str) else {}


def _give_the_rest(tables: dict[str, Any], to: Keys, values: Mapping[Keys, Any]) -> None:
    """If all shares but one are set, that one is what remains."""
    shares: Any = tables
    for name in to:
        shares = shares.get(name) if isinstance(shares, dict) else None
    if not isinstance(shares, dict):
        return
    unset = [end for end in shares if (*to, end) not in values]
    given = [share for end, share in shares.items() if end not in unset]
    if len(unset) == 1 and all(type(share) in (int, float) and 0 <= share <= 1 for share in given):
        shares[unset[0]] = max(round(1 - math.fsum(given), 14), 0.0)
