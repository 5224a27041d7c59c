"""Whether more people come than get through, and what queue that makes."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from footbridge.arrays import Floats
from footbridge.assessment.bulk_figures import Columns, busiest, reached, worst_off
from footbridge.assessment.clock import LAST_PERSON, lasting
from footbridge.assessment.gaps import with_shifted

LEAST_QUEUE = 10  # people
LEAST_WAIT = 30.0  # s: a train's people who wait less are not held up
# A crowd that is all there from the start queues at any deck. Only a longer wait than this counts.
LEAST_WAIT_AT_ONCE = 600.0  # s
SLOW_CROSSING = 2.0  # unhindered crossings: even at its capacity, a deck takes less to cross
QUEUE_DENSITY = 2.0  # people/m²: a queue that stands without touching


def overload(
    history: Columns, wait: float, crossing: float, at_once: bool, red: tuple[float, float] = (0, 0)
) -> dict[str, Any] | None:
    """The queues of the people in `history`, who `wait` up to so many s; None if they are slight.

    `crossing` is the time of their longest unhindered crossing, s. One `red` light, at the origin
    and at the destination, is no overload. Flows are in people/s.
    """
    time = history["time"]
    waiting, arrived, on_deck, left = (
        history[name] for name in ("waiting", "arrived", "on_deck", "left")
    )
    entered = np.maximum.accumulate(on_deck + left)
    allowed = SLOW_CROSSING * crossing + red[1]
    moments = with_shifted(time, allowed)
    held = np.interp(moments - allowed, time, entered, left=0.0) - np.interp(moments, time, left)

    def stay(people: Floats) -> Floats:
        return reached(time, left, people) - reached(time, entered, people)

    margin = min(0.01 * entered[-1], 3 * LAST_PERSON)  # the last few trail far behind the rest
    delay = float(stay(worst_off(stay, margin, entered[-1] - margin))[0] - crossing)
    least = (LEAST_WAIT_AT_ONCE if at_once else LEAST_WAIT) + red[0]
    before = waiting.max() >= LEAST_QUEUE and wait > least
    upon = held.max() >= LEAST_QUEUE and delay > crossing + LEAST_WAIT + red[1]
    if not (before or upon):
        return None
    queue = float(waiting.max()) if wait > LEAST_WAIT else 0.0
    return {
        "demand": None if at_once else busiest(np.r_[-1e-6, time], np.r_[0, arrived], 60.0)[0],
        "flow": busiest(time, left, max(min(60.0, max(wait, delay)), 3 * max(red)))[0],
        "queue": queue,
        "time": float(
            time[waiting.round(6).argmax()] if before else moments[held.round(6).argmax()]
        ),
        "wait": wait,
        "ground": queue / QUEUE_DENSITY,
        "delay_on_deck": delay if upon else 0.0,
    }


def overload_words(found: Mapping[str, Any]) -> tuple[str, str]:
    """A headline, and the sentences that follow it."""
    flow = f"at most {found['flow']:.1f} people/s get through"
    if found["demand"]:
        flow = f"up to {found['demand']:.1f} people/s arrive, and {flow.replace(' people/s', '')}"
    told = [f"The limit is {found['limit']}."]
    if found["queue"]:
        told.append(
            f"Up to {found['queue']:,.0f} people queue off the deck, and wait for up to "
            f"{lasting(found['wait'])}. At {QUEUE_DENSITY:g} people/m² they need "
            f"{found['ground']:,.0f} m² of ground, which the figures for the deck leave out."
        )
    if found["delay_on_deck"]:
        told.append(
            f"A queue on the deck delays people by up to {lasting(found['delay_on_deck'])}."
        )
    if others := found.get("other_queues"):
        queues = ", ".join(f'{people:,.0f} at "{end}"' for end, people in others.items())
        told.append(f"Elsewhere people queue too: up to {queues}.")
    if found["demand"] and found["demand"] <= found["flow"]:
        flow = f"up to {found['demand']:.1f} people/s arrive, and for a time fewer get through"
    return f"Demand exceeds capacity: {flow}.", " ".join(told)
