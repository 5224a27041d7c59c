"""The names of ends, streams and zones, which become columns, fields and folders."""

import reprlib
import unicodedata
from collections.abc import Mapping
from typing import Any

from footbridge.errors import InputError
from footbridge.scenario.table import Table

LONGEST_NAME = 60


def require_names(table: str, named: Mapping[Any, Any], kind: type[Table]) -> None:
    """Refuse an unusable name in [table], each of whose values is a `kind`."""
    seen: dict[str, str] = {}
    for name, value in named.items():
        key = f"{table}.{str(name)[:LONGEST_NAME]}"
        if not _is_name(name):
            raise InputError(
                f"{reprlib.repr(name)} cannot be a name. Give text of up to {LONGEST_NAME} "
                "letters, digits, underscores and hyphens, with spaces only between them.",
                key if key.isprintable() else table,
            )
        if name in kind.fields() and not isinstance(value, Mapping | kind):
            raise InputError(
                f"this key belongs to one {table[:-1]}. Write it under [{table}.NAME], with that "
                f"{table[:-1]}'s name.",
                key,
            )
        # Some file systems, and spreadsheets' look-ups, do not tell capitals from small letters.
        if (twin := seen.setdefault(name.casefold(), name)) != name:
            raise InputError(f"only capitals tell this from {twin}. Rename one of them.", key)


def _is_name(name: Any) -> bool:
    if not isinstance(name, str) or not 0 < len(name) <= LONGEST_NAME or name != name.strip():
        return False
    return all(c in " _-" or unicodedata.category(c)[0] in "LMN" for c in name)
