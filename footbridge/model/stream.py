"""The people of one demand, from their queue until they have left."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from footbridge.arrays import Floats, Ints
from footbridge.model.demand import Demand
from footbridge.model.traffic import Traffic


@dataclass(kw_only=True, eq=False)
class Cohort:
    """Those of a stream's people who are in one traffic.

    The head counts are of the whole deck, and the same on every rank.
    """

    traffic: Traffic
    row: int  # among the traffic's parts
    seconds_row: int | None  # that of the time on deck, if its people may change their destination
    destination: str
    branch: int  # the cohorts of a stream's branch are those among which people choose
    weight: float  # its share where all of these are equally quick
    share: float  # of the stream's people who now set out
    entrance: Ints  # this rank's cells of the entrance region
    in_entrance: float = 0.0
    on_deck: float = 0.0
    left: float = 0.0
    seconds_left: float = 0.0  # person-seconds that those who left had spent on the deck

    @cached_property
    def mass(self) -> Floats:
        """The people in each of this rank's cells."""
        return self.traffic.parts.now[self.row]

    @property
    def rows(self) -> list[int]:
        """All its rows among the traffic's parts."""
        return [self.row] if self.seconds_row is None else [self.row, self.seconds_row]


@dataclass(kw_only=True, eq=False)
class Stream:
    """One stream's state. The head counts are of the whole deck, and the same on every rank."""

    name: str
    demand: Demand
    start: Floats  # by owned cell: its share in the ground from which people set out
    cohorts: list[Cohort] = field(default_factory=list)
    initial: float = 0.0  # people on the deck at t = 0
    size: float = 0.0  # those and all who arrive
    arrived: float = 0.0
    waiting: float = 0.0

    @property
    def mass(self) -> Floats:
        """The people in each of this rank's cells."""
        first, *others = (cohort.mass for cohort in self.cohorts)
        return sum(others, first)

    @property
    def in_entrance(self) -> float:
        """People in the entrance region."""
        return sum(cohort.in_entrance for cohort in self.cohorts)

    @property
    def on_deck(self) -> float:
        """People on the deck."""
        return sum(cohort.on_deck for cohort in self.cohorts)

    @property
    def left(self) -> float:
        """People who have left it."""
        return sum(cohort.left for cohort in self.cohorts)

    @property
    def branches(self) -> list[list[Cohort]]:
        """Its cohorts, by branch."""
        numbers = dict.fromkeys(cohort.branch for cohort in self.cohorts)
        return [[c for c in self.cohorts if c.branch == number] for number in numbers]


def whole(people: Floats | float, quantum: Floats | float) -> Floats:
    """Rounded down to a multiple of the `quantum`, so that sums of people are exact."""
    return np.floor(np.divide(people, quantum)) * quantum


def divided(people: Floats | float, shares: Floats, quantum: float) -> Floats:
    """Whole multiples of the `quantum`, in proportion to the rows of `shares`, that add up."""
    running = np.cumsum(shares, axis=0)
    through = whole(people * (running / running[-1]), quantum)
    return np.diff(through, axis=0, prepend=0.0)
