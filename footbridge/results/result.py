"""A finished or interrupted run, read from its directory."""

from __future__ import annotations

import os
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from footbridge.results.opening import read_summary, stamp_of

if TYPE_CHECKING:
    from footbridge.arrays import Floats
    from footbridge.results.deck_plan import DeckPlan
    from footbridge.results.record import Record


class Result:
    """The results in `directory`."""

    def __init__(self, directory: str | os.PathLike[str]):
        given = Path(directory).expanduser()
        self.summary: dict[str, Any] = read_summary(given)
        self.directory = given.absolute()
        self._stamp = stamp_of(given)

    @cached_property
    def _record(self) -> Record:
        from footbridge.results.record import Record

        return Record(self.directory, self.summary, self._stamp)

    @property
    def deck(self) -> DeckPlan:
        """The mesh."""
        return self._record.deck

    def field(self, name: str = "density", time: float | None = None) -> Floats:
        """One value for each cell, in the frame nearest to `time`; by default at the peak density."""
        return self._record.fields(self._record.frame_at(time), [name])[name]


def load(directory: str | os.PathLike[str]) -> Result:
    """Open a result directory."""
    return Result(directory)
