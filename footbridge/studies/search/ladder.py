"""The values that a search may try. Imports no numerical library."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any

from footbridge.errors import InputError
from footbridge.scenario import Scenario
from footbridge.scenario.count_keys import file_of
from footbridge.studies.labels import unit
from footbridge.studies.sweep.values import NUMBER, RANGE, plain_number

# From, to and step, by the key's ending.
USUAL = {
    "deck.width": ("1", "12", "0.1"),
    "deck.neck_width": ("0.5", "12", "0.1"),
    "deck.widen": ("-2", "6", "0.1"),
    ".capacity": ("0.5", "20", "0.1"),
    "entrance.rate": ("0.5", "50", "0.1"),
    ".arrivals": ("0.1", "20", "0.1"),
    ".arrivals.scale": ("0.05", "4", "0.05"),
    "trips.scale": ("0.05", "4", "0.05"),
    "structure.damping": ("0.001", "0.1", "0.0005"),
    "structure.mass": ("200", "20000", "50"),
}
USUAL_CROWD, CROWD_FACTOR = 1500, 4
MOST_STEPS = 10**9


@dataclass(frozen=True)
class Ladder:
    """Rungs from 0, the hardest value to pass with, to `top`, the easiest."""

    key: str
    way: str  # "least" or "largest"
    low: Decimal
    high: Decimal
    step: Decimal

    @property
    def top(self) -> int:
        """The last rung. The step below `high` may be a short one."""
        return math.ceil((self.high - self.low) / self.step)

    def value(self, rung: int) -> float:
        """The key's value on a rung."""
        steps = rung if self.way == "least" else self.top - rung
        return plain_number(min(self.low + steps * self.step, self.high))

    def rung(self, value: float) -> int | None:
        """The rung that has this value, if one has."""
        steps = math.ceil((Decimal(str(value)) - self.low) / self.step)
        rung = steps if self.way == "least" else self.top - steps
        return rung if 0 <= rung <= self.top and self.value(rung) == value else None


def read_ladder(least: Any, largest: Any, step: Any, scenario: Scenario) -> Ladder:
    """From "key", "key=2:12", "key=2:12:0.5" or {"key": (2, 12)}."""
    if (least is None) == (largest is None):
        raise InputError(
            "say what to search for. Give one of --least deck.width=2:12 and --largest "
            'crowd.size; in Python, least="deck.width=2:12" or largest="crowd.size".'
        )
    way = "largest" if least is None else "least"
    key, numbers = _asked(largest if least is None else least, way)
    if step is not None and len(numbers) == 3:
        raise InputError("the step is given twice. Keep the range's, or --step.", key)
    if key.startswith("crowd.") and not scenario.has_crowd:
        raise InputError(
            "this scenario has no [crowd]. Search a stream's key, as in "
            f"streams.{next(iter(scenario.streams), 'NAME')}.size, or trips.scale.",
            key,
        )
    usual = next((span for ending, span in USUAL.items() if key.endswith(ending)), None)
    usual = usual or _usual_crowd(key, scenario)
    if not numbers and not usual:
        try:
            Scenario.read(scenario, {key: 1})
        except InputError as error:
            if error.problem.startswith("unknown"):
                raise
        raise InputError(f"this key has no usual range. Give one, as in {key}=1:5.", key)
    low, high = sorted(numbers[:2] or map(Decimal, (usual or ())[:2]))
    if not numbers and key == "deck.neck_width":
        high = Decimal(str(scenario.deck.width or 4))
    if low >= high:
        raise InputError(f"the range holds only {low}. Give two different ends.", key)
    if step is not None or len(numbers) == 3:
        size = numbers[2] if step is None else _decimal(step, key)
    else:
        size = _round_step(high - low, key)
        if usual and (not numbers or not key.endswith(".size")):
            size = Decimal(usual[2]) if Decimal(usual[2]) < (high - low) / 2 else size
    if not 0 < size <= high - low or (high - low) / size > MOST_STEPS:
        raise InputError(
            f"a step of {size} does not suit {low} to {high}. Give one such as "
            f"{_round_step(high - low, key):f}.",
            key,
        )
    return Ladder(key, way, low, high, size)


def _asked(asked: Any, way: str) -> tuple[str, list[Decimal]]:
    form = f'Write it as in --{way} deck.width=2:12; in Python also {{"deck.width": (2, 12)}}.'
    if isinstance(asked, Mapping) and len(asked) == 1:
        ((key, span),) = asked.items()
        if isinstance(key, str) and isinstance(span, list | tuple) and len(span) in (2, 3):
            return key, [_decimal(number, key) for number in span]
    elif isinstance(asked, str):
        key, equals, text = (part.strip() for part in asked.partition("="))
        if key and not equals:
            return key, []
        if key and (span := RANGE.fullmatch(text)):
            return key, [Decimal(number) for number in span.groups() if number]
    raise InputError(f"{asked!r} is not one key with its range. {form}")


def _decimal(number: Any, key: str) -> Decimal:
    if not isinstance(number, Real) or not re.fullmatch(NUMBER, str(number)):
        raise InputError(f"{number!r} is not a number. Give one, such as 0.5.", key)
    return Decimal(str(number))


def _usual_crowd(key: str, scenario: Scenario) -> tuple[str, str, str] | None:
    """Up to a few times the scenario's own crowd."""
    if not re.fullmatch(r"(crowd|counterflow|streams\.[^.]+)\.size", key):
        return None
    table = key.removesuffix(".size")
    crowd = scenario.value_of(table)
    if crowd and file_of(crowd.arrivals):
        raise InputError(
            f"the file of arrivals sets this crowd's size. Search {table}.arrivals.scale.", key
        )
    size = Decimal(round((crowd and crowd.size) or USUAL_CROWD) or 1)
    step = _round_step(size, key)
    return str(step), str(CROWD_FACTOR * size), str(step)


def _round_step(reach: Decimal, key: str) -> Decimal:
    """A power of ten that makes 50 to 500 steps; no part of a person, and 0.1 m at the most."""
    step = Decimal(10) ** (reach / 50).adjusted()
    if key.endswith(".size"):
        return max(step, Decimal(1))
    return min(step, Decimal("0.1")) if unit(key) == "m" and reach <= 20 else step
