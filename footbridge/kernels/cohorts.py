"""Tells whose people a traffic's transfers move, so that many streams can share one remap."""

from typing import NamedTuple

import numpy as np

from footbridge.arrays import Floats, Ints
from footbridge.kernels.jit import kernel
from footbridge.kernels.remap import Transfers


class Parts(NamedTuple):
    """Amounts that travel with a traffic's people, by row and cell. Rows of people come first."""

    quantum: Floats  # of each row
    now: Floats
    before: Floats  # at the start of the step
    people_before: Floats  # by cell, of the whole traffic
    inflow: Floats  # the last entry of a row is the exit's


@kernel
def carry(transfers: Transfers, entries: int, parts: Parts) -> None:
    """Each transfer takes the same share of every row as it takes of its cell's people."""
    quantum, now, before, people, inflow = parts
    for row in range(len(now)):
        # A hair less than the share, so that round-off never overdraws a cell.
        per_quantum = (1 - 1e-15) / quantum[row]
        for i in range(np.uint64(entries)):
            source = transfers.source[i]
            if before[row, source] > 0:
                share = transfers.amount[i] / people[source]
                amount = np.floor(before[row, source] * share * per_quantum) * quantum[row]
                now[row, source] -= amount
                inflow[row, transfers.target[i]] += amount


@kernel
def settle_parts(parts: Parts, cohorts: int, mass: Floats, gone: Floats) -> None:
    """Add the inflow to each row, and the first `cohorts` rows up into the traffic's `mass`."""
    mass.fill(0.0)
    for row in range(len(parts.now)):
        for cell in range(len(mass)):
            parts.now[row, cell] += parts.inflow[row, cell]
        if row < cohorts:
            for cell in range(len(mass)):
                mass[cell] += parts.now[row, cell]
        gone[row] = parts.inflow[row, -1]
    parts.inflow.fill(0.0)


@kernel
def head_count(people: Floats, entrance: Ints) -> tuple[float, float]:
    """The `people` in the cells of an `entrance` region, and in all cells."""
    gathered = a = b = c = d = 0.0
    for cell in entrance:
        gathered += people[cell]
    # Four sums at once are quicker than one, and these are exact in any order.
    quarter = len(people) // 4
    for cell in range(quarter):
        a, b = a + people[cell], b + people[quarter + cell]
        c, d = c + people[2 * quarter + cell], d + people[3 * quarter + cell]
    for cell in range(4 * quarter, len(people)):
        a += people[cell]
    return gathered, a + b + c + d


@kernel
def spread(
    count: float, quantum: float, cells: Ints, portions: Floats, people: Floats, mass: Floats
) -> None:
    """Put `count` of a cohort's `people` evenly on `cells`, and keep its traffic's `mass` in step.

    `portions` are the running shares of the area before each cell, and up to its end.
    """
    for i, cell in enumerate(cells):
        below = np.floor(count * portions[0, i] / quantum)
        own = (np.floor(count * portions[1, i] / quantum) - below) * quantum
        mass[cell] += own - people[cell]
        people[cell] = own
