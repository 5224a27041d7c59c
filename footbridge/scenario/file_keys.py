"""The keys that name a file, wherever they stand in a scenario's tables."""

from collections.abc import Iterator, Mapping
from copy import deepcopy
from pathlib import Path
from typing import Any, NamedTuple

from footbridge.scenario.count_keys import file_of, with_file

# A star stands for any name.
FILE_KEYS = (
    ("deck", "file"),
    ("crowd", "arrivals"),
    ("counterflow", "arrivals"),
    ("streams", "*", "arrivals"),
    ("trips", "file"),
    ("structure", "file"),
    ("structure", "frequency_file"),
    ("structure", "node_file"),
)


class NamedFile(NamedTuple):
    """One key that names a file."""

    place: tuple[str, ...]  # the names of the tables around it
    field: str
    table: dict[str, Any]  # the innermost of them

    @property
    def key(self) -> str:
        """As in "streams.train.arrivals"."""
        return ".".join((*self.place, self.field))

    @property
    def path(self) -> str:
        """The file, as it is written."""
        return str(file_of(self.table[self.field]))

    def point_to(self, path: str) -> None:
        """Write another path into the table."""
        self.table[self.field] = with_file(self.table[self.field], path)


def named_files(tables: Mapping[str, Any]) -> Iterator[NamedFile]:
    """Each file that the tables name. They need not be valid."""
    for name, *any_name, field in FILE_KEYS:
        if not isinstance(outer := tables.get(name), dict):
            continue
        for inner, table in outer.items() if any_name else [(None, outer)]:
            if isinstance(table, dict) and file_of(table.get(field)) is not None:
                yield NamedFile((name, str(inner)) if any_name else (name,), field, table)


def anchored(tables: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    """A copy of the tables, whose paths start from `folder`."""
    copied = deepcopy(dict(tables))
    for file in named_files(copied):
        file.point_to(str(folder.absolute() / file.path))
    return copied
