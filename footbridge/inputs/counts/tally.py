"""Adds up the rows of a file of counts."""

from dataclasses import dataclass

import numpy as np

from footbridge.arrays import Floats
from footbridge.inputs.counts import mixtures, names
from footbridge.inputs.counts.clock_changes import with_clock_changes
from footbridge.inputs.counts.curve import Intervals, added, row_intervals
from footbridge.inputs.counts.figures import read_people, require
from footbridge.inputs.counts.kinds import Kind, settled_kind, stated_kind
from footbridge.inputs.counts.people_columns import find_people_columns
from footbridge.inputs.counts.request import Question, Request
from footbridge.inputs.counts.rows import label, labels, without_footer
from footbridge.inputs.counts.time_columns import content, find_time_columns
from footbridge.inputs.counts.timeline import Timeline, steps_of
from footbridge.inputs.counts.times import read_times
from footbridge.inputs.counts.window import read_window
from footbridge.inputs.sheet import Sheet


@dataclass(frozen=True)
class Tally:
    """All the people in a file. Times are s after `Rows.zero`, which keeps their digits."""

    when: Floats
    count: Floats
    first: float  # where the rows begin
    last: float  # and end
    kind: str
    how: str


class Rows:
    """The times and the people of a table, and the window that is asked for."""

    def __init__(self, sheet: Sheet, request: Request):
        contents = [content(sheet, column) for column in range(len(sheet.header))]
        self.at = find_time_columns(sheet, request, contents)
        sheet = without_footer(sheet, request, self.at.times)
        self.sheet, self.request = sheet, request
        self.found = find_people_columns(sheet, request, contents, self.at.used)
        self.columns = self.found.columns
        used = {*self.at.used, *self.columns}
        self.others = [
            c
            for c, name in enumerate(sheet.header)
            if c not in used
            and (contents[c] != "number" or names.is_aside(name) or names.has(name, {"id"}))
        ]
        mixtures.require_walkers(sheet, request, self.others)
        self.kind = stated_kind(request, [sheet.header[column] for column in self.columns])
        values = read_people(sheet, request, self.columns).reshape(-1, len(sheet.rows))
        self.people, self.lacking = np.nansum(values, axis=0), np.isnan(values).any(axis=0)
        self.counted = ~np.isnan(values).all(axis=0) | (not self.columns)
        if not self.counted.any():
            filled = self._figures(contents)
            raise Question(
                f"column {labels(sheet, self.columns)} has no figures. Fill it"
                + (f", or choose among {labels(sheet, filled)}, as in:" if filled else "."),
                *({"column": label(sheet, c), "missing": None} for c in filled[:1]),
            )
        line = read_times(sheet, request, self.at, self._most_people())
        self.line: Timeline = with_clock_changes(line, request, self.counted)
        self.zero = 0.0 if line.form == "plain" else float(self.line.starts.min())
        self.low, self.high = (t - self.zero for t in read_window(self.line, request))
        self.times = self.line.starts - self.zero

    def tally(self) -> Tally:
        """The cumulative count of all rows. Doubts are raised only about those in the window."""
        times, request = self.times, self.request
        if self.kind.name == "person":
            self._require_uneven()
            mixtures.warn_of_sources(self.sheet, request, self.others)
            when, count = added(times, times, np.ones(len(times)))
            return Tally(when, count, when[0], when[-1], "person", "one row per person")
        rows = self._in_order()
        kind = self._settled(rows[self.counted[rows]])
        if kind.name == "cumulative":
            return self._running_total(rows[~self.lacking[rows]])
        people = self.people[rows]
        if kind.name == "batch":
            spans = Intervals(times[rows], times[rows], "")
            how = "groups that each arrive at once"
        else:
            spans = self._intervals(rows, kind)
            how = f"counts per interval, spread {spans.how}"
        if kind.name == "rate":
            people = people * (spans.ends - spans.starts) / kind.period
            how = f"people per {kind.period:g} s, {spans.how}"
        touched = (spans.starts < self.high) & (
            (spans.ends > self.low) | (spans.starts == self.low)
        )
        self._warn_of_missing(rows[touched], "were taken as nobody")
        if len(gaps := spans.gaps[(spans.gaps >= self.low) & (spans.gaps < self.high)]):
            request.warn(
                f"rows are missing at {self.line.text(gaps[0] + self.zero)}"
                + (f" and in {len(gaps) - 1} more places" if len(gaps) > 1 else "")
                + ". Nobody was taken to come then."
            )
        when, count = added(spans.starts, spans.ends, people)
        return Tally(when, count, min(spans.starts), max(spans.ends), kind.name, how)

    def _figures(self, contents: list[str]) -> list[int]:
        used = (*self.at.used, *self.columns)
        others = [c for c, held in enumerate(contents) if held == "number" and c not in used]
        return [c for c in others if any(cell[:1].isdigit() for cell in self.sheet.cells(c))]

    def _most_people(self) -> float | None:
        if self.kind.name in ("person", "rate"):
            return None if self.kind.name == "person" else 0.0
        rises = np.diff(self.people)
        rising = self.kind.name != "arrivals" and rises.any() and (rises >= 0).all()
        return float(np.ptp(self.people) if rising else self.people.sum())

    def _require_uneven(self) -> None:
        """People do not come on the dot of every minute; a counter's rows do."""
        steps = steps_of(self.times)
        even = len(steps) > 1 and steps.min() >= 60 and not np.ptp(steps)
        if even and len(steps) + 1 == len(self.times) and not self.request.get("kind"):
            raise Question(
                f"there is a row every {steps[0]:g} s, but no column of counts among "
                f"{labels(self.sheet, list(range(len(self.sheet.header))))}. Name one with "
                "`column`, or if each row is one person, write:",
                {"kind": "person"},
            )

    def _in_order(self) -> np.ndarray:
        """The rows to use, by time."""
        sheet, times, line = self.sheet, self.times, self.line
        near = np.flatnonzero(self.counted & (times >= self.low) & (times <= self.high))
        rising = self.kind.name == "total" and (np.diff(self.people) >= 0).all()
        kind, said = "cumulative" if rising else self.kind.name, len(self.request.warnings)
        repeats = mixtures.settle_repeats(sheet, self.request, line, near, self.others, kind)
        if len(self.request.warnings) == said:
            mixtures.warn_of_sources(sheet, self.request, self.others)
        # Rows that repeat a time, as in a block for each gate, have been accounted for.
        new = np.isin(np.arange(len(times)), np.unique(times, return_index=True)[1])
        ordered = (times >= np.maximum.accumulate(times)) | ~new
        backwards = len(times) > 2 and (np.diff(times) <= 0).all()
        if (line.form == "dated" or backwards) and not ordered.all():
            self.request.notes.append("rows were sorted by time")
        elif line.ends is None:
            require(sheet, self.at.times[0], ordered, "is before the row above. Sort rows by time.")
        rows = np.delete(np.arange(len(times)), repeats)
        return rows[np.argsort(times[rows], kind="stable")]

    def _settled(self, rows: np.ndarray) -> Kind:
        header, kind = self.sheet.header, self.kind
        title = header[self.columns[0]]
        if kind.name == "total" and self.found.across and not names.is_generic(title):
            kind = Kind("plain")  # "Bridge Total" adds up directions, not times
        titles = " ".join(header[c] for c in (*self.at.times, *self.columns))
        hourly = names.has(titles, {"hour", "hourly", "beginning", "ending"})
        binned = hourly and self.line.form != "plain"
        binned |= any(map(self.request.get, ("interval", "time_marks")))
        binned |= not self.counted.all()
        people = self.people[rows]
        return settled_kind(self.request, kind, title, self.line, self.times[rows], people, binned)

    def _intervals(self, rows: np.ndarray, kind: Kind) -> Intervals:
        line, request = self.line, self.request
        if line.ends is not None:
            ends = line.ends[rows] - self.zero
            return Intervals(self.times[rows], ends, "between each row's start and end")
        named_end = names.has(self.sheet.header[self.at.times[0]], names.END)
        at_end = request.get("time_marks") == "end" if request.get("time_marks") else named_end
        times, people, dated = self.times[rows], self.people[rows], line.form == "dated"
        spans = row_intervals(times, people, kind, request.get("interval"), at_end, dated)
        return spans._replace(starts=np.maximum(spans.starts, 0)) if line.form == "plain" else spans

    def _running_total(self, rows: np.ndarray) -> Tally:
        line, sheet = self.line, self.sheet
        times = self.times if line.ends is None else line.ends - self.zero
        inside = (times >= self.low) & (times <= self.high)
        self._warn_of_missing(np.flatnonzero(inside), "were bridged by a straight line")
        if not len(rows):
            return Tally(np.zeros(1), np.zeros(1), 0, 0, "cumulative", "cumulative counts")
        rows = rows[np.argsort(times[rows], kind="stable")]
        when, rises = times[rows], np.diff(self.people[rows], prepend=0)
        if (falls := (rises < 0) & (when > self.low) & (when <= self.high)).any():
            fall = int(np.argmax(falls))
            sound = (rises[:fall][when[:fall] > self.low] > 0).any() and when[fall - 1] < when[fall]
            raise Question(
                sheet.mistake(rows[fall], self.columns[0], "is less than the total before.").problem
                + " A cumulative count cannot fall. Mend it, end before it, or read it otherwise:",
                *[{"to": line.bound(when[fall - 1] + self.zero)}] * bool(sound),
                {"kind": "per interval"},
            )
        count = np.cumsum(np.maximum(rises, 0)) if (rises < 0).any() else self.people[rows]
        if self.low >= when[0]:
            count = count - count[0]  # they had come before the window
        elif len(count) > 2 and count[0] > 10 * rises[1:].max():
            self.request.warn(
                f"the running total starts at {count[0]:g} people, who were taken to come at the "
                "start. Check that the counter started from 0.",
                **{"from": line.bound(when[0] + self.zero)},
            )
        if count[0] > 0 and when[0] > 0 and len(when) > 1:  # they came in the step before
            when, count = np.r_[max(0, 2 * when[0] - when[1]), when], np.r_[0, count]
        return Tally(when, count, when[0], when[-1], "cumulative", "cumulative counts")

    def _warn_of_missing(self, rows: np.ndarray, fate: str) -> None:
        if len(rows := rows[self.lacking[rows]]):
            self.request.warn(
                f"column {labels(self.sheet, self.columns)} has no value in {len(rows)} of the "
                f"rows used, first on line {self.sheet.rows[rows[0]][0]} "
                f"({self.line.text(self.line.starts[rows[0]])}). Missing values {fate}."
            )
