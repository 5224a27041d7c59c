"""One case of a study, and the fingerprint by which its run is found again."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from footbridge.errors import InputError
from footbridge.scenario import Scenario
from footbridge.scenario.assessment_keys import ASSESSMENT_TABLES
from footbridge.scenario.file_keys import named_files
from footbridge.scenario.plan_files import side_contents
from footbridge.studies.labels import shown

SCENARIO = "scenario"  # the key of a sweep over several scenarios


@dataclass(frozen=True)
class Case:
    """A scenario with a value for each key that varies."""

    number: int  # from 1
    place: dict[str, int]  # the index of each key's value
    values: dict[str, Any]
    scenario: Scenario | None
    mistake: InputError | None  # why there is no scenario
    fingerprint: str  # of the keys that shape the run, and of the files that they name

    @property
    def label(self) -> str:
        """The values, for a line of progress."""
        return ", ".join(f"{key}={shown(value)}" for key, value in self.values.items())


class CaseReader:
    """Makes the cases of one study, and reads each of their files once."""

    def __init__(self, changes: Mapping[str, Any]):
        self._changes = changes
        self._digests: dict[str, str] = {}

    def case(self, source: Any, values: dict[str, Any], number: int, place: dict[str, int]) -> Case:
        """An impossible value makes a case without a scenario; an unknown key is refused."""
        varied = {key: value for key, value in values.items() if key != SCENARIO}
        try:
            scenario = Scenario.read(source, {**self._changes, **varied})
        except InputError as mistake:
            if mistake.problem.startswith("unknown"):
                raise
            return Case(number, place, values, None, mistake, "")
        tables = self._tables(scenario, with_choices=True)
        run = {name: keys for name, keys in tables.items() if name not in ASSESSMENT_TABLES}
        # In a list, so that no run of format 1 has this fingerprint, nor its folder.
        return Case(number, place, values, scenario, None, digest([run]))

    def format_1_fingerprints(self, scenario: Scenario) -> set[str]:
        """Those under which format 1 may have stored this scenario, whose [report] counted."""
        return {
            digest({k: v for k, v in tables.items() if k not in ("criteria", "structure")})
            for tables in (self._tables(scenario, False), self._tables(scenario, True))
        }

    def _tables(self, scenario: Scenario, with_choices: bool) -> dict[str, Any]:
        tables = scenario.model_dump(exclude_none=True, exclude_defaults=True)
        if with_choices and scenario.behaviour.speed_law != "paper":
            # Here the paper's value of such a key is no default, but a choice of the user's.
            for table in ("behaviour", "entrance"):
                keys = getattr(scenario, table)
                if chosen := keys.model_dump(include=set(keys.by_law)):
                    tables[table] = tables.get(table, {}) | chosen
        if scenario.is_routed and scenario.has_crowd:
            tables.setdefault("crowd", {})  # even an empty table brings people
        for named in named_files(tables):
            if (name := named.path) not in self._digests:
                with Path(name).open("rb") as file:
                    content = hashlib.file_digest(file, "sha256")
                content.update(b"".join(side_contents(Path(name)).values()))
                self._digests[name] = content.hexdigest()
            named.point_to(self._digests[name])
        return tables


def digest(value: Any) -> str:
    """Sixteen hexadecimal digits that stand for anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]
