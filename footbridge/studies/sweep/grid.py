"""The cases of a sweep. Imports no numerical library, so that a mistake is answered at once."""

import hashlib
import itertools
import json
import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from footbridge.errors import InputError
from footbridge.scenario import Scenario
from footbridge.scenario.count_keys import file_of, with_file
from footbridge.scenario.plan_files import side_contents
from footbridge.scenario.reading import FILE_KEYS
from footbridge.studies.sweep.values import MOST_CASES, parse_values

SCENARIO = "scenario"  # the key of a sweep over several scenarios
MOST_COMPARED = 8
# Keys that need a new mesh, then keys that need new operators: these change least often.
COSTLY = (
    (SCENARIO, "deck.", "numerics.cell_", "numerics.mesh", "entrance.length"),
    ("behaviour.sensory_radius", "counterflow.", "lines.", "areas."),
    ("behaviour.wall_angle", "behaviour.sensory_half", "behaviour.body", "behaviour.speed_law"),
)


@dataclass(frozen=True)
class Case:
    """One point of the grid."""

    number: int  # from 1
    place: dict[str, int]  # the index of each key's value
    values: dict[str, Any]
    scenario: Scenario | None
    mistake: InputError | None  # why there is no scenario
    fingerprint: str  # of the keys, and of the content of the files that they name

    @property
    def label(self) -> str:
        """The values, for a line of progress."""
        return ", ".join(f"{key}={shown(value)}" for key, value in self.values.items())


class Grid:
    """Every combination of the values. Refuses an unknown key, and a grid in which nothing runs."""

    def __init__(self, source: Any, vary: Mapping[str, Any], changes: Mapping[str, Any]):
        sources = list(source) if isinstance(source, list | tuple) else [source]
        if not isinstance(vary, Mapping) or not sources or (not vary and len(sources) == 1):
            raise InputError(
                "nothing is varied. Give --vary crowd.size=500,1000, or several scenarios; "
                'in Python, vary={"crowd.size": [500, 1000]}.'
            )
        self.axes = {SCENARIO: _names(sources)} if len(sources) > 1 else {}
        self.axes |= {key: _listed(key, values, changes) for key, values in vary.items()}
        if (count := math.prod(map(len, self.axes.values()))) > MOST_CASES:
            raise InputError(f"{count:,} cases are over the limit of {MOST_CASES:,}. Vary less.")
        self._digests: dict[str, str] = {}
        places = itertools.product(*(range(len(values)) for values in self.axes.values()))
        self.cases = [
            self._case(number, dict(zip(self.axes, place, strict=True)), sources, changes)
            for number, place in enumerate(places, 1)
        ]
        for index in range(len(sources)):
            own = [case for case in self.cases if case.place.get(SCENARIO, 0) == index]
            if own[0].mistake and all(case.mistake for case in own):
                raise own[0].mistake

    def in_running_order(self) -> list[Case]:
        """The valid cases, those that share a mesh and operators side by side."""
        keys = [key for group in COSTLY for key in self.axes if key.startswith(group)]
        valid = [case for case in self.cases if case.scenario]
        return sorted(valid, key=lambda case: [case.place[key] for key in keys])

    def compared(self) -> list[Case]:
        """The cases to set side by side: all if they are few, or else the first on each deck."""
        valid = [case for case in self.cases if case.scenario]
        if len(valid) <= MOST_COMPARED:
            return valid
        keys = [key for key in self.axes if key.startswith((SCENARIO, "deck."))]
        firsts: dict[tuple[int, ...], Case] = {}
        for case in valid:
            firsts.setdefault(tuple(case.place[key] for key in keys), case)
        decks, count = list(firsts.values()), min(len(firsts), MOST_COMPARED)
        return [decks[i * (len(decks) - 1) // (count - 1)] for i in range(count) if count > 1]

    def _case(
        self, number: int, place: dict[str, int], sources: list[Any], changes: Mapping[str, Any]
    ) -> Case:
        values = {key: self.axes[key][index] for key, index in place.items()}
        varied = {key: value for key, value in values.items() if key != SCENARIO}
        try:
            scenario = Scenario.read(sources[place.get(SCENARIO, 0)], {**changes, **varied})
        except InputError as mistake:
            if mistake.problem.startswith("unknown"):
                raise
            return Case(number, place, values, None, mistake, "")
        return Case(number, place, values, scenario, None, self._fingerprint(scenario))

    def _fingerprint(self, scenario: Scenario) -> str:
        tables = scenario.model_dump(exclude_none=True, exclude_defaults=True)
        if scenario.behaviour.speed_law != "paper":
            # Here the paper's value of such a key is no default, but a choice of the user's.
            for table in ("behaviour", "entrance"):
                keys = getattr(scenario, table)
                if chosen := keys.model_dump(include=set(keys.by_law)):
                    tables[table] = tables.get(table, {}) | chosen
        for table, key in FILE_KEYS:
            if name := file_of(tables.get(table, {}).get(key)):
                if name not in self._digests:
                    with Path(name).open("rb") as file:
                        digest = hashlib.file_digest(file, "sha256")
                    digest.update(b"".join(side_contents(Path(name)).values()))
                    self._digests[name] = digest.hexdigest()
                tables[table][key] = with_file(tables[table][key], self._digests[name])
        return hashlib.sha256(json.dumps(tables, sort_keys=True).encode()).hexdigest()[:16]


def shown(value: Any) -> str:
    """A key's value, as it would be typed."""
    if isinstance(value, list):
        return f"[{', '.join(map(shown, value))}]"
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{key} = {shown(item)}" for key, item in value.items()) + " }"
    if isinstance(value, float):
        return f"{value:.10g}"
    return "default" if value is None else str(value)


def _listed(key: Any, values: Any, changes: Mapping[str, Any]) -> list[Any]:
    if key == SCENARIO or not isinstance(key, str):
        raise InputError("this is no key. Write table.key, or list several scenarios.", str(key))
    if key in changes:
        raise InputError("this key is both set and varied. Keep one.", key)
    if isinstance(values, str):
        values = parse_values(key, values)
    if not isinstance(values, Iterable) or isinstance(values, Mapping):
        raise InputError(f"{values!r} is not a list. Give the values as in [1, 2, 3].", key)
    listed = [_plain(value) for value in itertools.islice(values, MOST_CASES + 1)]
    if not listed:
        raise InputError("there are no values. Give at least one.", key)
    return list({repr(_tidy(value)): value for value in listed}.values())


def _plain(value: Any) -> Any:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    value = value.tolist() if hasattr(value, "tolist") else value
    return [_plain(item) for item in value] if isinstance(value, list | tuple) else value


def _tidy(value: Any) -> Any:
    """So that 2 and 2.0 count as one value."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _names(sources: list[Any]) -> list[str]:
    """Each scenario's title or name; its path or number where that does not tell them apart."""
    read = [Scenario.read(source) for source in sources]
    names = [scenario.report.title or scenario.name for scenario in read]
    if len(set(names)) < len(names):
        names = [scenario.source or "" for scenario in read]
    if len(set(names)) < len(names):
        names = [f"{scenario.name} {number}" for number, scenario in enumerate(read, 1)]
    return names
