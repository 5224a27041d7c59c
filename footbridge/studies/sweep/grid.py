"""The cases of a sweep. Imports no numerical library, so that a mistake is answered at once."""

import itertools
import math
import os
from collections.abc import Iterable, Mapping
from typing import Any

from footbridge.errors import InputError
from footbridge.scenario import Scenario
from footbridge.studies.sweep.cases import SCENARIO, Case, CaseReader
from footbridge.studies.sweep.values import MOST_CASES, parse_values

MOST_COMPARED = 8
# Keys that need a new mesh, then keys that need new operators: these change least often.
COSTLY = (
    (SCENARIO, "deck.", "numerics.cell_", "numerics.mesh", "entrance.length", "zones."),
    ("behaviour.sensory_radius", "counterflow.", "lines.", "areas."),
    ("behaviour.wall_angle", "behaviour.sensory_half", "behaviour.body", "behaviour.speed_law"),
)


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
        self.reader, self.cases = CaseReader(changes), list[Case]()
        places = itertools.product(*(range(len(values)) for values in self.axes.values()))
        for number, indices in enumerate(places, 1):
            place = dict(zip(self.axes, indices, strict=True))
            values = {key: self.axes[key][index] for key, index in place.items()}
            source = sources[place.get(SCENARIO, 0)]
            self.cases.append(self.reader.case(source, values, number, place))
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
