"""`footbridge.Scenario`: the validated keys, with where they came from."""

from pathlib import Path
from typing import Any

import tomli_w
from pydantic import PrivateAttr

from footbridge.scenario.keys import ScenarioKeys
from footbridge.scenario.reading import read_scenario


class Scenario(ScenarioKeys):
    """A validated crowd event. Build one with `Scenario.read`."""

    _source: str | None = PrivateAttr(None)

    @property
    def source(self) -> str | None:
        """The file or bundled name that this scenario was read from."""
        return self._source

    @property
    def name(self) -> str:
        """A short name for directories and headings."""
        return Path(self._source).stem if self._source else "event"

    @classmethod
    def read(cls, source: Any = None, changes: dict[str, Any] | None = None) -> "Scenario":
        """Read a TOML file, a bundled name, a dict of tables or a Scenario.

        `changes` replaces keys, as in `{"crowd.size": 500}`; a value of None restores the default.
        """
        label = source.source if isinstance(source, Scenario) else None
        scenario, label = read_scenario(cls, source, changes or {}, label)
        scenario._source = label
        return scenario

    def to_toml(self) -> str:
        """The keys that have a value, as a TOML document."""
        return tomli_w.dumps({name: keys for name, keys in self.written().items() if keys})
