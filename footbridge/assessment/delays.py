"""The most time that anyone loses, before the deck and on it."""

from typing import Any

import numpy as np

from footbridge.arrays import Floats
from footbridge.assessment.bulk_figures import reached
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
    # The counts are smooth, so their last person and a half trail far behind the rest.
    people = np.linspace(LAST_PERSON, arrived[-1] - 3 * LAST_PERSON, 2001)
    joins, enters, leaves = (
        reached(time, np.maximum.accumulate(count), people) for count in (arrived, admitted, left)
    )
    lost = leaves - enters - unhindered
    lost *= lost > min(SLACK + SLACK_SHARE * unhindered, MOST_SLACK)
    worst = int((enters - joins + lost).round(6).argmax())
    return {
        "before": float(enters[worst] - joins[worst]),
        "on_deck": float(lost[worst]),
        "time": float(joins[worst]),
    }
