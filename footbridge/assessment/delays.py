"""The most time that anyone loses, before the deck and on it."""

from typing import Any

import numpy as np

from footbridge.arrays import Floats
from footbridge.assessment.bulk_figures import reached, worst_off
from footbridge.assessment.clock import LAST_PERSON

# On the deck, a loss of up to 3 s and a fifth of the walk, but at most 23 s, is no wait: a busy
# crowd walks a little slower, and some take a wider line.
SLACK, SLACK_SHARE, MOST_SLACK = 3.0, 0.2, 23.0


def longest_delay(
    time: Floats, arrived: Floats, admitted: Floats, left: Floats, unhindered: float
) -> dict[str, Any] | None:
    """Of the person who loses most, from the counts of one trip, taking that nobody overtakes.

    `unhindered` is the walk from the queue to the exit, s. Gives the seconds lost `before` the
    deck and `on_deck`, and the `time` at which that person arrived. None if nobody did.
    """
    if arrived[-1] < 4 * LAST_PERSON:
        return None
    counts = [np.maximum.accumulate(count) for count in (arrived, admitted, left)]

    def losses(people: Floats) -> tuple[Floats, Floats, Floats]:
        joins, enters, leaves = (reached(time, count, people) for count in counts)
        lost = leaves - enters - unhindered
        slack = min(SLACK + SLACK_SHARE * unhindered, MOST_SLACK)
        return enters - joins, np.where(lost <= slack, 0.0, lost), joins

    # The counts are smooth, so their last person and a half trail far behind the rest.
    last = arrived[-1] - 3 * LAST_PERSON
    worst = worst_off(lambda people: np.add(*losses(people)[:2]), LAST_PERSON, last)
    return dict(zip(("before", "on_deck", "time"), np.ravel(losses(worst)).tolist(), strict=True))
