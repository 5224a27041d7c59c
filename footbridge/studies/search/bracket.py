"""Which rungs to run next. An outcome is "pass", "fail", "unsure", or "" if there was no run."""

from collections.abc import Mapping
from itertools import pairwise

FIRST_RUNS = 5  # spread over the range, to see verdicts that turn more than once
MOST_AT_ONCE = 16

type Outcomes = Mapping[int, str]


def turning(outcomes: Outcomes) -> tuple[int, int] | None:
    """The last pair of tried rungs where a pass follows something else.

    Of several, the last has the most passes on its safe side. A rung that could not be run
    between two passes is no turn.
    """
    found, passing = None, False
    for below, above in pairwise(sorted(outcomes)):
        passing = outcomes[below] == "pass" or (passing and not outcomes[below])
        if outcomes[above] == "pass" and not passing:
            found = below, above
    return found


def next_rungs(outcomes: Outcomes, top: int, workers: int) -> list[int]:
    """Rungs that narrow the search; none once it is over."""
    count, rungs = min(workers, MOST_AT_ONCE), sorted(outcomes)
    if untried := sorted({0, top, *_between(0, top, FIRST_RUNS - 2)} - {*rungs}):
        return untried
    if pair := turning(outcomes):
        # Last comes the rung beyond the answer, since the mesh can make a lone pass.
        beyond = [pair[1] + 1] if pair[1] < top and pair[1] + 1 not in outcomes else []
        return _between(*pair, count) or beyond
    if "pass" in outcomes.values():
        return []
    # Passes may hide just short of the values that cannot be run.
    ran = [rung for rung in rungs if outcomes[rung]]
    if ran and ran[-1] < top:
        return _between(ran[-1], rungs[rungs.index(ran[-1]) + 1], count)
    return []


def _between(low: int, high: int, count: int) -> list[int]:
    return sorted({low + (high - low) * i // (count + 1) for i in range(1, count + 1)} - {low})
