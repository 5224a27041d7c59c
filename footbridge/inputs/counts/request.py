"""What the user said about a file of counts, and what the reader asks or tells in return."""

import json
import re
import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from footbridge.errors import InputError

MOST_LISTED = 150


class Question(Exception):
    """The file can be read in several ways. Each answer holds the keys that choose one."""

    def __init__(self, problem: str, *answers: Mapping[str, Any]):
        super().__init__(problem)
        self.problem, self.answers = problem, answers


@dataclass
class Request:
    """One reading of a file. `CountKeys` in the scenario's keys describes those of `table`."""

    table: Mapping[str, Any]
    key: str  # as in "crowd.arrivals", or "--counts"
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def get(self, name: str) -> Any:
        """A key's value, or None."""
        return self.table.get(name)

    def listed(self, name: str) -> list[Any]:
        """The values of a key that takes one or several."""
        return as_list(self.table.get(name, []))

    def warn(self, text: str, **otherwise: Any) -> None:
        """Record a warning, with the keys that read the file the other way."""
        keys = ", ".join(f"{name} = {inline(value)}" for name, value in otherwise.items())
        cure = f" Otherwise add {keys} to the table form of {self.key}." if keys else ""
        self.warnings.append(text + cure)

    def error(self, question: Question) -> InputError:
        """The question, with a line to paste for each answer."""
        tables = [
            {name: value for name, value in {**self.table, **answer}.items() if value is not None}
            for answer in question.answers
        ]
        if self.key.startswith("--"):
            lines = [f"  {self.key} {shlex.quote(inline(table))}" for table in tables]
            lines += [f"In Python, the first is {self.key[2:]}={table!r}" for table in tables[:1]]
        else:
            lines = [f"  {self.key.rpartition('.')[2]} = {inline(table)}" for table in tables]
            lines += [
                f"On the command line, {'the first' if tables[1:] else 'that'} is --set "
                + shlex.quote(f"{self.key}={inline(table)}")
                for table in tables[:1]
            ]
        return InputError("\n".join([question.problem, *lines]), self.key, self.get("file"))


def as_list(value: Any) -> list[Any]:
    """A list as it is, and anything else as a list of one."""
    return value if isinstance(value, list) else [value]


def inline(value: Any) -> str:
    """A value as one line of TOML."""
    if isinstance(value, Mapping):
        keys = (key if re.fullmatch(r"[\w-]+", key, re.ASCII) else inline(key) for key in value)
        pairs = zip(keys, value.values(), strict=True)
        return "{ " + ", ".join(f"{key} = {inline(item)}" for key, item in pairs) + " }"
    if isinstance(value, list):
        return f"[{', '.join(map(inline, value))}]"
    if isinstance(value, float):
        return f"{value:.15g}"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def listing(values: Iterable[Any], most: int = MOST_LISTED) -> str:
    """Names in quotes, each long enough to be told from the others."""
    shown = [inline(value[:200] if isinstance(value, str) else value) for value in values]
    return ", ".join(shown[:most]) + (f" and {len(shown) - most} more" if shown[most:] else "")
