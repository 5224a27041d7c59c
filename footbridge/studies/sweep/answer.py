"""The answer of a comparison, in words. The console and the report say the same."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from footbridge.assessment.clock import lasting
from footbridge.studies.labels import amount, noun, shown
from footbridge.studies.sweep.option import Option

CRITERIA_LINE = "--set criteria.level_of_service=D --set criteria.wait=60"
NO_CRITERIA = (
    'Add a table [criteria] with, for example, level_of_service = "D" and wait = 60 to the '
    f"scenario, or add {CRITERIA_LINE} to the command."
)
# The keys of which a designer seeks the least, or the largest, by their endings.
SOUGHT = {
    "least": ("width", "widen", ".capacity", ".green", "structure.damping", "structure.mass"),
    "largest": (".size", ".scale", ".arrivals", ".initial_density"),
}
MOST_FAMILIES = 8


class Answer(NamedTuple):
    """What a reader must see first."""

    headline: str
    details: list[str]
    warnings: list[str]


def is_numeric(values: Sequence[Any]) -> bool:
    """Whether a key's values can stand on a scale."""
    return all(type(value) in (int, float) for value in values)


def main_key(axes: Mapping[str, list[Any]]) -> str:
    """The key that the answer and the charts run along: a width, else a crowd, else any."""
    varied = [key for key, values in axes.items() if len(values) > 1] or [*axes]
    numeric = [key for key in varied if is_numeric(axes[key])]
    sought = [key for endings in SOUGHT.values() for key in numeric if key.endswith(endings)]
    return (sought or numeric or varied)[0]


def families(axes: Mapping[str, list[Any]], options: Sequence[Option]) -> dict[str, list[Option]]:
    """The options that differ in the main key alone, under the values of the other keys."""
    key, found = main_key(axes), defaultdict(list)
    others = [other for other, values in axes.items() if other != key and len(values) > 1]
    for option in options:
        found[", ".join(f"{k} = {shown(option.case.values[k])}" for k in others)].append(option)
    return found


def sweep_answer(axes: Mapping[str, list[Any]], options: Sequence[Option]) -> Answer:
    """How many options pass, and the least or largest value that does."""
    count, passed = len(options), [option for option in options if option.outcome == "pass"]
    if not any(option.summary for option in options):
        return Answer("No option could be run.", [], [])
    if not any(option.verdict for option in options):
        headline = "No criteria were given, so no option has a verdict."
        return Answer(headline, [NO_CRITERIA], overload_warning(options))
    headline = f"{len(passed)} of {count} pass{'es' * (len(passed) == 1)}"
    key, details, warnings = main_key(axes), [], []
    way = next((way for way, endings in SOUGHT.items() if key.endswith(endings)), None)
    groups = families(axes, options) if way and is_numeric(axes[key]) and passed else {}
    for name, family in groups.items():
        family = sorted(family, key=lambda o: o.case.values[key], reverse=way == "largest")
        outcomes = [option.outcome for option in family]
        start = f"With {name}, the" if name else "The"
        if "pass" not in outcomes:
            details.append(f"With {name}, none passes.")
            continue
        first = outcomes.index("pass")
        best = f"{way} {noun(key)} that passes is {answer_of(family[first], key)}"
        edge = f"no {'smaller' if way == 'least' else 'larger'} value was tried"
        beside = described(family[first - 1], key) if first else edge
        if name:
            details.append(f"{start} {best}; {beside}.")
        else:
            headline += f"; the {best}"
            details.append(f"That is among the values tried: {beside}.")
        warnings += not_monotonic(family, key)
    if len(groups) > MOST_FAMILIES:
        details = ["The table gives the verdict on each combination."]
    for outcome, words in (("unsure", "unsure, which is no pass"), ("", "without a verdict")):
        if others := [option for option in options if option.outcome == outcome]:
            details.append(f"{len(others)} {'is' if len(others) == 1 else 'are'} {words}.")
    return Answer(f"{headline}.", details, overload_warning(options) + warnings[:MOST_FAMILIES])


def value_of(option: Option, key: str) -> str:
    """The option's value of a numeric key, with its unit."""
    return amount(key, option.case.values[key], 10)


def answer_of(option: Option, key: str) -> str:
    """The same. An amount added says little, so the width that it gives follows it."""
    width = option.row["narrowest_width"] if key == "deck.widen" else None
    return value_of(option, key) + (f" ({width:.2f} m clear at the narrowest)" if width else "")


def described(option: Option, key: str) -> str:
    """As in "3 m fails"."""
    words = {"pass": "passes", "fail": "fails", "unsure": "is unsure", "": "has no verdict"}
    verb = words[option.outcome] if option.summary else "could not be run"
    return f"{value_of(option, key)} {verb}"


def not_monotonic(family: Sequence[Option], key: str) -> list[str]:
    """A warning if, from the hardest value to the easiest, a fail follows a pass."""
    passed = None
    for option in family:
        if option.outcome == "fail" and passed:
            return [
                f"The verdicts are not monotonic: {described(passed, key)}, yet "
                f"{described(option, key)}. Trust only the values that were run."
            ]
        passed = option if option.outcome == "pass" else passed
    return []


def overload_warning(options: Sequence[Option]) -> list[str]:
    """A deck that holds its crowd back can have a low density, and must not look safe for it."""
    if not (over := [option for option in options if option.overload]):
        return []
    warning = f"Demand exceeds what gets through in {len(over)} of the {len(options)} cases."
    worst = max(over, key=lambda option: option.overload["queue"])
    if not (queue := worst.overload)["queue"]:
        return [f"{warning} The queue stands on the deck."]
    return [
        f"{warning} Density and load leave out the people who queue off the deck, so a low figure "
        f"there is no sign of safety. The longest queue is in case {worst.case.number} "
        f"({worst.case.label}): {queue['queue']:,.0f} people, who wait up to "
        f"{lasting(queue['wait'])} and need {queue['ground']:,.0f} m² of ground."
    ]
