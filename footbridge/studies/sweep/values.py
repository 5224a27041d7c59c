"""The lists and ranges that `--vary` takes."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any

from footbridge.errors import InputError
from footbridge.scenario.reading import parse_setting

MOST_CASES = 10_000
NUMBER = r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?)\s*"
RANGE = re.compile(f"{NUMBER}:{NUMBER}(?::{NUMBER})?")
CLOCK = re.compile(r"(\d{4}-\d\d-\d\d[ T])?([01]?\d|2[0-3]):[0-5]\d")
DEFAULT = ("default", "none")
FORMS = "Write a list, as in 500,1000,1500, or a range FROM:TO:STEP, as in 500:1500:250."


def parse_variations(variations: Iterable[str]) -> dict[str, list[Any]]:
    """The values of each `table.key=values`."""
    grid: dict[str, list[Any]] = {}
    for variation in variations:
        key, _, text = (part.strip() for part in variation.partition("="))
        if not key or not text:
            raise InputError(
                f"{variation!r} needs a key and values. Write it as in crowd.size=500,1000.",
                "--vary",
            )
        if key in grid:
            raise InputError("this key is varied twice. List all its values at once.", key)
        grid[key] = parse_values(key, text)
    return grid


def parse_values(key: str, text: str) -> list[Any]:
    """Values and ranges between commas. Brackets round the whole only enclose the list."""
    items = list(_split(key, text))
    if len(items) == 1 and items[0].startswith("[") and items[0].endswith("]"):
        items = list(_split(key, items[0][1:-1]))
    values: list[Any] = []
    for item in items:
        if key.endswith((".from", ".to")) and re.match(r"\d+[-:/]\d", item):
            values.append(item)  # a clock time or a date, where 16:00 is no range
        elif key.endswith(".start") and key != "structure.start" and CLOCK.fullmatch(item):
            values.append(item)
        elif span := RANGE.fullmatch(item):
            values += _range(key, item, *(Decimal(part) for part in span.groups("1")))
        elif re.fullmatch(NUMBER, item):
            values.append(plain_number(Decimal(item)))
        elif re.fullmatch(r"[-+]?[\d.][-+\d.eE:;\s]*", item):
            raise InputError(f"{item!r} is neither a number nor a range. {FORMS}", key)
        else:
            values.append(None if item.lower() in DEFAULT else parse_setting(f"{key}={item}")[1])
    return values


def _split(key: str, text: str) -> Iterator[str]:
    """At the commas outside brackets and quotes."""
    depth, start, text = 0, 0, text.strip().removesuffix(",") + ","
    for token in re.finditer(r""""[^"]*"|(?<!\w)'[^']*'|[][{},]""", text):
        depth += {"[": 1, "{": 1, "]": -1, "}": -1}.get(token[0], 0)
        if token[0] == "," and not depth:
            if not (item := text[start : token.start()].strip()):
                raise InputError(f"a value is missing in {text[:-1]!r}. {FORMS}", key)
            yield item
            start = token.end()
    if start < len(text):
        raise InputError(f"the brackets in {text[:-1]!r} do not match. Write [1,3],[2,2].", key)


def _range(key: str, text: str, start: Decimal, stop: Decimal, step: Decimal) -> list[float]:
    """In decimal arithmetic, so that 0.1:0.3:0.1 ends on 0.3."""
    reach, step = abs(stop - start), abs(step)
    if not step or step > reach:
        counted = step > 1 and step == int(step) and reach
        cure = f" For {step} values the step is {float(reach / (step - 1)):g}." if counted else ""
        raise InputError(f"the step of {text} does not fit between its ends.{cure} {FORMS}", key)
    if reach / step >= MOST_CASES:
        raise InputError(f"{text} has over {MOST_CASES:,} values. Give a larger step.", key)
    count = int(reach / step + Decimal("1e-4")) + 1
    return [plain_number(start + i * step.copy_sign(stop - start)) for i in range(count)]


def plain_number(value: Decimal) -> float:
    """An int if it is whole."""
    return int(value) if value == int(value) and abs(value) < 10**15 else float(value)
