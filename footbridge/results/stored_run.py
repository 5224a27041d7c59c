"""What a run recorded. Each file is read when it is first needed."""

import tomllib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from footbridge.arrays import Floats, Table
from footbridge.errors import InputError
from footbridge.inputs.text import read_text
from footbridge.results import layout, vtu
from footbridge.results.columns import read_table
from footbridge.results.opening import reading, stamp_of
from footbridge.results.stored_deck import StoredDeck
from footbridge.scenario import Scenario
from footbridge.scenario.assessment_keys import ASSESSMENT_TABLES, ReportKeys
from footbridge.scenario.file_keys import anchored

COUNTS = ("waiting", "in_entrance", "on_deck", "left", "arrived")
ROUNDING = 1e-8  # of a time, in a table that a spreadsheet has saved again
MOST_MAPPED = 3  # streams with a map of their own; more would not fit on a page


class StoredRun:
    """The files as they stood when `summary` was written, even if the run has gone on since."""

    def __init__(self, directory: Path, summary: dict[str, Any], stamp: int | None):
        self.directory, self.summary, self._stamp = directory, summary, stamp
        self._end = summary["simulated_time"] * (1 + ROUNDING)
        # The prefix of each direction's columns and fields; none for a one-way event.
        self.directions = {name: f"{name}_" for name in summary.get("directions") or ()}

    @cached_property
    def streams(self) -> dict[str, str]:
        """The prefix of each stream's columns. A lone crowd has only the totals, whose is ""."""
        names = list(self.summary.get("streams") or self.directions or ["crowd"])
        itemised = len(names) > 1 or f"{names[0]}_waiting" in self.history
        return {name: f"{name}_" * itemised for name in names}

    @property
    def compared(self) -> dict[str, str]:
        """Those of `streams` that are shown beside the total: none, unless there are several."""
        return self.streams if len(self.summary.get("streams") or self.directions) > 1 else {}

    @property
    def mapped(self) -> dict[str, str]:
        """Those of `streams` that have a map and a profile of their own."""
        return self.compared if len(self.compared) <= MOST_MAPPED else {}

    @cached_property
    def tables(self) -> dict[str, Any]:
        """The scenario as stored, unvalidated, so that it opens without the files it names."""
        with self._reading(layout.SCENARIO) as file:
            file.stat()
            return tomllib.loads(read_text(file))

    @cached_property
    def judged_by(self) -> Scenario:
        """The scenario's tables that may change after a run; the others hold their defaults."""
        try:
            tables = {name: self.tables.get(name, {}) for name in ASSESSMENT_TABLES}
            return Scenario.read(anchored(tables, self.directory))
        except InputError as error:
            error.file = self.directory / layout.SCENARIO
            raise

    @property
    def keys(self) -> ReportKeys:
        """The scenario's [report] table."""
        return self.judged_by.report

    @cached_property
    def record(self) -> dict[str, Floats] | None:
        """The arrays of record.npz; None if the run was begun in format 1, which has no record."""
        if self.summary.get("sections") is None:
            return None
        with (
            self._reading(layout.RECORD) as file,
            file.open("rb") as stream,
            np.load(stream, allow_pickle=False) as archive,
        ):
            arrays = dict(archive)
            if len(arrays["highest"]) != self.summary["cells"]:
                raise ValueError("it has another mesh")
            return arrays

    @cached_property
    def deck(self) -> StoredDeck:
        """The mesh."""
        with self._reading(layout.DECK) as file:
            return StoredDeck(file, self.summary)

    @cached_property
    def history(self) -> Table:
        """history.csv."""
        streams = self.summary.get("streams") or {}
        prefixes = (
            "",
            *(f"{name}_" for name in (streams if len(streams) > 1 else self.directions)),
        )
        columns = [prefix + name for prefix in prefixes for name in COUNTS]
        columns += ["standing"] * bool(self.summary.get("peak_standing"))
        for name, stream in streams.items():
            ends = stream["to"] if len(stream["to"]) > 1 else ()
            columns += [f"{name}_{count}:{end}" for end in ends for count in ("on_deck", "left")]
        return self._table(layout.HISTORY, columns)

    @cached_property
    def gauges(self) -> Table:
        """gauges.csv; only its times if the scenario names no line or area."""
        names = [f"{kind}:{n}" for kind in ("line", "area") for n in self.summary[f"{kind}s"]]
        names += [prefix + name for prefix in self.compared.values() for name in names]
        return self._table(layout.GAUGES, names) if names else {"time": self.history["time"]}

    @cached_property
    def frames(self) -> list[tuple[float, str]]:
        """The time and file of each frame."""
        with self._reading(layout.FRAME_LIST) as file:
            return [frame for frame in vtu.read_frame_list(file) if frame[0] <= self._end]

    @cached_property
    def times(self) -> Floats:
        """Of the frames, s."""
        return np.array([time for time, _ in self.frames])

    def require_frames(self) -> None:
        """Refuse a result that has none."""
        if not self.frames:
            raise InputError(
                "this run kept no frames. Repeat it without this key, or with a value above 0.",
                "output.frame_interval",
                self.directory / layout.SCENARIO,
            )

    def frame_at(self, time: float | None) -> int:
        """The frame nearest to `time`; by default to the time of the peak density."""
        self.require_frames()
        if time is None:
            time = self.summary["peak_density_time"] or 0.0
        if not 0 <= time <= self._end + np.diff(self.times).max(initial=1.0):
            raise InputError(f"{time:g} s is out of range. Give 0 to {self._end:.1f} s.", "time")
        return int(np.abs(self.times - time).argmin())

    def fields(self, frame: int, names: Sequence[str] | None = None) -> dict[str, Floats]:
        """The cell data of a frame, by default all."""
        with self._reading(self.frames[frame][1]) as file:
            arrays = vtu.read_arrays(file, names)
            if any(len(arrays[name]) != self.summary["cells"] for name in names or arrays):
                raise ValueError("it has another mesh")
            return arrays

    def _table(self, name: str, columns: list[str]) -> Table:
        with self._reading(name) as file:
            table = read_table(file)
            if missing := [column for column in ("time", *columns) if column not in table]:
                raise ValueError(f"it has no column {missing[0]}")
            rows = table["time"] <= self._end
            table = {column: values[rows] for column, values in table.items()}
            whole = rows.any() and table["time"][-1] >= self._end * (1 - 2 * ROUNDING)
            if not whole or any(np.isnan(table[column]).any() for column in columns):
                raise ValueError("rows or values are missing")
            return table

    @contextmanager
    def _reading(self, name: str) -> Iterator[Path]:
        with reading(self.directory / name):
            if stamp_of(self.directory) not in (self._stamp, None):
                message = "another run has replaced these results. Load the folder again."
                raise InputError(message, file=self.directory)
            yield self.directory / name
