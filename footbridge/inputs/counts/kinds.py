"""What the figure in a row means: people in an interval, a rate, a group or a running total."""

import re
from typing import NamedTuple

import numpy as np

from footbridge.arrays import Floats
from footbridge.inputs.counts import names
from footbridge.inputs.counts.numeric_times import BRISK
from footbridge.inputs.counts.request import Question, Request, inline
from footbridge.inputs.counts.timeline import Timeline, steps_of, usual_step
from footbridge.inputs.sheet import words

PERIODS = {"per second": 1.0, "per minute": 60.0, "per hour": 3600.0}
TIMETABLE_GAP = 120.0  # s


class Kind(NamedTuple):
    """How to read the figures."""

    name: str  # "person", or a key of names.KINDS; "total" and "plain" are not yet settled
    period: float = 1.0  # s that a rate refers to


def stated_kind(request: Request, titles: list[str]) -> Kind:
    """What the key `kind` says, or else the `titles` of the people's columns."""
    if not titles:
        return Kind("person")
    if given := request.get("kind"):
        if given in PERIODS:
            return Kind("rate", PERIODS[given])
        return Kind("arrivals" if given == "per interval" else given)
    kinds = {Kind(names.kind_of(t) or "plain", names.period_of(t) or 1.0) for t in titles}
    if len(kinds) > 1 and any(kind.name in ("rate", "cumulative", "batch") for kind in kinds):
        raise Question(
            "the columns to add seem to be of different kinds. Say what all are, as in:",
            {"kind": "per interval"},
        )
    return kinds.pop() if len(kinds) == 1 else Kind("plain")


def settled_kind(
    request: Request,
    kind: Kind,
    title: str,
    line: Timeline,
    times: Floats,
    people: Floats,
    binned: bool,
) -> Kind:
    """The kind, where the figures leave no doubt. `binned` rows are known to be intervals."""
    per_width = re.search(r"\bper (m|metre|meter|ft|foot)\b", " ".join(words(title)))
    if per_width and request.get("scale") is None:
        problem = f"column {inline(title)} is per unit of width. Give the width as `scale`, as in:"
        raise Question(problem, {"scale": 4})
    if request.get("kind"):
        return kind
    column = f"column {inline(title)}" if title else "the count"
    if kind.name == "rate" and not names.period_of(title):
        _require_per_second(request, title, line, times, people)
    if kind.name not in ("plain", "total", "arrivals") or line.ends is not None:
        return kind
    rises = np.diff(people)
    rising = bool(rises.any() and (rises >= 0).all())
    # Counts per interval seldom rise this often without ever falling, except in a steady ramp.
    telling = (rises > 0).sum() >= 8 and np.ptp(rises) > 1e-9
    if rising and (kind.name == "total" or (kind.name == "plain" and telling and not binned)):
        if kind.name == "plain" or not names.is_generic(title):
            request.warn(
                f"{column} never falls, so it was taken as a running total. Check that it is.",
                kind="per interval",
            )
        return Kind("cumulative")
    # One slip in a running total must not turn it into counts per interval.
    nearly = len(rises) >= 5 and (rises > 0).mean() >= 0.8 and people[-1] == people.max()
    # Nor must a counter that is set back to 0 now and then.
    falls = rises < 0
    reset = len(rises) >= 12 and 0 < falls.mean() < 0.1 and (rises > 0).mean() > 0.5
    reset = reset and (people[1:][falls] < people[:-1][falls] / 4).all()
    if kind.name != "arrivals" and (rising or nearly or reset):
        raise Question(
            f"{column} keeps rising, so it may be a running total ({people[-1]:g} people), the "
            f"people of each interval ({people.sum():g} in all), or groups that each come at once. "
            "Write one of:",
            *({"kind": name} for name in ("cumulative", "per interval", "batch")),
        )
    steps = steps_of(times)
    if binned or not len(steps):
        return kind if binned else Kind("batch")
    regular = len(steps) > 1 and np.allclose(steps / steps.min(), np.round(steps / steps.min()))
    even = regular and np.isclose(steps, steps.min()).mean() > 0.5
    # A counter's clock drifts by a second or two.
    even = even or (len(steps) > 1 and np.ptp(steps) < 0.02 * steps.min())
    if even or not people.all() or steps.min() < TIMETABLE_GAP:
        return kind
    request.warn(
        f"the rows are few or uneven, so {column} was taken as groups that each come at once, as "
        "from trains. Check that they do.",
        kind="per interval",
    )
    return Kind("batch")


def _require_per_second(
    request: Request, title: str, line: Timeline, times: Floats, people: Floats
) -> None:
    """A "flow" without a unit is in people/s, unless it looks like the people of each interval."""
    large, whole = people.max() > BRISK, not (people % 1).any()
    if not large and (not whole or names.has(title, {"rate"})):
        return
    step = usual_step(times)
    if step >= 60 and (large or line.form != "plain"):
        raise Question(
            f"column {inline(title)} has no unit: {people.max():g} may be the people of an "
            f"interval of {step:g} s, or a rate. Write one of:",
            *({"kind": name} for name in ("per interval", *reversed(PERIODS))),
        )
    request.warn(
        f"column {inline(title)} has no unit, and was taken as people/s. Check that it is.",
        kind="per interval",
    )
